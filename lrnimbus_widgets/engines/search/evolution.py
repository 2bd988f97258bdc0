"""SciPy's differential evolution as the searches call it, and moves that suit a rugged model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from ...core.arguments import Array
from .space import Bounds

_BEYOND = 0.1  # Evolution may step this far outside the box, so that it often lands on a side.
_LONGEST_MOVE = 0.3  # as a share of an entry's range


def evolve(
    merits: Callable[[Array], Array],
    population: Array,
    known: Array,
    bounds: Bounds,
    random: np.random.Generator,
    **options: Any,
) -> None:
    """Evolve a population whose merits are ``known``. ``merits`` takes points, a row for each.

    ``options`` go to SciPy, and must end the evolution by ``maxiter`` or ``callback``.
    """
    first = [known.copy()]
    beyond = np.where(bounds.integer, 0.5, _BEYOND * bounds.width)
    try:
        differential_evolution(
            lambda columns: first.pop() if first else merits(bounds.nearest(columns.T)),
            np.column_stack([bounds.lower - beyond, bounds.upper + beyond]),
            **options,
            init=population,
            tol=0,
            atol=-1,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=random,
        )
    except RuntimeError as error:  # SciPy wraps any ValueError, and so ours too.
        raise error.__cause__ or error from None


def moved(points: Array, bounds: Bounds, shortest: float, random: np.random.Generator) -> Array:
    """Move about two entries of each point, by a length that is drawn anew for each point.

    Valleys come in all widths, so the lengths go down to the share ``shortest`` of a range.
    """
    free = np.flatnonzero(bounds.upper > bounds.lower)
    chosen = random.random(points.shape) < 2 / max(len(free), 6)
    chosen[np.arange(len(points)), random.choice(free, len(points))] = True
    shares = np.exp(random.uniform(np.log(shortest), np.log(_LONGEST_MOVE), (len(points), 1)))
    moves = chosen * shares * bounds.width * random.standard_normal(points.shape)
    return bounds.nearest(points + moves)
