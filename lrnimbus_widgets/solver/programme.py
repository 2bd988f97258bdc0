"""One compiled programme for a whole phase: payoff table, (29), (6), (8) and the variants."""

from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Lock

import cvxpy as cp
import numpy as np

from ..errors import InfeasibleError, NumericalError, UnboundedError
from ..model import Problem, Solution
from ..model.inputs import Array
from . import checks
from .cones import Clarabel
from .general import General
from .highs import Highs
from .layout import Layout, Unfit
from .probes import Probes
from .scaling import Scaling, measure
from .task import Answer, Backend, Task

_FAR = 1e8  # a limit or a reference this many ranges away has no effect


@dataclass(frozen=True)
class Settings:
    solver: str | None
    time_limit: float


@dataclass(frozen=True)
class Limits:
    """``bounds`` on the phase's objectives and ``caps`` on their nominal values, both minimised.

    ``inside`` is a solution known to meet them.
    """

    bounds: Array
    caps: Array
    inside: Solution | None = None


@dataclass(frozen=True)
class Result:
    """A checked solution. Where there are duals, ``rates[j, i]`` is how much of objective j one
    unit of limit i would buy, and ``capped[i]`` whether that limit is the cap or the bound.
    """

    solution: Solution
    answer: Answer
    rates: Array | None = None
    capped: Array | None = None
    gap: float | None = None


class Programme:
    """The feasible set, with a level above each objective of (4), or of (7) if ``robust``.

    The robust programme also has a level above the nominal value of each uncertain objective.
    """

    def __init__(self, problem: Problem, robust: bool, probes: Probes, settings: Settings) -> None:
        self.problem, self.settings, self.row = problem, settings, int(robust)
        self.scaling = Scaling(problem, probes)
        self.uncertain = np.array([bool(cost.sets) for cost in problem._costs])
        self._count = count = len(self.uncertain)
        self._extra = np.flatnonzero(self.uncertain & robust)
        self._centre, self._scale = self._measure(probes)
        self.scale = self._scale[:count]
        self.whole = any(domain.whole for domain in problem._domains)
        self._lock = Lock()
        self.backend = self._compile()

    def _levels(self, solution: Solution) -> Array:
        return np.append(solution._costs[self.row], solution._costs[0, self._extra])

    def _measure(self, probes: Probes) -> tuple[Array, Array]:
        centre, scale = measure(lambda x: self._levels(self.problem._solution(x)), probes)
        size = self._count + len(self._extra)
        return np.broadcast_to(centre, size), np.broadcast_to(scale, size)

    def rescaled(self, probes: Probes) -> Array:
        """Return what ``scale`` would be at other probes."""
        return self._measure(probes)[1][: self._count]

    def _compile(self) -> Backend:
        scaling, costs = self.scaling, self.problem._costs
        functions = [c.worst(scaling.size) if self.row else (c.nominal(), []) for c in costs]
        functions += [(costs[i].nominal(), []) for i in self._extra]
        levels = cp.Variable(len(functions))
        constraints = [rule for rules in scaling.constraints() for rule in rules]
        for i, (value, needs) in enumerate(functions):
            constraints.append(
                (scaling.rewrite(value) - self._centre[i]) / self._scale[i] <= levels[i]
            )
            constraints += map(scaling.rewrite, needs)
        used = {variable.id for rule in constraints for variable in rule.variables()}
        variables = [variable for variable in scaling.variables if variable.id in used]
        solver, seconds = self.settings.solver, self.settings.time_limit
        if not any(domain.structured for domain in self.problem._domains):
            if solver in (None, "HIGHS"):
                with suppress(Unfit):
                    return Highs(Layout(constraints, levels, variables, "HIGHS"), seconds)
            if solver in (None, "CLARABEL"):
                with suppress(Unfit):
                    return Clarabel(Layout(constraints, levels, variables, "CLARABEL"))
        return General(constraints, levels, variables, seconds, solver)

    def minimise(self, cost: Array, limits: Limits) -> Result:
        """Minimise a weighted sum of the objectives."""
        scaled = self._padded(cost * self.scale)
        nothing = np.zeros(len(scaled))
        task = Task(nothing, nothing, scaled / (scaled.max() or 1.0), self._upper(limits))
        return self._solve(task, limits.inside)

    def achieve(self, pull: Array, reference: Array, weights: Array, limits: Limits) -> Result:
        """Minimise maxᵢ pullᵢ (fᵢ − referenceᵢ) + ρ Σ weightsᵢ fᵢ, to an efficient solution."""
        active = pull > 0
        unit = _mean((pull * self.scale)[active])
        force = np.where(active, (pull * self.scale / unit).clip(1e-6, 1e6), 0.0)
        aim = np.where(active, (reference - self._centre[: self._count]) / self.scale, 0.0)
        # Adding one constant to every term of the maximum keeps it near zero.
        aim[active] -= (force * aim)[active].min() / force[active]
        force[aim > _FAR] = 0.0
        rho = 1e-6 if self.backend.exact else 1e-4
        ties = self._ties(weights)
        task = Task(self._padded(force), self._padded(aim), rho * ties, self._upper(limits))
        first = self._solve(task, limits.inside)
        answer, result = first.answer, first

        # A better point would lower the sum in the objective, which the gap rules out.
        if self.whole or answer.gap > 1e-4 * rho * ties[: self._count].min():
            result = self.tighten(first, weights, limits)
        if self.whole:
            return replace(result, gap=answer.gap * unit)
        if answer.prices is None or answer.shares is None:
            return result
        return self._rated(result, answer, force, limits, 100 * rho)

    def tighten(self, found: Result, weights: Array, limits: Limits) -> Result:
        """Return an efficient solution that is no worse in any objective (Benson's method)."""
        count, upper = self._count, self._upper(limits)
        reached = (self._levels(found.solution) - self._centre) / self._scale
        upper[:count] = reached[:count]
        upper = np.maximum(upper, reached)
        nothing, ties = np.zeros(len(upper)), self._ties(weights)
        try:
            better = self._solve(Task(nothing, nothing, ties, upper), found.solution)
        except (NumericalError, InfeasibleError):
            if found.answer.gap < 1e-6 and not self.whole:
                return found
            return replace(found, answer=replace(found.answer, status="rough"))
        gain = (self._levels(found.solution) - self._levels(better.solution)) / self._scale
        # On a curved front, the solver's tolerance alone buys about its square root.
        if gain[:count].max() < (1e-9 if self.backend.exact else 1e-4) or gain @ ties <= 0:
            better = replace(better, solution=found.solution)
        return better if found.answer.status == "optimal" else replace(better, answer=found.answer)

    def _rated(
        self, result: Result, answer: Answer, force: Array, limits: Limits, noise: float
    ) -> Result:
        prices, shares = np.asarray(answer.prices), np.asarray(answer.shares)[: self._count]
        held = np.divide(self.scale, force, out=0 * force, where=(shares > noise) & (force > 0))
        rates = np.outer(held, np.where(prices > noise, prices, 0.0) / self._scale)
        capped = np.append(
            ~self._separate & (limits.caps <= limits.bounds), [True] * len(self._extra)
        )
        return replace(result, rates=rates, capped=capped)

    @property
    def owners(self) -> list[int]:
        """The objective that each level belongs to."""
        return [*range(self._count), *self._extra]

    @property
    def _separate(self) -> Array:
        return np.asarray(self.uncertain & bool(self.row))

    def _ties(self, weights: Array) -> Array:
        scaled = weights * self.scale
        return self._padded((scaled / _mean(scaled)).clip(0.03, 30))

    def _padded(self, values: Array) -> Array:
        return np.concatenate([values, np.zeros(len(self._extra))])

    def _upper(self, limits: Limits) -> Array:
        own = np.where(self._separate, limits.bounds, np.minimum(limits.bounds, limits.caps))
        upper = (np.append(own, limits.caps[self._extra]) - self._centre) / self._scale
        return np.where(upper > _FAR, np.inf, upper)

    def _solve(self, task: Task, inside: Solution | None) -> Result:
        """Try ever more forgiving attempts, until one gives an answer that passes the checks."""
        if inside is not None and (self.whole or not self.backend.exact):
            task = replace(task, hint=self.scaling.scaled(inside._point))
        outcomes, fault = [], "stopped without an answer"
        for attempt in range(self.backend.attempts):
            with self._lock:
                answer = self.backend.solve(task, attempt)
            outcomes.append(answer.status)
            if answer.status == "timeout":
                raise NumericalError(
                    f"{self.backend.name} found no solution in {self.settings.time_limit:g} s. "
                    "Give it longer, with Session(problem, time_limit=seconds)."
                )
            if answer.levels.size:
                solution = self.problem._solution(self.scaling.decision(answer.point))
                if not (found := self._fault(solution, answer, task)):
                    return Result(solution, answer)
                fault = f"gave an answer that {found}"
            elif outcomes.count("unbounded") == 2:
                raise UnboundedError("The problem is unbounded. Add constraints.")
        if "infeasible" in outcomes and outcomes[-1] not in ("optimal", "rough"):
            raise InfeasibleError("No decision meets these limits. Loosen them.")
        raise NumericalError(
            f"The problem is numerically hard: in {len(outcomes)} attempts, {self.backend.name} "
            f"{fault}. Loosen a bound or a δ slightly, bound the variables, or remove "
            "constraints that nearly repeat each other."
        )

    def _fault(self, solution: Solution, answer: Answer, task: Task) -> str:
        reached = (self._levels(solution) - self._centre) / self._scale
        slack = checks.TOLERANCE * np.maximum(abs(reached), 1)
        if not (fine := reached <= task.upper + slack).all():
            return f"breaks the limit on {self.problem._names[self.owners[fine.argmin()]]!r}"
        counted = (task.cost > 0) | (task.pull > 0)
        if not (fine := ~counted | (reached <= answer.levels + 10 * slack)).all():
            return f"misstates {self.problem._names[self.owners[fine.argmin()]]!r}"
        return checks.broken(self.problem, solution._point, self.scaling.rows)


def _mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))
