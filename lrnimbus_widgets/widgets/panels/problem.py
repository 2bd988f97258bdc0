"""The first step: what is to be decided."""

from collections.abc import Callable
from functools import partial

from ... import examples
from ...core import Model
from ...figures.formats import ObjectiveFormat
from ..browser.controls import button, card, hint, line
from ..browser.nodes import Child, Node, h
from ..browser.tables import number_cells, number_headings, table, table_row
from ..state.page import PageState
from ..state.view import SessionView, stage_of
from .regret import regret
from .searching import best_found
from .terms import term

_EXAMPLES = {
    "paper": "The paper's portfolio",
    "production": "A furniture works",
    "blackboard": "A bakery",
    "river": "A river",
    "river_scenarios": "A river, in scenarios",
    "crashworthiness": "A car in a crash",
    "lake": "A lake",
}


def problem(page: PageState) -> Node:
    view = page.view
    back = partial(setattr, view, "stage", stage_of(view.step))
    return card(
        "problem",
        view.problem.title or "Your problem",
        description(view),
        best_found(page),
        regret(page),
        h("div.actions", button("Continue", back, style="primary")),
    )


def opening(coming: Model) -> Node:
    """Draw a problem whose session is still being set up."""
    return card("opening", coming.title, h("p", coming.description))


def description(view: SessionView) -> Child:
    phase = view.session.phases.nominal

    def row(objective: ObjectiveFormat) -> Node:
        i, nadir = objective.i, phase.true_nadir
        worst = "≈ " * (not nadir.proven[i]) + objective.value(nadir.costs[i])
        return table_row(
            [objective.title, h("span.sub", objective.objective.description)],
            "higher" if objective.factor < 0 else "lower",
            "yes" if objective.uncertain else "no",
            number_cells([worst, objective.value(phase.ideal[i])]),
        )

    rows, ends = map(row, view.formats), number_headings([term("Worst"), term("Best")])
    return [
        h("p", view.problem.description),
        table("The objectives", ["Objective", "Better", "Uncertain", *ends], rows),
        hint("Worst and best are the ends of each objective's range, in the typical scenario."),
    ]


def example_buttons(page: PageState, *, others: bool = False) -> list[Node]:
    """A button that begins each example, or only the ``others`` than the one on show."""
    recipe = page.view.problem.recipe
    shown = recipe.inputs.get("name") if others and recipe and recipe.kind == "example" else None
    return [
        button(title, _start(page, examples.EXAMPLES[name]), key=f"example {name}")
        for name, title in _EXAMPLES.items()
        if name != shown
    ]


def _start(page: PageState, build: Callable[[], Model]) -> Callable[[], object] | None:
    return page.slow("Setting it up…", lambda: page.begin(build()))


def others(page: PageState) -> Node:
    ready = example_buttons(page)
    if page.given.recipe is None or page.given.recipe.kind != "example":
        own = page.given.title or "Your problem"
        ready.insert(0, button(own, _start(page, lambda: page.given), key="given"))
    put_aside = [
        button(
            f"{each.problem.title or 'Your problem'}, {len(each.steps)} steps",
            page.idle(partial(page.begin, each.session)),
            key=f"shelved {k}",
        )
        for k, each in enumerate(page.put_aside)
    ]
    return card(
        "others",
        "Examples",
        hint("Begin an example. Any steps that you have taken are put aside, and you can return."),
        line(ready),
        [h("h3", "Put aside"), line(put_aside)] if put_aside else None,
    )
