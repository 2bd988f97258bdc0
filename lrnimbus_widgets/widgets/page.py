"""Which panels each stage of the method shows. They fill two columns, row by row."""

from collections.abc import Callable

from . import portfolio
from .decision import Stage
from .desk import Desk
from .nodes import Child, Node, h
from .panels.details import details
from .panels.header import header, notices
from .panels.history import history
from .panels.outcome import objectives, variables
from .panels.problem import others, problem
from .panels.result import result
from .panels.steering import steering
from .panels.tolerance import curve, tolerance

Panel = Callable[[Desk], Child]

_STEERING: list[Panel] = [steering, objectives, details, variables, history]
PANELS: dict[Stage, list[Panel]] = {
    "problem": [portfolio.ahead, problem, others, portfolio.setup],
    "typical": _STEERING,
    "tolerance": [tolerance, curve, *_STEERING],
    "worst": _STEERING,
    "result": [result, variables, details, objectives, portfolio.hindsight, history],
}


def page(desk: Desk) -> Node:
    panels = [desk.guarded(panel) for panel in (header, *PANELS[desk.decision.stage])]
    return h("div.page", notices(desk), panels, aria_busy=str(bool(desk.busy)).lower())
