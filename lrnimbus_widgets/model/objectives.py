"""Objectives: a term, a direction, and how to show its values."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, ClassVar

from ..errors import NimbusError
from .terms import as_term


@dataclass(frozen=True, eq=False)
class Objective:
    """A term with a direction.

    Parameters
    ----------
    term
        An uncertain term, or a cvxpy scalar.
    unit
        Shown after each value.
    percent
        Whether to show 0.104 as 10.4 %. In code, values stay fractions.
    digits
        Decimals to show. By default, enough to tell the best value from the worst.
    description
        A sentence for the page's tooltip.
    """

    term: Any
    _: KW_ONLY
    unit: str = ""
    percent: bool = False
    digits: int | None = None
    description: str = ""

    # The solver minimises sign × value. Users only ever see the value.
    sign: ClassVar[float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "term", as_term(self.term))
        for key in ("unit", "description"):
            if not isinstance(text := getattr(self, key), str):
                raise NimbusError(f"{key} is {text!r}. Give some text.")
        whole = isinstance(self.digits, Integral) and not isinstance(self.digits, bool)
        if self.digits is not None and not (whole and self.digits in range(16)):
            raise NimbusError(f"digits is {self.digits!r}. Give a whole number from 0 to 15.")

    @property
    def factor(self) -> float:
        """What a value is multiplied by for display."""
        return 100.0 if self.percent else 1.0

    def decimals(self, span: float) -> int:
        """Return how many decimals give ``span`` three figures."""
        if self.digits is not None:
            return self.digits
        span = abs(span) * self.factor
        return 2 - math.floor(math.log10(span * 1.001)) if 0 < span < math.inf else 2

    def show(self, value: float, span: float | None = None, *, change: bool = False) -> str:
        """Write a value, or the size of a change, among values that differ by about ``span``."""
        decimals = self.decimals(abs(value) / 10 if span is None else span)
        text = digits(abs(value * self.factor) if change else value * self.factor, decimals)
        unit = ("points" if change else "%") if self.percent else self.unit
        return f"{text} {unit}".rstrip()


class Minimize(Objective):
    """An objective for which less is better. Its worst case is its largest value."""

    sign = 1.0


class Maximize(Objective):
    """An objective for which more is better. Its worst case is its smallest value."""

    sign = -1.0


def digits(value: float, decimals: int) -> str:
    """Write a number to so many decimals, with an exponent if it would be long."""
    if not math.isfinite(value):
        return str(value).replace("inf", "∞").replace("-", "−")
    rounded = round(value, decimals) + 0.0
    if not rounded:
        return f"{0:.{decimals if 0 < decimals <= 6 else 0}f}"
    if abs(rounded) >= 1e8 or (decimals > 6 and abs(rounded) < 1e-3):
        figures = max(1, math.floor(math.log10(abs(rounded))) + decimals)
        mantissa, exponent = f"{value:.{min(figures, 12)}e}".split("e")
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return f"{value:,.{max(decimals, 0)}f}".replace("-", "−")
