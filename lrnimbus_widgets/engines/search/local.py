"""A local search by SciPy's SLSQP, with the runs for each gradient made in one batch."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...core.arguments import Array, Mask
from .goal import INFEASIBLE, RHO, SLACK, Score
from .space import Bounds

# These three are shares of an entry's range.
_STEP = 1e-7  # for finite differences
_KINK = 1e-3  # for finding kinks
_NEAR = 0.03  # A search that comes this close to a known minimum would end there.
_JUMP = 1e5  # A steeper slope is a jump: 1 % of an output's range within one finite difference.
_IDLE = 9  # tries without a gain, after which SLSQP is taken to be stuck


class End(NamedTuple):
    """Where a local search ended. It is ``smooth`` if SLSQP converged to a feasible minimum."""

    point: Array
    merit: float
    smooth: bool


class _Stop(Exception):
    """SLSQP need not go on."""


def descend(score: Callable[[Array], Score], start: Array, bounds: Bounds, known: list[End]) -> End:
    """Minimise over the continuous entries. ``known`` holds the ends of earlier searches.

    SLSQP may leap out of a narrow valley, and is then tried again with short steps. It stalls at a
    kink such as that of |x|, and is then tried again with those entries held.
    """
    free = ~bounds.integer & (bounds.upper > bounds.lower)
    descent = _Descent(score, start, bounds, free, known)
    end = descent.run()
    if (abs(descent.last - end.point) > _NEAR * bounds.width).any():
        end = _Descent(score, end.point, bounds, free, [], reach=_NEAR).run()
    if not end.smooth and free.sum() > 1:
        smooth = free & ~_kinks(score, end.point, bounds, free)
        if smooth.sum() < free.sum():
            end = _Descent(score, end.point, bounds, smooth, []).run()._replace(smooth=False)
    return end


def _kinks(score: Callable[[Array], Score], point: Array, bounds: Bounds, free: Mask) -> Mask:
    """Tell for each entry whether some slope differs greatly between its two sides."""
    step = _KINK * bounds.width
    inside = free & (point - step >= bounds.lower) & (point + step <= bounds.upper)
    steps = np.diag(step)[inside]
    found = score(np.vstack([point, point + steps, point - steps]))
    values = np.hstack([found.terms, found.excess])
    up, down = np.split(values[1:] - values[0], 2)
    inside[inside] = (abs(up + down) > 0.5 * (abs(up) + abs(down)) + 0.1 * _KINK).any(axis=1)
    return inside


class _Descent:
    """One run of SLSQP. Its variables are the moves from the start, and a level t.

    The largest term is minimised by minimising t, which no term may exceed. A point and its finite
    differences are asked for together, so that an executor can run them side by side.
    A move of 1 is the share ``reach`` of an entry's range, and ``last`` is the latest point tried.
    """

    def __init__(
        self,
        score: Callable[[Array], Score],
        start: Array,
        bounds: Bounds,
        free: Mask,
        known: list[End],
        reach: float = 1.0,
    ) -> None:
        self.reach, self.last = reach, start
        self.score, self.start, self.bounds, self.free = score, start, bounds, free
        self.known = [end for end in known if end.smooth]
        self.first = score(start[None])
        self.end = End(start, float(self.first.merit[0]), False)
        self._measured: dict[bytes, tuple[Array, Array]] = {}
        self._least, self._idle = np.inf, 0

    def run(self) -> End:
        terms, bounds = self.first.terms[0], self.bounds
        if not self.free.any() or np.isnan(terms).any():
            return self.end
        is_term = np.arange(len(terms) + self.first.excess.shape[1]) < len(terms)
        room = {  # Each row must stay positive. SLSQP aims a little inside the limits.
            "type": "ineq",
            "fun": lambda v: np.where(is_term, v[-1], -SLACK) - self._measure(v)[0][1:],
            "jac": lambda v: np.column_stack([-self._measure(v)[1][1:], is_term]),
        }
        sides = (np.array([bounds.lower, bounds.upper]) - self.start) / bounds.width / self.reach
        origin = np.append(np.zeros(self.free.sum()), terms.max())
        with suppress(_Stop):
            converged = minimize(
                lambda v: v[-1] + RHO * self._measure(v)[0][0],
                origin,
                jac=lambda v: np.append(RHO * self._measure(v)[1][0], 1.0),
                method="SLSQP",
                bounds=[*sides.T[self.free], (None, None)],
                constraints=room,
                options={"ftol": SLACK, "maxiter": 100},
            ).success
            # SLSQP also reports success from a plateau, or from the edge of one.
            slope = abs(self._measured[origin[:-1].tobytes()][1][1 + terms.argmax()]).max()
            smooth = converged and self.end.merit < INFEASIBLE and 0 < slope < _JUMP
            return self.end._replace(smooth=smooth)
        return self.end

    def _measure(self, variables: Array) -> tuple[Array, Array]:
        """Return the ties, the terms and the excesses in one vector, and their slopes."""
        if (key := variables[:-1].tobytes()) not in self._measured:
            if self._idle >= _IDLE or not np.isfinite(variables).all():
                raise _Stop
            bounds = self.bounds
            axes = np.diag(bounds.width)[self.free]
            point = bounds.nearest(self.start + self.reach * variables[:-1] @ axes)
            for end in self.known:
                near = (abs(point - end.point) < _NEAR * bounds.width).all()
                if near and end.merit <= self.end.merit:
                    self.end, self.last = end, end.point
                    raise _Stop
            steps = np.where(point + _STEP * bounds.width > bounds.upper, -_STEP, _STEP)[self.free]
            found = self.score(np.vstack([point, point + steps[:, None] * axes]))
            values = np.column_stack([found.ties, found.terms, found.excess])
            slopes = np.nan_to_num((values[1:] - values[0]) / steps[:, None]).T * self.reach
            self._measured[key] = np.nan_to_num(values[0], nan=1e3), slopes
            self._note(point, found)
        return self._measured[key]

    def _note(self, point: Array, found: Score) -> None:
        """Keep the point if it is the best so far, and count the tries without a gain."""
        self.last = point
        if (merit := float(found.merit[0])) < self.end.merit:
            self.end = End(point, merit, False)
        penalised = found.terms[0].max() + 10 * np.maximum(found.excess[0], 0).sum()
        gained = penalised < self._least - 1e-6
        # The start may be well placed, so progress is measured from the first move.
        if len(self._measured) > 1:
            self._least, self._idle = (
                np.fmin(self._least, penalised),
                0 if gained else self._idle + 1,
            )
