import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from lrnimbus_widgets import NimbusError, data

X = np.array([0.1, 0.3, 0.0, 0.4, 0.2])
PAPER = {
    "EL": (-0.1414, 0.1147),
    "META": (-0.3279, 0.1784),
    "ETN": (-0.2125, 0.0746),
    "INTC": (-0.1199, 0.1842),
    "DIS": (-0.0876, 0.1009),
    "GE": (-0.5337, 0.0625),
    "MSFT": (-0.0765, 0.2247),
}


def since_purchase(prices):
    return (prices.close / prices.open.iloc[0] - 1).to_numpy()


def worst_return(problem, x=X):
    """Return the worst case, once the solver's form of it has been seen to agree."""
    worst = problem.evaluate({"x": x}).worst["return"]
    shares = cp.Variable(len(x), nonneg=True)
    loss, needs = problem.returns.support(-shares)
    assert -cp.Problem(cp.Minimize(loss), [*needs, shares == x]).solve() == pytest.approx(
        worst, abs=1e-6
    )
    return worst


@pytest.fixture
def small():
    dates = pd.bdate_range("2024-01-01", periods=6)
    close = pd.DataFrame({"Z": [1.0, 11, 8, 13, 12, 99], "A": [1.0, 20, 21, 22, 29, 99]}, dates)
    opens = pd.DataFrame({"Z": 10.0, "A": 25.0}, dates)
    return data.Prices(close, opens, close.mul([0.5, 0.5, 0.5, 1, 1, 1], axis=0))


def test_the_box_gives_the_papers_seven_ranges(sp500):
    box = data.return_box(sp500[0], "2018-02-26", "2019-02-22", "best", tickers=list(PAPER))
    assert list(zip(box.lower.round(4), box.upper.round(4), strict=True)) == list(PAPER.values())
    assert (box.nominal == box.upper).all()


@pytest.mark.parametrize(
    ("nominal", "expected"),
    [
        ("mean", [0.1, -0.08]),
        ("median", [0.15, -0.14]),
        ("last", [0.2, 0.16]),
        ("best", [0.3, 0.16]),
        ([0.05, 0.01], [0.05, 0.01]),
        ({"a": 0.01, "Z": 0.05}, [0.05, 0.01]),
        (pd.Series({"A": 0.01, "Z": 0.05}), [0.05, 0.01]),
    ],
)
def test_bought_at_the_first_open_and_valued_at_every_close(small, nominal, expected):
    box = data.return_box(small, "2024-01-02", "2024-01-05", nominal)
    assert box.labels == ("Z", "A")
    assert box.lower == pytest.approx([-0.2, -0.2]) and box.upper == pytest.approx([0.3, 0.16])
    assert box.nominal == pytest.approx(expected)


def test_without_opens_it_is_bought_at_the_first_close(small):
    box = data.return_box(data.Prices(small.close), "2024-01-02", "2024-01-05")
    assert box.lower == pytest.approx([8 / 11 - 1, 0]) and box.upper == pytest.approx(
        [2 / 11, 0.45]
    )


def test_with_dividends_the_open_is_adjusted_too(prices):
    raw = since_purchase(prices)
    total = np.vstack([raw[:30], (1 + raw[30:]) / 0.95 - 1])
    box = data.return_box(prices, dividends=True)
    assert box.lower == pytest.approx(total.min(0)) and box.upper == pytest.approx(total.max(0))
    with pytest.raises(NimbusError, match="Turn dividends off"):
        data.return_box(data.Prices(prices.close), dividends=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("2024-01-05", "2024-01-02"), "Swap them"),
        (("2030-01-01", "2030-02-01"), "between 2024-01-01 and 2024-01-08"),
        (("01/02/2024", None), "not a date"),
        (("2024-01-02", "2024-01-05", "mode"), "Choose from"),
        (("2024-01-02", "2024-01-05", [0.1]), "Give 2"),
        (("2024-01-02", "2024-01-05", {"Z": 0.1}), "no nominal return for A"),
        (("2024-01-02", "2024-01-05", [0.9, 0]), "Z is 0.9"),
    ],
)
def test_bad_arguments(small, arguments, message):
    with pytest.raises(NimbusError, match=message):
        data.return_box(small, *arguments)


def test_the_box_never_shifts_its_columns_or_mends_in_silence(prices):
    prices.close.iloc[50, 1] = np.nan
    with pytest.warns(UserWarning, match="B: no price on 2021-03-15"):
        assert data.return_box(prices).size == 5
    prices.close.iloc[:20, 2] = np.nan
    with pytest.raises(NimbusError, match="C has no price until 2021-02-01"):
        data.return_box(prices)


def test_box_quantile_and_scenarios_against_numpy(prices):
    rows = since_purchase(prices)
    expected = {
        "box": rows.min(0) @ X,
        "quantile": np.quantile(rows, 0.1, axis=0) @ X,
        "scenarios": (rows @ X).min(),
    }
    for name, worst in expected.items():
        problem = data.portfolio(prices, uncertainty=name, coverage=0.8)
        assert worst_return(problem) == pytest.approx(worst)
        assert problem.evaluate({"x": X}).nominal["return"] == pytest.approx(rows.mean(0) @ X)


@pytest.mark.parametrize("gamma", [0, 0.5, 2, 2.7, 5, 50, None])
def test_the_budget_against_a_linear_programme(prices, gamma):
    rows = since_purchase(prices)
    falls = (rows.min(0) - rows.mean(0)) * X
    most = 5**0.5 if gamma is None else gamma
    expected = rows.mean(0) @ X + linprog(falls, [np.ones(5)], [most], bounds=(0, 1)).fun
    problem = data.portfolio(prices, uncertainty="budget", gamma=gamma)
    assert worst_return(problem) == pytest.approx(expected)


@pytest.mark.parametrize("days", [120, 4], ids=["regular", "singular"])
def test_the_ellipsoid_is_so_many_standard_deviations_of_the_portfolio(prices, days):
    path = since_purchase(prices)[:days] @ X
    problem = data.portfolio(prices, uncertainty="ellipsoid", end=prices.close.index[days - 1])
    assert worst_return(problem) == pytest.approx(path.mean() - 1.6448536 * path.std(ddof=1))


def test_an_ellipsoid_around_other_returns_says_so(prices):
    problem = data.portfolio(prices, uncertainty="ellipsoid", nominal="best")
    assert "centred on them" in str(problem.findings[0])


@pytest.mark.parametrize("uncertainty", data.SETS)
@pytest.mark.parametrize("nominal", data.NOMINALS)
def test_the_ranges_are_those_of_the_set(prices, uncertainty, nominal):
    problem = data.portfolio(prices, uncertainty=uncertainty, nominal=nominal, gamma=0.6)
    for row, unit in zip(problem.ranges.itertuples(), np.eye(5), strict=True):
        assert row.lower == pytest.approx(problem.returns.argmax(-unit) @ unit)
        assert row.upper == pytest.approx(problem.returns.argmax(unit) @ unit)
        assert row.lower <= row.nominal <= row.upper
    assert problem.ranges["worst"].to_numpy() == pytest.approx(since_purchase(prices).min(0))


def test_own_returns_outside_the_range_widen_it_and_say_so(prices):
    own = dict(zip("ABCDE", since_purchase(prices).mean(0), strict=True)) | {"B": 3.0}
    problem = data.portfolio(prices, nominal=own)
    assert problem.ranges.loc["B", "upper"] == 3
    assert [(f.ticker, "widened" in f.action) for f in problem.findings] == [("B", True)]
