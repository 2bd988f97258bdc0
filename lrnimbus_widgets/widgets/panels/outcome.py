"""The two charts that are always there: the objectives, and the decision itself."""

from collections.abc import Callable
from functools import partial

from .. import foresight
from ..charts.objectives import MOST_UPRIGHT
from ..charts.objectives import objectives as objectives_chart
from ..charts.variables import FEW, side_by_side
from ..charts.variables import variables as variables_chart
from ..controls import button, card, chart, hint, select
from ..desk import Desk
from ..entries import groups
from ..nodes import Node

_MANY = 500


def objectives(desk: Desk) -> Node:
    decision = desk.decision
    figure = objectives_chart(
        decision.draft.scales,
        decision.draft.phase.corners,
        decision.current,
        decision.previous,
        foresight.preview(desk),
        decision.candidates,
    )
    where = "on top" if len(decision.scales) <= MOST_UPRIGHT else "on the right"
    return card(
        "objectives",
        "Objectives",
        chart("Each objective's typical and worst-case value", figure, picker(desk)),
        tools=hint(f"The best is {where}."),
    )


def picker(desk: Desk) -> Callable[[int], object] | None:
    """Return the action that makes a candidate current, given its position."""
    session, candidates = desk.decision.session, desk.decision.candidates
    return desk.slow("Picking…", lambda k: session.select(candidates[k])) if candidates else None


def variables(desk: Desk) -> Node:
    decision, every = desk.decision, groups(desk.decision.problem)
    group, most = every[decision.variable], _MANY if decision.all_entries else FEW
    now = group.values(decision.current)
    if decision.stage == "result" and decision.current.anchor is not None:
        ways = foresight.three_ways(desk)
        rows, rest = group.leading([now, *map(group.values, ways.values())], most)
        figure = side_by_side(group, rows, ways)
    else:
        others = decision.previous, foresight.preview(desk)
        before, ahead = (None if each is None else group.values(each) for each in others)
        rows, rest = group.leading([v for v in (now, before, ahead) if v is not None], most)
        figure = variables_chart(group, rows, now, before, ahead)

    zeros, notes = len(now) - len(rows) - len(rest), []
    if rest:
        together = f", now {group.show(now[rest].sum(), 1.0)} together" if group.share else ""
        notes.append(f"{len(rest)} more are not shown{together}.")
    if zeros:
        notes.append(f"{'Another' if rest else 'The other'} {zeros} are zero.")
    toggle = partial(setattr, decision, "all_entries", not decision.all_entries)
    tools = []
    if rest or decision.all_entries:
        tools.append(
            button("Show fewer" if decision.all_entries else "Show more", toggle, key="more")
        )
    if len(every) > 1:
        titles = {k: each.title for k, each in enumerate(every)}
        choose = partial(setattr, decision, "variable")
        tools.append(select("Variable to chart", titles, decision.variable, choose))
    return card(
        "variables",
        group.title,
        chart(f"{group.title}, largest first", figure),
        hint(" ".join(notes)) if notes else None,
        tools=tools,
    )
