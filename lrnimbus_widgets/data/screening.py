"""Cut a window out of the prices, stock by stock. Nothing here sees a later price."""

from datetime import date

import numpy as np
import pandas as pd

from ..errors import NimbusError
from .prices import EVERY_STOCK, Finding, Prices, as_day, counted, listed
from .settings import Settings
from .window import LOOK_BACK, Window, basis, buy, positive

LEFT_OUT = "left out"
_SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50])


def candidates(prices: Prices, settings: Settings) -> list[str]:
    """Return the tickers that the user would choose from, before any screening."""
    if not isinstance(prices, Prices):
        raise NimbusError(
            "The prices must come from read_prices, download or sample. Wrap a DataFrame of "
            "closes as data.Prices(table)."
        )
    named = [*(settings.tickers or ()), *filter(None, [settings.index])]
    if unknown := [name for name in named if name not in prices.close.columns]:
        raise NimbusError(
            f"There are no prices for {listed(unknown)}. Choose from {listed(prices.close)}."
        )
    tickers = [name for name in settings.tickers or prices.close if name != settings.index]
    if not tickers:
        raise NimbusError(f"There is only the index, {settings.index}. Add some stocks.")
    return tickers


def screen(prices: Prices, settings: Settings) -> tuple[Window, list[Finding]]:
    """Cut out the window, and report each stock that was mended or left out."""
    tickers = candidates(prices, settings)
    table = basis(prices, settings.dividends)
    dates, (start, end) = table.index, _bounds(settings)
    past = table.loc[dates.date <= end, tickers]
    raw = past[past.index.date >= start].dropna(how="all")
    if len(raw) < 2:
        raise NimbusError(
            f"The window has {counted(len(raw), 'date')} with prices, and needs at least two. "
            f"Choose dates between {dates[0]:%Y-%m-%d} and {dates[-1]:%Y-%m-%d}."
        )
    close, first = positive(raw), raw.index[0]
    findings = _short_of(settings, raw.index)
    if settings.tickers is None:
        issue = "its symbol is that of an index (name it as the index to use it as one)"
        findings += [Finding(name, issue, "treated as a stock") for name in raw if name[:1] == "^"]
    for name in raw.columns[(raw.notna() & close.isna()).any()]:
        days = raw.index[raw[name].notna() & close[name].isna()]
        issue = f"the price is zero, negative or infinite on {on_days(days)}"
        findings.append(Finding(name, issue, "treated as missing"))

    opening = positive(past.loc[first - LOOK_BACK : first]).ffill().iloc[-1]
    gaps = [
        _gap(name, close[name], opening[name], settings)
        for name in close.columns[close.isna().any()]
    ]
    findings += gaps
    close = close.drop(columns=[gap.ticker for gap in gaps if gap.action == LEFT_OUT])
    traded = close.notna().any(axis=1) | (close.index == first)
    close = pd.concat([opening[close.columns].to_frame(first).T, close.iloc[1:]])
    close = close[traded.to_numpy()].ffill()

    window = buy(prices, close, settings.dividends, findings)
    action = LEFT_OUT if settings.jumps == "drop" else "kept as it is"
    findings += find_jumps(window, action)
    gone = {finding.ticker for finding in findings if finding.action == LEFT_OUT}
    if not (kept := [name for name in close.columns if name not in gone]):
        causes = " ".join(str(found) for found in findings[:5])
        raise NimbusError(f"No stock has usable prices in the window. {causes} Try other dates.")
    return window.only(kept), findings


def _bounds(settings: Settings) -> tuple[date, date]:
    return as_day(settings.start or date.min, "start"), as_day(settings.end or date.max, "end")


def _short_of(settings: Settings, dates: pd.DatetimeIndex) -> list[Finding]:
    """Report a window that reaches well beyond the prices."""
    first, last = dates[0].date(), dates[-1].date()
    start, end = as_day(settings.start or first, "start"), as_day(settings.end or last, "end")
    if max(first - start, end - last).days <= LOOK_BACK.days:
        return []
    issue = f"the prices do not span {start} to {end}"
    return [Finding(EVERY_STOCK, issue, f"the window is {first} to {last}")]


def _gap(name: str, close: pd.Series, opening: float, settings: Settings) -> Finding:
    missing = close.isna()
    noun = "dividend-adjusted price" if settings.dividends else "price"
    if missing.all():
        return Finding(name, f"no {noun} in the window", LEFT_OUT)
    if np.isnan(opening):
        day = f"{close.first_valid_index():%Y-%m-%d}"
        return Finding(name, f"no {noun} until {day} (start then to keep it)", LEFT_OUT)
    runs = missing.groupby((~missing).cumsum()).sum()
    if runs.max() <= settings.max_gap:
        issue = f"no {noun} on {on_days(close.index[missing])}"
        return Finding(name, issue, "the last close before stands in")
    if runs.iloc[-1] > settings.max_gap:
        day = f"{close.last_valid_index():%Y-%m-%d}"
        return Finding(name, f"no {noun} after {day} (end then to keep it)", LEFT_OUT)
    issue = f"a gap of {counted(runs.max(), 'day')}, where at most {settings.max_gap} are bridged"
    return Finding(name, issue, LEFT_OUT)


def find_jumps(window: Window, action: str) -> list[Finding]:
    """Report each stock whose price about halves or doubles, or moves by 3 to 2, in a day."""
    growth = 1 + np.vstack([window.returns[:1], window.daily])
    size = np.maximum(growth, 1 / growth)
    odd = (size >= 1.8) | (np.abs(size / 1.5 - 1) < 0.02)
    findings = []
    for column in np.flatnonzero(odd.any(axis=0)):
        rows = np.flatnonzero(odd[:, column])
        row = rows[size[rows, column].argmax()]
        change = growth[row, column] - 1
        ratio = _SPLITS[np.abs(np.log(_SPLITS / size[row, column])).argmin()]
        pair = ("3", "2") if ratio == 1.5 else (f"{ratio:.0f}", "1")
        near = abs(size[row, column] / ratio - 1) < 0.08
        split = f"{'-for-'.join(pair if change < 0 else pair[::-1])} split" if near else "split"
        issue = (
            f"the price {'falls' if change < 0 else 'rises'} {abs(change) * 100:.0f} % on "
            f"{window.close.index[row]:%Y-%m-%d}, which may be an unadjusted {split}"
        )
        if len(rows) > 1:
            issue += f" ({counted(len(rows) - 1, 'more such day')})"
        findings.append(Finding(window.close.columns[column], issue, action))
    return findings


def on_days(days: pd.DatetimeIndex) -> str:
    """Name a few dates for a finding."""
    return listed(days.strftime("%Y-%m-%d"), 3)
