"""A phase is (4), or (7) for one x* and δ: a programme, with its ideal, nadir and weights."""

from dataclasses import replace

import numpy as np

from ..errors import InfeasibleError, NimbusError, NumericalError, UnboundedError
from ..model import Problem, Solution
from ..model.inputs import Array
from . import probes
from .diagnose import diagnose
from .levels import Levels
from .programme import Limits, Programme, Result, Settings


class Phase:
    """All values are minimised. ``span`` is nadir − ideal, except for a ``flat`` objective.

    That is one whose ideal and nadir agree. Its span is its usual size instead, so that its
    weight does not explode.
    """

    def __init__(
        self,
        programme: Programme,
        weights: Array | None = None,
        anchor: Solution | None = None,
        delta: Array | None = None,
        best: list[Result] | None = None,
    ) -> None:
        self.programme, self.problem = programme, programme.problem
        self.anchor, self.delta = anchor, delta
        self.free = np.full(len(programme.scale), np.inf)
        self.caps = self.free if anchor is None or delta is None else anchor._costs[0] + delta
        self.noise = programme.scale * (1e-6 if programme.backend.exact else 2e-4)

        best = best or _optima(programme, self.limits())
        self._measure([result.solution for result in best])
        for _ in range(3):
            rough, rows = self.span, [self._efficient(i, result) for i, result in enumerate(best)]
            self.corners = [result.solution for result in rows]
            self._measure(self.corners, self.ideal)
            # The weight that breaks ties is small only if the ranges that it came from were right.
            if programme.backend.exact or (self.span > 1e-2 * rough).all():
                break
        own = np.array([self.values(corner)[i] for i, corner in enumerate(self.corners)])
        self.proven = bool((own - self.ideal < 1e-2 * self.span).all()) and all(
            result.answer.status == "optimal" for result in (*best, *rows)
        )
        self.utopian = self.ideal - 1e-6 * self.span
        self.weights = 1 / (self.span * (1 + 1e-6)) if weights is None else weights

    def values(self, solution: Solution) -> Array:
        """Return the values that this phase steers."""
        return np.asarray(solution._costs[int(self.anchor is not None)])

    def limits(self, bounds: Array | None = None, inside: Solution | None = None) -> Limits:
        return Limits(self.free if bounds is None else bounds, self.caps, inside or self.anchor)

    def own(self, solution: Solution) -> Solution:
        """Mark a solution as one of this phase."""
        return replace(solution, anchor=self.anchor, _delta=self.delta)

    def _measure(self, rows: list[Solution], known: Array | None = None) -> None:
        table = np.array([self.values(solution) for solution in rows])
        self.ideal: Array = np.minimum(table.min(axis=0), self.free if known is None else known)
        self.nadir: Array = table.max(axis=0)
        self.flat = self.nadir - self.ideal < self.noise
        self.span: Array = np.where(self.flat, self.programme.scale, self.nadir - self.ideal)

    def _efficient(self, i: int, best: Result) -> Result:
        """Among the decisions that are best for one objective, find one that is efficient."""
        others = np.arange(len(self.span)) != i
        if self.programme.backend.exact:
            bounds = np.where(others, np.inf, self.values(best.solution))
            cost, limits = others / self.span, self.limits(bounds, best.solution)
        else:  # a bound at the optimum leaves no interior, so a small weight breaks the ties
            cost, limits = np.where(others, 1e-5, 1.0) / self.span, self.limits()
        try:
            return self.programme.minimise(cost, limits)
        except (NumericalError, InfeasibleError):
            return self.programme.tighten(best, 1 / self.span, self.limits())


def nominal(problem: Problem, settings: Settings, weights: Array | None) -> Phase:
    """Compile (4), and again if its optima show that the first guess at its sizes was far out."""
    programme = Programme(problem, False, probes.guess(problem), settings)
    free = np.full(len(problem._names), np.inf)
    limits = Limits(free, free)
    best = _optima(programme, limits)
    for _ in range(3):
        old, points = programme.scaling.probes, [result.solution._point for result in best]
        new = probes.around(points, old)
        scale = Levels(problem, False, new).scale
        ratios = np.concatenate(
            [scale / programme.scale, *(np.ravel(new.sizes[k] / old.sizes[k]) for k in old.sizes)]
        )
        far = 1e3 if programme.backend.exact else 30
        if ratios.min() > 1 / far and ratios.max() < (1e5 if programme.backend.exact else 10 * far):
            break
        programme = Programme(problem, False, new, settings)
        if ratios.min() > 1 / far:  # too small a scale costs no accuracy
            break
        best = _optima(programme, limits)
    return _refined(Phase(programme, weights, best=best), weights)


def _refined(phase: Phase, weights: Array | None) -> Phase:
    """Compile again while the efficient corners show a range far below its scale, as a penalty can.

    A range that vanishes on the finer scale was noise, and the coarser one stays.
    """
    for _ in range(3):
        old = phase.programme
        near = probes.around([corner._point for corner in phase.corners], old.scaling.probes)
        hidden = phase.flat & (Levels(phase.problem, False, near).scale < 1e-2 * old.scale)
        if not hidden.any():
            break
        try:
            finer = Phase(Programme(phase.problem, False, near, old.settings), weights)
        except NimbusError:
            break
        if finer.flat[hidden].all():
            break
        phase = finer
    return phase


def robust(first: Phase) -> Programme:
    """Compile (7), for any x* and δ."""
    programme = first.programme
    if not programme.uncertain.any():
        return programme
    near = probes.around([corner._point for corner in first.corners], programme.scaling.probes)
    return Programme(first.problem, True, near, programme.settings)


def _optima(programme: Programme, limits: Limits) -> list[Result]:
    results: list[Result] = []
    for i, cost in enumerate(np.eye(len(programme.scale))):
        try:
            results.append(programme.minimise(cost, limits))
        except (InfeasibleError, UnboundedError, NumericalError) as error:
            raise diagnose(programme, i, error, limits) from None
        limits = replace(limits, inside=limits.inside or results[0].solution)
    return results
