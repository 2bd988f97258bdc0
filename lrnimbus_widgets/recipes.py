"""How a saved file carries a ready-made problem: a kind, and the inputs to build it from."""

from collections.abc import Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from .errors import NimbusError

# A file can name only these builders. They are named, not imported, so that the solver depends
# on neither the examples nor stocks.
_BUILDERS = {
    "example": "lrnimbus_widgets.examples:rebuild",
    "portfolio": "lrnimbus_widgets.data.portfolio:rebuild",
}


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that is needed to build a problem again, as plain JSON values."""

    kind: str
    inputs: Mapping[str, Any]

    def build(self) -> Any:
        """Return the ``Problem`` that the inputs describe."""
        if self.kind not in _BUILDERS:
            raise NimbusError(
                f"This version cannot build a problem of the kind {self.kind!r}. "
                "Upgrade lrnimbus-widgets."
            )
        return resolve_name(_BUILDERS[self.kind])(self.inputs)
