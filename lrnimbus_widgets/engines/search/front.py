"""Cover a rugged model's whole nominal front with pymoo's NSGA-II, before any step is taken.

A search for one goal stays in the first wide valley that it meets. A population that is spread
along the front also keeps the narrow valleys, and later searches start from its runs.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.optimize import minimize

from ...core.arguments import Array
from ...core.progress import task
from .allowance import Allowance, Spent
from .archive import Archive
from .evolution import moved
from .goal import FAILED, Goal
from .space import Bounds

_POPULATION, _POPULATION_FOR_TWO = 200, 60  # The second is for two objectives.
_MORE_PASSES = 7  # for a front in many valleys; each new population finds others
_PAIRS = 200  # of efficient decisions, between which hills are looked for
_HILL = 0.01  # the least height of a hill, as a share of an objective's range
_HILLY = 0.1  # With a hill between this share of the pairs, there are many valleys.
_GENERATIONS = 160  # Each has half as many children as the population has members.
_FEWEST_GENERATIONS = 40  # A small budget shrinks the population, to leave room for these.
_LEAST_BUDGET = 2000  # With fewer runs for each search, descents are the better use of them.
_HUGE = 1e100
_SHORTEST_MOVE = 1e-3  # as a share of an entry's range


def can_be_covered(archive: Archive, goal: Goal, budget: int) -> bool:
    """Tell whether covering the front could help a goal that the nominal scenario alone decides.

    With integer entries, most children repeat a decision, and searches from them end too early.
    """
    simulator = archive.simulator
    if archive.covered or budget < _LEAST_BUDGET or simulator.bounds.integer.any():
        return False
    return simulator.uncertainty is None or not goal.exposed.any()


def cover(
    archive: Archive, scale: Array, new_allowance: Callable[[], AbstractContextManager[Allowance]]
) -> None:
    """Make runs all along the front. ``scale`` is each output's usual range.

    One population covers a front of four or more objectives only thinly. That is enough unless
    the front lies in many valleys.
    """
    with new_allowance() as allowance, suppress(Spent):
        _evolve(archive, scale, allowance)
        archive.covered = True
    if archive.covered and archive.simulator.objectives > 3:
        with new_allowance() as allowance, suppress(Spent):
            archive.many_valleys = _has_many_valleys(archive, scale, allowance)
    with task(total=_MORE_PASSES) as passes:
        while archive.many_valleys and passes.done < _MORE_PASSES and not passes.cancelled:
            with new_allowance() as allowance, suppress(Spent):
                _evolve(archive, scale, allowance)
            passes.advance()


def _has_many_valleys(archive: Archive, scale: Array, allowance: Allowance) -> bool:
    """Tell whether hills lie between the efficient decisions, by running midpoints of pairs.

    A hill is worse than both ends in some objective, and an efficient decision beats it in all.
    A convex model has none, whatever its kinks and plateaus.
    """
    count, efficient = archive.simulator.objectives, archive.efficient()
    if len(efficient) < 2:
        return False
    pairs = archive.random().choice(efficient, (2, _PAIRS))
    middles = archive.add(archive.simulator.bounds.nearest(archive.decisions.all[pairs].mean(0)))
    costs = archive.run(middles, [0], allowance)[:, 0, :count]
    ends, front = archive.nominal.all[pairs, :count], archive.nominal.all[efficient, :count]
    higher = (costs > ends.max(axis=0) + _HILL * scale[:count]).any(axis=1)
    return bool(sum((front <= hill).all(axis=1).any() for hill in costs[higher]) > _HILLY * _PAIRS)


def _evolve(archive: Archive, scale: Array, allowance: Allowance) -> None:
    """Spread one new population along the front."""
    bounds, random = archive.simulator.bounds, archive.random()
    size = _POPULATION_FOR_TWO if archive.simulator.objectives == 2 else _POPULATION
    size = min(size, int(2 * allowance.runs // _FEWEST_GENERATIONS))
    # The front can always be covered more densely, so this fits the budget and reports no shortage.
    generations = min(_GENERATIONS, int(2 * allowance.runs // size) - 1)
    Config.warnings["not_compiled"] = False  # pymoo would print advice on installing it.
    algorithm = NSGA2(
        size,
        n_offsprings=size // 2,
        sampling=bounds.spread(size, random),
        selection=RandomSelection(),
        crossover=SBX(prob=0.3),
        mutation=_MovesOfAllLengths(bounds),
        eliminate_duplicates=False,
    )
    problem = _NominalProblem(archive, scale, allowance)
    minimize(problem, algorithm, ("n_gen", generations), seed=int(random.integers(2**32)))


def worst_costs(archive: Archive) -> Array:
    """Return each objective's worst nominal cost among the feasible runs that no other beats."""
    with archive.lock:
        outputs = archive.nominal.all[archive.efficient()]
    costs, excess = np.hsplit(outputs, [archive.simulator.objectives])
    return np.asarray(costs[(excess <= 0).all(axis=1)].max(axis=0, initial=-np.inf))


class _NominalProblem(Problem):  # type: ignore[misc]
    """The model as pymoo takes it. A failed run is the least feasible of all.

    Infeasible decisions get huge costs. That ranks them as pymoo's constraints would, but faster.
    """

    def __init__(self, archive: Archive, scale: Array, allowance: Allowance) -> None:
        bounds, count = archive.simulator.bounds, archive.simulator.objectives
        super().__init__(len(bounds.lower), count, xl=bounds.lower, xu=bounds.upper)
        self._archive, self._scale, self._allowance = archive, scale, allowance

    def _evaluate(self, x: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        archive = self._archive
        if self._allowance.interrupted():
            raise self._allowance.ran_out()
        decisions = archive.add(archive.simulator.bounds.nearest(x))
        outputs = archive.run(decisions, [0], self._allowance)[:, 0] / self._scale
        costs, excess = np.hsplit(np.nan_to_num(outputs), [self.n_obj])
        excess = np.arcsinh(np.maximum(excess, 0).sum(axis=1))
        excess = np.where(archive.failed.all[decisions], FAILED, excess)[:, None]
        out["F"] = np.where(excess > 0, _HUGE * (1 + excess), costs)


class _MovesOfAllLengths(Mutation):  # type: ignore[misc]
    """`moved` as pymoo takes it. Its own mutations have only one usual length."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__()
        self._bounds = bounds

    def _do(self, problem: Problem, x: Array, *, random_state: Any, **kwargs: Any) -> Array:
        return moved(x, self._bounds, _SHORTEST_MOVE, random_state)
