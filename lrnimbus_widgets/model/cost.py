"""An objective in the form that is minimised: a sum of independent maxima of smooth pieces."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import prod
from typing import Any

import cvxpy as cp
import numpy as np

from ..errors import NimbusError
from .exposure import Exposure, Sizer
from .inputs import Array
from .numeric import Point, frozen, function
from .sets import UncertaintySet
from .sets.base import Convex
from .terms import Largest, Linear, Quadratic, Term

MAX_PIECES = 1024

Parts = Sequence[tuple[float, Any]]


class Piece:
    """A plain cvxpy expression plus an exposure to each set."""

    def __init__(self, parts: Parts, nonnegative: Collection[int]) -> None:
        plain, by_set = [], defaultdict(list)
        for weight, part in parts:
            if isinstance(part, Linear | Quadratic):
                by_set[part.xi].append((weight, part))
            else:
                plain.append(weight * frozen(part))
        self.certain = sum(plain[1:], plain[0]) if plain else cp.Constant(0.0)
        self.exposures = [Exposure(xi, uses, nonnegative) for xi, uses in by_set.items()]
        self._certain = function(self.certain)

    def values(self, point: Point) -> tuple[float, float, list[Array]]:
        nominal = worst = float(self._certain(point))
        scenarios = []
        for exposure in self.exposures:
            typical, extreme, scenario = exposure.values(point)
            nominal, worst = nominal + typical, worst + extreme
            scenarios.append(scenario)
        return nominal, worst, scenarios


class Cost:
    """A term to be minimised, at its nominal scenario and in its worst case.

    The maximum over ξ passes through a maximum of pieces, and through a sum whose parts share no
    set. Parts that do share a set are multiplied out first, so that they meet the same ξ.
    Errors raised here continue a sentence that names the objective.
    """

    def __init__(self, term: Term, nonnegative: Collection[int] = ()) -> None:
        parts = [(weight, part) for weight, part in term.parts if weight]
        self.sets = list(dict.fromkeys(xi for _, part in parts for xi in _sets(part)))
        self._groups = [
            [Piece(piece, nonnegative) for piece in _pieces(group)] for group in _independent(parts)
        ]
        self._check_convex()

    def nominal(self) -> cp.Expression:
        return self._combine(lambda exposure: exposure.nominal())

    def worst(self, size: Sizer) -> Convex:
        constraints: list[cp.Constraint] = []

        def support(exposure: Exposure) -> cp.Expression:
            value, needs = exposure.worst(size)
            constraints.extend(needs)
            return value

        return self._combine(support), constraints

    def values(self, point: Point) -> tuple[float, float]:
        """Return the nominal and the worst value at a decision, with no solver involved."""
        nominal = worst = 0.0
        for group in self._groups:
            values = [piece.values(point) for piece in group]
            # Unlike max, NumPy's does not lose a NaN.
            largest = np.max([value[:2] for value in values], axis=0) if values[1:] else values[0]
            nominal, worst = nominal + float(largest[0]), worst + float(largest[1])
        return nominal, worst

    def worst_case(self, point: Point) -> dict[UncertaintySet, tuple[Array, Array]]:
        """Return each set's worst scenario, and the harm done by each of its entries."""
        found = {xi: (xi.typical, 0 * xi.typical) for xi in self.sets}
        for group in self._groups:
            piece = max(group, key=lambda piece: piece.values(point)[1])
            for exposure, scenario in zip(piece.exposures, piece.values(point)[2], strict=True):
                found[exposure.xi] = scenario, exposure.harm(point, scenario)
        return found

    def _combine(self, value: Any) -> cp.Expression:
        total = cp.Constant(0.0)
        for group in self._groups:
            pieces = [sum(map(value, piece.exposures), piece.certain) for piece in group]
            total = total + (cp.maximum(*pieces) if len(pieces) > 1 else pieces[0])
        return total

    def _check_convex(self) -> None:
        for piece in (piece for group in self._groups for piece in group):
            if not piece.certain.is_convex():
                raise NimbusError(
                    "it is not convex by cvxpy's rules. Minimise a convex expression, or "
                    "maximise a concave one."
                )
            for exposure in piece.exposures:
                worst, constraints = exposure.worst(lambda g: 1.0)
                convex = exposure.nominal().is_convex() and worst.is_convex()
                if not (convex and all(constraint.is_dcp() for constraint in constraints)):
                    raise NimbusError(
                        f"it is not convex in every scenario of {exposure.xi!r}, by cvxpy's "
                        "rules. In xi @ g, make g affine. Where ξ ≥ 0, g may be convex if you "
                        "minimise and concave if you maximise, and the reverse where ξ ≤ 0."
                    )


def expressions(term: Term) -> Iterator[cp.Expression]:
    """Yield every cvxpy expression in a term."""
    for _, part in term.parts:
        if isinstance(part, Largest):
            for option in part.options:
                yield from expressions(option)
        elif isinstance(part, Linear | Quadratic):
            yield part.g if isinstance(part, Linear) else part.F
        else:
            yield part


def _sets(part: Any) -> list[UncertaintySet]:
    if isinstance(part, Largest):
        return [xi for option in part.options for _, inner in option.parts for xi in _sets(inner)]
    return [part.xi] if isinstance(part, Linear | Quadratic) else []


def _independent(parts: Parts) -> list[Parts]:
    """Split a sum into sums that share no set."""
    groups: list[tuple[set[UncertaintySet], list[Any]]] = []
    for weight, part in parts:
        sets, members = set(_sets(part)), [(weight, part)]
        for others, their_members in (group for group in groups if group[0] & sets):
            sets, members = sets | others, their_members + members
        groups = [group for group in groups if not group[0] & sets] + [(sets, members)]
    return [members for _, members in groups]


def _pieces(parts: Parts) -> list[Parts]:
    """Multiply a sum of maxima out into a maximum of sums."""
    choices: list[list[Parts]] = []
    for weight, part in parts:
        if not weight:
            continue
        if not isinstance(part, Largest):
            choices.append([[(weight, part)]])
        elif weight < 0:
            raise NimbusError(
                "it rewards a larger abs or maximum, which is not convex. "
                "Minimise those, or subtract them from what you maximise. The smaller of two "
                "terms is -maximum(-a, -b)."
            )
        else:
            choices.append([p for option in part.options for p in _pieces((option * weight).parts)])
    if prod(map(len, choices)) > MAX_PIECES:
        raise NimbusError(
            f"its abs and maximum terms over one set combine in more than {MAX_PIECES:,} ways. "
            "Use fewer, or give independent terms sets of their own."
        )
    return [[part for piece in choice for part in piece] for choice in product(*choices)]
