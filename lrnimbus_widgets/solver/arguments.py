"""Check what a `Session` is given, and turn it into the form that is minimised."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import NimbusError
from ..model import Problem, Solution
from ..model.inputs import Array, by_name, number
from . import checks
from .general import installed
from .levels import HUGE
from .phases import Phases
from .programme import Settings

_ROUNDED = 1e-3  # how far a decision that was typed in may miss a constraint


def compiled(problem: Problem, weights: Any, solver: str | None, time_limit: float) -> Phases:
    if weights is not None:
        weights = _numbers(problem, weights, "weights", "The weight of")
        for i in np.flatnonzero(weights <= 0)[:1]:
            name = problem._names[i]
            raise NimbusError(f"The weight of {name!r} is {weights[i]:g}. Give one above 0.")
    if (seconds := number(time_limit, "time_limit", infinite=True)) <= 0:
        raise NimbusError(f"time_limit is {seconds:g}. Give a number of seconds above 0.")
    return Phases(
        problem, Settings(None if solver is None else installed(solver), seconds), weights
    )


def reference_point(problem: Problem, given: Any) -> Array | None:
    if given is None:
        return None
    values = _numbers(problem, given, "The reference point", "The reference value of")
    return np.asarray(problem._signs * values.clip(-HUGE, HUGE))


def tolerances(problem: Problem, given: Any) -> Array:
    delta = _numbers(problem, given, "δ", "The δ of", infinite=True)
    for i in np.flatnonzero(delta < 0)[:1]:
        raise NimbusError(
            f"The δ of {problem._names[i]!r} is negative ({delta[i]:g}). It is an "
            "amount to give up, whichever way the objective runs: give 0 or more."
        )
    return delta


def feasible(phases: Phases, solution: Solution, what: str) -> Solution:
    """Mark a decision that no solve found as given, if it is feasible but for rounding."""
    problem, point = solution.problem, solution._point
    rows = phases.nominal.programme.scaling.usual
    fault = checks.outside(problem, point, _ROUNDED) or checks.broken(
        problem, point, rows, _ROUNDED
    )
    if fault:
        raise NimbusError(f"{what} is not feasible: it {fault}. Give a feasible decision.")
    for i in np.flatnonzero(~np.isfinite(solution._costs).all(axis=0))[:1]:
        raise NimbusError(
            f"{what} makes {problem._names[i]!r} infinite. Give a decision where it is finite."
        )
    fault = checks.outside(problem, point) or checks.broken(problem, point, rows)
    return replace(solution, label="given", note=fault and f"This decision {fault}.")


def _numbers(
    problem: Problem, given: Any, what: str, each: str, *, infinite: bool = False
) -> Array:
    pairs = zip(problem._names, by_name(given, problem._names, what), strict=True)
    return np.array([number(v, f"{each} {name!r}", infinite=infinite) + 0.0 for name, v in pairs])
