"""A decision and what comes of it."""

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from ..errors import NimbusError
from .inputs import Array, listing
from .numeric import Point
from .sets import UncertaintySet

if TYPE_CHECKING:
    from .problem import Problem


@dataclass(frozen=True)
class Tradeoff:
    """A limit that holds an objective back.

    Loosening the ``kind`` of limit on ``limit`` by one of its units would improve ``objective``
    by up to ``rate`` of its own units. The rate is a dual value, so it holds for small changes.
    """

    objective: str
    limit: str
    kind: Literal["bound", "delta"]
    rate: float


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A decision, with each objective's values in its own units and direction.

    Attributes
    ----------
    label
        What found it: "NIMBUS", "STOM", "ASF", "GUESS", "start" and so on.
    note
        Anything that the user should know about it, or "".
    tradeoffs
        The limits that held it back, or None where there are no duals, as with integers.
    gap
        With integers, the distance from proven optimality, as a share of the objectives' ranges.
    anchor
        In the robust phase, x*: the nominal solution that δ is measured from.
    """

    problem: "Problem"
    _point: Point
    _costs: Array  # the minimised values: a row for the nominal scenario, a row for the worst case
    label: str = ""
    note: str = ""
    tradeoffs: tuple[Tradeoff, ...] | None = None
    gap: float | None = None
    anchor: "Solution | None" = None
    _delta: Array | None = None

    @property
    def nominal(self) -> pd.Series:
        """Each objective's value in the nominal scenario."""
        return self.problem._shown(self._costs[0])

    @property
    def worst(self) -> pd.Series:
        """Each objective's value in its own worst scenario."""
        return self.problem._shown(self._costs[1])

    @property
    def variables(self) -> dict[str, Array]:
        """Variable name → value."""
        return {name: np.array(self._point[v.id]) for name, v in self.problem.variables.items()}

    @property
    def phase(self) -> Literal["nominal", "robust"]:
        return "nominal" if self.anchor is None else "robust"

    @property
    def delta(self) -> pd.Series | None:
        """In the robust phase, the δ that it keeps to."""
        return None if self._delta is None else self.problem._series(self._delta)

    @property
    def price(self) -> pd.Series:
        """What it gives up against x* in the nominal scenario; negative where it is better.

        This definition is ours, not the paper's. In the nominal phase the price is zero.
        """
        return self.problem._series(self._costs[0] - (self.anchor or self)._costs[0])

    @property
    def gain(self) -> pd.Series:
        """What it wins against x* in the worst case; negative where it is worse.

        This definition is ours, not the paper's. In the nominal phase the gain is zero.
        """
        return self.problem._series((self.anchor or self)._costs[1] - self._costs[1])

    @property
    def scenarios(self) -> dict[str, dict[UncertaintySet, Array]]:
        """Objective name → set → the ξ that attains that objective's worst case."""
        return {
            name: {xi: found[0].copy() for xi, found in cost.worst_case(self._point).items()}
            for name, cost in zip(self.problem._names, self.problem._costs, strict=True)
        }

    def worst_case(self, objective: str) -> pd.DataFrame:
        """Tabulate an objective's worst scenario, the most harmful input first.

        ``harm`` is how much an input's move from ``nominal`` to ``worst`` worsens the objective.
        Under ``abs`` or ``maximum``, it is measured on the branch that is worst. ``set`` is the
        position of the input's set in ``problem.sets``.
        """
        names = self.problem._names
        if objective not in names:
            raise NimbusError(f"There is no objective {objective!r}. Use {listing(names)}.")
        found = self.problem._costs[names.index(objective)].worst_case(self._point)
        rows = [
            (xi.label(i), self.problem.sets.index(xi), xi.typical[i], scenario[i], harm[i] + 0.0)
            for xi, (scenario, harm) in found.items()
            for i in range(xi.size)
        ]
        table = pd.DataFrame(rows, columns=["input", "set", "nominal", "worst", "harm"])
        return table.set_index("input").sort_values("harm", ascending=False, kind="stable")

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the objectives, with δ, price and gain in the robust phase."""
        columns = {"nominal": self.nominal, "worst": self.worst}
        if self.anchor is not None:
            columns |= {"delta": self.delta, "price": self.price, "gain": self.gain}
        return pd.DataFrame(columns)

    def __deepcopy__(self, memo: dict[int, object]) -> "Solution":
        """Nothing in a solution can change, so it is its own copy, and `select` still takes it."""
        return self

    def __repr__(self) -> str:
        return f"Solution, {self.phase} phase\n{self.to_frame()}\n{self.note}".rstrip()

    def _repr_html_(self) -> str:
        decision = pd.concat(entries(self).values())
        shown = decision[decision.abs() > 1e-6 * decision.abs().max()]
        shown = shown.sort_values(key=abs, ascending=False).to_frame("value").T
        return str(
            f"<p><b>Solution</b>, {self.phase} phase. {escape(self.note)}</p>"
            + self.to_frame().to_html(float_format="{:.5g}".format)
            + shown.to_html(float_format="{:.4g}".format, max_cols=16)
        )


def entries(solution: Solution) -> dict[str, pd.Series]:
    """Return each variable as a flat Series, under the labels of its entries."""
    tables = {}
    for name, value in solution.variables.items():
        labels = solution.problem.labels.get(name) or [
            f"{name}[{', '.join(map(str, at))}]" if at else name for at in np.ndindex(value.shape)
        ]
        tables[name] = pd.Series(value.ravel(), index=list(labels))
    return tables
