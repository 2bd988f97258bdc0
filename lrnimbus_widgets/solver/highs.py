"""Linear and integer programmes, kept in HiGHS so that each solve starts from the last one."""

from collections.abc import Sequence
from typing import Any

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from ..model.inputs import Array
from .task import Answer, Task

Status = highspy.HighsModelStatus

# Each attempt's slack on the limits, and its tolerance. All but the first start from scratch.
_ATTEMPTS = ((0.0, 1e-9), (1e-9, 1e-9), (1e-7, 1e-7))


class NotLinear(Exception):
    """The programme cannot be handed to HiGHS as columns and rows."""


class Highs:
    """cvxpy lays the programme out once. A task then changes a few bounds, costs and entries."""

    name = "HIGHS"
    attempts = len(_ATTEMPTS)
    exact = True

    def __init__(
        self,
        constraints: Sequence[cp.Constraint],
        levels: cp.Variable,
        variables: Sequence[cp.Variable],
        time_limit: float,
    ) -> None:
        try:
            data = cp.Problem(cp.Minimize(cp.sum(levels)), constraints).get_problem_data("HIGHS")[0]
            starts = data["param_prob"].var_id_to_col
            self._columns = {v.id: (starts[v.id], v) for v in variables}
        except (cp.SolverError, KeyError):
            raise NotLinear from None
        self._levels = np.arange(levels.size, dtype=np.int32) + starts[levels.id]
        self._highs = highspy.Highs()
        self._set(output_flag=False, mip_rel_gap=0.0, mip_abs_gap=1e-6, small_matrix_value=1e-12)
        self._time_limit = time_limit
        self._whole = np.array([*data["bool_vars_idx"], *data["int_vars_idx"]], dtype=np.int32)
        self._floor, self._ceiling = self._load(data)
        self._alpha = self._highs.getNumCol() - 1
        self._rows = self._highs.getNumRow() - levels.size + np.arange(levels.size)
        self._pull = np.ones(levels.size)
        self._attempt = -1

    def _load(self, data: dict[str, Any]) -> tuple[Array, Array]:
        """Load the rows, then the column α and a row tᵢ − α/pullᵢ ≤ referenceᵢ for each level."""
        matrix, high = sparse.csr_matrix(data["A"]), np.array(data["b"], dtype=float)
        matrix.eliminate_zeros()
        low = np.where(np.arange(len(high)) < data["dims"].zero, high, -np.inf)
        size, count = matrix.shape[1], len(self._levels)
        lower, upper = (
            np.full(size, default) if data.get(key) is None else np.array(data[key], dtype=float)
            for key, default in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
        )
        flags = data["bool_vars_idx"]
        lower[flags], upper[flags] = lower[flags].clip(min=0), upper[flags].clip(max=1)

        # A row with one entry is a bound, which costs the simplex method nothing.
        single = np.diff(matrix.indptr) == 1
        entry = matrix.indptr[:-1][single]
        column, factor = matrix.indices[entry], matrix.data[entry]
        ends = np.sort([low[single] / factor, high[single] / factor], axis=0)
        np.maximum.at(lower, column, ends[0])
        np.minimum.at(upper, column, ends[1])
        upper = np.where(np.isclose(lower, upper, rtol=1e-12, atol=0), lower, upper)

        pick = sparse.csr_matrix((np.ones(count), (range(count), self._levels)), (count, size))
        rows = sparse.bmat([[matrix[~single], None], [pick, -np.ones((count, 1))]], "csr")
        free = np.full(count, np.inf)
        self._highs.addVars(size + 1, np.append(lower, 0), np.append(upper, 0))
        self._highs.changeColCost(size, 1.0)
        self._highs.addRows(
            rows.shape[0],
            np.append(low[~single], -free),
            np.append(high[~single], free),
            rows.nnz,
            rows.indptr[:-1],
            rows.indices,
            rows.data,
        )
        if count := len(self._whole):
            self._highs.changeColsIntegrality(count, self._whole, np.ones(count, dtype=np.uint8))
        return lower[self._levels], upper[self._levels]

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def solve(self, task: Task, attempt: int) -> Answer:
        highs, (slack, tolerance) = self._highs, _ATTEMPTS[attempt]
        if attempt != self._attempt:
            self._attempt = attempt
            self._set(
                primal_feasibility_tolerance=tolerance,
                dual_feasibility_tolerance=tolerance,
                mip_feasibility_tolerance=10 * tolerance,
                presolve="off" if attempt == 1 else "choose",
            )
        if attempt:
            highs.clearSolver()
        self._pose(task, slack)
        if self._whole.size:
            self._set(time_limit=self._time_limit)
            if task.hint is not None:
                self._start_from(task)
        highs.run()
        return self._answer()

    def _pose(self, task: Task, slack: float) -> None:
        highs, count = self._highs, len(self._levels)
        for i, (row, pull) in enumerate(zip(self._rows.tolist(), task.pull.tolist(), strict=True)):
            if pull and pull != self._pull[i]:
                highs.changeCoeff(row, self._alpha, -1 / pull)
                self._pull[i] = pull
            highs.changeRowBounds(row, -np.inf, task.reference[i] if pull else np.inf)
        room = np.inf if task.pull.any() else 0.0
        highs.changeColBounds(self._alpha, -room, room)
        highs.changeColsCost(count, self._levels, task.cost)
        upper = np.minimum(task.upper + slack, self._ceiling)
        highs.changeColsBounds(count, self._levels, self._floor, upper)

    def _start_from(self, task: Task) -> None:
        values = np.zeros(self._alpha)
        known = np.zeros(self._alpha, dtype=bool)
        for key, value in (task.hint or {}).items():
            if key in self._columns:
                at = slice(start := self._columns[key][0], start + value.size)
                values[at], known[at] = value.ravel(order="F"), True
        columns = self._whole[known[self._whole]]
        self._highs.setSolution(len(columns), columns, values[columns])

    def _answer(self) -> Answer:
        highs, whole = self._highs, bool(self._whole.size)
        status = highs.getModelStatus()
        if status == Status.kInfeasible:
            return Answer("infeasible")
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            return Answer("unbounded")
        if status not in (Status.kOptimal, Status.kTimeLimit):
            return Answer("failed")
        solution = highs.getSolution()
        if status == Status.kTimeLimit and highs.getInfo().primal_solution_status != 2:
            return Answer("timeout")
        values = np.array(solution.col_value)
        point = {
            key: values[start : start + variable.size].reshape(variable.shape, order="F")
            for key, (start, variable) in self._columns.items()
        }
        levels = values[self._levels]
        if whole:
            info = highs.getInfo()
            gap = max(info.objective_function_value - info.mip_dual_bound, 0.0)
            return Answer(
                "optimal" if status == Status.kOptimal else "stopped", point, levels, gap=gap
            )
        prices = -np.array(solution.col_dual[self._levels[0] : self._levels[-1] + 1])
        shares = -np.array(solution.row_dual[self._rows[0] :]) / self._pull
        return Answer("optimal", point, levels, prices, shares)
