"""The real yfinance, with made-up replies from an adapter that opens no connection."""

import io
import json
import time
from types import SimpleNamespace
from urllib.parse import parse_qs, unquote, urlsplit

import numpy as np
import pandas as pd
import pytest
import requests
import yfinance as yf
from yfinance.data import SingletonMeta

from lrnimbus_widgets import NimbusError, data
from lrnimbus_widgets.data import yahoo as downloading
from lrnimbus_widgets.data.yahoo import client

DAYS = pd.bdate_range("2023-01-02", "2023-03-31")
NEW_YORK = ("America/New_York", "09:30", "USD")
LISTINGS = {
    "AAA": (100, *NEW_YORK),
    "BBB": (200, *NEW_YORK),
    "BANK": (300, *NEW_YORK),
    "BRK-B": (400, *NEW_YORK),
    "NA": (500, *NEW_YORK),
    "^GSPC": (4000, *NEW_YORK),
    "AIR.NZ": (600, "Pacific/Auckland", "10:00", "NZD"),  # opens on the day before, in UTC
}
SHEETS = {
    "AAA": {"2021-12-31": (300, 200), "2022-12-31": (500, 250)},
    "BBB": {"2022-01-02": (90, 100), "2023-01-01": (120, 100)},  # years of 52 or 53 weeks
}


class MadeUpYahoo(requests.adapters.BaseAdapter):
    """A stock closes at its base plus the number of the day, and opens 0.5 lower."""

    def __init__(self):
        self.asked, self.waits = [], []
        self.trouble = lambda kind, symbol: None  # may raise, or return a status and a text

    def send(self, request, **options):
        url = urlsplit(request.url)
        symbol, query = unquote(url.path.rsplit("/")[-1]), parse_qs(url.query)
        kind = next((k for k in ("chart", "timeseries", "quote", "crumb") if k in url.path), "page")
        self.asked.append((kind, symbol))
        status, body = self.trouble(kind, symbol) or getattr(self, kind)(symbol, query)
        reply = requests.Response()
        reply.status_code, reply.url, reply.request = status, request.url, request
        reply.raw = io.BytesIO((body if isinstance(body, str) else json.dumps(body)).encode())
        return reply

    def close(self):
        pass

    def page(self, symbol, query):
        return 200, "<p>Welcome</p>"

    def crumb(self, symbol, query):
        return 200, "crumb"

    def quote(self, symbol, query):
        return 200, {"quoteResponse": {"result": [], "error": None}}

    def chart(self, symbol, query):
        if symbol not in LISTINGS:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return 404, {"chart": {"result": None, "error": error}}
        base, zone, opening, currency = LISTINGS[symbol]
        stamps = (DAYS + pd.Timedelta(f"{opening}:00")).tz_localize(zone).as_unit("s").asi8
        since, until = (int(query.get(key, [0])[0]) for key in ("period1", "period2"))
        chosen = (since <= stamps) & (stamps < until) if until else stamps == stamps[-1]
        if not chosen.any():
            error = {"code": "Bad Request", "description": "Data doesn't exist for these dates"}
            return 400, {"chart": {"result": None, "error": error}}
        close = base + np.flatnonzero(chosen).astype(float)
        quote = {"open": close - 0.5, "high": close, "low": close - 1, "close": close}
        result = {
            "meta": {
                "currency": currency,
                "symbol": symbol,
                "instrumentType": "EQUITY",
                "exchangeTimezoneName": zone,
                "priceHint": 2,
                "validRanges": ["1d", "max"],
            },
            "timestamp": stamps[chosen].tolist(),
            "indicators": {
                "quote": [{k: v.tolist() for k, v in quote.items()} | {"volume": [9] * len(close)}],
                "adjclose": [{"adjclose": (close * 0.75).tolist()}],
            },
        }
        return 200, {"chart": {"result": [result], "error": None}}

    def timeseries(self, symbol, query):
        sheet = SHEETS.get(symbol, {"2022-12-31": (1000,)} if symbol == "BANK" else {})
        rows = ["TotalAssets"] if symbol == "BANK" else ["CurrentAssets", "CurrentLiabilities"]
        result = [
            {
                "meta": {"symbol": [symbol], "type": [f"annual{row}"]},
                "timestamp": [int(pd.Timestamp(day).timestamp()) for day in sheet],
                f"annual{row}": [
                    {"asOfDate": day, "reportedValue": {"raw": figures[i]}}
                    for day, figures in sheet.items()
                ],
            }
            for i, row in enumerate(rows)
        ]
        return 200, {"timeseries": {"result": result if sheet else [], "error": None}}


@pytest.fixture
def yahoo(tmp_path, monkeypatch):
    server, session = MadeUpYahoo(), requests.Session()
    session.mount("https://", server)
    session.mount("http://", server)
    # yfinance would otherwise keep this session, or make one of its own that does connect.
    monkeypatch.setattr(SingletonMeta, "_instances", {})
    monkeypatch.setattr("curl_cffi.Curl.perform", lambda *a, **k: pytest.fail("a real request"))
    monkeypatch.setattr(client, "sleep", server.waits.append)
    monkeypatch.setenv("LRNIMBUS_CACHE", str(tmp_path / "cache"))
    yf.set_tz_cache_location(str(tmp_path / "yfinance"))

    def download(tickers, start="2023-01-03", end="2023-01-31", **options):
        options = {"progress": False, "index": None, "ratios": False} | options
        return data.download(tickers, start, end, session=session, **options)

    server.download = download
    return server


def offline(kind, symbol):
    raise requests.ConnectionError("no route")


def later(monkeypatch, days):
    monkeypatch.setattr(
        downloading, "time", SimpleNamespace(time=lambda: time.time() + days * 864e2)
    )


def notes(prices):
    return " ".join(map(str, prices.findings))


def test_prices_are_raw_and_both_dates_are_included(yahoo):
    prices = yahoo.download("aaa, BBB", index="^GSPC")
    assert list(prices.close) == ["AAA", "BBB"]
    assert list(prices.close.index) == list(DAYS[1:22])
    assert prices.close["AAA"].tolist() == list(range(101, 122))
    assert prices.open["BBB"].iloc[0] == 200.5
    assert prices.adjusted["BBB"].iloc[0] == 201 * 0.75
    assert prices.index.iloc[-1].to_dict() == {"open": 4020.5, "close": 4021}
    assert prices.findings == ()
    assert yf.config.debug.hide_exceptions is True


def test_a_download_makes_a_portfolio_with_liquidity(yahoo):
    prices = yahoo.download(["AAA", "BBB", "BANK", "NA"], ratios=True)
    assert list(prices.scores) == ["current_ratio_2021", "current_ratio_2022"]
    assert prices.scores.loc[["AAA", "BBB"]].to_numpy().tolist() == [[1.5, 2], [0.9, 1.2]]
    assert [f.ticker for f in prices.findings if "banks" in f.issue] == ["BANK", "NA"]
    problem = data.portfolio(
        prices, objectives=["return", "liquidity"], missing_scores="drop stock"
    )
    assert problem.tickers == ("AAA", "BBB")
    assert problem.evaluate({"x": [0.5, 0.5]}).nominal["liquidity"] == pytest.approx(1.6)


def test_tickers_keep_the_users_spelling_and_dates_are_the_exchanges(yahoo):
    prices = yahoo.download(["BRK.B", "brk-b", "NA", "AIR.NZ"])
    assert prices.close.iloc[0].to_dict() == {"BRK.B": 401, "NA": 501, "AIR.NZ": 601}
    assert prices.close.notna().all().all()
    assert "several currencies (NZD, USD)" in notes(prices)


def test_one_bad_ticker_does_not_lose_the_others(yahoo):
    prices = yahoo.download(["NOPE", "AAA", "../x?y"], index="^NONE")
    assert list(prices.close) == ["AAA"] and prices.index is None
    found = {f.ticker: f for f in prices.findings}
    assert "does not know" in found["NOPE"].issue and found["NOPE"].action == "left out"
    assert "not a ticker" in found["../X?Y"].issue
    assert found["^NONE"].action == "there is no index"


@pytest.mark.parametrize(
    ("ticker", "year", "trouble", "message"),
    [
        ("NOPE", 2023, None, "does not know this ticker"),
        ("AAA", 2001, None, "no prices from 2001-01-03 to 2001-01-31"),
        ("AAA", 2023, lambda *_: (429, "Too Many Requests"), "limiting the rate"),
        ("AAA", 2023, offline, "could not be reached"),
        ("AAA", 2023, lambda *_: (502, "<html>Bad gateway</html>"), "reply could not be read"),
    ],
)
def test_each_failure_has_its_own_message(yahoo, ticker, year, trouble, message):
    yahoo.trouble = trouble or yahoo.trouble
    with pytest.raises(NimbusError, match=f"{ticker}: .*{message}"):
        yahoo.download(ticker, f"{year}-01-03", f"{year}-01-31")
    assert yf.config.debug.hide_exceptions is True


def test_a_rate_limit_is_waited_out(yahoo):
    yahoo.trouble = lambda *_: (429, "Too Many Requests") if len(yahoo.waits) < 2 else None
    told = []
    prices = yahoo.download("AAA BBB", progress=lambda *step: told.append(step))
    assert prices.close.shape == (21, 2) and prices.findings == ()
    assert yahoo.waits == [2, 6]
    assert "trying AAA again in 6 s" in told[2][2]
    assert [done for done, _, _ in told] == [0, 0, 0, 1, 2] and told[-1][1] == 2


def test_a_lasting_rate_limit_keeps_what_arrived_and_a_repeat_resumes(yahoo):
    yahoo.trouble = lambda kind, symbol: (429, "Too Many Requests") if symbol == "BBB" else None
    prices = yahoo.download("AAA BBB NA")
    assert list(prices.close) == ["AAA"] and yahoo.waits == [2, 6, 18]
    assert [f.ticker for f in prices.findings if "limiting" in f.issue] == ["BBB", "NA"]
    assert ("chart", "NA") not in yahoo.asked
    yahoo.trouble, yahoo.asked = lambda *_: None, []
    assert list(yahoo.download("AAA BBB NA").close) == ["AAA", "BBB", "NA"]
    assert ("chart", "AAA") not in yahoo.asked


def test_a_rate_limit_on_balance_sheets_costs_no_prices_and_is_not_cached(yahoo):
    yahoo.trouble = lambda kind, _: (429, "Too Many Requests") if kind == "timeseries" else None
    prices = yahoo.download("AAA BBB", ratios=True)
    assert prices.close.shape == (21, 2) and prices.scores is None
    assert "limiting" in notes(prices) and "banks" not in notes(prices)
    yahoo.trouble = lambda *_: None
    assert yahoo.download("AAA BBB", ratios=True).scores.shape == (2, 2)


def test_one_time_out_costs_one_ticker(yahoo):
    yahoo.trouble = lambda kind, symbol: offline(kind, symbol) if symbol == "AAA" else None
    assert list(yahoo.download("AAA BBB NA").close) == ["BBB", "NA"]


def test_a_repeat_needs_no_network(yahoo):
    first = yahoo.download("AAA BANK NOPE", index="^GSPC", ratios=True)
    yahoo.trouble, yahoo.asked = offline, []
    again = yahoo.download("AAA BANK NOPE", index="^GSPC", ratios=True)
    for table in ("close", "open", "adjusted", "index", "scores"):
        pd.testing.assert_frame_equal(getattr(again, table), getattr(first, table))
    assert again.findings == first.findings
    assert yahoo.download("AAA", "2023-01-09", "2023-01-10").close["AAA"].tolist() == [105, 106]
    assert yahoo.asked == []


def test_an_old_cache_stands_in_when_yahoo_is_out_of_reach(yahoo, monkeypatch):
    yahoo.download("AAA", ratios=True)
    later(monkeypatch, days=40)
    yahoo.trouble = offline
    prices = yahoo.download("AAA", end="2023-02-28", ratios=True)
    assert len(prices.close) == 21 and prices.scores.shape == (1, 2)
    assert "cached prices up to 2023-01-31" in notes(prices) and "cached ratios" in notes(prices)


def test_a_longer_window_is_fetched_whole_so_that_a_split_leaves_no_step(yahoo, monkeypatch):
    yahoo.download("AAA")
    monkeypatch.setitem(LISTINGS, "AAA", (50, *NEW_YORK))
    assert yahoo.download("AAA", end="2023-02-28").close["AAA"].tolist() == list(range(51, 92))


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:100],
        lambda text: "[]",
        lambda text: text.replace("2023-01-03", "soon"),
        lambda text: json.dumps(json.loads(text) | {"rows": [[1]], "years": 3}),
    ],
)
def test_a_damaged_cache_is_fetched_again(yahoo, tmp_path, damage):
    yahoo.download("AAA", ratios=True)
    for file in (tmp_path / "cache").rglob("*.json"):
        file.write_text(damage(file.read_text()))
    prices = yahoo.download("AAA", ratios=True)
    assert prices.close["AAA"].tolist() == list(range(101, 122)) and prices.scores.shape == (1, 2)


def test_the_cache_can_be_off_or_unwritable(yahoo, tmp_path):
    yahoo.download("AAA", cache=False)
    assert not (tmp_path / "cache").exists()
    (tmp_path / "file").touch()
    prices = yahoo.download("AAA", cache=tmp_path / "file")
    assert len(prices.close) == 21 and "cache could not be written" in notes(prices)


def test_progress_goes_to_standard_error(yahoo, capsys):
    yahoo.download("AAA BBB", progress=True)
    out, err = capsys.readouterr()
    assert not out and "1/2 Prices of BBB" in err and "2/2 Downloaded 2 of 2" in err


def test_a_progress_function_can_stop_the_download(yahoo):
    def stop(done, total, message):
        if done:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        yahoo.download("AAA BBB", progress=stop)
    yahoo.trouble = offline
    assert list(yahoo.download("AAA").close) == ["AAA"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((" , ",), "no tickers"),
        ((None,), "Give a list"),
        (([f"T{i}" for i in range(20_001)],), "too many"),
        (("AAA", "03/01/2023"), "not a date"),
        (("AAA", "2023-02-01", "2023-01-01"), "after the end"),
    ],
)
def test_bad_requests_are_refused_before_asking(yahoo, arguments, message):
    with pytest.raises(NimbusError, match=message):
        yahoo.download(*arguments)
    assert yahoo.asked == []
