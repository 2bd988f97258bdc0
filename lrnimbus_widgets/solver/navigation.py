"""The part of a `Session` that moves about its history, and solves nothing."""

from collections.abc import Callable
from numbers import Integral
from threading import RLock
from typing import Any, Literal

import pandas as pd

from ..errors import NimbusError
from ..model import Problem, Solution
from .arguments import feasible
from .history import History, Kind, Step
from .phases import Phases


class Navigation:
    """``_observers`` are called after each change, in the thread that made it."""

    def __init__(self, problem: Problem, phases: Phases, history: History) -> None:
        self.problem, self._phases, self._history = problem, phases, history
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

    def select(self, solution: Solution | int) -> Solution:
        """Make an earlier solution, a step's number or an alternative current, in its phase."""
        with self._lock:
            chosen = self._solution(solution)
            self._phases.of(chosen)
            if not isinstance(solution, Solution):
                return self._go(int(solution))
            for step in (self._history.current, *self._history.steps):
                if step.solution is chosen:
                    return self._go(step.number)
            if not chosen.label:
                chosen = feasible(self._phases, chosen, "That solution")
            return self._add("select", chosen)

    def accept(self) -> Solution:
        """Record the current solution as the decision (step 8). It can be undone."""
        with self._lock:
            done = self._history.current.kind == "accept"
            return self.current if done else self._add("accept", self.current)

    def undo(self) -> Solution:
        """Go back to the step that the current one was taken from. No step is lost."""
        with self._lock:
            if (parent := self._history.current.parent) is None:
                raise NimbusError("There is nothing to undo: this is the first solution.")
            return self.select(parent)

    def redo(self) -> Solution:
        """Go forward again, along the branch that was last visited."""
        with self._lock:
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
