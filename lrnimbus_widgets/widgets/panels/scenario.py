"""The worst-case scenario itself, and the inputs that hurt most."""

from functools import partial

from ..charts.scenario import scenario as scenario_chart
from ..controls import chart, field, hint, select
from ..desk import Desk
from ..nodes import Child, h

_MOST = 10


def scenario(desk: Desk) -> Child:
    decision = desk.decision
    scale, solution = decision.scales[decision.focus], decision.current
    inputs = solution.worst_case(scale.name)
    moved = inputs[inputs["harm"].abs() > 1e-6 * scale.span]
    titles = {each.i: each.title for each in decision.uncertain}
    choice = select(
        "Objective of the worst case", titles, scale.i, partial(setattr, decision, "focus")
    )
    typical, worst = (scale.value(cost) for cost in solution._costs[:, scale.i])
    top = h(
        "div.line", field("The worst case of", choice), hint(f"is {worst}; typically {typical}.")
    )
    if moved.empty:
        return [top, hint("No input can make this solution worse than it typically is.")]
    more = f" These are the {_MOST} most harmful of {len(moved)}." * (len(moved) > _MOST)
    return [
        top,
        chart(
            f"The inputs that hurt {scale.name} most",
            scenario_chart(decision.problem, scale, moved.head(_MOST)),
        ),
        hint(f"Beside each bar: the input's typical value → its value in the worst case.{more}"),
    ]
