"""Delimited text: its first rows for a close look, and the rest at the speed of pandas."""

import csv
import io
import re
import warnings
from bisect import bisect
from collections.abc import Collection, Iterable
from itertools import accumulate, islice

import numpy as np
import pandas as pd

from ...errors import NimbusError
from ..prices import counted
from .decoding import confirm
from .limits import check_padding
from .numbers import BLANKS, is_number
from .options import Reading, shown
from .separator import find_separator

_HEAD_LINES, _HEAD_BYTES = 200, 1_000_000


class NoTable(NimbusError):
    """A file or sheet does not hold the kind of table that was asked for."""


class Table:
    """A text file or a sheet.

    Attributes
    ----------
    name
        What messages call it.
    head
        Its first rows, trimmed and padded to one width.
    """

    def __init__(
        self,
        file: str,
        data: bytes,
        reading: Reading,
        *,
        legacy: bool = False,
        sheet: str | None = None,
        alone: bool = True,
    ) -> None:
        self.file, self.reading, self.sheet, self._legacy = file, reading, sheet, legacy
        self.name = file if alone else f"{file} (sheet {sheet})"
        if b"\r" in data and re.search(rb"\r(?!\n)", data):
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self._data = data
        lines = list(islice(io.BytesIO(data[: 16 * _HEAD_BYTES]), _HEAD_LINES))
        lines = lines[: bisect(list(accumulate(map(len, lines))), _HEAD_BYTES) + 9]
        texts = [line.decode(errors="replace") for line in lines]
        opening = "".join(texts[:20]).lstrip()[:20].lower()
        if opening.startswith(("<!doctype", "<html", "<?xml", "{", "[{")):
            raise NoTable(f"{file} is a web page, XML or JSON. Save the table as CSV or .xlsx.")
        try:
            self.separator = "," if sheet else reading.separator or find_separator(texts)
            reader = csv.reader(texts, delimiter=self.separator, skipinitialspace=True)
            rows = [([*map(str.strip, row)], reader.line_num) for row in reader]
        except csv.Error:
            raise NoTable(
                f"{self.name} has a cell that never ends. Look for a quote that is not closed, "
                "and check that the file is a table."
            ) from None
        if not any(any(row) for row, _ in rows):
            raise NoTable(f"{self.name} is empty. Choose a file with a header and rows of data.")
        self._widths = [len(row) for row, _ in rows]
        self._lines_before = [0] + [line for _, line in rows]
        self._sizes = list(map(len, lines))
        self.width = max(self._widths)
        if self.width > 10 * reading.limits.tickers + 100:  # no form has ten columns a ticker
            reading.limits.check("tickers", self.width // 10, self.name)
        check_padding(len(rows) * self.width, len(data), self.name)
        self.head = [row for row, _ in rows]
        if min(self._widths) < self.width:
            self.head = [row + [""] * (self.width - len(row)) for row in self.head]

    def body(self, start: int, text: Collection[int] | None, decimal: str = ".") -> pd.DataFrame:
        """The rows from `start` on, indexed by line, with a spare column for overlong rows.

        Columns in `text` hold the cells as written, and the others are numbers wherever pandas
        can tell. With ``None``, every cell is text.
        """
        lines = self._lines_before[start]
        offset = sum(self._sizes[:lines])
        count = self._data.count(b"\n") + 1
        check_padding(count * self.width, len(self._data), self.name)
        width = self.width + 1
        if self.sheet:  # a note may stand to the right of any row
            width = max(width, *(line.count(b",") + 2 for line in io.BytesIO(self._data)))
            check_padding(count * width, len(self._data), self.name)
        try:
            frame = self._parse(offset, width, text, decimal)
        except (pd.errors.ParserError, OverflowError) as error:
            if found := re.search(r"fields in line (\d+)", str(error)):
                raise self._overlong(int(found[1]) + lines) from None
            raise NimbusError(
                f"{self.name} cannot be split into cells. Look for a quote that is not closed."
            ) from error
        frame.index = pd.RangeIndex(lines + 1, lines + 1 + len(frame))
        if not self.sheet and len(frame) < count - lines - self._data.endswith(b"\n"):
            self._check_quotes(frame)
        return frame

    def _parse(
        self, offset: int, width: int, text: Collection[int] | None, decimal: str
    ) -> pd.DataFrame:
        def read(**options: object) -> pd.DataFrame:
            stream = io.BytesIO(self._data)
            stream.seek(offset)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                return pd.read_csv(
                    stream,
                    sep=self.separator,
                    header=None,
                    names=range(width),
                    index_col=False,
                    keep_default_na=False,
                    decimal=decimal,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    **options,
                )

        if text is None:
            return read(dtype=object)
        blanks = {c: BLANKS for c in range(width) if c not in text}
        # pandas pays for each column in each chunk, and again if any dtype is named.
        if width > 100 or len(self._data) < 2_000_000:
            huge = len(self._data) > 500_000_000
            return read(converters=dict.fromkeys(text, str), na_values=blanks, low_memory=huge)
        # Categories are much faster, but pandas may make the number 700 of the ticker 0700.
        worded = [c for c in text if not is_number(self.head[-1][c])]
        types = dict.fromkeys(text, "object")
        frame = read(dtype=types | dict.fromkeys(worded, "category"), na_values=blanks)
        if all(frame[c].cat.categories.inferred_type == "string" for c in worded):
            return frame
        return read(dtype=types, na_values=blanks)

    def drop_sign(self, start: int, sign: str) -> None:
        """Remove a currency sign from the rows of data, so that pandas can read the numbers."""
        offset = sum(self._sizes[: self._lines_before[start]])
        mark = sign.encode()
        bare = self._data[offset:].replace(mark, b"")
        # $SPX is a ticker, and US$ another sign. The search is slow, and needless with no letters.
        lettered = np.frombuffer(bare, np.uint8).max(initial=0) >= ord("A")
        joined = re.escape(mark) + rb"(?:[A-Za-z^]|(?<=[A-Za-z]%s))" % re.escape(mark)
        if not (lettered and re.compile(joined).search(self._data, offset)):
            self._data = self._data[:offset] + bare

    def may_hold(self, marks: str) -> bool:
        """Whether any of these marks can be inside a cell."""
        return any(
            (b'"' if mark == self.separator else mark.encode()) in self._data for mark in marks
        )

    def check_rows(self, frame: pd.DataFrame, header: int) -> None:
        """Catch rows of data whose cells may have slipped into the wrong columns."""
        if self.sheet:
            return
        width = self._widths[header]
        for column in range(width, frame.shape[1]):
            cells = frame[column]
            if pd.isna(cells.to_numpy()).all():
                continue
            extra = [cell for cell in cells.dropna().unique() if str(cell).strip()]
            if extra:
                raise self._overlong(cells.isin(extra).idxmax())
        named = max(c for c, cell in enumerate(self.head[header]) if cell)
        last = frame[named]
        blank = np.isnan(last.to_numpy()) if last.dtype.kind == "f" else last.isna() | (last == "")
        suspects = set(frame.index[blank]) if blank.any() else set()
        if not suspects:
            return
        mark = self.separator.encode()
        lines = islice(io.BytesIO(self._data), max(suspects))
        short = [
            number
            for number, line in enumerate(lines, 1)
            if number in suspects and line.count(mark) < named
        ]
        if short and short[-1] > self._data.count(b"\n"):
            issue = f"it ends in the middle of line {short.pop()}, and may have been cut short"
            self.reading.note(self.name, issue, "the cells that are there were read")
        if short:
            self.reading.note(
                self.name,
                f"fewer cells than the header in {counted(len(short), 'row')}, "
                f"first on line {short[0]}",
                "the last columns were taken to be the blank ones",
            )

    def note_skipped(self, start: int, used: Collection[int]) -> None:
        """Report the rows above the data, such as titles and units, that were not used."""
        rows = [row for r, row in enumerate(self.head[:start]) if r not in used and any(row)]
        if rows:
            first = shown(" ".join(filter(None, rows[0])))
            issue = f"{counted(len(rows), 'row')} above the data, starting with {first}"
            self.reading.note(self.name, issue, "skipped")

    def confirm_text(self, texts: Iterable[str]) -> None:
        """Make sure that text which goes into the result was decoded rightly."""
        if self._legacy:
            confirm(texts, self.name, self.reading)

    def _check_quotes(self, frame: pd.DataFrame) -> None:
        """Catch a stray quote that has swallowed the rows up to the next one."""
        for column in frame.columns[frame.dtypes.map(lambda dtype: dtype.kind == "O")]:
            for cell in frame[column].dropna().unique():
                rest = str(cell).partition("\n")[2]
                if rest and rest.count(self.separator) >= max(self.width - 1, 2):
                    raise NimbusError(
                        f"In {self.name}, the quote before {shown(cell)} runs on over whole rows. "
                        "Close it, or remove it."
                    )

    def _overlong(self, line: int) -> NimbusError:
        return NimbusError(
            f"Line {line} of {self.name} has more cells than the header. Put quotes round any "
            f"number or name that contains {self.separator!r}, or give every column a name."
        )
