"""One compiled programme for a whole phase: payoff table, (29), (6), (8) and the variants."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np

from ..errors import InfeasibleError, NumericalError
from ..model import Problem, Solution
from ..model.inputs import Array
from .attempts import Attempts
from .cones import Clarabel
from .general import General
from .highs import Highs
from .layout import Layout, Unfit, compiling
from .levels import FAR, Levels
from .probes import Probes
from .scaling import Scaling
from .task import Answer, Backend, Task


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
    capped: list[bool] | None = None
    gap: float | None = None


class Programme:
    """The feasible set and the `Levels` of (4), or of (7) if ``robust``, loaded in a solver.

    ``scale`` is the usual range of each objective.
    """

    def __init__(self, problem: Problem, robust: bool, probes: Probes, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.scaling, self.levels = Scaling(problem, probes), Levels(problem, robust, probes)
        self.scale = self.levels.scale[: self.levels.count]
        self.uncertain = np.array([bool(cost.sets) for cost in problem._costs])
        with compiling():
            self.backend = backend = self._compile()
        self.whole = backend.whole
        self._attempts = Attempts(problem, backend, self.scaling, self.levels, settings.time_limit)

    def _compile(self) -> Backend:
        levels = cp.Variable(len(self.levels.owners))
        constraints = [rule for rules in self.scaling.constraints() for rule in rules]
        constraints += self.levels.above(levels, self.scaling)
        used = {variable.id for rule in constraints for variable in rule.variables()}
        variables = [variable for variable in self.scaling.variables if variable.id in used]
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
        scaled = self.levels.padded(cost * self.scale)
        upper, nothing = self.levels.upper(limits.bounds, limits.caps), np.zeros(len(scaled))
        return self._solve(nothing, nothing, scaled / (scaled.max() or 1.0), upper, limits.inside)

    def achieve(self, pull: Array, reference: Array, weights: Array, limits: Limits) -> Result:
        """Minimise maxᵢ pullᵢ (fᵢ − referenceᵢ) + ρ Σ weightsᵢ fᵢ, to an efficient solution."""
        levels = self.levels
        force, aim, unit = self._maximum(pull, reference)
        rho = 1e-6 if self.backend.exact else 1e-4
        ties, upper = self._ties(weights), levels.upper(limits.bounds, limits.caps)
        result = self._solve(force, aim, rho * ties, upper, limits.inside)
        answer = result.answer

        # A better point would lower the sum in the objective, which a small gap rules out.
        if self.whole or answer.gap > 1e-4 * rho * ties[: levels.count].min():
            result = self._tighten(result, ties, upper)
        if self.whole:
            return Result(result.solution, result.answer, gap=answer.gap * unit)
        if answer.prices is None or answer.shares is None:
            return result
        binding = (answer.shares > 100 * rho) & (force > 0)
        held = (binding * levels.scale / np.where(binding, force, 1.0))[: levels.count]
        prices = np.where(answer.prices > 100 * rho, answer.prices, 0.0) / levels.scale
        capped = levels.capped(limits.bounds, limits.caps)
        return Result(result.solution, result.answer, held[:, None] * prices, capped)

    def tighten(self, found: Result, weights: Array, limits: Limits) -> Result:
        """Return an efficient solution that is no worse in any objective (Benson's method)."""
        upper = self.levels.upper(limits.bounds, limits.caps)
        return self._tighten(found, self._ties(weights), upper)

    def _tighten(self, found: Result, ties: Array, upper: Array) -> Result:
        count, reached = self.levels.count, self.levels.at(found.solution)
        upper, nothing = np.maximum(upper, reached), np.zeros(len(upper))
        upper[:count] = reached[:count]
        try:
            better = self._solve(nothing, nothing, ties, upper, found.solution, found.solution)
        except (NumericalError, InfeasibleError):
            if found.answer.gap < 1e-6 and not self.whole:
                return found
            status = found.answer.status if found.answer.status == "stopped" else "rough"
            return replace(found, answer=replace(found.answer, status=status))
        gain = reached - self.levels.at(better.solution)
        # On a curved front, the solver's tolerance alone buys about its square root.
        same = gain[:count].max() < (1e-9 if self.backend.exact else 1e-4) or gain @ ties <= 0
        answer = better.answer if found.answer.status == "optimal" else found.answer
        return Result(found.solution if same else better.solution, answer)

    def _maximum(self, pull: Array, reference: Array) -> tuple[Array, Array, float]:
        """Return the maximum's weights and reference in the levels' units, and its own unit."""
        levels = self.levels
        largest = pull.max()
        force = levels.padded(pull / largest * self.scale)
        active = force > 0
        force = np.maximum(force, 1e-9 * force.max())
        unit = _mean(force[active])
        force /= unit
        aim = np.where(active, (levels.padded(reference) - levels.centre) / levels.scale, 0.0)
        # Adding one constant to every term of the maximum keeps it near zero.
        terms = force * aim
        aim = (terms - terms[active].min()) / force
        active &= aim <= FAR
        return force * active, np.where(active, aim, 0.0), unit * float(largest)

    def _ties(self, weights: Array) -> Array:
        """Return the weights of the sum that breaks ties, none so small that it would be lost."""
        scaled = np.maximum(weights / weights.max() * self.scale, 1e-300)
        return self.levels.padded(np.minimum(np.maximum(scaled / _mean(scaled), 0.03), 30))

    def _solve(
        self,
        pull: Array,
        reference: Array,
        cost: Array,
        upper: Array,
        inside: Solution | None,
        rival: Solution | None = None,
    ) -> Result:
        hint = None
        if inside is not None and (self.whole or not self.backend.exact):
            hint = self.scaling.scaled(inside._point)
        return Result(*self._attempts.solve(Task(pull, reference, cost, upper, hint), rival))


def _mean(values: Array) -> float:
    """Return the geometric mean."""
    return math.exp(sum(map(math.log, values.tolist())) / len(values))
