"""The `Engine` of a simulation. Its results are the best found, and never proven."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import Limits, Model, Ranges, Result, SearchingEngine, Settings, Solution
from ...core.arguments import Array
from ...core.progress import Task, estimating, task
from ...errors import InfeasibleError, NimbusError
from . import front, saving
from .archive import PARTIAL, UNCHECKED, Archive
from .goal import INFEASIBLE, Goal
from .optimisers import Effort
from .ranking import leader
from .search import search, settle
from .space import Point, Simulator
from .study import Study
from .worst_case import recheck

_IDEAL = Effort(starts=4, sweep=12, patience=14, restarts=2, last_sweep=600)
_DESCENTS = replace(_IDEAL, restarts=0)
_STEP = Effort(starts=3, sweep=5, patience=8, restarts=1)
_WISH = replace(_STEP, valleys=True)
_RESCALE = 0.1  # A range below this share of its first guess is searched for again.


class SearchEngine(SearchingEngine):
    """Solves (4), or (7), by search. The two share one `Study`, and so all of its runs."""

    exact, discrete = False, True

    def __init__(self, model: Model, simulator: Simulator, settings: Settings) -> None:
        self.study = Study(model, simulator, settings)
        self._settings, self._robust, self._results_only = settings, False, False
        if settings.state is not None:
            saving.restore(self.study, settings.state)
            saving.require_same_model(self.study)
        self.scale = self.study.scale[: simulator.objectives]  # a view, which follows the study

    @property
    def archive(self) -> Archive:
        return self.study.archive

    def surveyor(self, seconds_left: Callable[[], float]) -> "SearchEngine":
        """Search on a copy of the runs. For an estimate, choose among earlier searches' results."""
        engine = copy(self)
        engine._results_only = estimating()
        if not estimating():
            engine.study = Study(self.study.model, self.archive.simulator, self._settings)
            engine.study.seconds = seconds_left
            saving.restore(engine.study, self.state())
        return engine

    def robust(self) -> "SearchEngine":
        engine = copy(self)
        engine._robust = True
        return engine

    def ranges(self, limits: Limits) -> Ranges:
        """Search for each objective's best value. Asked again, answer from the stored runs."""
        study, key = self.study, [float(self._robust), *limits.caps.tolist()]
        if estimating() or key in study.surveyed:
            return self._corners(limits)
        axes = np.eye(len(self.scale))
        with study.lock, task("Finding each objective's range", len(axes) + 1) as progress:
            study.begin()
            # Ties are broken later, because that needs the objectives' ranges.
            goals = [replace(self._sum(cost, limits), weights=0 * cost) for cost in axes]
            optima = self._optima(goals, progress)
            for first in (True, False, False):
                if not self._rescale(optima) and not first:
                    break
                goals = [self._sum(cost, limits) for cost in axes]
                optima = [self._search(goal, None) for goal in goals]
            self._rescale(optima)
            study.surveyed.append(key)
            return self._corners(limits)

    def minimise(self, cost: Array, limits: Limits) -> Result:
        return self._solve(self._sum(cost, limits))

    def achieve(self, pull: Array, reference: Array, weights: Array, limits: Limits) -> Result:
        unit = np.clip(1 / weights, 1e-2 * self.scale, self.scale)
        counted = pull > 0
        force = np.maximum(pull / pull.max() * unit, 1e-6 * (pull / pull.max() * unit).max())
        pull = force / np.exp(np.log(force[counted]).mean()) / unit
        offset = (pull * (self.study.centre[: len(pull)] - reference))[counted]
        offset = np.maximum(offset - offset.max(), -1e6)
        goal = self._goal(np.diag(pull)[counted], offset, 1 / unit, limits)
        # An ideal has had its own search, and a front of two objectives takes many quick ones.
        simple = counted.sum() <= 2 and np.isfinite(limits.bounds).sum() <= 1
        return self._solve(goal, _STEP if simple else _WISH)

    def tighten(self, found: Result, weights: Array, limits: Limits) -> Result:
        goal = self._no_worse(found.solution, limits)
        try:
            better = self._solve(goal)
        except InfeasibleError:
            return found
        gain = (found.solution.costs - better.solution.costs)[int(self._robust)] / self.scale
        return better if gain.max() > 1e-4 else found

    def violation(self, solution: Solution, tolerance: float) -> str:
        return self.study.violation(solution.point, tolerance)

    def solution_at(self, point: Point | Array) -> Solution:
        study = self.study
        with study.lock, study.allowance() as allowance:
            return study.solution(study.adopt(point, allowance))

    def state(self) -> dict[str, Any]:
        return saving.dump(self.study)

    def recheck(self, solution: Solution) -> Solution:
        study = self.study
        with study.lock, study.allowance() as allowance:
            decision = study.adopt(solution.point, allowance)
            recheck(self.archive, decision, allowance)
        return study.solution(decision)

    def unbeaten(self, solution: Solution, limits: Limits) -> Solution:
        goal = self._no_worse(solution, limits)
        if broken := self.violation(solution, 1e-6):
            pull, costs = 1 / self.scale, solution.costs[int(self._robust)]
            offset = pull * (self.study.centre[: len(pull)] - costs)
            goal = self._goal(np.diag(pull), offset, pull, limits)
        try:
            return self._solve(goal).solution if broken else self._stored(goal)
        except InfeasibleError:
            return solution

    def remarks(self) -> list[str]:
        return self.study.remarks()

    def run_count(self) -> int:
        return len(self.archive)

    def runs(self) -> pd.DataFrame:
        return self.study.frame()

    def _goal(self, pull: Array, offset: Array, weights: Array, limits: Limits) -> Goal:
        centre, scale = self.study.centre.copy(), self.study.scale.copy()
        return Goal(self._robust, pull, offset, weights, limits, centre, scale)

    def _sum(self, cost: Array, limits: Limits) -> Goal:
        """Return the goal of minimising a weighted sum of the objectives."""
        pull = cost / (cost * self.scale).max()
        # Each objective breaks its ties in favour of the next, so that the corners differ.
        favour = np.roll(np.append([1.0, 1.0], np.full(len(cost) - 2, 0.1)), cost.argmax())
        ties = (favour if np.count_nonzero(cost) == 1 else 1.0) / self.scale
        return self._goal(pull[None], np.zeros(1), ties, limits)

    def _no_worse(self, solution: Solution, limits: Limits) -> Goal:
        return self._sum(1 / self.scale, limits).tightened(solution.costs[int(self._robust)])

    def _optima(self, goals: list[Goal], progress: Task) -> list[Solution]:
        """Search for each goal's best. If descents fail on two goals, cover the front first."""
        study, rough = self.study, goals
        if front.can_be_covered(self.archive, goals[0], study.budget):
            rough = [goal for goal in goals if not self._try(goal, _DESCENTS)]
            progress.advance(len(goals) - len(rough))
            if len(rough) > 1:
                front.cover(self.archive, study.scale, study.allowance)
        progress.advance()
        for goal in rough:
            self._try(goal, _IDEAL)
            progress.advance()
        return [self._best(goal, PARTIAL) for goal in goals]

    def _rescale(self, optima: list[Solution]) -> bool:
        """Take the scale from the nominal payoff table. Tell whether it has changed greatly."""
        table, old = np.array([each.costs[0] for each in optima]), self.scale.copy()
        if not self._robust:
            wide = np.ptp(table, axis=0) > 1e-7 * old
            self.scale[wide] = np.ptp(table, axis=0)[wide]
            self.study.centre[: len(old)] = table.min(axis=0)
        return bool((self.scale < _RESCALE * old).any())

    def _corners(self, limits: Limits) -> Ranges:
        """Return the payoff table of the stored decisions."""
        self.study.note_what_varies()
        corners = [self._stored(self._sum(cost, limits)) for cost in np.eye(len(self.scale))]
        ranges = replace(Ranges.of(corners, int(self._robust), self), proven=False)
        if self._robust or not self.archive.covered or not ranges.flat.any():
            return ranges
        # An objective can be the same at every corner, and still vary along the front.
        worst = np.maximum(front.worst_costs(self.archive), ranges.nadir)
        return replace(ranges, worst_found=np.where(ranges.flat, worst, ranges.nadir))

    def _solve(self, goal: Goal, effort: Effort = _STEP) -> Result:
        if estimating():
            return Result(self._stored(goal), "estimated")
        with self.study.lock:
            return Result(self._search(goal, effort), "searched")

    def _search(self, goal: Goal, effort: Effort | None) -> Solution:
        self._try(goal, effort)
        return self._best(goal, PARTIAL)

    def _try(self, goal: Goal, effort: Effort | None) -> bool:
        """Make one search. Tell whether descents alone seemed to be enough."""
        study, before = self.study, len(self.archive)
        with study.allowance() as allowance:
            if goal.limits.inside is not None:
                study.adopt(goal.limits.inside.point, allowance)
            smooth = search(self.archive, goal, allowance, effort)
        study.require_success(before)
        return smooth

    def _stored(self, goal: Goal) -> Solution:
        """Return the best stored decision. Unless it is an estimate, check its worst case."""
        if estimating():
            return self._best(goal, PARTIAL if self._results_only else UNCHECKED)
        with self.study.lock, self.study.allowance() as allowance:
            settle(self.archive, goal, allowance)
            return self._best(goal, PARTIAL)

    def _best(self, goal: Goal, checked: int) -> Solution:
        """Return the best feasible decision that is at least as well ``checked``, or raise."""
        archive = self.archive
        with archive.lock:
            best, merit = leader(archive, goal, checked)
            if best is not None and merit < INFEASIBLE:
                worst = None if checked else archive.guess_worst(np.array([best]))[0]
                return self.study.solution(best, worst)
        if (inside := goal.limits.inside) is not None:
            slack, limits = 1e-6 * self.scale, goal.limits
            if (inside.costs[int(goal.robust)] <= limits.bounds + slack).all():
                return self.study.model.solution_at(inside.point)
        if best is None:
            raise NimbusError(
                f"Every decision that was tried failed in some scenario. "
                f"{archive.failure(max(archive.faults))}. Correct the model, or its inputs."
            )
        nearest = self.study.solution(best).point
        fault = self.study.violation(nearest, 0.0) or "misses the limits on its objectives"
        raise InfeasibleError(
            f"The search found no feasible decision in {len(archive):,} runs. The nearest, "
            f"x = {nearest.x.round(6).tolist()}, {fault}. Loosen the constraints, narrow the "
            "uncertainty, or give a feasible decision as start= or a larger budget."
        )
