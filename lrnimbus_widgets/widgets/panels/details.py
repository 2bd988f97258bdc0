"""The box with tabs. Only the tab on show is calculated and drawn."""

from functools import partial

from ..controls import button, card
from ..desk import Desk
from ..nodes import Node
from .candidates import candidates
from .compare import compare
from .fronts import fronts
from .scenario import scenario

TABS = {"Fronts": fronts, "What hurts": scenario, "Candidates": candidates, "Compare": compare}


def details(desk: Desk) -> Node:
    decision = desk.decision
    tabs = [
        button(
            name,
            partial(setattr, decision, "tab", name),
            key=f"tab {name}",
            style="tab",
            pressed=name == decision.tab,
        )
        for name, panel in TABS.items()
        if decision.uncertain or panel is not scenario
    ]
    return card("details", "A closer look", desk.guarded(TABS[decision.tab]), tools=tabs)
