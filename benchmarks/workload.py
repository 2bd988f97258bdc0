"""Made-up portfolios and classifications, for the solver's benchmarks."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

import lrnimbus_widgets as lrn

MARKET_RATE = 0.08


class Assets:
    """Random figures, of about the sizes in the paper."""

    def __init__(self, count: int) -> None:
        random = np.random.default_rng(count)
        self.typical = random.uniform(0.0, 0.25, count)
        self.swing = self.typical * random.uniform(0.5, 1.5, count) + random.uniform(0, 0.1, count)
        self.esg = random.uniform(40, 90, count)
        self.ratio = random.uniform(0.3, 3, count)

    def boxed(self) -> lrn.Problem:
        """Problem (28) of the paper."""
        x = cp.Variable(len(self.esg), nonneg=True, name="x")
        r = lrn.Box(self.typical - self.swing, self.typical + self.swing)
        goals = {
            "return": lrn.Maximize(r @ x),
            "risk": lrn.Minimize(abs(1 - r @ x / MARKET_RATE)),
            "sustainability": lrn.Maximize(self.esg @ x),
            "liquidity": lrn.Maximize(self.ratio @ x),
        }
        return lrn.Problem(goals, [cp.sum(x) == 1])


@dataclass
class Request:
    """A classification, and what it means in values that are minimised."""

    classes: dict[str, Any]
    improving: np.ndarray
    aims: np.ndarray
    bounds: np.ndarray


def signs(problem: lrn.Problem) -> np.ndarray:
    return np.array([objective.sign for objective in problem.objectives.values()])


def steered(solution: lrn.Solution) -> np.ndarray:
    """Return the minimised values of the solution's phase."""
    values = solution.worst if solution.phase == "robust" else solution.nominal
    return signs(solution.problem) * values.to_numpy()


def request(session: lrn.Session, random: np.random.Generator) -> Request:
    """Improve one objective, improve one to a level, and let the others worsen to bounds.

    Each call picks other objectives and levels, so that no solve starts at its own answer.
    """
    sign, now = signs(session.problem), steered(session.current)
    ideal, nadir = sign * session.ideal.to_numpy(), sign * session.nadir.to_numpy()
    room = (now - ideal) / (nadir - ideal)
    order = np.argsort(-room * random.uniform(0.3, 1, len(now)))
    improving = np.isin(np.arange(len(now)), order[: len(now) // 2])
    aims = now - random.uniform(0.3, 0.8, len(now)) * (now - ideal)
    aims[order[0]] = ideal[order[0]]
    bounds = now + ~improving * random.uniform(0.05, 0.2, len(now)) * (nadir - ideal)
    names = list(session.problem.objectives)
    classes = {
        name: lrn.ImproveTo(sign[i] * aims[i])
        if improving[i]
        else lrn.WorsenTo(sign[i] * bounds[i])
        for i, name in enumerate(names)
    }
    return Request(classes | {names[order[0]]: lrn.Improve()}, improving, aims, bounds)


def tolerances(session: lrn.Session) -> dict[str, float]:
    """Return a δ of a fifth of each objective's range."""
    return dict(0.2 * abs(session.nadir - session.ideal))


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """Return the processor time, which other work on the machine affects less, and the result."""
    start = time.process_time()
    result = call(*arguments)
    return time.process_time() - start, result


def report(what: str, ours: list[float], theirs: list[float], target: float) -> None:
    one, other = np.median(ours), np.median(theirs)
    verdict = "meets" if other >= target * one else "MISSES"
    print(
        f"{what:44}{one * 1e3:9.2f} ms{other * 1e3:10.1f} ms{other / one:7.1f}×"
        f"  {verdict} {target:g}×",
        flush=True,
    )
