"""Prices and scores in; uncertainty sets and the portfolio problem out.

The names load on first use, so that reading a file waits for neither cvxpy nor yfinance.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .portfolio import portfolio  # not lazy, or its module would take the function's name

__all__ = [
    "NOMINALS",
    "OBJECTIVES",
    "SETS",
    "AmbiguousFile",
    "Finding",
    "Hindsight",
    "Limits",
    "OpenChoice",
    "Portfolio",
    "Prices",
    "Settings",
    "Upload",
    "download",
    "objectives_for",
    "portfolio",
    "read_prices",
    "read_scores",
    "return_box",
    "sample",
]

if TYPE_CHECKING:
    from .bundled import sample
    from .files import AmbiguousFile, Limits, Upload, read_prices, read_scores
    from .hindsight import Hindsight
    from .prices import Finding, Prices
    from .problem import Portfolio
    from .scores import objectives_for
    from .sets import return_box
    from .settings import NOMINALS, OBJECTIVES, SETS, OpenChoice, Settings
    from .yahoo import download
else:
    _HOMES = {
        ".bundled": ("sample",),
        ".files": ("AmbiguousFile", "Limits", "Upload", "read_prices", "read_scores"),
        ".hindsight": ("Hindsight",),
        ".prices": ("Finding", "Prices"),
        ".problem": ("Portfolio",),
        ".scores": ("objectives_for",),
        ".sets": ("return_box",),
        ".settings": ("NOMINALS", "OBJECTIVES", "SETS", "OpenChoice", "Settings"),
        ".yahoo": ("download",),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
