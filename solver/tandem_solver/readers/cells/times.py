"""Dates, times of day and lengths of time, as logs and spreadsheets write them."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache

from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.cells.sheets import Cell, text
from tandem_solver.readers.cells.vocabulary import plain

DAY = 24 * 60  # a moment is counted in minutes from the start of the year 1; one below this has no date

# Minutes ahead of UTC.
ZONES = {
    name: 60 * hours
    for hours, names in {
        0: "z utc gmt wet", 1: "cet mez bst west", 2: "cest mesz eet", 3: "eest",
        -4: "edt", -5: "est cdt", -6: "cst mdt", -7: "mst pdt", -8: "pst",
    }.items()
    for name in names.split()
}  # fmt: skip

Stamp = tuple[int, int | None]  # the minute as it is written, and its offset from UTC where it names one

_ZONE = (
    r"(?P<name>z|utc|mes?z|[a-z]{1,3}t)? ?(?:(?P<sign>[-+\u2212]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?"
)
_CLOCK = re.compile(
    r"(?i)(?<![\d:+])(\d\d?)[:h](\d\d)(?::\d\d(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\b\.?)? ?(?:uhr|h)? ?"
    rf"{_ZONE}(?: [a-z]{{3,4}})?(?P<year> \d{{4}})?(?: ?[(\[][a-z][\w /-]*[)\]])?$"
)
_SECONDS = re.compile(r":(?<=:\d\d:)[\d.,]*")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{1,4})")
_COMPACT = re.compile(
    r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T _]?([0-2]\d)([0-5]\d)(?:\d\d(?:\.\d+)?)?(Z|[-+]\d{4})?)?"
)
_MONTHS = [
    "jan|ene|gen", "fe[bv]", "mar|mrz", "a[pvb]r", "ma[yig]", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ck]t|ott", "nov", "de[cz]|dic",
]  # fmt: skip
_EXCEL_ZERO = date(1899, 12, 30).toordinal() * DAY
# A time of day alone is often stored on the first day of a spreadsheet's or a database's calendar.
_FIRST_REAL_DAY = date(1971, 1, 1).toordinal()
_UNIX_ZERO = date(1970, 1, 1).toordinal() * DAY


def is_written_time(cell: Cell) -> bool:
    """A date or a time of day that could not be a plain number."""
    if not isinstance(cell, str) or cell.replace(".", "", 1).isdecimal():
        return False
    return any(_moment(cell, day_first, ZONES) for day_first in (True, False))


def moments(cells: Sequence[Cell], zones: Mapping[str, int] = ZONES) -> list[Stamp | None]:
    """Each cell's stamp. 02/03 is read day or month first, whichever fits all and spans less."""
    # Without their seconds, a long log has few distinct cells to work out. No cell holds a line break.
    keys = _SECONDS.sub("", "\n".join(map(text, cells))).split("\n") if cells else []
    distinct = set(keys)
    readings = [{key: _moment(key, True, zones) for key in distinct}]
    if any("/" in key or "-" in key[:3] for key in distinct):
        readings.append({key: _moment(key, False, zones) for key in distinct})

    def misfit(reading: dict[str, Stamp | None]) -> tuple[int, int]:
        known = [stamp[0] for stamp in reading.values() if stamp]
        return -len(known), max(known, default=0) - min(known, default=0)

    best = min(readings, key=misfit)
    # In slots such as 06:00-07:00 and 07:00-08:00, what looks like an offset is the end of the slot.
    if len({stamp[1] for stamp in best.values() if stamp and (stamp[1] or 0) < 0}) > 2:
        best = {key: stamp and (stamp[0], None) for key, stamp in best.items()}
    return list(map(best.__getitem__, keys))


def offset_of(written: str, zones: Mapping[str, int] = ZONES) -> int | None:
    """The minutes ahead of UTC that "CET", "UTC+2" or "-05:00" names."""
    found = re.fullmatch(_ZONE, written.strip(), re.IGNORECASE)
    return _offset(found, zones) if found else None


def _offset(found: re.Match[str], zones: Mapping[str, int]) -> int | None:
    if not found["sign"]:
        return zones.get((found["name"] or "").casefold())
    offset = int(found["hours"]) * 60 + int(found["minutes"] or 0)
    return None if offset > 14 * 60 else offset if found["sign"] == "+" else -offset


def shown(minute: int, with_clock: bool = True) -> str:
    clock = f"{minute % DAY // 60:02}:{minute % 60:02}"
    if minute < DAY:
        return clock
    day = (datetime.min + timedelta(minutes=minute - DAY)).date().isoformat()
    return f"{day} {clock}" if with_clock else day


def clock_hours(cell: Cell) -> float | None:
    """A length of time that is written as 0:24:00. Two parts could be hours or minutes, so they are none."""
    found = re.fullmatch(r"(\d{1,4}):([0-5]\d):([0-5]\d(?:\.\d+)?)", text(cell))
    return int(found[1]) + int(found[2]) / 60 + float(found[3]) / 3600 if found else None


def _moment(written: str, day_first: bool, zones: Mapping[str, int]) -> Stamp | None:
    if len(written) > 80:
        return None
    if clock := _CLOCK.search(written):
        hour, minute = int(clock[1]), int(clock[2])
        hour = hour % 12 + 12 * (clock[3].lower() == "p") if clock[3] else hour
        before = written[: clock.start()].rstrip("T ,-_") + (clock["year"] or "")
        day = _day(before, day_first) if before else 0
        if day is None or hour > 24 or minute > 59:
            return None
        return day * DAY * (day >= _FIRST_REAL_DAY) + hour * 60 + minute, _offset(clock, zones)
    if compact := _COMPACT.fullmatch(written):
        year, month, number, hour, minute = (int(part or 0) for part in compact.groups()[:5])
        day = _ordinal(year, month, number)
        return (day * DAY + hour * 60 + minute, offset_of(compact[6] or "")) if day else None
    if (found := numeral(written)) and not found.suffix:
        return _from_count(found.value("," if "," in written else "."))
    day = _day(written, day_first)
    return (day * DAY * (day >= _FIRST_REAL_DAY), None) if day else None


def _from_count(count: float) -> Stamp | None:
    """A spreadsheet's days since 1900, or Unix time, which is UTC, in seconds down to nanoseconds."""
    if 30_000 < count < 80_000:
        return _EXCEL_ZERO + int(count * DAY + 0.01), None
    seconds = next((count / scale for scale in (1, 1e3, 1e6, 1e9) if 5e8 < count / scale < 4e9), None)
    return None if seconds is None else (_UNIX_ZERO + int(seconds // 60), 0)


@lru_cache(maxsize=2**12)
def _day(written: str, day_first: bool) -> int | None:
    if found := _NUMERIC_DATE.fullmatch(re.sub(r"^[^\W\d]{2,10}[.,]* |(?<=\.) ", "", written)):
        first, second, third = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) == 4:
            return _ordinal(first, second, third)
        if len(found[4]) in (2, 4):
            return _ordinal(third, second, first) if day_first else _ordinal(third, first, second)
    if compact := _COMPACT.fullmatch(written):
        return _ordinal(*map(int, compact.groups()[:3]))
    words = plain(written).split()
    numbers = [word for word in words if word.isdecimal()]
    months = [n for word in words for n, name in enumerate(_MONTHS, 1) if re.match(name, word)]
    if len(numbers) != 2 or not months or len(words) > 6:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _ordinal(int(year), months[-1], int(day)) if len(year) in (2, 4) else None


def _ordinal(year: int, month: int, day: int) -> int | None:
    try:
        return date(year + 2000 * (year < 100), month, day).toordinal() if year < 9999 else None
    except (ValueError, OverflowError):
        return None
