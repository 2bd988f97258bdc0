"""A scalarised problem, as a function of a simulation's outputs."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core import Limits
from ...core.arguments import Array, Mask

RHO = 1e-4  # the weight of the sum that breaks ties
SLACK = 1e-8  # how far a limit on an objective may be passed, as a share of its scale
INFEASIBLE, FAILED = 1e3, 1e4  # A merit is below the first exactly if the point is feasible.


class Score(NamedTuple):
    """How good some points are, with a row for each.

    The aim is to minimise max(terms) + ρ ties. A point is feasible if no excess is above zero.
    """

    terms: Array
    ties: Array
    excess: Array

    @property
    def merit(self) -> Array:
        """One number to rank by. Feasible points come first, and then the least infeasible."""
        value = np.arcsinh(self.terms.max(axis=1) + RHO * self.ties)
        excess = np.maximum(self.excess, 0).sum(axis=1)
        merit = np.where(excess > 0, INFEASIBLE + np.arcsinh(excess), value)
        return np.where(np.isnan(value + excess), FAILED, merit)

    @property
    def promise(self) -> Array:
        """Like `merit`, for choosing starts. A good point that just misses a limit ranks well."""
        value = self.terms.max(axis=1) + 2 * np.maximum(self.excess, 0).sum(axis=1)
        return np.where(np.isnan(value), FAILED, np.arcsinh(value + RHO * self.ties))

    def gaps(self, level: float) -> Array:
        """Return how far each term is above a level, and each excess above zero."""
        return np.asarray(np.maximum(np.hstack([self.terms - level, self.excess]), 0))

    def shortfall(self, level: float) -> Array:
        """Add up the `gaps`. Unlike `merit`, this rewards a gain in any term or limit."""
        value = self.gaps(level).sum(axis=1) + RHO * self.ties
        return np.where(np.isnan(value), FAILED, np.arcsinh(value))


@dataclass(frozen=True, eq=False)
class Goal:
    """Minimise the largest entry of ``pull`` (f − centre) + ``offset``, within limits.

    f is the objectives' worst case if ``robust``, and otherwise their nominal value. ``pull`` has
    a row for each term. ``centre`` and ``scale`` have an entry for each output, and bring its
    values near 1. ``margin`` keeps the outputs that much further inside their limits.
    """

    robust: bool
    pull: Array
    offset: Array
    weights: Array
    limits: Limits
    centre: Array
    scale: Array
    margin: Array | float = 0.0

    @property
    def exposed(self) -> Mask:
        """For each output, whether the goal uses its worst case and not its nominal value."""
        return np.arange(len(self.scale)) >= (0 if self.robust else len(self.weights))

    def score(self, outputs: Array) -> Score:
        """Score outputs that are indexed by decision, scenario and output.

        The first scenario is the nominal one. Each scenario has terms and excesses of its own,
        because a local search does better with smooth pieces than with their maximum.
        """
        count, objectives = len(outputs), len(self.weights)
        costs = outputs[:, : None if self.robust else 1, :objectives]
        moved = costs - self.centre[:objectives]
        worst = moved.max(axis=1, keepdims=True)
        summed = np.count_nonzero(self.pull) > len(self.pull)
        terms = (worst if summed else moved) @ self.pull.T + self.offset

        scale, margin = self.scale, self.margin * np.ones(len(self.scale))
        bounds, caps = self.limits.bounds, self.limits.caps
        bounded = (costs - bounds) / scale[:objectives] + margin[:objectives] - SLACK
        capped = (costs[:, :1] - caps) / scale[:objectives] - SLACK
        constrained = outputs[:, :, objectives:] / scale[objectives:] + margin[objectives:]
        parts = bounded[:, :, np.isfinite(bounds)], capped[:, :, np.isfinite(caps)], constrained
        excess = np.hstack([part.reshape(count, part.shape[1] * part.shape[2]) for part in parts])
        terms = terms.reshape(count, terms.shape[1] * terms.shape[2])
        return Score(terms, worst[:, 0] @ self.weights, excess)

    def merit(self, nominal: Array, worst: Array) -> Array:
        """Return the merit of some decisions, from a row each of nominal and of worst outputs."""
        return self.score(np.stack([nominal, worst], axis=1)).merit

    def tightened(self, costs: Array) -> "Goal":
        """Return the goal of improving any objective on ``costs``, with none getting worse."""
        limits = replace(self.limits, bounds=np.minimum(self.limits.bounds, costs))
        return replace(self, pull=self.weights[None], offset=np.zeros(1), limits=limits)
