"""Every set, objective and cap through both phases, and through a saved file."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import lrnimbus_widgets as lrn
from lrnimbus_widgets import data

ANSWERS = {
    "end": "2021-03-26",
    "better": {"sustainability": "higher", "carbon": "lower"},
    "holdings": {"A": 3, "C": 1},
}


def decide(problem, folder):
    """Take a step in each phase, check what each promises, and return the reopened session."""
    session = lrn.Session(problem)
    first, other, *rest = problem.objectives
    start, span = session.current.nominal, (session.nadir - session.ideal).abs()
    classes = {first: lrn.Improve(), other: lrn.WorsenTo((start + session.nadir)[other] / 2)}
    anchor = session.classify(classes | dict.fromkeys(rest, lrn.Free()))
    assert anchor.nominal["return"] > start["return"]

    robust = session.robustify(dict(span / 5))
    sign = pd.Series(
        {n: 1 if isinstance(o, lrn.Maximize) else -1 for n, o in problem.objectives.items()}
    )
    assert (sign * (anchor.nominal - robust.nominal) <= span * (0.2 + 1e-5)).all()
    assert robust.worst["return"] >= anchor.worst["return"] - 1e-6
    furthest = ((robust.worst - session.ideal).abs() / span).idxmax()
    last = session.classify(dict.fromkeys(span.index, lrn.Free()) | {furthest: lrn.Improve()})
    assert last.worst[furthest] == pytest.approx(session.ideal[furthest], abs=span[furthest] / 100)

    session.save(folder / "decision.json")
    again = lrn.Session.load(folder / "decision.json")
    assert (again.phase, again.problem.settings) == ("robust", problem.settings)
    for ours, theirs in zip(again.solutions, session.solutions, strict=True):
        pd.testing.assert_frame_equal(ours.to_frame(), theirs.to_frame())
    assert again.problem.check(again.current).verdict == problem.check(last).verdict
    return again


def shares_in(session):
    return np.array([solution.variables["x"] for solution in session.solutions])


@pytest.mark.parametrize("other", ["volatility", "CVaR", "concentration", "largest holding"])
def test_each_measure_of_risk(prices, other, tmp_path):
    problem = data.portfolio(prices, objectives=["return", other], **ANSWERS)
    assert shares_in(decide(problem, tmp_path)).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("uncertainty", data.SETS)
def test_each_set_with_every_objective_and_both_caps(prices, scores, uncertainty, tmp_path):
    names = ["return", "volatility", *data.objectives_for(prices, scores)]
    caps = {"max_weight": 0.45, "max_sector": 0.6}
    problem = data.portfolio(
        prices, scores, objectives=names, uncertainty=uncertainty, **caps, **ANSWERS
    )
    assert set(problem.objectives) == {*data.OBJECTIVES, "carbon"}
    shares = pd.DataFrame(shares_in(decide(problem, tmp_path)).T, scores.index)
    assert shares.max().max() <= 0.45 + 1e-6
    assert shares.groupby(scores["sector"]).sum().max().max() <= 0.6 + 1e-6


@pytest.mark.parametrize("uncertainty", ["box", "quantile", "budget", "scenarios"])
def test_at_most_two_holdings(prices, scores, uncertainty, tmp_path):
    problem = data.portfolio(
        prices,
        scores,
        objectives=["return", "sustainability"],
        uncertainty=uncertainty,
        max_holdings=2,
        max_weight=0.7,
        **ANSWERS,
    )
    session = decide(problem, tmp_path)
    assert ((shares_in(session) > 1e-6).sum(axis=1) == 2).all()
    session.select(0)
    pairs = combinations(scores["esg_score"], 2)
    best = max(0.7 * max(pair) + 0.3 * min(pair) for pair in pairs)
    assert session.ideal["sustainability"] == pytest.approx(best)


@pytest.fixture(scope="module")
def real(shared_data):
    """The 399 stocks as a user reads them, and the paper's returns by pandas alone."""
    folder = shared_data / "sp500"
    prices = data.read_prices([folder / "prices.csv.gz", folder / "index.csv"])
    rows = pd.read_csv(folder / "prices.csv.gz").query("'2018-02-26' <= date <= '2019-02-22'")
    table = rows.pivot(index="date", columns="ticker")
    returns = table["close"] / table["open"].iloc[0] - 1
    window = data.Settings(start="2018-02-26", end="2019-02-22", max_weight=0.1, max_sector=0.3)
    return prices, data.read_scores(folder / "fundamentals.csv"), window, returns


def most(gain, sectors, floors=()):
    """The largest gain under the caps of `real`, and floors on other gains, by SciPy."""
    members = pd.get_dummies(sectors).to_numpy(float).T
    rows = np.vstack([members, *(-row for row, _ in floors)])
    limits = [0.3] * len(members) + [-floor for _, floor in floors]
    return -linprog(-gain, rows, limits, [np.ones(len(gain))], [1], (0, 0.1)).fun


def test_the_whole_index_with_the_papers_objectives(real, tmp_path):
    prices, scores, window, returns = real
    problem = data.portfolio(
        prices,
        scores,
        window,
        objectives=["return", "risk", "sustainability", "liquidity"],
        market_rate=0.08,
        better={"sustainability": "higher"},
        missing_scores="drop stock",
    )
    tickers = list(problem.tickers)
    left_out = {found.ticker for found in problem.findings if found.action == "left out"}
    assert len(left_out) + len(tickers) == 399 and len(tickers) >= 301
    returns, scores = returns[tickers], scores.loc[tickers]
    gains = {
        "return": returns.mean(),
        "sustainability": scores["esg_score"],
        "liquidity": scores.filter(regex=r"ratio_\d").ffill(axis=1).iloc[:, -1],
    }

    session = decide(problem, tmp_path)
    x = session.current.variables["x"]
    assert session.current.worst["return"] == pytest.approx(returns.min() @ x)
    ends = np.array([returns.min() @ x, returns.max() @ x])
    assert session.current.worst["risk"] == pytest.approx(abs(1 - ends / 0.08).max())

    anchor = session.current.anchor
    delta = {"return": 0.05, "risk": np.inf, "sustainability": 3, "liquidity": 0.5}
    session.robustify(delta)
    floors = [(gain, anchor.nominal[name] - delta[name]) for name, gain in gains.items()]
    safest = most(returns.min(), scores["sector"], floors)
    assert session.ideal["return"] == pytest.approx(safest, abs=1e-6)
    assert safest > anchor.worst["return"]

    session.select(anchor)
    for name, gain in gains.items():
        assert session.ideal[name] == pytest.approx(most(gain, scores["sector"]), rel=1e-6)


def test_all_399_stocks_with_a_singular_ellipsoid(real, tmp_path):
    prices, scores, window, returns = real
    problem = data.portfolio(prices, scores, window, uncertainty="ellipsoid")
    assert returns.shape == (250, 399) and len(problem.tickers) == 399
    session = decide(problem, tmp_path)
    x = pd.Series(session.current.variables["x"], problem.tickers)
    path, daily = returns @ x, (1 + returns).pct_change().dropna() @ x
    assert session.current.worst["return"] == pytest.approx(path.mean() - 1.6448536 * path.std())
    assert session.current.worst["volatility"] == pytest.approx(daily.std() * 252**0.5)
    assert x.max() <= 0.1 + 1e-6 and x.groupby(scores["sector"]).sum().max() <= 0.3 + 1e-6
