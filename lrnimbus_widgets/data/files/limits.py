"""How much one call will read."""

from dataclasses import dataclass
from numbers import Real

from ...errors import NimbusError


@dataclass(frozen=True)
class Limits:
    """The most that one call reads, over all its files.

    Attributes
    ----------
    bytes
        Size of the files as they are stored.
    unpacked_bytes
        Their size once gzip files and workbooks are unpacked.
    tickers
        Number of tickers.
    cells
        Dates × tickers in the result.
    """

    bytes: int = 3_000_000_000
    unpacked_bytes: int = 3_000_000_000
    tickers: int = 50_000
    cells: int = 100_000_000

    def __post_init__(self) -> None:
        for limit, value in vars(self).items():
            if not isinstance(value, Real) or not float(value) > 0:
                raise NimbusError(f"{limit}={value!r} is no limit. Pass a number above zero.")

    def check(self, limit: str, found: int, subject: str) -> None:
        """Refuse `subject` if `found` is past the limit of that name."""
        allowed = getattr(self, limit)
        if found > allowed:
            unit = {"unpacked_bytes": "bytes once unpacked", "cells": "dates × tickers"}
            raise NimbusError(
                f"Too much data in {subject}: at least {found:,} {unit.get(limit, limit)}, and "
                f"the limit is {allowed:,}. Keep only the tickers and dates that you need, or "
                f"pass limits=Limits({limit}=...)."
            )


def check_padding(cells: int, size: int, name: str) -> None:
    """Refuse a few bytes that would fill the memory with empty cells.

    A cell that is really in a file takes at least one byte of it.
    """
    if cells > max(2 * size, 10_000_000):
        raise NimbusError(
            f"{name} spans at least {cells:,} cells, nearly all of them empty, which is past the "
            "limit for a file of its size. Copy the table alone to a new file."
        )
