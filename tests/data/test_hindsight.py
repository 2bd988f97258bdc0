import numpy as np
import pandas as pd
import pytest

from lrnimbus_widgets import NimbusError, data

X = np.array([0.1, 0.3, 0.0, 0.4, 0.2])
END = "2021-03-26"  # the 60th day of 120


def check(prices, x=X, end=None, **settings):
    problem = data.portfolio(prices, end=END, **settings)
    return problem.check(problem.evaluate({"x": x}), end)


def test_buy_and_hold_against_counting_shares(prices):
    result = check(prices)
    opens, closes = prices.open.iloc[60], prices.close.iloc[60:]
    expected = {
        "Nominal choice": closes @ (1000 * X / opens) / 1000 - 1,
        "Equal weights": closes @ (200 / opens) / 1000 - 1,
        "Index": 1.002 ** np.arange(1, 61) - 1,
    }
    pd.testing.assert_frame_equal(result.returns, pd.DataFrame(expected), check_freq=False)
    predicted = (prices.close.iloc[:60].min() / prices.open.iloc[0] - 1) @ X
    assert result.summary.loc["Nominal choice", "predicted"] == pytest.approx(predicted)
    assert result.findings == ()


@pytest.mark.parametrize(
    ("crash", "inside", "words"),
    [(1, True, "stayed inside"), (0.6, False, "on 20 of 60 days, first on 2021-05-24")],
)
def test_the_verdict(prices, crash, inside, words):
    prices.close.iloc[60:] = prices.open.iloc[60].to_numpy()
    prices.close.iloc[100:] *= crash
    result = check(prices)
    assert result.summary.loc["Nominal choice", "inside"] == inside and words in result.verdict
    assert result.summary.loc["Nominal choice", "lowest"] == pytest.approx(crash - 1)


@pytest.mark.parametrize("uncertainty", data.SETS)
def test_no_later_price_reaches_the_model(prices, uncertainty):
    tables = [t.copy() for t in (prices.close, prices.open, prices.adjusted, prices.index)]
    prices.close.iloc[59, 0] = prices.adjusted.iloc[59, 0] = np.nan  # a gap at the very edge
    tables[0].iloc[59, 0] = tables[2].iloc[59, 0] = np.nan
    for table in tables:
        table.iloc[60:] *= -7
    settings = data.Settings(
        end=END,
        objectives=["return", "risk", "volatility", "CVaR"],
        uncertainty=uncertainty,
        dividends=True,
    )
    one, other = (data.portfolio(p, settings=settings) for p in (prices, data.Prices(*tables)))
    assert one.findings == other.findings
    assert one.evaluate({"x": X}).to_frame().equals(other.evaluate({"x": X}).to_frame())


def test_a_stock_that_vanishes_later_is_kept_at_its_last_price(prices):
    prices.close.iloc[80:, 1] = np.nan
    result = check(prices, [0, 1, 0, 0, 0])
    final = prices.close.iloc[79, 1] / prices.open.iloc[60, 1] - 1
    assert result.summary.loc["Nominal choice", "final"] == pytest.approx(final)
    assert [f.ticker for f in result.findings] == ["B"]


def test_a_shorter_holding_period_is_reported(prices):
    result = check(prices, end="2021-04-09")
    assert len(result.returns) == 10 and "15 % as long" in result.findings[0].issue


def test_when_there_is_nothing_to_check(prices):
    whole = data.portfolio(prices)
    assert whole.later.empty
    with pytest.raises(NimbusError, match="no prices after 2021-06-18"):
        whole.check(whole.evaluate({"x": X}))
    with pytest.raises(NimbusError, match="2021-03-29 or later"):
        check(prices, end=END)
    with pytest.raises(NimbusError, match="Solution for these stocks"):
        data.portfolio(prices, end=END, tickers=["A", "B"]).check(whole.evaluate({"x": X}))
