"""The worst case of ½ ξᵀFξ + ξᵀg (Theorem 3.6, corrected)."""

from collections.abc import Sequence

import clarabel
import cvxpy as cp
import numpy as np
from scipy import sparse

from ..errors import NimbusError, NumericalError
from .inputs import Array
from .numeric import Point, dense, frozen, function
from .sets import UncertaintySet, polytope
from .sets.base import Convex
from .terms import Quadratic

_FLAT = 1e-7  # an eigenvalue this small, against the largest, has no sign


class Curved:
    """The sum of an objective's quadratic parts in one set, with the sign that is minimised.

    A convex function of ξ is largest at a vertex, so the vertices are listed. A concave one has
    the dual min hᵀu + ½ (g − Hᵀu)ᵀ(−F)⁻¹(g − Hᵀu) over u ≥ 0, which is (26) with the sign of c
    in (27) corrected.
    """

    def __init__(self, xi: UncertaintySet, parts: Sequence[tuple[float, Quadratic]]) -> None:
        self.xi = xi
        self.F = sum(weight * frozen(part.F) for weight, part in parts)
        self._F = function(self.F)
        signs = {int(np.sign(weight)) * part.curvature for weight, part in parts} - {0}
        self._declared = bool(signs)
        signs = signs or _signs(dense(self._F({})))
        if len(signs) > 1:
            raise NimbusError(
                "its matrix F is indefinite, so its worst case is not tractable. "
                "Make F positive or negative semidefinite."
            )
        self.convex = signs != {-1}
        self._shape = (xi.vertices(),) if self.convex else xi.halfspaces()

    def nominal(self) -> cp.Expression:
        return self.xi.typical @ self.F @ self.xi.typical / 2

    def support(self, g: cp.Expression, unit: float) -> Convex:
        """Return the worst case over ``unit``, given the linear coefficient over ``unit``."""
        F = self.F / unit
        if self.convex:
            (corners,) = self._shape
            return cp.max(corners @ g + cp.sum(cp.multiply(corners @ F, corners), axis=1) / 2), []
        normals, slack = self._shape
        reach, centre = polytope.unit(slack), self.xi.typical
        u = cp.Variable(len(slack), nonneg=True)
        rest = g + F @ centre - normals.T @ u
        base = centre @ g + centre @ F @ centre / 2 + slack @ u
        if self._declared:
            return base + reach * cp.matrix_frac(rest, -reach * F) / 2, []
        values, vectors = np.linalg.eigh(-reach * dense(F.value))
        w = cp.Variable(self.xi.size)
        return base + reach * cp.sum_squares(w) / 2, [(vectors * values.clip(0) ** 0.5) @ w == rest]

    def matrix(self, point: Point) -> Array:
        return dense(self._F(point))

    def argmax(self, F: Array, g: Array) -> Array:
        if self._declared and (-1 if self.convex else 1) in _signs(F, abs(g).max() / self._width):
            raise NimbusError(
                "its matrix F does not have the declared curvature at this decision. "
                "Correct the declaration, or add constraints that keep F semidefinite."
            )
        if self.convex:
            (corners,) = self._shape
            return np.asarray(corners[(corners @ g + (corners @ F * corners).sum(1) / 2).argmax()])
        normals, slack = self._shape
        reach = polytope.unit(slack)
        return self.xi.typical + reach * _least(
            -F * reach, -(g + F @ self.xi.typical), normals, slack / reach
        )

    @property
    def _width(self) -> float:
        return float(abs(self._shape[-1]).max()) or 1.0


def _signs(matrix: Array, floor: float = 0.0) -> set[int]:
    values = np.linalg.eigvalsh(matrix)
    return {int(np.sign(v)) for v in values if abs(v) > _FLAT * max(abs(values).max(), floor)}


def _least(P: Array, q: Array, H: Array, s: Array) -> Array:
    """Minimise ½ uᵀPu + qᵀu over Hu ≤ s."""
    size = max(abs(P).max(), abs(q).max()) or 1.0
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 1e-8
    P, H = sparse.csc_matrix(np.triu(P) / size), sparse.csc_matrix(H)
    cones = [clarabel.NonnegativeConeT(len(s))]
    result = clarabel.DefaultSolver(P, q / size, H, s, cones, settings).solve()
    if str(result.status) not in ("Solved", "AlmostSolved"):
        raise NumericalError("its worst case is too ill-conditioned to find. Rescale F and g.")
    return np.array(result.x)
