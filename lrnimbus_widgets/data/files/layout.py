"""Where a table of prices starts, and what each of its columns holds."""

import re
from dataclasses import dataclass, field

from ...errors import NimbusError
from .dates import looks_like_date
from .names import as_ticker, role_of, split_name
from .numbers import CURRENCY, is_blank, is_number
from .options import AmbiguousFile, listing
from .table import NoTable, Table

FIELDS = ("close", "open", "adjusted")
_KNOWN = (*FIELDS, "unused")


@dataclass
class Layout:
    """Rows and columns by position.

    `prices` maps a column to its field and ticker. Where the ticker is ``None``, it is in the
    column `ticker`, or else the table is of one stock.
    """

    start: int
    header: int
    date: int
    ticker: int | None = None
    prices: dict[int, tuple[str, str | None]] = field(default_factory=dict)


def find_layout(table: Table) -> Layout:
    """Recognise a wide, long or one-stock table, under one header row or several."""
    start, date, named = _find_dates(table)
    above = [r for r in range(start) if any(_beside(table.head[r], date))]
    if not above:
        raise NoTable(
            f"{table.name} has no header. Add a first row that names the date column and the "
            "tickers, or Date and Close."
        )
    header = named if named is not None and named in above else above[-1]
    layout = Layout(start, header, date)
    used = _read_stacked_header(table, layout, above[-3:])
    if not used:
        _read_header(table, layout)
    table.note_skipped(start, {header, *used, *([] if named is None else [named])})
    return layout


def _beside(row: list[str], column: int) -> list[str]:
    return row[:column] + row[column + 1 :]


def _find_dates(table: Table) -> tuple[int, int, int | None]:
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
                    # DAY is a ticker too, and its prices can pass for serial numbers.
                    numbers = kind != "date?" or not any(row[:c]) or not cell.isupper()
                    below = range(r + 1, min(r + 30, len(head)))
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
            dated = looks_like_date(head[r][c]) and looks_like_date(head[following][c])
            if dated and any(map(is_number, _beside(head[r], c))):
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


def _read_stacked_header(table: Table, layout: Layout, rows: list[int]) -> list[int]:
    """Read a row of fields and a row of tickers, as yfinance writes them, if they are there."""
    columns = [c for c in range(table.width) if c != layout.date]
    for f in rows:
        roles = [role_of(cell) for c in columns if (cell := table.head[f][c])]
        closes = max(roles.count("close"), roles.count("adjusted"))
        if not closes or sum(role in _KNOWN for role in roles) < 0.7 * len(roles):
            continue
        for t in (r for r in (f + 1, f - 1) if r in rows):
            cells = [cell for c in columns if (cell := table.head[t][c])]
            if all(re.fullmatch(CURRENCY, cell.strip("()[]"), re.I) for cell in cells):
                continue
            labelled = role_of(table.head[t][layout.date]) == "ticker"
            repeated = len(cells) == len(roles) > 1 and len(set(cells)) == 1
            grouped = len(set(cells)) > 1 and len(set(cells)) >= closes
            merged = len(roles) < len(cells) > len(set(cells))
            if not (labelled or repeated or (grouped and (closes > 1 or merged))):
                continue
            table.confirm_text(cells)
            name = ticker = ""
            for c in columns:  # a merged cell has its text in the first column only
                if table.head[f][c] or table.head[t][c]:
                    name, ticker = table.head[f][c] or name, table.head[t][c] or ticker
                    if ticker and (role := role_of(name)) in FIELDS:
                        layout.prices[c] = str(role), as_ticker(ticker)
            layout.header = max(f, t, key=lambda r: sum(map(bool, table.head[r])))
            return [f, t]
    return []


def _read_header(table: Table, layout: Layout) -> None:
    reading, row = table.reading, table.head[layout.header]
    names = {c: name for c, name in enumerate(row) if name and c != layout.date}
    roles = {c: role_of(name) for c, name in names.items()}
    form = reading.layout or _find_form(table, layout, names, roles)
    if form == "long":
        _read_fields(table, layout, names, roles)
        return
    table.confirm_text(names.values())
    splits = {c: split for c, name in names.items() if (split := split_name(name))}
    if len(splits) > len(names) / 2 and any(r in ("close", "adjusted") for _, r in splits.values()):
        layout.prices = {c: (r, as_ticker(t)) for c, (t, r) in splits.items() if r in FIELDS}
        if others := [name for c, name in names.items() if c not in splits]:
            reading.note(table.name, f"no field is named in column {listing(others)}", "not read")
    else:
        layout.prices = {c: ("close", as_ticker(name)) for c, name in names.items()}


def _find_form(
    table: Table, layout: Layout, names: dict[int, str], roles: dict[int, str | None]
) -> str:
    """Tell fields from tickers, though LOW and OPEN are both."""
    reading, found = table.reading, list(roles.values())
    if "ticker" in found or reading.ticker_column:
        return "long"
    if reading.close_column and (not reading.several or reading.close_column in names.values()):
        return "long"
    known = [names[c] for c, role in roles.items() if role in _KNOWN]
    if "close" not in found and "adjusted" not in found:
        tickers = len(known) < 3 and all(name.upper() in ("LOW", "OPEN") for name in known)
        spelled_as_field = any(name.istitle() for name in known)
        if len(known) >= len(names) / 2 and (not tickers or spelled_as_field):
            return "long"
        labels = [c for c, role in roles.items() if role == "ticker?"]
        first = table.head[layout.start]
        worded = any(not is_blank(first[c]) and not is_number(first[c]) for c in labels)
        return "long" if worded else "wide"
    others = [names[c] for c, role in roles.items() if role is None and names[c].isupper()]
    if len(known) == 1 and others and "ticker?" not in found:
        raise AmbiguousFile(
            f"In {table.name}, {known[0]!r} could be the close of one stock, or a ticker like "
            f"{others[0]!r}. What do the columns hold?",
            "layout",
            {"one ticker each": "wide", "figures of one stock": "long"},
        )
    return "long"


def _read_fields(
    table: Table, layout: Layout, names: dict[int, str], roles: dict[int, str | None]
) -> None:
    """A header like Date, Ticker, Open, Close, with or without the ticker."""
    reading, row = table.reading, table.head[layout.header]

    def having(role: str | None) -> list[int]:
        return [c for c in names if roles[c] == role and c != layout.ticker]

    def only(columns: list[int], option: str, what: str) -> int | None:
        if len(columns) > 1:
            table.confirm_text(names[c] for c in columns)
            choices = {names[c]: names[c] for c in columns}
            if len(choices) < len(columns):
                raise NimbusError(
                    f"{table.name} has several columns called {names[columns[0]]!r}. Put each "
                    "column's ticker in a second header row, or keep only one."
                )
            raise AmbiguousFile(
                f"In {table.name}, more than one column could be {what}. Which one is it?",
                option,
                choices,
            )
        return columns[0] if columns else None

    layout.ticker = reading.pick("ticker_column", row, table.name)
    if layout.ticker is None:
        layout.ticker = only(having("ticker") or having("ticker?"), "ticker_column", "the ticker")
    close = reading.pick("close_column", row, table.name)
    if close is None:
        close = only(having("close") or having("adjusted"), "close_column", "the close")
    if close is None:
        candidates = having(None)
        if not candidates:
            raise NoTable(
                f"{table.name} has no column of closing prices, only {listing([*names.values()])}."
                " Add one called Close, or name the column with close_column."
            )
        if len(candidates) == 1 == len(names) - 1 and names[candidates[0]].lower() == "value":
            close = candidates[0]
        else:
            table.confirm_text(names[c] for c in candidates)
            raise AmbiguousFile(
                f"{table.name} has no column called Close. Which one holds the closing prices?",
                "close_column",
                {names[c]: names[c] for c in candidates},
            )
    if close in (layout.date, layout.ticker) or layout.ticker == layout.date:
        raise NimbusError(
            f"In {table.name}, one column cannot be two of date, ticker and close. Name another."
        )
    for role in ("open", "adjusted"):
        if columns := having(role):
            layout.prices[columns[0]] = role, None
    layout.prices[close] = "adjusted" if roles.get(close) == "adjusted" else "close", None
    used = {*layout.prices, layout.ticker, *having("unused"), *having("date?")}
    if others := [name for c, name in names.items() if c not in used]:
        reading.note(table.name, f"no use is known for column {listing(others)}", "not read")
