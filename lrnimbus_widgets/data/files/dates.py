"""Dates in any common spelling, with day and month never guessed."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from .names import fold
from .options import AmbiguousFile, Reading, shown

_MONTH_NAMES = (  # English, German, French, Spanish, Italian, Portuguese and Dutch
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|of|de")
_TIME = re.compile(
    r"(?:T|,? +|(?<=\d{4}):)(\d\d?)[:.](\d\d)(?:[:.]\d\d(?:[.,]\d+)?)? ?(?i:([ap])m)? ?"
    r"(Z|UTC|GMT|[A-Z]{2,4})? ?(?:([-+])(\d\d?):?(\d\d)?)?(?: ?[A-Z][A-Za-z_/]+)?"
    r"(?: ?[(\[].*[)\]])?( \d{4})?$"
)
_ALL_ISO = re.compile(r"(?:(?:19|20)[0-9][0-9]-[0-9][0-9]-[0-9][0-9],?)+")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_ZONES = (
    *("UTC", "America/New_York", "Europe/London", "Europe/Berlin", "Europe/Helsinki"),
    *("Asia/Kolkata", "Asia/Shanghai", "Asia/Tokyo", "Australia/Sydney"),
)
_EPOCH = date(1970, 1, 1).toordinal()


class _Cell(NamedTuple):
    """A cell's day in each order of `_ORDERS` (0 if impossible), and its time if zoned."""

    days: tuple[int, ...]
    clock: time | None = None
    serial: bool = False


def looks_like_date(cell: str, *, numbers: bool = False) -> bool:
    """Whether a cell is a date. With `numbers`, serial numbers and Unix times count too."""
    if not 5 <= len(cell) <= 80:
        return False
    if not numbers and re.fullmatch(r"\d*[.,]?\d*(e0)?", cell) and not _compact(cell):
        return False
    return any(_parse(cell).days)


def read_dates(cells: list[str], name: str, reading: Reading) -> NDArray[np.datetime64]:
    """The calendar day of each cell, or NaT. Pass each distinct cell once."""
    if _ALL_ISO.fullmatch(",".join(cells)):
        with suppress(ValueError):
            return np.array(cells, dtype="datetime64[D]")
    parsed = [_parse(cell) for cell in cells]
    days = np.array([cell.days for cell in parsed], dtype=np.int64).reshape(-1, 3)
    chosen = days[:, _settle_order(days, cells, name, reading)]
    _drop_stray_numbers(chosen, np.array([cell.serial for cell in parsed], dtype=bool))
    zoned = {n: cell.clock for n, cell in enumerate(parsed) if cell.clock and chosen[n]}
    if zoned:
        instants = [datetime.combine(date.fromordinal(chosen[n]), at) for n, at in zoned.items()]
        if reading.timezone is None:
            _check_zone(instants, cells[next(iter(zoned))], name)
        else:
            zone = ZoneInfo(reading.timezone)
            chosen[list(zoned)] = [instant.astimezone(zone).toordinal() for instant in instants]
    dates = (chosen - _EPOCH).astype("datetime64[D]")
    dates[chosen == 0] = np.datetime64("NaT")
    return dates


def _drop_stray_numbers(days: NDArray[np.int64], serial: NDArray[np.bool_]) -> None:
    """Among dates that are spelled out, a number far from them all is a total, not a serial."""
    spelled = days[~serial & (days > 0)]
    if len(spelled) > serial.sum():
        days[serial & ((days < spelled.min() - 366) | (days > spelled.max() + 366))] = 0


def _settle_order(days: NDArray[np.int64], cells: list[str], name: str, reading: Reading) -> int:
    differing = np.flatnonzero(days.min(axis=1) != days.max(axis=1))
    if not len(differing):
        return 0
    days = days[differing]
    valid = days > 0
    orders = [order for order in range(3) if valid[:, order].any()]
    # An order is out if another reads all that it reads, and more.
    orders = [
        order
        for order in orders
        if not any(
            (valid[:, other] >= valid[:, order]).all() and (valid[:, other] > valid[:, order]).any()
            for other in orders
        )
    ]
    if valid[:, 2].sum() < 0.9 * valid.sum(axis=0).max():
        orders = [order for order in orders if order != 2]
    names = list(_ORDERS)
    if reading.date_order and names.index(reading.date_order) in orders:
        return names.index(reading.date_order)
    if 2 in orders and len(orders) > 1:
        # 03-01-23: to take days for years scatters the dates over decades.
        span = {order: np.ptp(days[valid[:, order], order]) for order in orders}
        others = [order for order in orders if order != 2]
        if span[2] > 2 * min(span[order] for order in others):
            orders = others
        elif 2 * span[2] < min(span[order] for order in others):
            orders = [2]
    if all((days[:, order] == days[:, orders[0]]).all() for order in orders):
        if reading.date_order and (days[:, names.index(reading.date_order)] == 0).any():
            issue = f"its dates do not fit date_order={reading.date_order!r}"
            reading.note(name, issue, f"read with the {_ORDERS[names[orders[0]]]}")
        return orders[0]
    row = int(np.argmax(np.ptp(days[:, orders], axis=1) > 0))
    choices = {}
    for order in orders:
        day = date.fromordinal(days[row, order]) if days[row, order] else None
        meaning = f"{day.day} {day:%B %Y}" if day else "that date is skipped"
        choices[f"{_ORDERS[names[order]]}: {meaning}"] = names[order]
    cause = "cannot be told apart" if valid[:, orders].all() else "change places between rows"
    raise AmbiguousFile(
        f"In {name}, day and month {cause}, as in {shown(cells[differing[row]])}. "
        "Which comes first?",
        "date_order",
        choices,
    )


def _check_zone(instants: list[datetime], example: str, name: str) -> None:
    """Ask if the week has slipped by a day, as Tokyo's midnights do when written in UTC."""
    if all(instant.hour == instant.minute == 0 for instant in instants):
        return
    weekdays = {instant.weekday() for instant in instants}
    if (6 in weekdays and not weekdays & {4, 5}) or (5 in weekdays and not weekdays & {6, 0}):
        fitting = [
            zone
            for zone in _ZONES
            if all(instant.astimezone(ZoneInfo(zone)).weekday() < 5 for instant in instants)
        ]
        raise AmbiguousFile(
            f"In {name}, times like {shown(example)} put prices on weekends, so they may not be "
            "the exchange's own. In which time zone do they fall on the right days?",
            "timezone",
            {zone: zone for zone in fitting or _ZONES},
        )


@lru_cache(maxsize=1 << 15)  # files of one stock each repeat the same dates
def _parse(cell: str) -> _Cell:
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'\ufeff")
    if len(text) > 80:
        return _Cell((0, 0, 0))
    if number := re.fullmatch(r"([0-9]+)([.,][0-9]+(e0)?)?", text):
        return _from_number(number[1])
    clock = None
    if re.fullmatch(r"[0-9]{2}([,. ])[0-9]{3}\1[0-9]{3}", text):  # 20180222, formatted as a number
        text = re.sub("[,. ]", "", text)
    elif (found := _TIME.search(text)) and re.search(r"\d", text[: found.start()]):
        text, clock = text[: found.start()] + (found[8] or ""), _zoned_time(found)
    if day := _compact(text):
        return _Cell((day,) * 3, clock)
    tokens = re.findall(r"[0-9]+|[^\W\d_]+", re.sub("[年月日년월일]", " ", text))
    words = [fold(token) for token in tokens if not token.isdecimal()]
    words = [word for word in words if not _FILLER.fullmatch(word)]
    parts = [token for token in tokens if token.isdecimal()]
    days = (0, 0, 0)
    if len(words) == 1 and words[0] in _MONTHS:
        month = str(_MONTHS[words[0]])
        if len(parts) == 1 and len(parts[0]) == 4:
            days = (_day(parts[0], month, "1"),) * 3
        elif len(parts) == 2:
            first, last = parts
            days = (_day(first, month, last) if len(first) == 4 else _day(last, month, first),) * 3
    elif not words and len(parts) == 3 and "," not in text and ":" not in text:
        a, b, c = parts
        if len(a) == 4:
            days = (_day(a, b, c),) * 3
        else:
            days = (_day(c, b, a), _day(c, a, b), _day(a, b, c))
    elif not words and re.fullmatch(r"\d{4}[-/]\d\d?|\d\d?[-/]\d{4}", text):
        month, year = sorted(parts, key=len)
        days = (_day(year, month, "1"),) * 3
    return _Cell(days, clock)


def _from_number(digits: str) -> _Cell:
    """20180222, a spreadsheet's serial number, or Unix time in seconds or finer."""
    if len(digits) == 5 and 10_000 <= int(digits) <= 80_000:
        return _Cell((date(1899, 12, 30).toordinal() + int(digits),) * 3, serial=True)
    if len(digits) in (9, 10, 12, 13, 15, 16, 18, 19):
        seconds = int(digits) // 1000 ** ((len(digits) - 9) // 3)
        if seconds < 4e9:
            instant = datetime.fromtimestamp(seconds, UTC)
            return _Cell((instant.toordinal(),) * 3, instant.timetz(), serial=True)
    if len(digits) == 8 and digits[4:6] in ("19", "20"):
        first, second, year = digits[:2], digits[2:4], digits[4:]
        return _Cell((_day(year, second, first), _day(year, first, second), 0))
    return _Cell((_compact(digits),) * 3)


def _compact(text: str) -> int:
    return _day(text[:4], text[4:6], text[6:]) if len(text) == 8 and text.isdecimal() else 0


def _zoned_time(found: re.Match[str]) -> time | None:
    hour, minute, half, zone, sign, hours, minutes, _ = found.groups()
    if sign or zone in ("Z", "UTC", "GMT"):
        offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
        hour = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        with suppress(ValueError):
            return time(hour, int(minute), tzinfo=timezone(-offset if sign == "-" else offset))
    return None


def _day(year: str, month: str, day: str) -> int:
    full = int(year)
    if len(year) == 2:
        full += 2000 if full < 69 else 1900
    if 1700 <= full <= 2200 and len(month) <= 2 and len(day) <= 2:
        with suppress(ValueError):
            return date(full, int(month), int(day)).toordinal()
    return 0
