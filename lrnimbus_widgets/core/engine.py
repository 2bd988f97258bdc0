"""The `Engine` protocol: the methods that LR-NIMBUS needs to solve its scalarised problems.

Every objective is minimised here, and an array has one entry for each objective.
"""

from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np
import pandas as pd

from .arguments import Array, Mask
from .solution import Solution, Tradeoff


@dataclass(frozen=True)
class Settings:
    """The keywords of a `Session` that are meant for its engine.

    ``state`` is what `Engine.state` returned when the session was saved. ``start`` is the point
    of a first decision that the user gave, and a search can start there.
    """

    solver: str | None = None
    time_limit: float = 10.0
    executor: Executor | None = None
    state: Any = None
    start: Any = None


@dataclass(frozen=True)
class Limits:
    """What a solution may not exceed. An infinite entry sets no limit.

    Attributes
    ----------
    bounds
        Limits on the values that the engine minimises: nominal ones in (4), worst cases in (7).
    caps
        Limits on the nominal values. In (7) they are those of x*, plus δ.
    inside
        A solution that is known to meet both.
    floors
        Solutions below these values are not wanted. An engine may use that to save time.
    span
        The objectives' ranges, against which the gap of an integer search is shown.
    """

    bounds: Array
    caps: Array
    inside: Solution | None = None
    floors: Array | None = None
    span: Array | None = None

    @classmethod
    def none(cls, count: int) -> "Limits":
        """Return limits that rule nothing out, for ``count`` objectives."""
        return cls(np.full(count, np.inf), np.full(count, np.inf))


@dataclass(frozen=True)
class Result:
    """A solution whose feasibility has been checked.

    Attributes
    ----------
    status
        "optimal" needs a proof. "stopped" means that an integer search ended early. "searched"
        marks the best that a `SearchingEngine` found, and "estimated" its answer with no new runs.
    gap
        With integers, how far the minimised function may be from its optimum.
    tradeoffs
        The limits that held the solution back, if the engine has duals.
    """

    solution: Solution
    status: Literal["optimal", "unproven", "stopped", "searched", "estimated"] = "optimal"
    gap: float | None = None
    tradeoffs: tuple[Tradeoff, ...] | None = None


@dataclass(frozen=True)
class Ranges:
    """The payoff table of a phase, and what follows from it.

    Attributes
    ----------
    corners
        For each objective, an efficient solution at which it is best.
    flat
        Whether an objective's ideal and nadir differ by less than ``noise``.
    span
        nadir − ideal. A flat objective has its usual size instead, so that its weight is finite.
    note
        What the user should know about these ranges, as when a best value is not attained.
    complete
        Whether every efficient solution was looked at, so that ``nadir`` is the true one.
    worst_found
        A better estimate of the true nadir than ``nadir``, if the engine has one at hand.
    """

    corners: list[Solution]
    ideal: Array
    nadir: Array
    flat: Mask
    span: Array
    noise: Array
    proven: bool = True
    note: str = ""
    complete: bool = False
    worst_found: Array | None = None

    @classmethod
    def of(
        cls, corners: list[Solution], row: int, engine: "Engine", best: Array | float = np.inf
    ) -> "Ranges":
        """Find the ranges from one row of the corners' costs. ``best`` is an earlier ideal."""
        table = np.array([corner.costs[row] for corner in corners])
        ideal, nadir = np.minimum(table.min(axis=0), best), table.max(axis=0)
        noise = engine.scale * (1e-6 if engine.exact else 2e-4)
        flat = nadir - ideal < noise
        return cls(corners, ideal, nadir, flat, np.where(flat, engine.scale, nadir - ideal), noise)


class Engine(Protocol):
    """Solves the scalarised forms of (4), or of (7). Any thread may call it.

    Attributes
    ----------
    scale
        The usual range of each objective, against which rounding errors are judged.
    exact
        Whether it meets a limit to the last digits, as the simplex method does.
    discrete
        Whether the efficient set can have gaps, as with integer variables.
    """

    scale: Array
    exact: bool
    discrete: bool

    def ranges(self, limits: Limits) -> Ranges:
        """Find the ideal and the nadir. For (7), ``limits.inside`` is x*."""

    def minimise(self, cost: Array, limits: Limits) -> Result:
        """Minimise Σ costᵢ fᵢ. With one entry that is not zero, that is one objective."""

    def achieve(self, pull: Array, reference: Array, weights: Array, limits: Limits) -> Result:
        """Minimise maxᵢ pullᵢ (fᵢ − referenceᵢ), and break ties by Σ weightsᵢ fᵢ.

        ``pull`` holds the weights inside the maximum. An objective whose pull is 0 is left out of
        it. The solution is efficient.
        """

    def tighten(self, found: Result, weights: Array, limits: Limits) -> Result:
        """Return an efficient solution that is no worse than ``found`` in any objective."""

    def robust(self) -> "Engine":
        """Return the engine of (7) for the same model. It serves every x* and δ."""

    def surveyor(self, seconds_left: Callable[[], float]) -> "Engine":
        """Return an engine for the same problem, whose solves neither delay nor change this one's.

        It is for the many solves of the true nadir. Each should end within ``seconds_left()``.
        """
        return self

    def mixtures(self, known: list[Solution], row: int) -> "Engine | None":
        """Return an engine that only mixes solutions, if every mix is feasible in this model.

        It mixes ``known`` with those found so far, and minimises one ``row`` of their costs.
        """
        return None

    def solution_at(self, point: Any) -> Solution:
        """Return the solution at a point, with all that this engine has learned so far."""

    def state(self) -> dict[str, Any] | None:
        """Return, as JSON values, what a saved file must keep for this engine to go on."""
        return None

    def violation(self, solution: Solution, tolerance: float) -> str:
        """Say how a decision is infeasible, as in "breaks … by 0.3". Return "" if it is not."""


class SearchingEngine(Engine):
    """An engine whose results are only the best found, so that later solves can correct them.

    Asked again for the same `ranges`, it answers from all that it has found by then.
    """

    @abstractmethod
    def recheck(self, solution: Solution) -> Solution:
        """Return the same decision, with the worst cases that are known now."""

    @abstractmethod
    def unbeaten(self, solution: Solution, limits: Limits) -> Solution:
        """Return the best known decision that is no worse in any objective.

        For a decision that has proved infeasible, return the nearest feasible one.
        """

    @abstractmethod
    def remarks(self) -> list[str]:
        """Return sentences on what happened since the last call, such as runs that failed."""

    @abstractmethod
    def run_count(self) -> int:
        """Return how many runs of the model there are."""

    @abstractmethod
    def runs(self) -> pd.DataFrame:
        """Tabulate every run of the model."""
