"""One search for the best decision, which must be good in its worst case too.

It alternates: minimise against the few scenarios that are known to be bad, search the whole set
at the winner, and add any worse scenario that turns up.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...core.arguments import Array
from .allowance import Allowance, Spent
from .archive import PARTIAL, Archive
from .goal import FAILED, INFEASIBLE, Goal, Score
from .optimisers import Effort, Trials
from .ranking import leader, ranking
from .valleys import search_valleys
from .worst_case import recheck

_ROUNDS = 20
_SEEDS = 24  # stored decisions that a search runs again in its own scenarios
_CLOSE = 1e-4  # A worse scenario that costs less merit than this is not worth another round.
_SURPRISE = 0.02  # One that costs more calls for another global search.
_GRID = 512  # Up to so many decisions, all are tried.


def explore(archive: Archive, allowance: Allowance) -> None:
    """Make the first runs, all over the box, and a few in other scenarios."""
    bounds, random = archive.simulator.bounds, archive.random()
    points = bounds.grid(_GRID)
    if points is None:
        centre = bounds.nearest((bounds.lower + bounds.upper) / 2)
        inside = bounds.spread(31 + 8 * bounds.size, random)
        points = np.vstack([centre, bounds.corners(random), inside])
    decisions = archive.add(random.permutation(points))
    archive.run(decisions[:1], [0], allowance, forced=True)
    with suppress(Spent):
        archive.run(decisions, [0], allowance)
        if (uncertainty := archive.simulator.uncertainty) is not None:
            others = uncertainty.listed
            if others is None:
                others = uncertainty.from_cube(random.random((3, len(uncertainty.typical))))
            archive.run(decisions[:4], archive.scenarios.number(others[:3]), allowance)


def search(archive: Archive, goal: Goal, allowance: Allowance, effort: Effort | None) -> bool:
    """Search, and leave the best decision in the archive with its worst case checked.

    With no ``effort``, only polish the best stored decision. Tell whether descents alone seemed
    to be enough.
    """
    simulator, exposed = archive.simulator, goal.exposed
    share = 1.0 if simulator.uncertainty is None else 0.5 if exposed.any() else 0.75
    leaders = ranking(archive, goal, PARTIAL)[:1]
    scenarios = list(dict.fromkeys([0, *archive.worst_at.all[leaders][:, exposed].flat]))
    if exposed.any() and simulator.uncertainty is not None and not len(leaders):
        effort, later = None, effort  # Learn a bad scenario cheaply first.
    else:
        later = None
    smooth = True
    for _ in range(_ROUNDS):
        winner, descended = _minimise(archive, goal, scenarios, allowance.part(share), effort)
        smooth &= descended
        if winner is None:
            break
        hoped = archive.run([winner], scenarios, allowance, forced=True)[0].max(axis=0)
        recheck(archive, winner, allowance.part(0.5 if exposed.any() else 1.0))
        nominal, worst = archive.nominal.all[[winner] * 2], archive.worst.all[winner]
        expected, found = replace(goal, margin=0.0).merit(nominal, np.array([hoped, worst]))
        gaps = exposed * (worst - hoped) / goal.scale
        held = found < expected + _CLOSE and gaps.max() < 10 * _CLOSE
        if not archive.failed.all[winner] and (held or not gaps.any()) and later is None:
            break
        if allowance.spent():
            break
        failing = archive.pairs.all[
            archive.failed_runs(winner)[: int(archive.failed.all[winner])], 1
        ]
        worse = archive.worst_at.all[winner, gaps > 0]
        scenarios = list(dict.fromkeys([*scenarios, *worse, *failing]))
        if found >= INFEASIBLE > expected and gaps.max() < 10 * _CLOSE:
            # The worst scenario moves with the decision, so each round would miss by a little.
            goal = replace(goal, margin=np.maximum(goal.margin, 2 * gaps))
        surprised = gaps.max() > _SURPRISE or archive.failed.all[winner]
        effort, later = later or (effort if surprised else None), None
    settle(archive, replace(goal, margin=0.0), allowance)
    return smooth


def settle(archive: Archive, goal: Goal, allowance: Allowance) -> None:
    """Check the best stored decision's worst case. If another is then better, check that too."""
    for attempt in range(_ROUNDS):
        decision, merit = leader(archive, goal)
        if decision is None:
            return
        checked, best = leader(archive, goal, PARTIAL)
        if archive.simulator.uncertainty is not None and checked is not None:
            # A check is costly, so only a few unchecked decisions that promise a gain get one.
            hopeful = merit < min(best - _CLOSE, INFEASIBLE)
            if not hopeful or (best < INFEASIBLE and (attempt > 1 or allowance.spent())):
                decision = checked
        before = len(archive), archive.checked.all[decision]
        recheck(archive, decision, allowance.part(0.5))
        if before == (len(archive), archive.checked.all[decision]):
            return


def _minimise(
    archive: Archive, goal: Goal, scenarios: list[int], allowance: Allowance, effort: Effort | None
) -> tuple[int | None, bool]:
    """Return the best decision that can be found against some scenarios, if any runs.

    Also return whether descents alone seemed to be enough.
    """
    bounds = archive.simulator.bounds

    def trials_for(goal: Goal, allowance: Allowance) -> Trials:
        def score(points: Array, allowance: Allowance) -> Score:
            decisions = archive.add(points)
            outputs = archive.run(decisions, scenarios, allowance)
            archive.failed.all[decisions[np.isnan(outputs).any(axis=(1, 2))]] = True
            outputs[archive.failed.all[decisions]] = np.nan
            found = goal.score(outputs)
            if goal is not main:
                trials.remember(points, main.score(outputs))
            return found

        return Trials(score, bounds, allowance, archive.random())

    main = goal
    trials = trials_for(goal, allowance.part(0.95))
    stored = ranking(archive, goal)
    points = archive.decisions.all[stored]
    trials.landmarks = archive.decisions.all[ranking(archive, goal, PARTIAL)]
    trials.rugged = archive.rugged
    with suppress(Spent):
        if len(scenarios) == 1:
            known = goal.score(archive.nominal.all[stored, None])
            trials.remember(points, known)
        else:
            distances = np.geomspace(0.02, 0.3, _SEEDS if effort else 1)
            seeds = bounds.apart(points, distances)
            trials.score(np.vstack([trials.landmarks[:2], seeds]))
        if (grid := bounds.grid(_GRID)) is not None:
            trials.score(grid)
        elif effort is None:
            trials.polish()
        elif archive.covered and len(scenarios) == 1:
            if effort.valleys and archive.many_valleys:
                search_valleys(trials, points, known)
            trials.refine(effort)
        else:
            trials.minimise(effort)
    archive.rugged = trials.rugged
    if trials.merit >= FAILED:
        return None, trials.smooth
    with suppress(Spent):  # Make the winner efficient.
        outputs = archive.run(archive.add(trials.best[None]), scenarios, allowance)[0]
        costs = outputs[: None if goal.robust else 1, : len(goal.weights)].max(axis=0)
        if trials.merit < INFEASIBLE and goal.weights.any():
            tighter = trials_for(goal.tightened(costs), allowance)
            tighter.score(trials.best[None])
            tighter.polish()
    return int(archive.add(trials.best[None])[0]), trials.smooth
