"""Prices of several stocks over the same dates."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Finding:
    """Something odd in the data, and what was done about it."""

    ticker: str
    issue: str
    action: str

    def __str__(self) -> str:
        return f"{self.ticker}: {self.issue}; {self.action}."


@dataclass(frozen=True, eq=False, repr=False)
class Prices:
    """Tables of ascending dates × tickers. A missing price is NaN.

    Attributes
    ----------
    close, open
        Prices that are not adjusted for dividends, where the source tells the two apart.
    adjusted
        Closes adjusted for dividends too. Never divide one by a raw open.
    index
        The market index, with a column ``close`` and perhaps ``open``.
    scores
        Figures by ticker that came with the prices, such as current ratios.
    findings
        What was odd in the source, and what was done.
    """

    close: pd.DataFrame
    open: pd.DataFrame | None = None
    adjusted: pd.DataFrame | None = None
    index: pd.DataFrame | None = None
    scores: pd.DataFrame | None = None
    findings: tuple[Finding, ...] = ()
