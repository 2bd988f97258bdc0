import numpy as np
import pandas as pd
import pytest

from lrnimbus_widgets import data


@pytest.fixture
def prices():
    """Made-up prices of five stocks over 120 weekdays. The index gains 0.2 % a day."""
    rng = np.random.default_rng(0)
    dates = pd.bdate_range("2021-01-04", periods=120)
    growth = np.exp(rng.normal(0.001, 0.02, (120, 5)).cumsum(axis=0))
    close = pd.DataFrame(growth * [20, 50, 80, 110, 140], dates, list("ABCDE")).round(4)
    opens = (close * rng.uniform(0.99, 1.01, close.shape)).round(4)
    adjusted = close.mul(np.where(np.arange(120) < 30, 0.95, 1), axis=0)  # one dividend of 5 %
    level = 1000 * 1.002 ** np.arange(120)
    index = pd.DataFrame({"open": level / 1.002, "close": level}, dates)
    return data.Prices(close, opens, adjusted, index)


@pytest.fixture
def scores():
    """Made-up scores for `prices`."""
    return pd.DataFrame(
        {
            "esg_score": [60.0, 75, 50, 80, 65],
            "current_ratio": [1.5, 0.8, 2.5, 1.1, 1.9],
            "carbon": [10.0, 40, 5, 25, 30],
            "sector": ["Tech", "Tech", "Food", "Food", "Power"],
        },
        list("ABCDE"),
    )


@pytest.fixture(scope="session")
def sp500(shared_data):
    """The 399 real stocks with the index, and their scores."""
    folder = shared_data / "sp500"
    stocks = data.read_prices(folder / "prices.csv.gz")
    index = pd.read_csv(folder / "index.csv", index_col=0, parse_dates=True)
    prices = data.Prices(stocks.close, stocks.open, stocks.adjusted, index)
    return prices, data.read_scores(folder / "fundamentals.csv")
