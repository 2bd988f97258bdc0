"""The drawings of the notebooks, kept apart so that their cells show only the method."""

from .charts import bars, lines, ranges
from .farm import delta_curve, fronts, plans, shapes
from .school import classifications, projections, two_spaces

__all__ = [
    "bars",
    "classifications",
    "delta_curve",
    "fronts",
    "lines",
    "plans",
    "projections",
    "ranges",
    "shapes",
    "two_spaces",
]
