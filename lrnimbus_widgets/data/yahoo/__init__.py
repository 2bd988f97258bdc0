"""Prices, the index and current ratios from Yahoo Finance."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

import pandas as pd

from ...errors import NimbusError
from ..prices import EVERY_STOCK, Finding, Prices, as_day, listed
from .cache import Cache, Entry
from .client import Client, YahooError

Progress = Callable[[int, int, str], None]

MAX_TICKERS = 20_000
_HOUR = 3600.0
_SYMBOL = re.compile(r"[A-Z0-9^][A-Z0-9.=&_-]{0,23}")


def download(
    tickers: str | Iterable[str],
    start: str | date,
    end: str | date | None = None,
    *,
    index: str | None = "^GSPC",
    ratios: bool = True,
    progress: Progress | bool = True,
    cache: bool | str | os.PathLike[str] = True,
    session: Any = None,
) -> Prices:
    """Download daily prices from Yahoo Finance.

    A ticker that fails is left out and named in ``findings``. It is an error only if all fail.

    Parameters
    ----------
    tickers
        A list, or text with commas or spaces between them. BRK.B and BRK-B both work.
    start, end
        Both are included. The default end is today.
    index
        Yahoo's symbol for the market index, or None for no index.
    ratios
        Whether to fetch current ratios, into the columns ``current_ratio_YEAR`` of ``scores``.
    progress
        True writes to standard error. A function is called with the requests done, their total
        and a message; an exception that it raises stops the download, and the cache keeps
        what has arrived.
    cache
        A folder, False for none, or True for ``$LRNIMBUS_CACHE`` or else the user's cache folder.
    session
        An HTTP session for yfinance, such as one with a proxy.
    """
    names = _names(tickers)
    first, last = as_day(start, "start"), date.today() if end is None else as_day(end, "end")
    if first > min(last, date.today()):
        raise NimbusError(f"The start, {first}, is after the end or today. Choose an earlier one.")
    report = progress if callable(progress) else _print if progress else lambda *_: None
    total = len(names) * (2 if ratios else 1) + bool(index)
    job = _Job(first, min(last, date.today()), Cache(cache), session, report, total)

    found = {name: table for name in names if (table := job.prices(name)) is not None}
    if not found:
        job.finish("Nothing was downloaded")
        by_issue: dict[str, list[str]] = {}
        for finding in job.findings:
            by_issue.setdefault(finding.issue, []).append(finding.ticker)
        causes = " ".join(f"{listed(group)}: {issue}." for issue, group in by_issue.items())
        raise NimbusError(f"No prices were downloaded. {causes}")
    if len(job.currencies) > 1:
        issue = f"the prices are in several currencies ({listed(sorted(job.currencies))})"
        job.findings.append(Finding(EVERY_STOCK, issue, "each return is in the stock's own"))
    market = job.prices(index.strip().upper(), "there is no index") if index else None
    # Ratios come last, so that a rate limit costs them rather than prices.
    by_year = {name: job.ratios(name) for name in found} if ratios else {}
    job.finish(f"Downloaded {len(found)} of {len(names)} tickers")

    def column(name: str) -> pd.DataFrame:
        return pd.concat({key: table[name] for key, table in found.items()}, axis=1, sort=True)

    scores = pd.DataFrame(list(by_year.values()), index=list(by_year), dtype=float)
    return Prices(
        column("close"),
        column("open"),
        column("adjusted"),
        None if market is None else market[["open", "close"]],
        None if scores.empty else scores.sort_index(axis=1).add_prefix("current_ratio_"),
        tuple(job.findings),
    )


class _Job:
    """One download: each answer comes from the cache if it can, and from Yahoo if it must."""

    def __init__(
        self, first: date, last: date, cache: Cache, session: Any, report: Progress, total: int
    ) -> None:
        self.first, self.last, self.cache = first, last, cache
        self.report, self.total, self.done = report, total, 0
        self.client = Client(session, lambda message: report(self.done, total, message))
        self.findings: list[Finding] = []
        self.currencies: set[str] = set()

    def prices(self, name: str, loss: str = "left out") -> pd.DataFrame | None:
        self.report(self.done, self.total, f"Prices of {name}")
        try:
            entry = self._price_entry(name)
        except YahooError as error:
            self.findings.append(Finding(name, str(error), loss))
            return None
        finally:
            self.done += 1
        table = pd.DataFrame(entry["rows"], columns=["date", "open", "close", "adjusted"])
        table = table[table["date"].between(self.first.isoformat(), self.last.isoformat())]
        if table["close"].isna().all():
            issue = (
                f"Yahoo has no prices from {self.first} to {self.last} (try other dates)"
                if entry["known"]
                else "Yahoo does not know this ticker (check the spelling and the exchange "
                "suffix, as in NOKIA.HE; it may also be renamed or delisted)"
            )
            self.findings.append(Finding(name, issue, loss))
            return None
        if (twice := table["date"].duplicated(keep="last")).any():
            issue = f"Yahoo gave {listed(table['date'][twice])} twice"
            self.findings.append(Finding(name, issue, "the last row was kept"))
        if entry["currency"]:
            self.currencies.add(entry["currency"])
        table = table[~twice]
        return table.set_index(pd.to_datetime(table.pop("date")))

    def _price_entry(self, name: str) -> Entry:
        if not _SYMBOL.fullmatch(name):
            raise YahooError("this is not a ticker (write it like MSFT, BRK.B or NOKIA.HE)")
        symbol, first, last = _symbol(name), self.first, self.last
        old = self.cache.read("prices", symbol)
        if old is not None:
            since, until = date.fromisoformat(old["start"]), date.fromisoformat(old["end"])
            # A day's close is final everywhere two days later; an empty answer may be a hiccup.
            final = old["rows"] and last + timedelta(days=2) <= date.fromtimestamp(old["fetched"])
            if since <= first and last <= until and (final or _age(old) < _HOUR):
                return old
            # Splits restate the past, so old rows are fetched again, never joined to new ones.
            first, last = min(first, since), max(last, until)
        try:
            new = self.client.prices(symbol, first, last)
        except YahooError as error:
            if old is None or not old["rows"] or not since <= self.first <= until:
                raise
            action = f"the cached prices up to {old['rows'][-1][0]} were used"
            self.findings.append(Finding(name, str(error), action))
            return old
        if old is not None and old["rows"] and not new["rows"]:
            return new  # Yahoo forgets delisted stocks: do not wipe out what is on disk
        return self.cache.write("prices", symbol, new)

    def ratios(self, name: str) -> dict[str, float]:
        self.report(self.done, self.total, f"Balance sheets of {name}")
        symbol = _symbol(name)
        entry = self.cache.read("ratios", symbol)
        try:
            # An empty answer may be a hiccup, so it is not believed for long.
            if entry is None or _age(entry) > (30 if entry["years"] else 1) * 24 * _HOUR:
                entry = self.cache.write("ratios", symbol, self.client.ratios(symbol))
        except YahooError as error:
            action = "it has no current ratio" if entry is None else "the cached ratios were used"
            self.findings.append(Finding(name, str(error), action))
        self.done += 1
        if entry is not None and not entry["years"]:
            issue = "Yahoo lists no current assets and liabilities, as is usual for banks and funds"
            self.findings.append(Finding(name, issue, "it has no current ratio"))
        return {} if entry is None else dict(entry["years"])

    def finish(self, message: str) -> None:
        if self.cache.failure is not None:
            issue = f"the cache could not be written ({self.cache.failure.strerror})"
            self.findings.append(Finding(EVERY_STOCK, issue, "a repeat will ask Yahoo again"))
        self.report(self.total, self.total, message)


def _names(tickers: str | Iterable[str]) -> list[str]:
    if not isinstance(tickers, Iterable):
        raise NimbusError(f"tickers is {tickers!r}. Give a list, such as ['MSFT', 'KO'].")
    given = re.split(r"[\s,;]+", tickers) if isinstance(tickers, str) else tickers
    spelling: dict[str, str] = {}  # BRK.B and BRK-B are one stock, under its first name
    for name in filter(None, (str(name).strip().upper() for name in given)):
        spelling.setdefault(_symbol(name), name)
    names = list(spelling.values())
    if not names:
        raise NimbusError("There are no tickers. Name at least one, such as MSFT.")
    if len(names) > MAX_TICKERS:
        raise NimbusError(f"{len(names):,} tickers are too many. Ask for at most {MAX_TICKERS:,}.")
    return names


def _symbol(name: str) -> str:
    """Yahoo writes a share class with a dash, but an exchange (.L, .T, .NS) with a dot."""
    return re.sub(r"^([A-Z]+)\.([ABC])(?=$|\.)", r"\1-\2", name)


def _age(entry: Entry) -> float:
    return time.time() - float(entry["fetched"])


def _print(done: int, total: int, message: str) -> None:
    line = f"\r{done}/{total} {message}".ljust(72)
    print(line, end="\n" if done == total else "", file=sys.stderr, flush=True)
