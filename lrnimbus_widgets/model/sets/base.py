"""What every uncertainty set has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

import cvxpy as cp
import numpy as np
import pandas as pd

from ...errors import NimbusError
from ..inputs import Array, array, number
from ..terms import Term, linear

# A convex expression, and constraints on the helper variables that it is to be minimised over.
Convex = tuple[cp.Expression, list[cp.Constraint]]

MAX_VERTICES = 4096
ROUNDING = 1e-9  # how far outside its set, relatively, a nominal scenario may lie


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class UncertaintySet(ABC):
    """The values that an uncertain vector ξ can take, one of them typical.

    Parameters
    ----------
    name
        What ξ is, for charts and messages.
    labels
        A name for each entry. By default, the index of the pandas data that the set was made of.
    percent
        Whether to show the entries as percentages.
    """

    name: str = ""
    labels: Sequence[str] | None = None
    percent: bool = False
    _nominal: Array = field(init=False)

    __array_ufunc__ = None

    @abstractmethod
    def support(self, g: cp.Expression) -> Convex:
        """Return max ξᵀg over the set, in a form that cvxpy can minimise."""

    @abstractmethod
    def argmax(self, g: Array) -> Array:
        """Return a ξ in the set that attains max ξᵀg."""

    def vertices(self) -> Array:
        """Return points, one a row, whose convex hull is the set."""
        self._no_quadratic()

    def halfspaces(self) -> tuple[Array, Array]:
        """Return H, with rows of length 1, and s such that the set is H(ξ − nominal) ≤ s."""
        self._no_quadratic()

    @property
    def typical(self) -> Array:
        """The nominal scenario, as an array."""
        return self._nominal

    @property
    def size(self) -> int:
        return len(self._nominal)

    def label(self, entry: int) -> str:
        return self.labels[entry] if self.labels else f"{self.name or 'ξ'}[{entry}]"

    def __matmul__(self, g: Any) -> Term:
        return linear(self, g)

    def __mul__(self, factor: float) -> "_Scaled":
        return _Scaled(self, 1.0) * factor

    __rmul__ = __mul__

    def __neg__(self) -> "_Scaled":
        return self * -1.0

    def __rmatmul__(self, g: Any) -> Term:
        return linear(self, g)

    def __array__(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NimbusError(
            "cvxpy cannot take an uncertainty set. Put the set first: write xi @ x, not x @ xi."
        )

    def __repr__(self) -> str:
        return f"<{self._title} with {self.size} entries>"

    @property
    def _title(self) -> str:
        return f"{type(self).__name__} {self.name!r}" if self.name else type(self).__name__

    def _set(self, **values: Any) -> None:
        for key, value in values.items():
            object.__setattr__(self, key, value)

    def _vector(self, key: str, size: int | None = None, *, spread: bool = False) -> Array:
        """Read the field ``key`` as a vector, lining pandas data up with the first such field."""
        given, what = getattr(self, key), f"{self._title}: {key}"
        if isinstance(given, pd.Series) and not isinstance(given.index, pd.RangeIndex):
            names = [str(label) for label in given.index]
            if self.labels is None:
                self._set(labels=names)
            elif names != list(self.labels) and sorted(names) == sorted(self.labels):
                given = given.set_axis(names)[list(self.labels)]
        if spread and np.ndim(given) == 0:
            given = np.full(size or 1, given)
        vector = array(given, what, 1)
        if size is not None and len(vector) != size:
            raise NimbusError(f"{what} has {len(vector)} entries. Give it {size}, one for each.")
        self._set(**{key: vector})
        return vector

    def _amount(self, key: str, *, infinite: bool = False) -> float:
        value = number(getattr(self, key), f"{self._title}: {key}", infinite=infinite)
        if value < 0:
            raise NimbusError(f"{self._title} is empty: {key} is {value:g}. Give 0 or more.")
        self._set(**{key: value})
        return value

    def _finish(self, default: Array) -> None:
        """Settle the nominal scenario and the labels."""
        if getattr(self, "nominal", None) is None:
            self._set(nominal=default)
        self._set(_nominal=self._vector("nominal", len(default)))
        if self.labels is not None:
            self._set(labels=tuple(str(label) for label in self.labels))
            if len(self.labels) != self.size:
                raise NimbusError(
                    f"{self._title} has {len(self.labels)} labels. Give it {self.size}."
                )

    def _outside(self, detail: str) -> NoReturn:
        raise NimbusError(
            f"{self._title}: the nominal scenario is outside the set ({detail}). "
            "Move it inside, or widen the set."
        )

    def _too_many_vertices(self, count: str) -> NoReturn:
        raise NimbusError(
            f"{self._title} {count} vertices, and a convex quadratic term allows at most "
            f"{MAX_VERTICES:,}. Use fewer uncertain entries, or split them among several sets."
        )

    def _no_quadratic(self) -> NoReturn:
        raise NimbusError(
            f"This quadratic term has no tractable worst case on a {type(self).__name__}. "
            "Use a Box or a Polyhedron."
        )


@dataclass(frozen=True)
class _Scaled:
    """``0.5 * xi`` on its way to ``@ g``, for Python reads the product from the left."""

    xi: UncertaintySet
    factor: float

    def __mul__(self, factor: float) -> "_Scaled":
        if isinstance(factor, cp.Expression) or np.ndim(factor):
            raise NimbusError("A set can be scaled by a number only. For ξᵀg, write xi @ g.")
        return _Scaled(self.xi, self.factor * number(factor, "A set's factor"))

    def __matmul__(self, g: Any) -> Term:
        return linear(self.xi, g) * self.factor


def magnitude(g: cp.Expression) -> cp.Expression:
    """Return |g|, without new variables where the sign of g is known."""
    return g if g.is_nonneg() else -g if g.is_nonpos() else cp.abs(g)
