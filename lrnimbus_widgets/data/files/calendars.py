"""A column of dates that has been read, kept for the next file that repeats it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Days = tuple[NDArray[np.datetime64], NDArray[np.intp]]


@dataclass(frozen=True, eq=False)
class Calendar:
    """``cells[i]`` is ``dates[days[i]]``. If `plain`, each cell reads alike without the others."""

    cells: list[str]
    dates: NDArray[np.datetime64]
    days: NDArray[np.intp]
    plain: bool

    def read(self, cells: list[str]) -> Days | None:
        """The dates and days of the same cells, or of a run of plain ones, as a late listing's."""
        if cells == self.cells:
            return self.dates, self.days
        if not self.plain or cells[0] not in self.cells:
            return None
        start = self.cells.index(cells[0])
        run = slice(start, start + len(cells))
        if cells != self.cells[run]:
            return None
        used, days = np.unique(self.days[run], return_inverse=True)
        return self.dates[used], days
