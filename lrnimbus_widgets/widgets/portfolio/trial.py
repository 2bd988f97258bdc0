"""Data and choices as they stand, and the problem or the objection that they lead to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from threading import Lock
from typing import Any

import pandas as pd

from ... import data
from ...data.scores import by_ticker, tidy
from ...errors import NimbusError

DEFAULTS: Mapping[str, Any] = vars(data.Settings())


@dataclass(eq=False)
class Trial:
    """``choices`` has the fields of `Settings`. They may clash while the user is changing them.

    A change makes a new trial, so one that is being built in the background never shifts.
    """

    prices: data.Prices | None = None
    scores: pd.DataFrame | None = None
    choices: Mapping[str, Any] = field(default_factory=lambda: DEFAULTS)
    outcome: data.Portfolio | Exception | None = field(default=None, init=False)
    token: object = field(default_factory=object, init=False)
    _building: Lock = field(default_factory=Lock, init=False)

    @cached_property
    def tickers(self) -> list[str]:
        return [] if self.prices is None else list(self.prices.close)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Every score by ticker, whether it came with the prices or in a file."""
        brought = None if self.prices is None else self.prices.scores
        return by_ticker(self.tickers, tidy(brought), tidy(self.scores))

    @cached_property
    def offered(self) -> dict[str, str]:
        """The objectives that the data can serve, each with its description."""
        return {} if self.prices is None else data.objectives_for(self.prices, self.scores)

    def build(self) -> data.Portfolio | Exception:
        with self._building:
            if self.outcome is None:
                try:
                    self.outcome = self._problem()
                except Exception as error:
                    self.outcome = error
            return self.outcome

    def _problem(self) -> data.Portfolio:
        if self.prices is None:
            raise NimbusError("There are no prices yet. Choose where they come from.")
        if len(self.choices["objectives"]) < 2:
            raise NimbusError("A decision needs at least two objectives. Tick another.")
        return data.portfolio(self.prices, self.scores, **self.choices)
