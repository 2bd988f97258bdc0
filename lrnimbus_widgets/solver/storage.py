"""The saved form of a session: versioned JSON, described in docs/format.md."""

import json
import math
import os
import warnings
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from secrets import token_hex
from typing import Any, get_args

import cvxpy as cp
import numpy as np

from .. import __version__
from ..errors import NimbusError
from ..model import Problem, Solution, Tradeoff
from ..model.inputs import Array, array, listing, number
from ..recipes import Recipe
from .classes import CLASSES
from .history import History, Kind, Step
from .programme import Settings
from .signature import difference, signature

FORMAT = "lrnimbus-session"
VERSION = 1
MAX_BYTES = 500_000_000


@dataclass(frozen=True)
class Saved:
    problem: Problem
    history: History
    weights: dict[str, float] | None
    solver: str | None
    time_limit: float


def dump(history: History, settings: Settings, weights: Array | None) -> dict[str, Any]:
    problem = history.current.solution.problem
    places: dict[Solution, int] = {}
    for step in history.steps:
        for solution in filter(None, (step.solution.anchor, step.solution)):
            places.setdefault(solution, len(places))
    order = [variable.id for variable in problem.variables.values()]
    recipe = problem.recipe
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "problem": {
            "title": problem.title,
            "objectives": _directions(problem),
            "variables": {name: list(v.shape) for name, v in problem.variables.items()},
            "recipe": recipe and {"kind": recipe.kind, "inputs": recipe.inputs},
            "signature": signature(problem, history.steps[0].solution._point, order),
        },
        "weights": None if weights is None else _named(problem, weights),
        "solver": settings.solver,
        "time_limit": _finite(settings.time_limit),
        "solutions": [_dump_solution(solution, places) for solution in places],
        "steps": [
            {
                "parent": step.parent,
                "kind": step.kind,
                "solution": places[step.solution],
                "classes": {name: [c.label, c.value] for name, c in step.classes.items()},
                "name": step.name,
                "starred": step.starred,
            }
            for step in history.steps
        ],
        "current": history.at,
    }


def _dump_solution(solution: Solution, places: dict[Solution, int]) -> dict[str, Any]:
    problem, tradeoffs = solution.problem, solution.tradeoffs
    return {
        "variables": {name: value.tolist() for name, value in solution.variables.items()},
        "nominal": _named(problem, problem._signs * solution._costs[0]),
        "worst": _named(problem, problem._signs * solution._costs[1]),
        "anchor": solution.anchor and places[solution.anchor],
        "delta": None if solution._delta is None else _named(problem, solution._delta),
        "label": solution.label,
        "note": solution.note,
        "gap": None if solution.gap is None else min(solution.gap, 1e308),
        "tradeoffs": None if tradeoffs is None else [asdict(t) for t in tradeoffs],
    }


def _named(problem: Problem, values: Array) -> dict[str, float | None]:
    return dict(zip(problem._names, map(_finite, values.tolist()), strict=True))


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None


def _directions(problem: Problem) -> dict[str, str]:
    return {name: "min" if goal.sign > 0 else "max" for name, goal in problem.objectives.items()}


def parse(document: Any, problem: Problem | None) -> Saved:
    """Check a document from top to bottom, and recompute every value in it."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise NimbusError("This is not a saved LR-NIMBUS session. Open a file that Save wrote.")
    if problem is not None and not isinstance(problem, Problem):
        raise NimbusError(f"problem must be a lrn.Problem, not {type(problem).__name__}.")
    try:
        if _typed(document["version"], int) > VERSION:
            raise NimbusError(
                f"This file has format version {document['version']}, and this release reads up "
                f"to {VERSION}. Upgrade lrnimbus-widgets to open a newer file."
            )
        _index(document["version"] - 1, VERSION)
        return _parse(document, problem)
    except NimbusError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:100]
        raise NimbusError(f"This file is damaged ({detail}). Open another copy.") from None


def _parse(document: dict[str, Any], given: Problem | None) -> Saved:
    about = document["problem"]
    if given is None and about["recipe"] is None:
        raise NimbusError(
            "This file is for a problem written in code, which it does not carry. Build that "
            "problem, and give it too: Session.load(path, problem)."
        )
    recipe = about["recipe"]
    problem = given or Recipe(_typed(recipe["kind"], str), _typed(recipe["inputs"], dict)).build()
    variables = _match(about, problem)
    solutions: list[Solution] = []
    for entry in _typed(document["solutions"], list):
        solutions.append(_parse_solution(entry, problem, variables, solutions))
    steps = [
        _parse_step(at, entry, solutions)
        for at, entry in enumerate(_typed(document["steps"], list))
    ]
    history = History(steps)
    history.go(_index(document["current"], len(steps)))
    if given is not None:
        now = signature(problem, steps[0].solution._point, [v.id for v in variables.values()])
        if change := difference(about["signature"], now):
            raise _other_problem(change)
    solver, seconds = document["solver"], document["time_limit"]
    if solver is not None and _typed(solver, str) not in cp.installed_solvers():
        warnings.warn(f"{solver} is not installed, so the default solver goes on.", stacklevel=5)
        solver = None
    return Saved(
        problem, history, document["weights"], solver, math.inf if seconds is None else seconds
    )


def _match(about: dict[str, Any], problem: Problem) -> dict[str, cp.Variable]:
    """Return the problem's variables under the file's names. Unnamed ones go by position."""
    if about["objectives"] != _directions(problem):
        saved = [f"{name} ({way})" for name, way in about["objectives"].items()]
        raise _other_problem(f"the file's objectives are {listing(saved, False)}")
    shapes, own = _typed(about["variables"], dict), problem.variables
    ordered = [own[name] for name in shapes] if set(shapes) == set(own) else list(own.values())
    if [list(variable.shape) for variable in ordered] != list(shapes.values()):
        saved = [f"{name} {tuple(shape)}" for name, shape in shapes.items()]
        raise _other_problem(f"the file's variables are {listing(saved, False)}")
    return dict(zip(shapes, ordered, strict=True))


def _parse_solution(
    entry: dict[str, Any],
    problem: Problem,
    variables: dict[str, cp.Variable],
    earlier: list[Solution],
) -> Solution:
    point = {
        v.id: array(entry["variables"][name], "A decision in the file").reshape(v.shape)
        for name, v in variables.items()
    }
    solution = problem._solution(point)
    for i, name in enumerate(problem._names):
        saved = np.array([entry["nominal"][name], entry["worst"][name]], dtype=float)
        found = problem._signs[i] * solution._costs[:, i]
        if not np.allclose(saved, found, rtol=1e-6, atol=1e-9 * (abs(found).max() + 1e-3)):
            raise _other_problem(f"the objective {name!r} has other values")
    anchor = delta = None
    if entry["anchor"] is not None:
        anchor = earlier[_index(entry["anchor"], len(earlier))]
        given = (entry["delta"][name] for name in problem._names)
        delta = np.array([math.inf if d is None else number(d, "A δ in the file") for d in given])
        if anchor.anchor is not None or (delta < 0).any():
            raise ValueError("a δ is negative, or its x* is not a nominal solution")
    tradeoffs = entry["tradeoffs"]
    return replace(
        solution,
        anchor=anchor,
        _delta=delta,
        label=_typed(entry["label"], str),
        note=_typed(entry["note"], str),
        gap=None if entry["gap"] is None else number(entry["gap"], "A gap in the file"),
        tradeoffs=None if tradeoffs is None else tuple(_tradeoff(t, problem) for t in tradeoffs),
    )


def _tradeoff(entry: dict[str, Any], problem: Problem) -> Tradeoff:
    found = Tradeoff(**{**entry, "rate": number(entry["rate"], "A rate in the file")})
    if not {found.objective, found.limit} <= {*problem._names} or found.kind not in (
        "bound",
        "delta",
    ):
        raise ValueError("a trade-off names no objective")
    return found


def _parse_step(at: int, entry: dict[str, Any], solutions: list[Solution]) -> Step:
    solution = solutions[_index(entry["solution"], len(solutions))]
    classes = {
        name: CLASSES[label](*([] if value is None else [number(value, "A level in the file")]))
        for name, (label, value) in entry["classes"].items()
    }
    expected = solution.problem._names if entry["kind"] == "classify" else ()
    if entry["kind"] not in get_args(Kind) or set(classes) != set(expected):
        raise ValueError(f"step {at} is of no known kind")
    parent = _index(entry["parent"], at) if at else None
    name, starred = _typed(entry["name"], str), _typed(entry["starred"], bool)
    return Step(at, parent, entry["kind"], solution, classes, name, starred)


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{kind.__name__} expected, and {type(value).__name__} found")
    return value


def _index(value: Any, count: int) -> int:
    if not 0 <= _typed(value, int) < count:
        raise IndexError(f"the number {value} is out of range")
    return int(value)


def _other_problem(change: str) -> NimbusError:
    return NimbusError(
        f"This file was saved from a different problem, or was edited: {change}. "
        "Give the problem that it was saved from."
    )


def encode(document: dict[str, Any]) -> str:
    return json.dumps(document, allow_nan=False, separators=(",", ":")) + "\n"


def decode(content: bytes | str) -> Any:
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        start = content[:200] if isinstance(content, str) else content[:200].decode(errors="ignore")
        if FORMAT in start:
            raise NimbusError("This file is cut short or damaged. Open another copy.") from None
        raise NimbusError(
            "This is not a saved LR-NIMBUS session: it is not JSON. Open a file that Save wrote."
        ) from None


def write(path: str | os.PathLike[str], document: dict[str, Any]) -> None:
    content, target = encode(document).encode(), Path(os.path.realpath(Path(path).expanduser()))
    draft = target.parent / f".lrnimbus-{token_hex(6)}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode & 0o777)
        draft.replace(target)
    except OSError as error:
        raise NimbusError(
            f"Could not save to {path}: {error.strerror}. Choose a file in a folder that you can "
            "write to. Nothing was changed."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def read(path: str | os.PathLike[str]) -> Any:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(min(os.fstat(file.fileno()).st_size, MAX_BYTES) + 1)
    except OSError as error:
        raise NimbusError(f"Could not open {path}: {error.strerror}. Check the path.") from None
    if len(content) > MAX_BYTES:
        raise NimbusError(f"{path} is over {MAX_BYTES // 10**6} MB. Open a file that Save wrote.")
    return decode(content)
