"""What the searches of one session share: the runs, the outputs' sizes, and things to report."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock

import numpy as np
import pandas as pd

from ...core import Model, Settings, Solution
from ...core.arguments import Array
from ...core.progress import interrupt_cancels, task
from ...errors import NimbusError
from .allowance import Allowance
from .archive import PARTIAL, Archive
from .runner import Runner, place
from .search import explore
from .space import Point, Simulator
from .worst_case import check

_BROKEN = 20  # If a search makes so many runs and all fail, the model has stopped working.


class Study:
    """The state that all searches of a session share. A search holds ``lock`` while it runs.

    Attributes
    ----------
    centre, scale
        A usual cost of each output, and its usual range.
    surveyed
        The phases whose ranges have been searched for.
    """

    def __init__(self, model: Model, simulator: Simulator, settings: Settings) -> None:
        self.model, self.lock = model, RLock()
        self.archive = Archive(simulator, Runner(simulator, settings.executor))
        self.centre, self.scale = np.zeros(len(simulator.outputs)), np.ones(len(simulator.outputs))
        self.budget = simulator.budget or default_budget(simulator)  # runs for each search
        self.surveyed: list[list[float]] = []
        self.packed: list[str] = []  # the runs that have been packed for saving
        self.reported = 0  # Failures before this run have been reported.
        self.seconds: Callable[[], float] = lambda: settings.time_limit  # for each search
        self._start = settings.start
        self._remarks: list[str] = []

    @contextmanager
    def allowance(self) -> Iterator[Allowance]:
        """Open one search's budget, and note afterwards if it cut the search short."""
        with task(total=self.budget) as searching, interrupt_cancels(searching):
            yield (allowance := Allowance(searching, self.budget, self.seconds()))
            if searching.cancelled:
                self._remark("The search was cancelled, so this is the best found until then.")
            elif "seconds" in allowance.shortages:
                self._remark("A search ran out of time. A longer time_limit may help.")
            elif allowance.shortages:
                self._remark("A search used up its budget. A larger budget may help.")

    def begin(self) -> None:
        """Make the first runs, and learn from them whether the model works, and at what sizes."""
        archive = self.archive
        if self.surveyed:
            return
        with self.allowance() as allowance:
            explore(archive, allowance.part(0.5))
            if self._start is not None:
                self.adopt(archive.simulator.bounds.nearest(self._start), allowance)
        costs = archive.nominal.all[~np.isnan(archive.nominal.all[:, 0])]
        if not len(costs):
            raise self._broken(0)
        low, good, self.centre, high, top = np.quantile(costs, [0, 0.1, 0.5, 0.9, 1], axis=0)
        spread = np.maximum(high - low, 1e-3 * (top - low))
        # A huge penalty on bad decisions must not hide the differences among the good ones.
        for size in (abs(self.centre), spread, np.minimum(spread, 1e3 * (good - low))):
            self.scale[:] = np.where(size > 1e-12 * abs(self.centre), size, self.scale)
        if not allowance.interrupted():
            self._repeat(int(np.flatnonzero(~np.isnan(archive.outputs.all[:, 0]))[0]))

    def _repeat(self, run: int) -> None:
        """Make one run again, to see whether the model gives the same outputs."""
        archive = self.archive
        decision, scenario = archive.pairs.all[run]
        x, xi = archive.decisions.all[[decision]], archive.scenarios.all[[scenario]]
        again = archive.runner.all(x, xi)[0][0] * archive.simulator.signs
        for output in np.flatnonzero(abs(again - archive.outputs.all[run]) > 1e-6 * self.scale)[:1]:
            self._remark(
                f"The model gave two different values of {archive.simulator.outputs[output]!r} "
                f"at {place(x[0], xi[0])}, so results may be due to luck. Give its random "
                "numbers a fixed seed."
            )

    def note_what_varies(self) -> None:
        """Tell the model which objectives have been seen to depend on the scenario."""
        archive, count = self.archive, self.archive.simulator.objectives
        with archive.lock:
            decisions, scenarios = archive.pairs.all.T
            changes = abs(archive.outputs.all - archive.nominal.all[decisions])[scenarios > 0]
        if len(changes):
            self.model.uncertain = (changes > 1e-12 * self.scale).any(axis=0)[:count]

    def adopt(self, point: Point | Array, allowance: Allowance) -> int:
        """Return the number of a decision, after running it if it came from elsewhere."""
        archive = self.archive
        decision = int(archive.add((point.x if isinstance(point, Point) else point)[None])[0])
        if archive.checked.all[decision] < PARTIAL:
            if isinstance(point, Point):
                known = archive.scenarios.number(point.scenarios)
                archive.run([decision], known, allowance, forced=True)
            check(archive, decision, allowance.part(0.5))
        return decision

    def solution(self, decision: int, worst: Array | None = None) -> Solution:
        """Return a stored decision as it is known now. ``worst`` may give a guessed worst case."""
        archive = self.archive
        x, nominal = archive.decisions.all[decision], archive.nominal.all[decision]
        worst = archive.worst.all[decision] if worst is None else worst
        scenarios = archive.scenarios.all[archive.worst_at.all[decision]]
        point = Point(x.copy(), nominal.copy(), worst.copy(), scenarios, self.scale.copy(), {})
        return self.model.solution_at(point)

    def require_success(self, first: int) -> None:
        """Raise an error if many runs were made since run number ``first``, and all failed."""
        failed = np.isnan(self.archive.outputs.all[first:, 0])
        if len(failed) >= _BROKEN and failed.all():
            raise self._broken(first)

    def violation(self, point: Point, tolerance: float) -> str:
        """Say which bound or constraint a decision breaks. Return "" if it breaks none."""
        simulator = self.archive.simulator
        bounds = simulator.bounds
        if failure := self.archive.ruled_out(point.x):
            return f"makes the model fail. {failure}"
        distance = abs(bounds.nearest(point.x) - point.x)
        allowed = np.where(bounds.integer, 1e-9, (tolerance + 1e-11) * bounds.width)
        for i in np.flatnonzero(distance > allowed).tolist():
            return f"is {distance[i]:.3g} away from any value that x[{i}] can take"
        for i in range(simulator.objectives, len(simulator.outputs)):
            if point.worst[i] > tolerance * self.scale[i]:
                xi = point.scenarios[i].round(6).tolist()
                where = f" at ξ = {xi}" if xi else ""
                return f"breaks {simulator.outputs[i]!r} by {point.worst[i]:.3g}{where}"
        return ""

    def remarks(self) -> list[str]:
        """Return what the user should know about the runs since this was last called."""
        with self.lock:
            archive, remarks, self._remarks = self.archive, self._remarks, []
            if failed := [run for run in archive.faults if run >= self.reported]:
                remarks.append(
                    f"{len(failed):,} of {len(archive) - self.reported:,} runs failed, and are "
                    f"left out of all results. {archive.failure(failed[0])}."
                )
            self.reported = len(archive)
            return remarks

    def frame(self) -> pd.DataFrame:
        """Tabulate every run: x, ξ, the outputs as the model gave them, and why it failed."""
        archive, simulator = self.archive, self.archive.simulator
        inputs = [each.label(i) for each in self.model.sets for i in range(each.size)]
        with archive.lock:
            table = pd.DataFrame(
                archive.rows(slice(None)),
                columns=[*self.model.entry_labels()["x"], *inputs, *simulator.outputs],
            )
            faults = [archive.faults.get(run, "") for run in range(len(table))]
        table.insert(table.shape[1], "failure", faults, allow_duplicates=True)
        return table.rename_axis("run")

    def _remark(self, remark: str) -> None:
        if remark not in self._remarks:
            self._remarks.append(remark)

    def _broken(self, first: int) -> NimbusError:
        return NimbusError(
            f"All {len(self.archive) - first:,} runs failed. {self.archive.failure(first)}. "
            "Call the model with these inputs yourself, and correct it."
        )


def default_budget(simulator: Simulator) -> int:
    """Return the most runs for one search. Most searches stop long before."""
    runs = int(np.clip(2000 * simulator.bounds.size, 6000, 30_000))
    return runs if simulator.uncertainty is None else 3 * runs
