"""The accepted decision, beside the nominal and the minmax one, and ways to take it away."""

from functools import partial

from .. import exports, foresight, report
from ..controls import button, card, hint
from ..desk import Desk
from ..entries import groups
from ..nodes import Node, h
from ..story import story
from .compare import comparison


def result(desk: Desk) -> Node:
    decision = desk.decision
    title = "Holdings" if groups(decision.problem)[0].title == "Holdings" else "Decision"
    minmax = "Minmax cares for the worst case alone, whatever that costs in the typical scenario."
    ways = foresight.three_ways(desk)
    if "Minmax" not in ways:
        minmax = "Working out the minmax solution, to compare…"
    return card(
        "result",
        "Your decision",
        h("p.story", story(decision)),
        comparison("The result", decision.scales, ways),
        hint(minmax) if decision.current.anchor is not None else None,
        h(
            "div.actions",
            button(
                "Report", desk.slow("Writing…", partial(report.download, desk)), style="primary"
            ),
            button(f"{title} CSV", partial(exports.download_decision, desk, title.lower())),
        ),
    )
