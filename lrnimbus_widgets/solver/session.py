"""LR-NIMBUS, Algorithm 2 in the paper, one call a step."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from html import escape
from numbers import Integral
from threading import RLock
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..errors import NimbusError
from ..model import Problem, Solution
from ..model.inputs import Array, by_name, number
from . import checks, scalarise, storage
from .classes import Class, Classification
from .general import installed
from .history import History, Kind, Step
from .phase import Phase
from .phases import Phases
from .programme import Settings

_ROUNDED = 1e-3  # how far a decision that was typed in may miss a constraint


class Session:
    """One decision maker's way through a problem. A call that fails changes nothing.

    Parameters
    ----------
    problem
        The problem to decide.
    reference
        Objective name → value. The first solution is its projection on to the efficient set,
        by (29). The default is half way between the ideal and the nadir.
    weights
        Objective name → positive weight, for both phases. The default is 1/(nadir − utopian).
    start
        Variable name → value: a first solution to use as it is, in place of ``reference``.
    solver
        Any installed cvxpy solver. The default is HiGHS if it is linear, and otherwise Clarabel.
    time_limit
        Seconds for each solve, if there are integer variables.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        reference: Mapping[str, float] | None = None,
        weights: Mapping[str, float] | None = None,
        start: Mapping[str, Any] | None = None,
        solver: str | None = None,
        time_limit: float = 10.0,
    ) -> None:
        if not isinstance(problem, Problem):
            raise NimbusError(f"A Session needs a lrn.Problem, not {type(problem).__name__}.")
        if reference is not None and start is not None:
            raise NimbusError("reference and start both set the first solution. Give only one.")
        self.problem = problem
        aim = None if reference is None else self._reference(reference)
        given = None if start is None else problem.evaluate(start)
        self._prepare(weights, solver, time_limit)
        if given is not None:
            first = self._feasible(given, "The start")
        elif aim is not None:
            first = scalarise.asf(self._phases.nominal, aim, "start")
        else:
            first = scalarise.neutral(self._phases.nominal)
        self._history = History([Step(0, None, "start", first)])

    def _prepare(self, weights: Any, solver: str | None, time_limit: float) -> None:
        if weights is not None:
            weights = self._numbers(weights, "weights", "The weight of")
            for i in np.flatnonzero(weights <= 0)[:1]:
                name = self.problem._names[i]
                raise NimbusError(f"The weight of {name!r} is {weights[i]:g}. Give one above 0.")
        if (seconds := number(time_limit, "time_limit", infinite=True)) <= 0:
            raise NimbusError(f"time_limit is {seconds:g}. Give a number of seconds above 0.")
        settings = Settings(None if solver is None else installed(solver), seconds)
        self._phases = Phases(self.problem, settings, weights)
        self._observers: list[Callable[[], None]] = []
        self._lock = RLock()

    @property
    def current(self) -> Solution:
        """The solution that the next step starts from."""
        return self._history.current.solution

    @property
    def phase(self) -> Literal["nominal", "robust"]:
        return self.current.phase

    @property
    def history(self) -> pd.DataFrame:
        """Every step so far, a row each: what was asked, and the values that came of it."""
        return self._history.frame(self._phases.nominal.span)

    @property
    def solutions(self) -> list[Solution]:
        """The solution of each row of `history`."""
        return [step.solution for step in self._history.steps]

    @property
    def ideal(self) -> pd.Series:
        """Each objective's best value in this phase, if the others did not matter."""
        return self.problem._shown(self._phase.ideal)

    @property
    def nadir(self) -> pd.Series:
        """Each objective's worst value in the payoff table. Solutions can lie beyond it."""
        return self.problem._shown(self._phase.nadir)

    @property
    def weights(self) -> pd.Series:
        return self.problem._series(self._phase.weights)

    def classify(self, classes: Mapping[str, Class]) -> Solution:
        """Solve (6), or (8) in the robust phase. The result becomes current."""
        with self._lock:
            asked = self._classification(classes)
            solution = scalarise.nimbus(self._phase, self.current, asked)
            return self._add("classify", solution, asked.classes)

    def robustify(
        self, delta: Mapping[str, float], *, reference: Mapping[str, float] | None = None
    ) -> Solution:
        """Begin the robust phase at x*, the current solution. Called again, it keeps the same x*.

        Parameters
        ----------
        delta
            Objective name → how much of its nominal value at x* may be given up, in its own
            units. ``math.inf`` sets no bound; for every objective, that is minmax robustness.
        reference
            Objective name → a worst-case value to aim at. By default, the worst case of every
            uncertain objective improves evenly on that of x*.
        """
        tolerance = self._numbers(delta, "δ", "The δ of", infinite=True)
        for i in np.flatnonzero(tolerance < 0)[:1]:
            raise NimbusError(
                f"The δ of {self.problem._names[i]!r} is negative ({tolerance[i]:g}). It is an "
                "amount to give up, whichever way the objective runs: give 0 or more."
            )
        aim = None if reference is None else self._reference(reference)
        with self._lock:
            anchor = self.current.anchor or self.current
            phase = self._phases.robust(anchor, tolerance)
            if aim is None:
                return self._add("robustify", scalarise.safer(phase, anchor, "robust start"))
            return self._add("robustify", scalarise.asf(phase, aim, "robust start"))

    def alternatives(self, classes: Mapping[str, Class]) -> list[Solution]:
        """Return the solutions of NIMBUS, STOM, ASF and GUESS, with equal ones merged.

        Only the first keeps to the classes' bounds. The current solution stays.
        """
        with self._lock:
            return scalarise.synchronous(self._phase, self.current, self._classification(classes))

    def between(self, a: Solution | int, b: Solution | int, count: int) -> list[Solution]:
        """Return ``count`` efficient solutions between two solutions, or two steps' numbers.

        They belong to the phase that the two share, or else to the current one.
        """
        if (
            isinstance(count, bool)
            or not isinstance(count, Integral)
            or not 1 <= int(count) <= 1000
        ):
            raise NimbusError(f"count is {count!r}. Give a whole number from 1 to 1000.")
        a, b = self._solution(a), self._solution(b)
        phase = self._phases.of(a)
        return scalarise.between(phase if phase is self._phases.of(b) else self._phase, a, b, count)

    def select(self, solution: Solution | int) -> Solution:
        """Make an earlier solution, a step's number or an alternative current, in its phase."""
        with self._lock:
            chosen = self._solution(solution)
            self._phases.of(chosen)
            if not isinstance(solution, Solution):
                return self._go(int(solution))
            for step in self._history.steps:
                if step.solution is chosen:
                    return self._go(step.number)
            return self._add("select", chosen if chosen.label else self._feasible(chosen, "It"))

    def accept(self) -> Solution:
        """Record the current solution as the decision (step 8). It can be undone."""
        with self._lock:
            done = self._history.current.kind == "accept"
            return self.current if done else self._add("accept", self.current)

    def undo(self) -> Solution:
        """Go back to the step that the current one was taken from. No step is lost."""
        if (parent := self._history.current.parent) is None:
            raise NimbusError("There is nothing to undo: this is the first solution.")
        return self.select(parent)

    def redo(self) -> Solution:
        """Go forward again, along the branch that was last visited."""
        if (child := self._history.onward.get(self._history.at)) is None:
            raise NimbusError("There is nothing to redo: no step was taken from here.")
        return self.select(child)

    def mark(
        self, step: int | None = None, *, name: str | None = None, starred: bool | None = None
    ) -> None:
        """Name or star a step of the history, by default the current one."""
        with self._lock:
            at = self._history.at if step is None else self._step(step).number
            if name is not None:
                self._history.mark(at, name=str(name))
            if starred is not None:
                self._history.mark(at, starred=bool(starred))
            self._notify()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every step to a JSON file. The file is replaced whole, or not at all."""
        storage.write(path, self._dump())

    @classmethod
    def load(cls, path: str | os.PathLike[str], problem: Problem | None = None) -> "Session":
        """Open a saved session. ``problem`` is needed only if that was written in code."""
        return cls._restore(storage.read(path), problem)

    def __repr__(self) -> str:
        return f"Session at step {self._history.at} of {len(self._history.steps)}\n{self._table()}"

    def _repr_html_(self) -> str:
        title = escape(self.problem.title or "Session")
        table = self._table().to_html(float_format="{:.5g}".format)
        return f"<p><b>{title}</b>: step {self._history.at}, {self.phase} phase</p>{table}"

    def _table(self) -> pd.DataFrame:
        return self.current.to_frame().assign(ideal=self.ideal, nadir=self.nadir)

    @property
    def _phase(self) -> Phase:
        return self._phases.of(self.current)

    def _dump(self) -> dict[str, Any]:
        with self._lock:
            return storage.dump(self._history, self._phases.settings, self._phases.weights)

    @classmethod
    def _restore(cls, document: Any, problem: Problem | None) -> "Session":
        saved = storage.parse(document, problem)
        session = cls.__new__(cls)
        session.problem, session._history = saved.problem, saved.history
        session._prepare(saved.weights, saved.solver, saved.time_limit)
        for step in saved.history.steps:
            session._feasible(step.solution, f"The file does not fit: its step {step.number}")
        session._phases.of(session.current)
        return session

    def _classification(self, classes: Mapping[str, Class]) -> Classification:
        phase = self._phase
        asked = Classification(self.problem, classes, phase.values(self.current), phase.span)
        asked.check()
        return asked

    def _add(self, kind: Kind, solution: Solution, classes: Any = None) -> Solution:
        self._history.add(kind, solution, classes)
        self._notify()
        return solution

    def _go(self, step: int) -> Solution:
        self._history.go(self._step(step).number)
        self._notify()
        return self.current

    def _notify(self) -> None:
        for observer in tuple(self._observers):
            observer()

    def _step(self, step: object) -> Step:
        steps = self._history.steps
        if isinstance(step, bool) or not isinstance(step, Integral):
            raise NimbusError(f"Give a Solution or a step's number, not {type(step).__name__}.")
        if not -len(steps) <= int(step) < len(steps):
            raise NimbusError(f"There is no step {step}. Give one from 0 to {len(steps) - 1}.")
        return steps[int(step)]

    def _solution(self, given: object) -> Solution:
        solution = given if isinstance(given, Solution) else self._step(given).solution
        if solution.problem is not self.problem:
            raise NimbusError(
                "That solution belongs to another Problem. To bring its decision here, use "
                "session.problem.evaluate(solution.variables)."
            )
        return solution

    def _feasible(self, solution: Solution, what: str) -> Solution:
        point, rows = solution._point, self._phases.nominal.programme.scaling.rows
        if fault := checks.outside(self.problem, point, _ROUNDED) or checks.broken(
            self.problem, point, rows, _ROUNDED
        ):
            raise NimbusError(f"{what} is not feasible: it {fault}. Give a feasible decision.")
        fault = checks.broken(self.problem, point, rows)
        return replace(solution, label="given", note=fault and f"This decision {fault}.")

    def _numbers(self, given: Any, what: str, each: str, *, infinite: bool = False) -> Array:
        names = self.problem._names
        pairs = zip(names, by_name(given, names, what), strict=True)
        return (
            np.array([number(v, f"{each} {name!r}", infinite=infinite) for name, v in pairs]) + 0.0
        )

    def _reference(self, given: Any) -> Array:
        values = self._numbers(given, "The reference point", "The reference value of")
        return np.asarray(self.problem._signs * values)
