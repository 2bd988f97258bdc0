"""Arrays that grow by rows, without a copy for each new row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arguments import Array
from .space import Indices


class Rows:
    """An array that grows by rows. ``all`` holds the rows so far."""

    def __init__(self, width: int | None, kind: type = float) -> None:
        self._store: NDArray[Any] = np.empty((0,) if width is None else (0, width), kind)
        self.all = self._store

    def extend(self, rows: Any) -> None:
        old, new = len(self.all), len(self.all) + len(rows)
        if new > len(self._store):
            self._store = np.empty((2 * new, *self._store.shape[1:]), self._store.dtype)
            self._store[:old] = self.all
        self._store[old:new] = rows
        self.all = self._store[:new]


class Vectors(Rows):
    """Distinct vectors, numbered in the order in which they came."""

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._numbers: dict[bytes, int] = {}

    def number(self, vectors: Array) -> Indices:
        """Return the number of each row, and add those that are new."""
        known, vectors = self._numbers, vectors + 0.0
        numbers = np.array([known.setdefault(row.tobytes(), len(known)) for row in vectors], int)
        distinct, first = np.unique(numbers, return_index=True)
        self.extend(vectors[first[distinct >= len(self.all)]])
        return numbers
