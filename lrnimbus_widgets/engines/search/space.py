"""What a search knows of a simulation, and the points that it hands back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.stats import qmc

from ...core.arguments import Array, Mask

Indices = NDArray[np.intp]
_ALL_CORNERS = 6  # entries


@dataclass(frozen=True, eq=False)
class Bounds:
    """A box to search in. ``integer`` marks the entries that take only whole numbers."""

    lower: Array
    upper: Array
    integer: Mask

    @classmethod
    def cube(cls, size: int) -> "Bounds":
        """Return the unit cube."""
        return cls(np.zeros(size), np.ones(size), np.zeros(size, dtype=bool))

    @property
    def width(self) -> Array:
        """The length of each side, or 1 where an entry is fixed."""
        return np.where(self.upper > self.lower, self.upper - self.lower, 1.0)

    @property
    def size(self) -> int:
        """The number of entries that can change."""
        return int((self.upper > self.lower).sum())

    def nearest(self, points: Array) -> Array:
        """Round and clip points into the box. What is a rounding error from a side goes on it."""
        points = np.where(self.integer, points.round(), points)
        points = np.where(points < self.lower + 1e-11 * self.width, self.lower, points)
        return np.where(points > self.upper - 1e-11 * self.width, self.upper, points) + 0.0

    def spread(self, count: int, random: np.random.Generator) -> Array:
        """Return a Latin hypercube: points that cover the range of every entry evenly."""
        shares = qmc.LatinHypercube(len(self.lower), rng=random).random(count)
        half = self.integer / 2
        return self.nearest(self.lower - half + shares * (self.width + 2 * half))

    def distance(self, points: Array, point: Array) -> Array:
        """Return each point's largest difference from one point, as a share of a side."""
        return np.asarray((abs(points - point) / self.width).max(axis=1))

    def apart(self, points: Array, distances: Array) -> Array:
        """For each distance, take the first point that is left, and drop all others that close."""
        chosen = [points[:0]]
        for distance in distances:
            if len(points):
                chosen.append(points[:1])
                points = points[self.distance(points, points[0]) > distance]
        return np.vstack(chosen)

    def corners(self, random: np.random.Generator) -> Array:
        """Return every corner of a box with few entries, or else some corners."""
        if (size := len(self.lower)) <= _ALL_CORNERS:
            high = np.array(list(np.ndindex((2,) * size)))
        else:
            high = np.vstack([np.zeros(size), np.ones(size), random.integers(0, 2, (30, size))])
        return np.where(high, self.upper, self.lower)

    def grid(self, most: int) -> Array | None:
        """Return every point of the box, if there are at most ``most``."""
        counts = np.where(self.integer | (self.upper == self.lower), 1.0, np.inf)
        counts += self.upper - self.lower
        if np.log(counts).sum() > np.log(most) + 1e-9:
            return None
        free = np.flatnonzero(counts > 1)
        points = np.tile(self.lower, (int(counts.prod()), 1))
        points[:, free] += np.array(list(np.ndindex(*counts[free].astype(int))))
        return points


class Uncertainty(Protocol):
    """What a search asks of an uncertainty set."""

    @property
    def typical(self) -> Array: ...
    @property
    def listed(self) -> Array | None: ...
    def from_cube(self, points: Array) -> Array: ...
    def argmax(self, g: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Simulator:
    """A user's function, with all that is needed to search it.

    Attributes
    ----------
    outputs, signs
        The names of the objectives and then of the constraints, and what turns each into a cost.
    objectives
        How many of the outputs are objectives.
    budget
        The most runs for one search. None lets it go on for as long as it gains.
    """

    function: Callable[..., Any]
    vectorized: bool
    bounds: Bounds
    uncertainty: Uncertainty | None
    outputs: tuple[str, ...]
    signs: Array
    objectives: int
    seed: int
    budget: int | None

    @property
    def nominal(self) -> Array:
        """The nominal scenario. Without uncertainty it has no entries."""
        return np.empty(0) if self.uncertainty is None else self.uncertainty.typical


@dataclass(frozen=True, eq=False)
class Point:
    """A decision x, with what is known of each output, as a cost.

    ``scenarios`` has a row for each output: the worst ξ found for it. ``scale`` is each output's
    usual range. ``explanations`` keeps the rows of `Solution.worst_case`, since they cost runs.
    """

    x: Array
    nominal: Array
    worst: Array
    scenarios: Array
    scale: Array
    explanations: dict[int, list[tuple[Any, ...]]]
