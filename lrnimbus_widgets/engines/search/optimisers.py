"""Minimise over a box with SciPy: SLSQP from several starts, and differential evolution.

Local searches are cheap, so they come first. Evolution gets many generations only where they
disagree or stall, which shows that the function has many minima, kinks or steps.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arguments import Array
from .allowance import Allowance, Spent
from .evolution import evolve
from .goal import FAILED, INFEASIBLE, Score
from .local import End, descend
from .space import Bounds

_SAME = 2e-4  # Merits that differ by less are the same. A range is about 1.
_APART = 0.15  # Starts differ by this share of some entry's range.
_NEARBY = 0.15  # the reach of a sweep that looks for the next valley
_RANDOM_STARTS = 2
_VALUES_PER_DESCENT = 30  # A fine sweep meets several valleys, and descends into more than one.
_HOPEFUL = 0.2  # A point whose merit is this close to the best may lie in a deeper valley.
_RANKED = 3000  # Starts are chosen among so many points: all of the best, and fewer of the rest.
_POPULATION_ON_FRONT, _PATIENCE_ON_FRONT, _SWEEP_ON_FRONT = 24, 12, 8  # each times the breadth
# Evolution from scattered points heads for the best. From a covered front it keeps its variety.
_GREEDY = {"strategy": "randtobest1bin", "mutation": (0.4, 1.0), "recombination": 0.8}
_VARIED = {"strategy": "rand1bin", "mutation": (0.1, 0.9), "recombination": 0.95}


@dataclass(frozen=True)
class Effort:
    """How hard to search.

    Attributes
    ----------
    starts
        Local searches to begin with.
    sweep
        Values to try for each entry of the best point, in case another valley lies that way.
    patience
        Generations without a gain that end an evolution.
    restarts
        Evolutions without a gain that end the search of a function that is not smooth. With
        none, there is no evolution.
    breadth
        With many entries, the population and the patience grow by up to this factor.
    last_sweep
        Runs for a fine sweep at the end of a search that starts from a covered front.
    valleys
        Whether to search many valleys side by side, if the front lies in many.
    """

    starts: int
    sweep: int
    patience: int
    restarts: int
    breadth: float = 2.0
    last_sweep: int = 0
    valleys: bool = False


class Trials:
    """One minimisation: the points that it has tried, with their merits.

    ``score`` takes points, a row each, and an allowance. It raises `Spent` when that runs out.
    """

    def __init__(
        self,
        score: Callable[[Array, Allowance], Score],
        bounds: Bounds,
        allowance: Allowance,
        random: np.random.Generator,
    ) -> None:
        self.bounds, self.allowance, self.random, self._score = bounds, allowance, random, score
        self._points: list[Array] = []
        self._promises: list[Array] = []
        self.best, self.merit, self.ties = bounds.lower, np.inf, np.inf
        self.landmarks = np.empty((0, len(bounds.lower)))  # good points for other goals
        self.rugged = False  # whether the function has shown many minima, kinks or steps
        self.smooth = True  # whether descents alone seemed to be enough this time
        self._breadth, self._least_term = 1.0, np.inf
        self._unconstrained: Array | None = None  # the best point, if it breaks the limits
        self._ends: list[End] = []

    def score(self, points: Array, allowance: Allowance | None = None) -> Score:
        """Try some points."""
        score = self._score(points, allowance or self.allowance)
        self.remember(points, score)
        return score

    def remember(self, points: Array, score: Score) -> None:
        """Take in points whose score is known."""
        self._points.append(points)
        self._promises.append(score.promise)
        merits, largest = score.merit, np.nan_to_num(score.terms.max(axis=1), nan=np.inf)
        if len(merits) and largest.min() < self._least_term:
            at, self._least_term = largest.argmin(), largest.min()
            self._unconstrained = points[at] if merits[at] >= INFEASIBLE else None
        if len(merits) and merits.min() < self.merit:
            at = merits.argmin()
            self.best, self.merit, self.ties = points[at], merits[at], score.ties[at]

    def minimise(self, effort: Effort) -> None:
        """Search until more runs seem useless. Raise `Spent` if the allowance ends first."""
        if not self.bounds.size:
            return
        self._breadth = self._breadth_up_to(effort.breadth)
        smooth = self._descend_from_several(effort.starts) and not self.rugged
        if effort.sweep and self._sweep(int(effort.sweep * self._breadth)):
            smooth = False
        self.smooth = smooth and self.merit < INFEASIBLE
        if self.smooth or not effort.restarts:
            return
        self.polish()
        settled = self.merit
        # With few entries, a sweep is cheap, so it can be fine and come before any evolution.
        idle, values = 0, max(effort.patience, 15 * effort.sweep // self.bounds.size)
        while values >= _VALUES_PER_DESCENT and self._sweep(values):
            pass
        while idle < effort.restarts:
            before = self.merit
            self._evolve(self._population(afresh=idle > 0), effort.patience, _GREEDY)
            self.polish()
            while self._sweep(values) or self._sweep(effort.patience, _NEARBY):
                pass
            idle = 0 if self.merit < before - 5 * _SAME else idle + 1
        self.polish()
        self.rugged |= bool(self.merit < settled - 5 * _SAME)

    def refine(self, effort: Effort) -> None:
        """Search from the best points of a covered front, which shows where the valleys are."""
        self._breadth = self._breadth_up_to(effort.breadth)
        size = int(_POPULATION_ON_FRONT * self._breadth)
        near = self.bounds.apart(self._ranked(), np.geomspace(0.002, 0.05, size - 1))
        self._evolve(self._filled(np.vstack([self.best, near]), size), _PATIENCE_ON_FRONT, _VARIED)
        self.polish()
        while effort.last_sweep and self._sweep(2 + effort.last_sweep // self.bounds.size):
            pass
        # The more entries there are, the more thinly the front is covered.
        values = int(_SWEEP_ON_FRONT * self._breadth)
        while self._breadth > 1 and (self._sweep(values) or self._sweep(values, _NEARBY)):
            pass

    def polish(self) -> None:
        """Descend from the best point, and from its neighbours in the integer entries."""
        steps = np.eye(len(self.best))[self.bounds.integer]
        while True:
            if not any(self.merit >= end.merit - _SAME / 100 for end in self._ends):
                self.descend(self.best)
            before = self.merit
            if len(steps):
                self.score(self.bounds.nearest(self.best + np.vstack([steps, -steps])))
            if self.merit >= before:
                return

    def _sweep(self, count: int, reach: float = 1.0) -> bool:
        """Try ``count`` values of each entry of the best point. Tell whether that led to a gain.

        The values cover the share ``reach`` of the way to each bound.
        """
        bounds, before, size = self.bounds, self.merit, len(self.best)
        values = np.vstack([bounds.lower, bounds.upper, bounds.spread(count - 2, self.random)])
        values = bounds.nearest(reach * values + (1 - reach) * self.best)
        points = np.where(np.eye(size)[:, None], values, self.best).reshape(-1, size)
        points = points[bounds.distance(points, self.best) > reach * _APART / 3]
        if len(points):
            promise = self.score(points).promise
            for at in promise.argsort(kind="stable")[: 1 + count // _VALUES_PER_DESCENT]:
                if promise[at] < min(before + _HOPEFUL, FAILED):
                    self.descend(points[at])
        return bool(self.merit < before - _SAME)

    def descend(self, start: Array) -> End:
        """Make one local search."""
        self._ends.append(descend(self.score, start, self.bounds, self._ends))
        return self._ends[-1]

    def _descend_from_several(self, count: int) -> bool:
        """Descend from good points that lie far apart. Tell whether the function seems smooth."""
        points = np.vstack([self.best, self._ranked()])
        ends: list[End] = []
        while len(points):
            ends.append(end := self.descend(points[0]))
            levels = np.sort([min(each.merit, INFEASIBLE) for each in ends])
            minima = 1 + int((np.diff(levels) > _SAME).sum())
            if minima > 3 or len(ends) >= count * minima:
                break
            apart = _APART * min(2 * len(ends), 4)
            for seen in (points[0], end.point):
                points = points[self.bounds.distance(points, seen) > apart]
        # The limits may hide a valley, and the good points may all lie on one plateau.
        if self._unconstrained is not None:
            self.descend(self._unconstrained)
        for start in self.bounds.spread(_RANDOM_STARTS, self.random):
            self.descend(start)
        proper = [each.merit for each in ends if each.smooth]
        stalled = [
            each
            for each in ends
            if self.merit + _SAME < each.merit < INFEASIBLE and not each.smooth
        ]
        agreed = minima <= 3 and min(proper, default=np.inf) < self.merit + _SAME
        # On a plateau, a rounding error can make one descent look as if it had converged.
        return agreed and 2 * len(proper) >= len(ends) and not stalled

    def _evolve(self, population: Array, patience: int, method: dict[str, Any]) -> None:
        """Run differential evolution until it stalls."""
        # The rest of the allowance is kept for polishing the best point.
        allowance, known = self.allowance.part(0.85), self.score(population).merit
        record, idle = (np.inf, np.inf), 0
        leader = (known.min(), np.inf)

        def merits(points: Array) -> Array:
            nonlocal leader
            score = self.score(points, allowance)
            merit = score.merit
            leader = min(leader, (merit.min(), score.ties[merit.argmin()]))
            return merit

        def stalled(intermediate_result: object) -> bool:
            nonlocal record, idle
            idle += 1
            if leader[0] < record[0] - _SAME or leader[1] < record[1] - 10 * _SAME:
                record, idle = leader, 0
            return idle >= patience * self._breadth

        with suppress(Spent):
            evolve(merits, population, known, self.bounds, self.random, callback=stalled, **method)

    def _population(self, afresh: bool) -> Array:
        """Mix good points that lie apart, good points for other goals, and new random points."""
        size = 2 * int(np.clip(4 * self.bounds.size, 8, 24) * self._breadth)
        if afresh:
            return self.bounds.spread(size, self.random)
        good = self.bounds.apart(self._ranked(), np.geomspace(0.02, _APART, size // 2))
        others = self.random.permutation(self.landmarks)[: size // 4]
        return self._filled(np.vstack([good, others]), size)

    def _filled(self, points: Array, size: int) -> Array:
        return np.vstack([points, self.bounds.spread(size - len(points), self.random)])

    def _breadth_up_to(self, most: float) -> float:
        return min(max(self.bounds.size / 3, 1.0), most)

    def _ranked(self) -> Array:
        """Return a sample of the points that have run without fault, the most promising first."""
        points, merits = np.vstack(self._points), np.concatenate(self._promises)
        order = merits.argsort(kind="stable")
        order = order[np.unique(np.geomspace(1, len(order), _RANKED).astype(int)) - 1]
        return np.asarray(points[order[merits[order] < FAILED]])
