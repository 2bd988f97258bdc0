"""Cover a rugged model's whole nominal front with pymoo's NSGA-II, before any step is taken.

A search for one goal stays in the first wide valley that it meets. A population that is spread
along the front also keeps the narrow valleys, and later searches start from its runs.
"""

from contextlib import suppress
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.optimize import minimize

from ...core.arguments import Array
from .allowance import Allowance, Spent
from .archive import Archive
from .goal import FAILED, Goal
from .space import Bounds, Indices

_POPULATION = {2: 60, 3: 200}  # by the number of objectives
_LARGEST_POPULATION = 500
_GENERATIONS = 160  # Each has half as many children as the population has members.
_FEWEST_GENERATIONS = 40  # A small budget shrinks the population, to leave room for these.
_LEAST_BUDGET = 2000  # With fewer runs for each search, descents are the better use of them.
_HUGE = 1e100
_MOVES = 1e-3, 0.3  # the shortest and the longest usual move, as shares of an entry's range


def can_be_covered(archive: Archive, goal: Goal, budget: int) -> bool:
    """Tell whether covering the front could help a goal that the nominal scenario alone decides.

    With integer entries, most children repeat a decision, and searches from them end too early.
    """
    simulator = archive.simulator
    if archive.covered or budget < _LEAST_BUDGET or simulator.bounds.integer.any():
        return False
    return simulator.uncertainty is None or not goal.exposed.any()


def cover(archive: Archive, scale: Array, allowance: Allowance) -> None:
    """Make runs all along the front. ``scale`` is each output's usual range."""
    bounds, random = archive.simulator.bounds, archive.random()
    size = _POPULATION.get(archive.simulator.objectives, _LARGEST_POPULATION)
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
    with suppress(Spent):
        problem = _NominalProblem(archive, scale, allowance)
        minimize(problem, algorithm, ("n_gen", generations), seed=int(random.integers(2**32)))
        archive.covered = True


def efficient(archive: Archive, decisions: Indices) -> Indices:
    """Leave out the decisions that another beats in the nominal scenario, and keep the order."""
    costs, excess = np.hsplit(archive.nominal.all[decisions], [archive.simulator.objectives])
    excess = np.maximum(excess, 0).sum(axis=1)
    table = np.column_stack([costs, excess]) if excess.any() else costs
    return np.asarray(decisions[moocore.is_nondominated(table)])


def worst_costs(archive: Archive) -> Array:
    """Return each objective's worst nominal cost among the feasible runs that no other beats."""
    with archive.lock:
        outputs = archive.nominal.all[efficient(archive, archive.usable())]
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
    """Move about two entries, by a length that is drawn anew for each child.

    pymoo's own mutations have one usual length, but valleys come in all widths.
    """

    def __init__(self, bounds: Bounds) -> None:
        super().__init__()
        self._bounds = bounds

    def _do(self, problem: Problem, x: Array, *, random_state: Any, **kwargs: Any) -> Array:
        bounds, free = self._bounds, np.flatnonzero(self._bounds.upper > self._bounds.lower)
        moved = random_state.random(x.shape) < 2 / max(len(free), 6)
        moved[np.arange(len(x)), random_state.choice(free, len(x))] = True
        shares = np.exp(random_state.uniform(*np.log(_MOVES), (len(x), 1)))
        moves = moved * shares * bounds.width * random_state.standard_normal(x.shape)
        return bounds.nearest(x + moves)
