"""Files as vendors wrote them, against a reading with the csv module and the form spelled out."""

import csv
from datetime import datetime

import pandas as pd
import pytest

from lrnimbus_widgets.data import AmbiguousFile, read_prices, read_scores

ISO, US = "%Y-%m-%d", "%m/%d/%Y"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def column(rows, date, spelling, position):
    return {
        datetime.strptime(row[date], spelling): float(row[position].strip(" $").replace(",", ""))
        for row in rows
    }


def assert_holds(frame, expected):
    assert set(frame.columns) == set(expected)
    assert frame.index.is_monotonic_increasing
    for ticker, prices in expected.items():
        assert frame[ticker].dropna().to_dict() == pytest.approx(prices, rel=1e-15)


@pytest.mark.parametrize(
    ("file", "ticker", "date", "spelling", "close", "open_", "adjusted"),
    [
        ("yahoo_web_MSFT.csv", "MSFT", 0, ISO, 4, 1, 5),
        ("nasdaq_AAPL.csv", "AAPL", 0, US, 1, 3, None),
        ("stooq_web_msft_us_d.csv", "MSFT", 0, ISO, 4, 1, None),
        ("stooq_bulk_intc.us.txt", "INTC.US", 2, "%Y%m%d", 7, 4, None),
        ("investing_SP500.csv", "SP500", 0, US, 1, 2, None),
        ("investing_AAPL.csv", "AAPL", 0, US, 1, 2, None),
        ("long_symbol_column_DIS.csv", "DIS", 0, ISO, 5, 2, None),
    ],
)
def test_one_stock_a_file(shared_data, file, ticker, date, spelling, close, open_, adjusted):
    path = shared_data / "price-files" / file
    prices, rows = read_prices(path), rows_of(path)[1:]
    for frame, position in (prices.close, close), (prices.open, open_), (prices.adjusted, adjusted):
        if position is None:
            assert frame is None
        else:
            assert_holds(frame, {ticker: column(rows, date, spelling, position)})
    assert all("names no ticker" in finding.issue for finding in prices.findings)


@pytest.mark.parametrize(
    ("file", "spelling"),
    [("yfinance_multiheader.csv", ISO), ("yfinance_multiheader_ddmmyy.csv", "%d-%m-%y")],
)
def test_three_header_rows_of_yfinance(shared_data, file, spelling):
    path = shared_data / "price-files" / file
    prices, rows = read_prices(path), rows_of(path)[3:]
    for frame, first in (prices.close, 1), (prices.open, 10):
        tickers = enumerate(["AAPL", "GOOGL", "TSLA"], first)
        assert_holds(frame, {ticker: column(rows, 0, spelling, c) for c, ticker in tickers})
    assert prices.findings == ()


def test_long_monthly_file_with_a_late_listing(shared_data):
    path = shared_data / "price-files" / "long_vega_stocks.csv"
    prices, rows = read_prices(path), rows_of(path)[1:]
    expected = {
        ticker: column([row for row in rows if row[0] == ticker], 1, "%b %d %Y", 2)
        for ticker in {row[0] for row in rows}
    }
    assert_holds(prices.close, expected)
    late, fall = prices.findings
    assert (late.ticker, fall.ticker) == ("GOOG", "AAPL")
    assert "no close before 2004-08-01" in late.issue
    assert "on 2000-09-01" in fall.issue


def test_the_whole_index(shared_data):
    path = shared_data / "sp500" / "prices.csv.gz"
    prices, rows = read_prices(path), pd.read_csv(path, keep_default_na=False)
    assert prices.close.shape == (503, 399)
    for frame, name in (
        (prices.close, "close"),
        (prices.open, "open"),
        (prices.adjusted, "adj_close"),
    ):
        expected = rows.pivot(index="date", columns="ticker", values=name)
        assert list(frame.columns) == list(expected.columns)
        assert list(frame.index.strftime(ISO)) == list(expected.index)
        assert (frame.to_numpy() == expected.to_numpy()).all()
    [fall] = prices.findings
    assert fall.ticker == "PCG"
    assert "on 2019-01-14" in fall.issue


def test_the_market_index(shared_data):
    path = shared_data / "sp500" / "index.csv"
    prices, rows = read_prices(path, ticker="^GSPC"), rows_of(path)[1:]
    assert_holds(prices.open, {"^GSPC": column(rows, 0, ISO, 1)})
    assert_holds(prices.close, {"^GSPC": column(rows, 0, ISO, 2)})


def test_fundamentals(shared_data):
    path = shared_data / "sp500" / "fundamentals.csv"
    scores, expected = read_scores(path), pd.read_csv(path, index_col="ticker")
    pd.testing.assert_frame_equal(scores, expected, check_exact=True)
    assert scores["esg_score"].count() == 374
    assert scores["current_ratio_2018"].count() == 321


def test_balance_sheets_have_several_rows_a_ticker(shared_data):
    path = shared_data / "sp500" / "balance_sheets.csv"
    with pytest.raises(AmbiguousFile) as asked:
        read_scores(path)
    assert asked.value.option == "duplicates"
    latest = {row[0]: float(row[5]) for row in rows_of(path)[1:]}
    assert read_scores(path, duplicates="last")["current_ratio"].to_dict() == latest
