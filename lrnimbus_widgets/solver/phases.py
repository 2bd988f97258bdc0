"""The phases of one session. Each programme is compiled once, when it is first needed."""

from threading import RLock

from ..model import Problem, Solution
from ..model.inputs import Array
from . import phase
from .phase import Phase
from .programme import Programme, Settings

_KEPT = 32


class Phases:
    def __init__(self, problem: Problem, settings: Settings, weights: Array | None) -> None:
        self.settings, self.weights = settings, weights
        self.nominal = phase.nominal(problem, settings, weights)
        self._programme: Programme | None = None
        self._robust: dict[tuple[Solution, bytes], Phase] = {}
        self._lock = RLock()

    @property
    def programme(self) -> Programme:
        """The programme of (7)."""
        with self._lock:
            self._programme = self._programme or phase.robust(self.nominal)
            return self._programme

    def robust(self, anchor: Solution, delta: Array) -> Phase:
        key = anchor, delta.tobytes()
        found = self._robust.get(key) or Phase(self.programme, self.weights, anchor, delta)
        with self._lock:
            self._robust.pop(key, None)
            self._robust[key] = found
            if len(self._robust) > _KEPT:
                del self._robust[next(iter(self._robust))]
        return found

    def of(self, solution: Solution) -> Phase:
        if solution.anchor is None or solution._delta is None:
            return self.nominal
        return self.robust(solution.anchor, solution._delta)
