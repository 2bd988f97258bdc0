"""Turn a session into a document of plain JSON values, which docs/format.md describes."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from .. import __version__
from ..core import Model, Solution
from ..core.arguments import Array
from ..solver import Session
from ..solver.history import History, Step
from .matching import directions, in_order
from .packing import packed
from .versions import FORMAT, VERSION

_LISTS = ("solutions", "steps")


def dump(session: Session) -> dict[str, Any]:
    """Return the whole document."""
    return assemble(Writer(session).changes())


def assemble(pieces: Mapping[str, Any]) -> dict[str, Any]:
    """Put the pieces that a `Writer` has given together into a document."""
    document = {name: piece for name, piece in pieces.items() if "/" not in name}
    document |= {name: _items(pieces, name) for name in _LISTS}
    if runs := _items(pieces, "runs"):
        document["engine"] = document["engine"] | {"runs": runs}
    return document


def _items(pieces: Mapping[str, Any], name: str) -> list[Any]:
    count = sum(key.startswith(f"{name}/") for key in pieces)
    return [pieces[f"{name}/{k}"] for k in range(count)]


class Writer:
    """Writes a session's document in pieces, so that a copy can be kept up to date cheaply.

    A piece is a field of the document, or an item of one of its lists, such as "steps/3". Each
    block of a simulation's runs is a piece too, because together they can take tens of megabytes.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._fields: dict[str, Any] = {}
        self._steps: list[tuple[Step, int | None]] = []  # each with the step that Redo leads to
        self._places: dict[Solution, int] = {}

    def changes(self) -> dict[str, Any]:
        """Return the pieces that have changed since the last call. The first call returns all."""
        history, written = self._session.snapshot(), self._fields
        self._fields = fields = self._top(history)
        changed = (name for name in fields if name not in written or written[name] != fields[name])
        pieces = {name: fields[name] for name in changed}
        steps = [(step, history.onward.get(step.number)) for step in history.steps]
        pairs = zip(self._steps, history.steps, strict=False)
        if any(old.solution is not new.solution for (old, _), new in pairs):
            self._steps, self._places = [], {}  # A solution was corrected, and must not be kept.
        for new, old in zip_longest(steps, self._steps):
            if new != old:
                pieces |= self._step(*new)
        self._steps = steps
        return pieces

    def _top(self, history: History) -> dict[str, Any]:
        session, problem = self._session, self._session.problem
        settings, weights = session.phases.settings, session.phases.weights
        engine = session.phases.nominal.engine.state()
        runs = engine.get("runs", []) if engine else []
        return {
            **{f"runs/{k}": block for k, block in enumerate(runs)},
            "format": FORMAT,
            "version": VERSION,
            "written_by": __version__,
            "problem": self._fields.get("problem") or _dump_problem(history.steps[0].solution),
            "weights": None if weights is None else _named(problem, weights),
            "solver": settings.solver,
            "time_limit": _finite(settings.time_limit),
            "engine": {**engine, "runs": []} if engine and runs else engine,
            "current": history.at,
            "name": history.name,
        }

    def _step(self, step: Step, redo: int | None) -> dict[str, Any]:
        pieces, places = {}, self._places
        for solution in filter(None, (step.solution.anchor, step.solution)):
            if solution not in places:
                places[solution] = len(places)
                pieces[f"solutions/{places[solution]}"] = _dump_solution(solution, places)
        pieces[f"steps/{step.number}"] = {
            "parent": step.parent,
            "kind": step.kind,
            "solution": places[step.solution],
            "classes": {name: [c.label, c.value] for name, c in step.classes.items()},
            "name": step.name,
            "starred": step.starred,
            "redo": redo,
        }
        return pieces


def _dump_problem(first: Solution) -> dict[str, Any]:
    problem = first.problem
    base, replaced = problem.regret_of or (problem, ())
    recipe = base.recipe
    return {
        "title": problem.title,
        "objectives": directions(problem),
        "variables": {name: list(shape) for name, shape in problem.shapes.items()},
        "recipe": recipe and {"kind": recipe.kind, "inputs": recipe.inputs},
        **({"regret": list(replaced)} if replaced else {}),
        "signature": problem.signature(first.point, in_order(problem.shapes)),
    }


def _dump_solution(solution: Solution, places: dict[Solution, int]) -> dict[str, Any]:
    problem, tradeoffs = solution.problem, solution.tradeoffs
    return {
        "variables": {name: packed(value) for name, value in solution.variables.items()},
        "nominal": _named(problem, problem.signs * solution.costs[0]),
        "worst": _named(problem, problem.signs * solution.costs[1]),
        "anchor": solution.anchor and places[solution.anchor],
        "delta": None if solution.delta_array is None else _named(problem, solution.delta_array),
        "label": solution.label,
        "note": solution.note,
        "gap": None if solution.gap is None else min(solution.gap, 1e308),
        "tradeoffs": None if tradeoffs is None else [asdict(t) for t in tradeoffs],
    }


def _named(problem: Model, values: Array) -> dict[str, float | None]:
    return dict(zip(problem.names, map(_finite, values.tolist()), strict=True))


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None
