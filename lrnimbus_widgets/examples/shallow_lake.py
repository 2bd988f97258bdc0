"""A town on a shallow lake (Carpenter and others, 1999; Quinn, Reed and Keller, 2017)."""

from functools import cache, partial
from typing import Any

import numpy as np

from ..core import Recipe
from ..core.arguments import Array, number, whole_number
from ..errors import NimbusError
from ..model import Box, Simulation

# Saved files name this example, so its figures must never change.
_YEARS = 100
_INPUTS = {  # the lowest, the typical and the highest value
    "removal rate b": (0.1, 0.42, 0.45),
    "recycling exponent q": (2.0, 2.0, 4.5),
    "mean inflow μ": (0.01, 0.03, 0.05),
    "inflow deviation σ": (0.001, 1e-5**0.5, 0.005),
    "discount factor": (0.93, 0.98, 0.99),
    "first phosphorus": (0.0, 0.0, 0.3),
}


def lake(
    *, traces: int = 10, spread: float = 1.0, seed: int = 0, budget: int | None = None
) -> Simulation:
    """Return the choice of a rule for how much phosphorus a town releases into a lake each year.

    Releases earn money, but past a tipping point the lake stays polluted. The rule sets the
    release from the lake's present phosphorus, by two cubic terms with a centre, a radius and a
    weight each. Six properties of the lake are uncertain. The objectives have steps and cliffs.

    Parameters
    ----------
    traces
        How many random centuries of natural inflow each run averages. The source uses 100.
    spread
        The share of the published ranges to use, around the typical values. Within the whole
        ranges, some lakes tip over under any rule, so worst cases differ little.
    seed, budget
        As for `Simulation`. The inflows are the same for every seed.

    Examples
    --------
    >>> problem = lrn.examples.lake(traces=2)
    """
    traces = whole_number(traces, "traces", 1, 10_000)
    if not 0 <= (spread := number(spread, "spread")) <= 1:
        raise NimbusError(f"spread is {spread:g}. Give a share from 0 to 1.")
    published = np.transpose(list(_INPUTS.values()))
    low, typical, high = published - (1 - spread) * (published - published[1])
    options = {"traces": traces, "spread": spread, "seed": seed, "budget": budget}
    return Simulation(
        partial(_simulate, traces=traces),
        [-2.0, 0.01, 0.0] * 2,
        [2.0, 2.0, 1.0] * 2,
        uncertainty=Box(low, high, nominal=typical, name="lake", labels=list(_INPUTS)),
        minimize=["phosphorus"],
        maximize=["benefit", "inertia", "reliability"],
        vectorized=True,
        seed=seed,
        budget=budget,
        labels=[f"{part} {term}" for term in (1, 2) for part in ("Centre", "Radius", "Weight")],
        descriptions={
            "phosphorus": "The lake's mean phosphorus in its worst year",
            "benefit": "The discounted income from a century of releases",
            "inertia": "The share of years in which the release is not cut sharply",
            "reliability": "The share of years in which the lake is below its tipping point",
        },
        title="A shallow lake",
        description="Choose a rule for how much phosphorus a town may release into a lake.",
        recipe=Recipe("example", {"name": "lake", "options": options}),
    )


def _simulate(x: Any, xi: Any, traces: int) -> dict[str, Array]:
    """Run the lake for a century. Arrays are indexed by year, trace and run."""
    centre_1, radius_1, weight_1, centre_2, radius_2, weight_2 = x
    removal, exponent, mean, deviation, discount, first = xi
    total = weight_1 + weight_2
    share = np.divide(weight_1, total, out=np.full_like(total, 0.5), where=total > 0)
    factor_1, factor_2 = share / radius_1**3, (1 - share) / radius_2**3
    variance = np.log1p((deviation / mean) ** 2)
    inflows = np.exp(np.log(mean) - variance / 2 + np.sqrt(variance) * _noise(traces))

    levels, releases = np.empty((2, *inflows.shape))
    # NumPy is quicker with arrays of one shape, so each trace gets its own copy of the inputs.
    inputs = first, 1 - removal, exponent, centre_1, centre_2, factor_1, factor_2
    copies = np.array([np.broadcast_to(each, inflows[0].shape) for each in inputs], order="C")
    (level, kept, steepness), centres, factors = np.split(copies, [3, 5])
    for year, inflow in enumerate(inflows):
        far = abs(level - centres)
        terms = factors * far * far * far
        releases[year] = release = np.minimum(np.maximum(terms[0] + terms[1], 0.01), 0.1)
        power = level**steepness
        levels[year] = level = kept * level + power / (1 + power) + release + inflow

    discounts = discount ** np.arange(_YEARS)[:, None]
    return {
        "phosphorus": levels.mean(axis=1).max(axis=0),
        "benefit": 0.4 * (releases.mean(axis=1) * discounts).sum(axis=0),
        "inertia": (np.diff(releases, axis=0) > -0.02).mean(axis=(0, 1)),
        "reliability": (levels < _tipping_point(removal, exponent)).mean(axis=(0, 1)),
    }


@cache
def _noise(traces: int) -> Array:
    draws = [np.random.RandomState(1 + trace).standard_normal(_YEARS) for trace in range(traces)]
    return np.array(draws).T[:, :, None]


def _tipping_point(removal: Array, exponent: Array) -> Array:
    """Return the level at which the sediment gives back as much as is removed, by bisection."""
    low, width = np.full_like(removal, 0.01), 1.49
    for _ in range(40):
        width /= 2
        middle = low + width
        low = np.where(middle**exponent / (1 + middle**exponent) < removal * middle, middle, low)
    return low
