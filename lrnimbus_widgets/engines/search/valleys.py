"""Search many valleys side by side, with SciPy's differential evolution.

A front of four or more objectives can only be covered thinly. The best stored point for a goal
then often lies in the wrong valley, and one population would gather there. So each short evolution
starts from the best points of many cells of the box, and keeps its members near their parents.
"""

from contextlib import suppress
from itertools import cycle
from typing import NamedTuple

import moocore
import numpy as np

from ...core.arguments import Array
from .allowance import Allowance, Spent
from .evolution import evolve, moved
from .goal import FAILED, Score
from .optimisers import Trials
from .space import Bounds, Indices

# A round goes from many coarse cells to a few fine ones. Each stage has a number of cells along
# each side of the box, and the share of the population that starts in different cells.
_STAGES = [(5, 0.5)] * 2 + [(30, 0.25)] * 2 + [(200, 0.1)] * 2
_GENERATIONS = 5  # in each stage
_BATCHES = len(_STAGES) * _GENERATIONS  # in a round
_SMALLEST_POPULATION, _LARGEST_POPULATION = 50, 200
_ROUNDS = 4  # The population shrinks to leave room for these.
_SHARE = 0.85  # of the allowance. The rest is kept for polishing the best point.
_AMBITIONS = 0.05, 0.01, 0.002  # how far beyond the best point the rounds aim, in turn
_PATIENCE, _GAIN = 3, 5e-4  # So many rounds with less gain than this end the search.
_KEPT = 8000  # the best points, among which a stage chooses its starts
_MOST_GAPS = 16  # Further gaps are added to the last, because moocore takes only so many columns.
_SHORTEST_MOVE = 1e-4  # as a share of an entry's range
_ALONG_VALLEY = 0.4  # the share of the moves that follow the line to a neighbour
_NEIGHBOURS = 6  # A neighbour is the nearest of so many random members.


class _Scored(NamedTuple):
    points: Array
    score: Score

    def at(self, rows: Indices) -> "_Scored":
        return _Scored(self.points[rows], Score(*(part[rows] for part in self.score)))


def search_valleys(trials: Trials, points: Array, score: Score) -> None:
    """Search from points whose score is known, while that gains and the allowance has room."""
    allowance = trials.allowance.part(_SHARE)
    size = int(min(allowance.runs / (_ROUNDS * _BATCHES), _LARGEST_POPULATION))
    if size >= _SMALLEST_POPULATION and trials.merit < FAILED:
        with suppress(Spent):
            _rounds(trials, _Scored(points, score), size, allowance)


def _rounds(trials: Trials, stored: _Scored, size: int, allowance: Allowance) -> None:
    """Go through the stages again and again, each time from all the points so far."""
    tried, ambitions, idle = [stored], cycle(_AMBITIONS), 0
    while idle < _PATIENCE and allowance.runs_left >= size * _BATCHES:
        before, pool = trials.merit, tried.copy()
        level = trials.score(trials.best[None]).terms.max() - next(ambitions)
        for cells, share in _STAGES:
            best = _best(pool, level)
            starts = _starts(best, level, trials.bounds, cells, int(share * size))
            children = _evolve(trials, best.at(np.resize(starts, size)), level, allowance)
            pool = [best, *children]
            tried += children
        idle = 0 if trials.merit < before - _GAIN else idle + 1


def _best(batches: list[_Scored], level: float) -> _Scored:
    """Return the points that fall least short of a level, the best first."""
    points, scores = zip(*batches, strict=True)
    joined = _Scored(np.vstack(points), Score(*map(np.concatenate, zip(*scores, strict=True))))
    shortfall = joined.score.shortfall(level)
    order = shortfall.argsort(kind="stable")[:_KEPT]
    return joined.at(order[shortfall[order] < FAILED])


def _starts(best: _Scored, level: float, bounds: Bounds, cells: int, count: int) -> Indices:
    """Choose the best points of ``count`` cells, and some that fall short in different ways."""
    places = ((best.points - bounds.lower) / bounds.width * cells).astype(int)
    firsts = np.sort(np.unique(places, axis=0, return_index=True)[1])
    gaps = best.score.gaps(level)
    gaps = np.add.reduceat(gaps, np.arange(min(gaps.shape[1], _MOST_GAPS)), axis=1)
    unbeaten = np.flatnonzero(moocore.is_nondominated(gaps))
    return np.concatenate([firsts[:count], unbeaten[: count // 2]])


def _evolve(
    trials: Trials, population: _Scored, level: float, allowance: Allowance
) -> list[_Scored]:
    """Run a few generations, and return each one's children."""
    children, bounds = [], trials.bounds
    waiting: dict[int, Array] = {}

    def shortfalls(points: Array) -> Array:
        children.append(_Scored(points, trials.score(points, allowance)))
        return children[-1].score.shortfall(level)

    def child(parent: int, members: Array, rng: np.random.Generator) -> Array:
        if parent not in waiting:  # SciPy asks for one at a time, but a batch is far quicker.
            waiting.update(enumerate(_children(members, bounds, rng)))
        return waiting.pop(parent)

    known = population.score.shortfall(level)
    options = {"strategy": child, "maxiter": _GENERATIONS}
    evolve(shortfalls, population.points, known, bounds, trials.random, **options)
    return children


def _children(members: Array, bounds: Bounds, random: np.random.Generator) -> Array:
    """Move each member in a few entries, or along the line to a neighbour.

    A neighbour often lies in the same valley, so that line follows a valley that is narrow.
    """
    count = len(members)
    lines = members[random.integers(count, size=(count, _NEIGHBOURS))] - members[:, None]
    lengths = np.linalg.norm(lines / bounds.width, axis=2)
    nearest = lines[np.arange(count), np.where(lengths > 0, lengths, np.inf).argmin(axis=1)]
    shares = random.choice([-1, 1], (count, 1)) * 0.03 ** random.random((count, 1))
    along = (random.random(count) < _ALONG_VALLEY) & nearest.any(axis=1)
    children = moved(members, bounds, _SHORTEST_MOVE, random)
    children[along] = bounds.nearest(members + shares * nearest)[along]
    return children
