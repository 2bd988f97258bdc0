"""Rank the stored decisions for a goal. This makes no runs."""

import numpy as np

from ...core.arguments import Array
from .archive import PARTIAL, UNCHECKED, Archive
from .goal import Goal
from .space import Indices


def ranking(archive: Archive, goal: Goal, checked: int = UNCHECKED) -> Indices:
    """Return the decisions that might be the best, in order of merit."""
    decisions, merits = _merits(archive, goal, checked)
    return np.asarray(decisions[merits.argsort(kind="stable")])


def leader(archive: Archive, goal: Goal, checked: int = UNCHECKED) -> tuple[int | None, float]:
    """Return the best decision that is at least as well ``checked``, if any, and its merit."""
    decisions, merits = _merits(archive, goal, checked)
    if not len(decisions):
        return None, np.inf
    return int(decisions[merits.argmin()]), float(merits.min())


def _merits(archive: Archive, goal: Goal, checked: int) -> tuple[Indices, Array]:
    """Score a shortlist, because a long session stores hundreds of thousands of decisions."""
    exposed = archive.simulator.uncertainty is not None and goal.exposed.any()
    if exposed and not checked:
        decisions, worst = archive.estimates()
        return decisions, goal.merit(archive.nominal.all[decisions], worst)
    if archive.covered and not checked:
        decisions = np.concatenate([archive.usable(PARTIAL), archive.efficient()])
    else:
        decisions = archive.usable(checked)
    nominal = archive.nominal.all[decisions]
    if exposed:
        return decisions, goal.merit(nominal, archive.worst.all[decisions])
    # NumPy reduces short rows several times faster if the columns are contiguous.
    return decisions, goal.score(np.asfortranarray(nominal)[:, None]).merit
