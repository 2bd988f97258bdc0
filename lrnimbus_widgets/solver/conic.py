"""Any convex programme in any cvxpy solver, compiled once with parameters."""

from collections.abc import Sequence
from typing import Any

import cvxpy as cp
import numpy as np

from ..errors import NimbusError
from ..model.inputs import listing
from ..model.numeric import dense
from .task import Answer, Task

# Limits at the current values leave no interior, which interior-point methods need. So later
# attempts let the limits stretch at a high price, or widen them by less than the checks allow.
# Each is: the price of stretching (0 for none), the slack, and whether a rough answer will do.
_ATTEMPTS = (
    (0.0, 0.0, False),
    (1e4, 0.0, False),
    (0.0, 1e-8, False),
    (1e3, 1e-7, False),
    (0.0, 3e-7, False),
    (1e5, 1e-7, True),
    (0.0, 3e-7, True),
)


class Conic:
    """A mask on each row switches it off, since a parameter cannot be infinite."""

    attempts = len(_ATTEMPTS)
    exact = False

    def __init__(
        self,
        constraints: Sequence[cp.Constraint],
        levels: cp.Variable,
        variables: Sequence[cp.Variable],
        time_limit: float,
        solver: str | None,
    ) -> None:
        self._levels, self._variables, self._time_limit = levels, variables, time_limit
        self._vectors = [cp.Parameter(levels.size) for _ in range(7)]
        pull, active, offset, cost, limited, stretch, upper = self._vectors
        self._penalty = cp.Parameter()
        alpha, excess = cp.Variable(), cp.Variable(nonneg=True)
        self._maximum = cp.multiply(pull, levels) - active * alpha <= offset
        self._limits = cp.multiply(limited, levels) - stretch * excess <= upper
        self._problem = cp.Problem(
            cp.Minimize(alpha + cost @ levels + self._penalty * excess),
            [*constraints, self._maximum, self._limits],
        )
        self._whole = self._problem.is_mixed_integer()
        self.name = solver or ("" if self._whole else "CLARABEL")
        for parameter in (*self._vectors, self._penalty):
            parameter.value = np.ones(parameter.shape)
        try:
            self.name = self._problem.get_problem_data(self.name or None)[1].solver.name()
        except cp.SolverError:
            raise self._unable(solver) from None

    def _unable(self, solver: str | None) -> NimbusError:
        if solver is None:
            return NimbusError(
                "This problem has both integer variables and curved terms, and no installed "
                "solver takes both. Install the free SCIP with: pip install PySCIPOpt"
            )
        free = "HIGHS, or SCIP (pip install PySCIPOpt)" if self._whole else "CLARABEL"
        return NimbusError(
            f"{solver} cannot solve this kind of problem. Leave solver= out, or give {free}."
        )

    def solve(self, task: Task, attempt: int) -> Answer:
        penalty, slack, rough = _ATTEMPTS[attempt]
        active, limited = task.pull > 0, np.isfinite(task.upper)
        offset = np.where(active, task.pull * task.reference, 1.0)
        if not active.any():
            active[0], offset[0] = True, 0.0  # this row now reads α ≥ 0
        upper = np.where(limited, task.upper + slack, 1.0)
        values = task.pull, active, offset, task.cost, limited, limited * bool(penalty), upper
        for parameter, value in zip(self._vectors, values, strict=True):
            parameter.value = np.asarray(value, dtype=float)
        self._penalty.value = penalty or 1.0
        options = _options(self.name, rough, self._time_limit if self._whole else np.inf)
        try:
            raw, found = run(self._problem, self.name, options)
        except cp.SolverError:
            return Answer("failed")
        return self._answer(raw, found, rough)

    def _answer(self, raw: Any, found: Any, rough: bool) -> Answer:
        if "unbounded" in found.status:
            return Answer("unbounded")
        if "infeasible" in found.status:
            return Answer("infeasible")
        if found.primal_vars.get(self._levels.id) is None or "error" in found.status:
            return Answer("timeout" if self._whole and found.status == cp.USER_LIMIT else "failed")
        point = {v.id: dense(found.primal_vars[v.id]).reshape(v.shape) for v in self._variables}
        levels = dense(found.primal_vars[self._levels.id])
        proven = found.status == cp.OPTIMAL
        if self._whole:
            gap = 0.0 if proven else np.inf
            return Answer("optimal" if proven else "stopped", point, levels, gap=gap)
        gap = np.inf
        if self.name == "CLARABEL":
            # Its "inaccurate" means within the reduced tolerances, which are still tight.
            proven |= found.status == cp.OPTIMAL_INACCURATE and not rough
            gap = abs(raw.obj_val - raw.obj_val_dual)
        if not (proven or rough):
            return Answer("failed")
        prices, shares = (found.dual_vars.get(row.id) for row in (self._limits, self._maximum))
        return Answer("optimal" if proven else "rough", point, levels, prices, shares, gap)


def run(problem: cp.Problem, solver: str, options: dict[str, Any]) -> tuple[Any, Any]:
    """Return the solver's own result and cvxpy's, leaving the user's variables untouched."""
    data, chain, inverse = problem.get_problem_data(solver, solver_opts=dict(options))
    raw = chain.solve_via_data(problem, data, solver_opts=dict(options))
    return raw, chain.invert(raw, inverse)


def installed(solver: object) -> str:
    """Return the name of an installed solver, as cvxpy spells it."""
    if (name := str(solver).upper()) not in cp.installed_solvers():
        raise NimbusError(
            f"The solver {solver!r} is not installed. Install it, or leave solver= out to use the "
            f"free HIGHS and CLARABEL. Installed: {listing(cp.installed_solvers(), False)}."
        )
    return name


def _options(solver: str, rough: bool, seconds: float) -> dict[str, Any]:
    if solver == "CLARABEL":
        aim, enough = (1e-9, 1e-5) if rough else (1e-10, 1e-7)
        return {
            **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), aim),
            **dict.fromkeys(("reduced_tol_gap_abs", "reduced_tol_gap_rel"), enough),
            "reduced_tol_feas": enough,
        }
    if solver in ("SCS", "OSQP"):
        aim = 1e-7 if rough else 1e-9
        return {
            "eps_abs": aim,
            "eps_rel": aim,
            "max_iters" if solver == "SCS" else "max_iter": 10**5,
        }
    if not np.isfinite(seconds):
        return {}
    limits: dict[str, dict[str, Any]] = {
        "SCIP": {"scip_params": {"limits/time": seconds, "numerics/feastol": 1e-7}},
        "SCIPY": {"scipy_options": {"time_limit": seconds, "mip_rel_gap": 1e-7}},
        "HIGHS": {"time_limit": seconds, "mip_rel_gap": 1e-7},
        "GUROBI": {"TimeLimit": seconds, "MIPGap": 1e-7},
    }
    return limits.get(solver, {})
