"""Every run of a simulation in one session. No run is made twice."""

from contextlib import closing
from threading import RLock
from typing import Any

import moocore
import numpy as np
from scipy.interpolate import RBFInterpolator

from ...core.arguments import Array
from .allowance import Allowance
from .rows import Rows, Vectors
from .runner import Runner, place
from .space import Indices, Simulator

FEW_SCENARIOS = 50  # A decision must run in every scenario of a list that is no longer than this.
_INTERPOLATED = 100  # checked decisions from which the worst cases of others are guessed
_OUTPUTS_WEIGHT = 3  # In that guess, a nominal output counts so many times as much as an x[i].
_GUESSED = 10_000  # Among more decisions than this, the worst case is guessed for a sample.
_MOST_SCENARIOS = 2**32
UNCHECKED, PARTIAL, CHECKED = range(3)  # how far a decision's worst case has been searched for


class Archive:
    """The runs, and what they show of each decision. All outputs are costs, and NaN if they failed.

    Decisions and scenarios go by their numbers. Scenario 0 is the nominal one. ``lock`` must be
    held to read from another thread than the one that searches.

    Attributes
    ----------
    pairs, outputs, faults
        Each run's decision and scenario; each run's outputs; and why each failed run failed.
    nominal, worst, worst_at
        For each decision and output: the nominal cost, the worst seen, and the scenario of that.
    checked
        For each decision: UNCHECKED, PARTIAL if its check was cut short, or CHECKED.
    failed
        For each decision, whether a failed run rules it out.
    rugged
        Whether local searches alone have proved not to be enough for this model.
    covered
        Whether runs have been made all along the nominal front.
    many_valleys
        Whether that front has four or more objectives, and lies in many separate valleys.
    """

    def __init__(self, simulator: Simulator, runner: Runner) -> None:
        self.simulator, self.runner, self.lock = simulator, runner, RLock()
        count = len(simulator.outputs)
        self.decisions = Vectors(len(simulator.bounds.lower))
        self.scenarios = Vectors(len(simulator.nominal))
        self.pairs, self.outputs = Rows(2, int), Rows(count)
        self.faults: dict[int, str] = {}
        self.nominal, self.worst, self.worst_at = Rows(count), Rows(count), Rows(count, int)
        self.checked, self.failed = Rows(None, int), Rows(None, bool)
        self.rugged = bool(simulator.bounds.integer.any())
        self.covered = self.many_valleys = False
        self._runs: dict[int, int] = {}  # by `_keys`
        self._efficient, self._sifted = np.empty(0, int), 0  # among so many of the first runs
        self._estimates, self._estimated_at = (np.empty(0, int), np.empty(0)), (0, 0, 0)
        self.scenarios.number(simulator.nominal[None])
        listed = None if simulator.uncertainty is None else simulator.uncertainty.listed
        if listed is not None and len(listed) <= FEW_SCENARIOS:
            self.scenarios.number(listed)
        self._required = len(self.scenarios.all)

    def __len__(self) -> int:
        return len(self.pairs.all)

    def random(self) -> np.random.Generator:
        """Return random numbers that depend only on the seed and on the number of runs so far."""
        return np.random.default_rng([self.simulator.seed, len(self)])

    def add(self, x: Array) -> Indices:
        """Return the numbers of some decisions, which need not have been run."""
        with self.lock:
            numbers = self.decisions.number(x)
            if new := len(self.decisions.all) - len(self.failed.all):
                blank = np.zeros((new, len(self.simulator.outputs)))
                self.nominal.extend(blank + np.nan)
                self.worst.extend(blank - np.inf)
                self.worst_at.extend(blank)
                self.checked.extend(blank[:, 0])
                self.failed.extend(blank[:, 0])
            return numbers

    def run(
        self, decisions: Any, scenarios: Any, allowance: Allowance, forced: bool = False
    ) -> Array:
        """Return the outputs of each decision in each scenario, and make the runs that are new.

        The result is indexed by decision, scenario and output. If the allowance runs out, the
        finished runs are kept and `Spent` is raised. Runs that are ``forced`` are always made.
        """
        wanted = _keys(np.asarray(decisions, np.int64)[:, None], np.asarray(scenarios, np.int64))
        if new := [key for key in dict.fromkeys(wanted) if key not in self._runs]:
            keys = np.array(new if forced else new[: int(min(allowance.runs_left, len(new)))])
            pairs = np.column_stack(np.divmod(keys, _MOST_SCENARIOS))
            if not len(pairs) or self._make(pairs, allowance, forced) < len(new):
                raise allowance.ran_out()
        outputs: Array = self.outputs.all[[self._runs[key] for key in wanted]]
        return outputs.reshape(len(decisions), len(scenarios), len(self.simulator.outputs))

    def _make(self, pairs: Indices, allowance: Allowance, forced: bool) -> int:
        """Make runs, and record them in their given order, whichever finishes first."""
        x, xi = self.decisions.all[pairs[:, 0]], self.scenarios.all[pairs[:, 1]]
        values = np.empty((len(pairs), len(self.simulator.outputs)))
        faults, finished = np.full(len(pairs), "", dtype=object), np.zeros(len(pairs), dtype=bool)

        def stop() -> bool:
            return not forced and allowance.interrupted()

        try:
            with closing(self.runner.run(x, xi, stop)) as outcomes:
                for part, (values[part], faults[part]) in outcomes:
                    finished[part] = True
                    runs = len(self) + finished.sum()
                    allowance.task.advance(len(x[part]), f"{runs:,} runs of the model so far")
        finally:
            self.record(pairs[finished], values[finished] * self.simulator.signs, faults[finished])
        return int(finished.sum())

    def record(self, pairs: Indices, outputs: Array, faults: Any) -> None:
        """Take in finished runs."""
        with self.lock:
            numbers = range(len(self), len(self) + len(pairs))
            self._runs.update(zip(_keys(*pairs.T), numbers, strict=True))
            self.faults.update((run, why) for run, why in zip(numbers, faults, strict=True) if why)
            self.pairs.extend(pairs)
            self.outputs.extend(outputs)
            decisions, scenarios = pairs.T
            self.nominal.all[decisions[scenarios == 0]] = outputs[scenarios == 0]
            before = self.worst.all[decisions]
            np.fmax.at(self.worst.all, decisions, outputs)
            runs, which = np.nonzero((outputs > before) & (outputs == self.worst.all[decisions]))
            self.worst_at.all[decisions[runs[::-1]], which[::-1]] = scenarios[runs[::-1]]
            self.failed.all[decisions[np.isnan(outputs[:, 0]) & (scenarios < self._required)]] = 1

    def usable(self, checked: int = UNCHECKED) -> Indices:
        """Return the decisions that ran without fault, and are at least as well ``checked``."""
        ran = ~np.isnan(self.nominal.all[:, 0]) & ~self.failed.all
        return np.flatnonzero(ran & (self.checked.all >= checked))

    def efficient(self) -> Indices:
        """Return the usable decisions that no other beats in the nominal scenario."""
        with self.lock:
            if self.failed.all[self._efficient].any():  # What it has beaten counts again.
                self._efficient, self._sifted = np.empty(0, int), 0
            decisions, scenarios = self.pairs.all[self._sifted :].T
            if len(new := decisions[(scenarios == 0) & ~self.failed.all[decisions]]):
                rivals = np.sort(np.concatenate([self._efficient, new]))
                costs, excess = np.hsplit(self.nominal.all[rivals], [self.simulator.objectives])
                excess = np.maximum(excess, 0).sum(axis=1)
                table = np.column_stack([costs, excess]) if excess.any() else costs
                self._efficient = rivals[moocore.is_nondominated(table)]
            self._sifted = len(self)
            return self._efficient

    def hard_scenarios(self, most: int) -> list[int]:
        """Return the scenarios that are worst for some checked decision, the newest first."""
        found = self.worst_at.all[self.checked.all > UNCHECKED][::-1].ravel().tolist()
        return [scenario for scenario in dict.fromkeys(found) if scenario][:most]

    def estimates(self) -> tuple[Indices, Array]:
        """Return the usable decisions, or a sample of many, with their guessed worst cases."""
        with self.lock:
            state = len(self), len(self.usable(PARTIAL)), int(self.failed.all.sum())
            if self._estimated_at != state:
                usable = self.usable()
                known = (self.checked.all[usable] > 0) | self.worst_at.all[usable].any(axis=1)
                efficient = self.efficient() if len(usable) > _GUESSED else usable
                decisions = np.unique(np.r_[usable[known], _sample(usable), _sample(efficient)])
                self._estimates = decisions, self.guess_worst(decisions)
                self._estimated_at = state
            return self._estimates

    def guess_worst(self, decisions: Indices) -> Array:
        """Guess some decisions' worst cases, from worst − nominal at the checked decisions.

        Decisions count as near if their nominal outputs are, since in a rugged model x says little.
        No guess is worse than every run so far, so that it stays within what the model can give.
        """
        worst, recent = self.worst.all[decisions], self.usable(PARTIAL)[-_INTERPOLATED:]
        if self.simulator.uncertainty is None or not len(recent):
            return worst
        nominal = self.nominal.all
        ranges = np.ptp(nominal[recent], axis=0) / _OUTPUTS_WEIGHT
        units = np.r_[self.simulator.bounds.width, np.where(ranges > 0, ranges, np.inf)]
        known, asked = (
            np.c_[self.decisions.all[each], nominal[each]] / units for each in (recent, decisions)
        )
        losses = self.worst.all[recent] - nominal[recent]
        loss = RBFInterpolator(known, losses, kernel="linear", smoothing=1e-4)
        guess = nominal[decisions] + loss(asked)
        guess = np.clip(guess, worst, [column.max() for column in self.worst.all.T])
        return np.where(self.checked.all[decisions, None] > UNCHECKED, worst, guess)

    def rows(self, runs: slice) -> Array:
        """Return x, ξ and the outputs as the model gave them, a row for each run."""
        decisions, scenarios = self.pairs.all[runs].T
        outputs = self.outputs.all[runs] * self.simulator.signs + 0.0
        return np.hstack([self.decisions.all[decisions], self.scenarios.all[scenarios], outputs])

    def failed_runs(self, decision: int) -> list[int]:
        """Return the numbers of a decision's failed runs."""
        return [run for run in list(self.faults) if self.pairs.all[run, 0] == decision]

    def ruled_out(self, x: Array) -> str:
        """Say which failed run rules a decision out. Return "" if none does."""
        with self.lock:
            found = np.flatnonzero(self.failed.all)
            found = found[(self.decisions.all[found] == x).all(axis=1)]
            return self.failure(self.failed_runs(found[0])[0]) if len(found) else ""

    def failure(self, run: int) -> str:
        """Say where and how a run failed."""
        decision, scenario = self.pairs.all[run]
        where = place(self.decisions.all[decision], self.scenarios.all[scenario])
        return f"At {where}, the model {self.faults[run]}"


def _keys(decisions: Indices, scenarios: Indices) -> list[int]:
    """Return one number for each pair, which takes less memory than a tuple."""
    return list((decisions * _MOST_SCENARIOS + scenarios).ravel().tolist())


def _sample(decisions: Indices) -> Indices:
    return decisions[:: 1 + len(decisions) // _GUESSED]
