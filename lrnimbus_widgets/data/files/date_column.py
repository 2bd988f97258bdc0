"""Where the dates are in a table of prices, and so where its data begins."""

from ...errors import NimbusError
from .date_cells import looks_like_date
from .names import role_of
from .numbers import is_number
from .options import AmbiguousFile, listing
from .table import NoTable, Table


def beside(row: list[str], column: int) -> list[str]:
    return row[:column] + row[column + 1 :]


def find_dates(table: Table) -> tuple[int, int, int | None]:
    """The first row of data, the column of dates, and the row that names it, if one does."""
    head, reading = table.head, table.reading
    wanted = (reading.date_column or "").strip().casefold()
    for kind in ("wanted", "date", "date?") if wanted else ("date", "date?"):
        for r, row in enumerate(head):
            starts = {}
            for c, cell in enumerate(row):
                if not cell or cell[0].isdigit():
                    continue
                if cell.casefold() == wanted if kind == "wanted" else role_of(cell) == kind:
                    # DAY and DATA are tickers too, and their prices can pass for serial numbers.
                    below = range(r + 1, min(r + 30, len(head)))
                    numbers = kind == "wanted" or c == 0 or not cell.isupper()
                    numbers = numbers or not any(looks_like_date(head[s][0]) for s in below)
                    dated = (s for s in below if looks_like_date(head[s][c], numbers=numbers))
                    if (start := next(dated, None)) is not None:
                        starts[c] = start
            if starts and not any(not is_number(c) and looks_like_date(c) for c in row):
                if len(starts) > 1:
                    _check_one_date_column(table, row, list(starts))
                if kind != "wanted":
                    reading.pick("date_column", row, table.name)
                date = next(iter(starts))
                return starts[date], date, r
    rows = [r for r, row in enumerate(head) if any(row)]
    for r, following in zip(rows, [*rows[1:], rows[-1]], strict=True):
        for c in sorted({*range(min(table.width, 10)), table.width - 1}):
            both = looks_like_date(head[r][c]) and looks_like_date(head[following][c])
            if both and any(map(is_number, beside(head[r], c))):
                reading.pick("date_column", head[max(r - 1, 0)], table.name)
                return r, c, None
    table.confirm_text(cell for r in rows[:3] for cell in head[r])
    if any(sum(map(looks_like_date, head[r][:10])) > 2 for r in rows[:5]):
        raise NoTable(f"{table.name} has its dates across the top. Transpose it: one date a row.")
    raise NoTable(
        f"{table.name} has no rows with a date and a price; it starts with "
        f"{listing([cell for cell in head[rows[0]] if cell])}. It needs a column called Date "
        "(or named by date_column), with dates like 2024-01-31 and prices beside them."
    )


def _check_one_date_column(table: Table, row: list[str], columns: list[int]) -> None:
    names = [row[c] for c in columns]
    if len({name.casefold() for name in names}) < len(names):
        raise NimbusError(
            f"{table.name} has several columns called {names[0]!r}. Keep one for all the "
            "tickers, or save each ticker as a file of its own."
        )
    raise AmbiguousFile(
        f"{table.name} has several columns of dates. Which one holds the trading day?",
        "date_column",
        {name: name for name in names},
    )
