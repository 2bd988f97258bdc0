"""The errors that a user's input can cause. Each message names the cause and the remedy."""


class NimbusError(ValueError):
    """Base of every error that the user's input can cause."""


class InfeasibleError(NimbusError):
    """No decision meets the constraints."""


class UnboundedError(NimbusError):
    """An objective can improve without limit."""


class NumericalError(NimbusError):
    """The solver gave no answer that passed the checks, even after retries."""
