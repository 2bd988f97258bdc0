"""Which panels each stage of the method shows. They fill two columns, row by row."""

from . import group
from .browser.controls import Panel, guarded
from .browser.nodes import Child
from .panels.classification import classification
from .panels.curve import curve
from .panels.details import details
from .panels.header import header
from .panels.history import history
from .panels.outcome import decision, objectives
from .panels.problem import opening, others, problem
from .panels.spread import spread
from .panels.tolerance import tolerance
from .panels.welcome import welcome
from .result import result
from .state.page import PageState
from .state.view import Stage


def _ways_to_begin(page: PageState) -> Child:
    """Draw the problem and the ways to begin another. One that holds new data goes on top."""
    from . import portfolio, table  # They are slow to import, and the first page needs neither.

    ways = table, portfolio, group
    above = [way.start_card for way in ways if way.is_waiting(page)]
    below = [way.start_card for way in ways if not way.is_waiting(page)]
    return [guarded(page, panel) for panel in (*above, problem, others, *below)]


def _portfolio_cards(page: PageState) -> Child:
    from . import portfolio

    return portfolio.result_cards(page)


_STEERING: list[Panel] = [classification, objectives, details, decision, group.distances, history]
PANELS: dict[Stage, list[Panel]] = {
    "problem": [_ways_to_begin],
    "typical": _STEERING,
    "tolerance": [tolerance, curve, *_STEERING],
    "worst": _STEERING,
    "result": [
        result,
        decision,
        spread,
        details,
        objectives,
        group.distances,
        _portfolio_cards,
        history,
    ],
}


def whole_page(page: PageState) -> Child:
    """Draw the dashboard's panels for the stage on show."""
    if page.opening is not None:
        return opening(page.opening)
    return [guarded(page, panel) for panel in (header, welcome, *PANELS[page.view.stage])]
