"""Time a robust `classify`, checks included, against (8) rebuilt by hand in cvxpy.

Run: python benchmarks/steps.py [FOLDER]

FOLDER holds prices.csv.gz, with real prices. Without it, only the made-up boxes are timed. Both
sides take each step of one random walk in turn, and must reach the same optimal value.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cvxpy as cp
import numpy as np
import workload
from workload import MARKET_RATE, Assets, Request, timed

import lrnimbus_widgets as lrn

Model = Callable[[cp.Variable], tuple[list, list]]  # x → the nominal and the worst minimised values


def box(assets: Assets, x: cp.Variable) -> tuple[list, list]:
    typical, swing = assets.typical @ x, assets.swing @ cp.abs(x)
    risk, scores = cp.abs(1 - typical / MARKET_RATE), [-assets.esg @ x, -assets.ratio @ x]
    return [-typical, risk, *scores], [swing - typical, risk + swing / MARKET_RATE, *scores]


def ellipsoid(returns: object, factor: np.ndarray, x: cp.Variable) -> tuple[list, list]:
    typical, volatility = returns.center @ x, cp.norm(factor @ x)
    swing = returns.radius * cp.norm(returns.factor @ x)
    return [-typical, volatility], [swing - typical, volatility]


def by_hand(model: Model, size: int, asked: Request, weights: np.ndarray, caps: np.ndarray) -> list:
    x = cp.Variable(size, nonneg=True)
    nominal, worst = model(x)
    terms = [weights[i] * (worst[i] - asked.aims[i]) for i in np.flatnonzero(asked.improving)]
    rules = [cp.sum(x) == 1, cp.hstack(worst) <= asked.bounds, cp.hstack(nominal) <= caps]
    cp.Problem(
        cp.Minimize(cp.max(cp.hstack(terms)) + 1e-6 * weights @ cp.hstack(worst)), rules
    ).solve()
    return [value.value for value in worst]


def compare(problem: lrn.Problem, model: Model, steps: int) -> tuple[list[float], list[float]]:
    session, random = lrn.Session(problem), np.random.default_rng(0)
    delta = workload.tolerances(session)
    caps = workload.steered(session.current) + list(delta.values())
    session.robustify(delta)
    weights, ours, theirs = session.weights.to_numpy(), [], []
    for _ in range(steps):
        asked = workload.request(session, random)
        seconds, expected = timed(by_hand, model, problem.variables["x"].size, asked, weights, caps)
        theirs.append(seconds)
        seconds, solution = timed(session.classify, asked.classes)
        ours.append(seconds)
        shortfalls = weights * ([workload.steered(solution), expected] - asked.aims)
        np.testing.assert_allclose(*shortfalls[:, asked.improving].max(axis=1), atol=1e-4)
    return ours, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--steps", type=int, default=31)
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the comparison judges that
    print(f"{f'median of {options.steps} steps':44}{'classify':>12}{'by hand':>13}")
    for size, target in ((7, 3), (500, 5), (5000, 8)):
        assets = Assets(size)
        times = compare(assets.boxed(), partial(box, assets), options.steps)
        workload.report(f"box, {size:,} assets", *times, target)
    if options.folder:
        prices = lrn.data.read_prices(options.folder / "prices.csv.gz")
        problem = lrn.data.portfolio(
            prices, objectives=["return", "volatility"], uncertainty="ellipsoid"
        )
        daily = prices.close[list(problem.tickers)].pct_change().to_numpy()[1:]
        factor = np.linalg.qr(daily - daily.mean(axis=0), mode="r") * np.sqrt(
            252 / (len(daily) - 1)
        )
        times = compare(problem, partial(ellipsoid, problem.returns, factor), options.steps)
        workload.report(f"ellipsoid and volatility, {len(problem.tickers)} stocks", *times, 1.5)


if __name__ == "__main__":
    main()
