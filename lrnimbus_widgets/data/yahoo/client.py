"""Ask Yahoo through yfinance: wait out a rate limit, and tell the failures apart."""

import json
import math
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from time import sleep
from typing import Any

from ...errors import NimbusError
from .cache import Entry

_WAITS = (2, 6, 18)  # seconds before each new try after a rate limit
_RATE_LIMIT = "Yahoo is limiting the rate of requests (wait a few minutes, then download again)"
_NO_NETWORK = "Yahoo could not be reached (check the network connection, then download again)"

_settings_lock = threading.Lock()  # yfinance's settings belong to the whole process


class YahooError(NimbusError):
    """Yahoo gave no usable answer. The message reads as the middle of a sentence."""


class Client:
    """The requests of one download. Once Yahoo is plainly out of reach, it stops asking."""

    def __init__(self, session: Any, tell: Callable[[str], None]) -> None:
        self._session = session
        self._tell = tell
        self._given_up: str | None = None
        self._unreachable = 0

    def prices(self, symbol: str, start: date, end: date) -> Entry:
        """Return rows of date, open, close and adjusted close; both dates are included."""
        found = self._ask(symbol, lambda ticker: _history(ticker, start, end))
        return {"start": start.isoformat(), "end": end.isoformat(), **found}

    def ratios(self, symbol: str) -> Entry:
        """Return the current ratio by year."""
        return self._ask(symbol, _ratios)

    def _ask(self, symbol: str, question: Callable[[Any], Entry]) -> Entry:
        if self._given_up:
            raise YahooError(self._given_up)
        from yfinance.exceptions import YFRateLimitError

        waits = iter(_WAITS)
        while True:
            try:
                answer = self._ask_once(symbol, question)
            except YFRateLimitError as error:
                if (wait := next(waits, None)) is None:
                    self._given_up = _RATE_LIMIT
                    raise YahooError(_RATE_LIMIT) from error
                self._tell(f"Yahoo is limiting requests: trying {symbol} again in {wait} s")
                sleep(wait)
            except Exception as error:  # yfinance lets all kinds through when a reply is odd
                raise YahooError(self._explain(error)) from error
            else:
                self._unreachable = 0
                return answer

    def _ask_once(self, symbol: str, question: Callable[[Any], Entry]) -> Entry:
        import yfinance as yf
        from yfinance.data import YfData

        with _settings_lock:
            hidden = yf.config.debug.hide_exceptions
            yf.config.debug.hide_exceptions = False  # or every failure is an empty table
            try:
                return question(yf.Ticker(symbol, session=self._session))
            finally:
                yf.config.debug.hide_exceptions = hidden
                YfData.cache_get.cache_clear()  # it would replay an error page for ever

    def _explain(self, error: Exception) -> str:
        # Both HTTP libraries derive their errors from OSError, even those for a bad reply.
        replied = isinstance(error, json.JSONDecodeError) or type(error).__name__ == "HTTPError"
        if replied or not isinstance(error, OSError):
            return (
                f"Yahoo's reply could not be read ({type(error).__name__}: try again later, "
                "or upgrade yfinance)"
            )
        self._unreachable += 1
        if self._unreachable == 2:  # one time-out must not cost the other tickers
            self._given_up = _NO_NETWORK
        return _NO_NETWORK


def _history(ticker: Any, start: date, end: date) -> Entry:
    from yfinance.exceptions import YFPricesMissingError, YFTzMissingError

    try:
        table = ticker.history(
            start=start.isoformat(),
            end=(end + timedelta(days=1)).isoformat(),  # Yahoo leaves out the end
            auto_adjust=False,
            actions=False,
        )
    except YFTzMissingError:
        return {"known": False, "currency": None, "rows": []}
    except YFPricesMissingError:
        return {"known": True, "currency": None, "rows": []}
    currency = None
    with suppress(Exception):  # it serves only a remark, which is not worth losing prices for
        currency = ticker.history_metadata["currency"]
    values = table.reindex(columns=["Open", "Close", "Adj Close"]).to_numpy(float).tolist()
    rows = [[f"{day:%Y-%m-%d}", *row] for day, row in zip(table.index, values, strict=True)]
    return {"known": True, "currency": currency, "rows": rows}


def _ratios(ticker: Any) -> Entry:
    from yfinance.exceptions import YFException

    try:
        sheet = ticker.balance_sheet
    except YFException as error:
        if type(error) is not YFException:
            raise
        return {"years": {}}  # a fund, say, which has no balance sheet
    sheet = sheet.reindex(["Current Assets", "Current Liabilities"])
    years = {}
    for closed in sorted(sheet.columns):
        assets, liabilities = sheet[closed].astype(float)
        if math.isfinite(assets) and liabilities > 0:
            # A year of 53 weeks can end in the first days of January.
            years[str((closed - timedelta(days=7)).year)] = assets / liabilities
    return {"years": years}
