"""The two phases of LR-NIMBUS. Both are the same NIMBUS, on (4) and on (7)."""

from dataclasses import dataclass, replace
from threading import RLock

import numpy as np

from ..core import Engine, Limits, Model, Ranges, Settings, Solution
from ..core.arguments import Array, Mask
from ..core.progress import estimating

_KEPT = 32  # Robust phases to remember, so that going back to one solves nothing.


@dataclass(frozen=True)
class Nadir:
    """Each objective's worst cost among the efficient solutions found, and whether it is proven."""

    costs: Array
    proven: Mask


class Phase:
    """The nominal problem (4), or the robust problem (7) for one x* and δ.

    It has the ideal, the nadir and the weights of its own objectives, all as they are minimised.
    `Ranges` explains ``span``, ``flat`` and ``corners``. ``true_nadir`` starts as the payoff
    table's, and `nadir.search` improves it. It has no part in any step.
    """

    def __init__(
        self,
        problem: Model,
        engine: Engine,
        weights: Array | None = None,
        anchor: Solution | None = None,
        delta: Array | None = None,
    ) -> None:
        self.problem, self.engine, self.anchor, self.delta = problem, engine, anchor, delta
        self.free = np.full(len(problem.names), np.inf)
        self.caps = self.free if anchor is None or delta is None else anchor.costs[0] + delta
        self._given_weights = weights
        self.set_ranges(engine.ranges(Limits(self.free, self.caps, anchor)))

    def set_ranges(self, ranges: Ranges) -> None:
        """Take the ideal and the nadir from a payoff table, and derive the weights."""
        weights = self._given_weights
        self.ideal, self.nadir, self.span = ranges.ideal, ranges.nadir, ranges.span
        self.flat, self.noise = ranges.flat, ranges.noise
        self.corners, self.proven, self.note = ranges.corners, ranges.proven, ranges.note
        # With two objectives, each is worst where the other is best.
        two = len(self.free) == 2 and self.engine.exact and ranges.proven
        worst = self.nadir if ranges.worst_found is None else ranges.worst_found
        self.true_nadir = Nadir(worst, np.full(len(self.free), two or ranges.complete))
        self.utopian = self.ideal - 1e-6 * self.span
        self.weights = 1 / (self.span * (1 + 1e-6)) if weights is None else weights

    def values(self, solution: Solution) -> Array:
        """Return the costs that this phase steers: the nominal ones, or the worst cases."""
        return np.asarray(solution.costs[int(self.anchor is not None)])

    def constant(self, solution: Solution) -> Mask:
        """Tell which objectives have one value at every corner and at this solution too."""
        return np.asarray(self.flat & (abs(self.values(solution) - self.ideal) <= self.noise))

    def limits(self, bounds: Array | None = None, inside: Solution | None = None) -> Limits:
        """Return this phase's limits from δ, with further ``bounds`` that ``inside`` meets."""
        bounds = self.free if bounds is None else bounds
        return Limits(bounds, self.caps, inside or self.anchor, span=self.span)

    def own(self, solution: Solution) -> Solution:
        """Return the solution with this phase's x* and δ."""
        return replace(solution, anchor=self.anchor, delta_array=self.delta)


class Phases:
    """The phases of one session: the nominal one, and a robust one for each x* and δ."""

    def __init__(self, problem: Model, settings: Settings, weights: Array | None) -> None:
        self.problem, self.settings, self.weights = problem, settings, weights
        self.nominal = Phase(problem, problem.engine(settings), weights)
        self._robust_engine: Engine | None = None
        self._robust: dict[tuple[Solution, bytes], Phase] = {}
        self._lock = RLock()

    @property
    def robust_engine(self) -> Engine:
        """The engine of (7), which is made when it is first needed."""
        with self._lock:
            self._robust_engine = self._robust_engine or self.nominal.engine.robust()
            return self._robust_engine

    def robust(self, anchor: Solution, delta: Array) -> Phase:
        """Return the robust phase for x* = ``anchor`` and δ."""
        key = anchor, delta.tobytes()
        if (found := self._robust.get(key)) is None:
            found = Phase(self.problem, self.robust_engine, self.weights, anchor, delta)
        if estimating() and not found.proven:  # A search must still be made for its ranges.
            return found
        with self._lock:
            self._robust.pop(key, None)
            self._robust[key] = found
            if len(self._robust) > _KEPT:
                del self._robust[next(iter(self._robust))]
        return found

    def replace_anchor(self, old: Solution, new: Solution) -> None:
        """Let the robust phases of an x* go on from a corrected copy of it."""
        with self._lock:
            for key in [key for key in self._robust if key[0] is old]:
                self._robust[new, key[1]] = phase = self._robust.pop(key)
                phase.anchor = new

    def of(self, solution: Solution) -> Phase:
        """Return the phase that a solution belongs to."""
        if solution.anchor is None or solution.delta_array is None:
            return self.nominal
        return self.robust(solution.anchor, solution.delta_array)
