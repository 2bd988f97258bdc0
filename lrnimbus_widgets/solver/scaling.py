"""Rewrite a problem so that the solver sees numbers near 1, whatever the user's units."""

from collections.abc import Callable
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.wraps import nonneg_wrap, nonpos_wrap
from cvxpy.constraints import Equality, Inequality

from ..errors import NimbusError
from ..model import Problem
from ..model.feasible import Domain, Requirement
from ..model.inputs import Array
from ..model.numeric import Point, dense, function
from .probes import Probes

# Atoms with f(s·a) = s^degree · f(a), and how many of their arguments count as a (None for all).
_HOMOGENEOUS: dict[str, tuple[float, int | None]] = {
    **dict.fromkeys(("abs", "maximum", "minimum", "max", "min", "sum_largest"), (1, None)),
    **dict.fromkeys(("norm1", "norm_inf", "Pnorm", "GeoMean", "geo_mean"), (1, None)),
    **dict.fromkeys(("normNuc", "sigma_max", "lambda_max"), (1, None)),
    **dict.fromkeys(("quad_over_lin", "QuadForm", "MatrixFrac"), (2, 1)),
}


class _Standin:
    """What the solver sees in place of a user's variable: one near 1, with its bounds as rows."""

    def __init__(self, domain: Domain, size: float) -> None:
        given = domain.variable
        self.variable, self.expression, self.unit = given, given, 1.0
        self.bounds: list[cp.Constraint] = []
        if domain.structured:
            return
        kinds = {kind: given.attributes[kind] for kind in ("integer", "boolean")}
        self.variable = self.expression = cp.Variable(given.shape, **kinds)
        if given.is_nonneg() or given.is_nonpos():
            self.expression = (nonneg_wrap if given.is_nonneg() else nonpos_wrap)(self.variable)
        if not domain.whole and not 0.01 / given.size <= size <= 100:
            self.unit, self.expression = size, size * self.expression
        own, flat = Domain(given, ()), cp.vec(self.variable, order="C")
        for way, limit in ((1, own.upper), (-1, own.lower)):
            ends = np.broadcast_to(limit, given.shape).ravel() / self.unit
            if (at := np.flatnonzero(np.isfinite(ends))).size:
                self.bounds.append(
                    way * (flat if at.size == ends.size else flat[at]) <= way * ends[at]
                )


class Scaling:
    """The sizes of things at some probes, and expressions rewritten to suit them."""

    def __init__(self, problem: Problem, probes: Probes) -> None:
        self.probes = probes
        self._problem = problem
        self._standins = {
            domain.variable.id: _Standin(domain, probes.sizes[domain.variable.id])
            for domain in problem._domains
        }
        self.rows = [
            measure(partial(_difference, need), probes)[1] for need in problem._requirements
        ]
        # Rows that seem to share one unit are checked against the largest of them.
        self.usual = [
            np.asarray(rows.max()) if rows.max() <= 1e4 * rows.min() else rows for rows in self.rows
        ]

    def size(self, expression: cp.Expression) -> float:
        """Return the largest entry of an expression at the probes, or 0 if that is not known."""
        if any(variable.id not in self._standins for variable in expression.variables()):
            return 0.0
        value, largest = function(expression), 0.0
        with np.errstate(all="ignore"):
            for point in self.probes.points:
                entries = abs(dense(value(point)))
                largest = max(largest, entries[np.isfinite(entries)].max(initial=0.0))
        return largest

    def rewrite(self, node: Any) -> Any:
        """Return an equal expression, with large and small factors moved out of its atoms."""
        if isinstance(node, cp.Variable):
            if node.id not in self._standins:  # a helper of some worst case
                return node
            return self._standins[node.id].expression
        if not node.args or not node.variables():
            return node
        arguments = [self.rewrite(argument) for argument in node.args]
        degree, count = _degree(node)
        if degree and (size := max(map(self.size, node.args[:count]))) and not 0.1 < size < 10:
            scaled = [argument / size for argument in arguments[:count]]
            return size**degree * node.copy(scaled + arguments[len(scaled) :])
        same = all(new is old for new, old in zip(arguments, node.args, strict=True))
        return node if same else node.copy(arguments)

    def constraints(self) -> tuple[list[cp.Constraint], list[cp.Constraint]]:
        """Return the problem's constraints in their order, and the variables' own bounds."""
        scaled = []
        for constraint, rows in zip(self._problem.constraints, self.rows, strict=True):
            constraint, odd = self.rewrite(constraint), (rows < 1e-4) | (rows > 100)
            if isinstance(constraint, Equality | Inequality) and odd.any():
                gap = cp.multiply(np.where(odd, 1 / rows, 1.0), constraint.expr)
                constraint = gap == 0 if isinstance(constraint, Equality) else gap <= 0
            scaled.append(constraint)
        return scaled, [rule for standin in self._standins.values() for rule in standin.bounds]

    @property
    def variables(self) -> list[cp.Variable]:
        """The variables that the solver sees."""
        return [standin.variable for standin in self._standins.values()]

    def decision(self, point: Point) -> Point:
        """Return the user's variables at the solver's point, each within its own domain."""
        values = {}
        for domain in self._problem._domains:
            standin = self._standins[key := domain.variable.id]
            value = point.get(standin.variable.id, np.zeros(domain.variable.shape))
            values[key] = domain.nearest(standin.unit * value)
        return values

    def scaled(self, decision: Point) -> Point:
        """Return the solver's point at a decision."""
        return {s.variable.id: decision[key] / s.unit for key, s in self._standins.items()}


def measure(values: Callable[[Point], Any], probes: Probes) -> tuple[Array, Array]:
    """Return the middle of a function's values at the probes, and how far they spread."""
    found = []
    with np.errstate(all="ignore"):
        for point in probes.points:
            try:
                found.append(dense(values(point)))
            except (NimbusError, ValueError):  # a probe may lie outside the function's domain
                continue
    table = np.array(found or [np.zeros(())])
    finite = np.isfinite(table)
    low = np.where(finite, table, np.inf).min(axis=0)
    high = np.where(finite, table, -np.inf).max(axis=0)
    low, high = (np.where(finite.any(axis=0), end, 0.0) for end in (low, high))
    middle, spread = (low + high) / 2, high - low
    return middle, np.where(spread > 1e-13 * abs(middle), spread, abs(middle) + (middle == 0))


def _degree(node: Any) -> tuple[float, int | None]:
    for kind in type(node).__mro__:
        if kind.__name__ in ("Power", "power"):
            return float(node.p_used), 1
        if kind.__name__ in _HOMOGENEOUS:
            return _HOMOGENEOUS[kind.__name__]
    return 0, None


def _difference(need: Requirement, point: Point) -> Any:
    values = [dense(side(point)) for side in need.sides]
    if isinstance(need.constraint, Equality | Inequality):
        return values[0] - values[1]
    return max(abs(value).max() for value in values)
