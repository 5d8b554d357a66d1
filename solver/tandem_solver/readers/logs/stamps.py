"""Reads the times of a log as minutes that passed, whatever the clocks did meanwhile."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.times import DAY, ZONES, moments, offset_of, shown
from tandem_solver.readers.cells.vocabulary import has, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.logs.clock import Clock, Minutes, own_names, zone_named
from tandem_solver.readers.tables.cutting import Table

_NONE = -(10**6)  # in place of a minute or an offset
_STEP_BACK = 15  # minutes. Rows that are only a little out of order do not show that the clocks went back
_NAMES_UTC = re.compile(
    r"(?i)(?:(?<![a-z])(?:utc|gmt)|(?-i:Utc|UTC|Gmt))(?: ?[-+\u2212] ?\d[\d:]*)?(?![a-z])"
)
_LOCAL = has(r"local[e]? lokal\w* ortszeit")
_ZONE_HEADER = re.compile(
    r"(?:time ?)?zone (?:name|offset)|time ?zone|tz(?: offset)?|utc offset|zeitzone|fuseau(?: horaire)?"
    r"|(?:zona|huso|fuso) h?orari[ao]"
)


class Stamps(NamedTuple):
    minutes: Minutes  # of each row, and 0 where the log has no times
    clock: Clock
    kind: str  # "none", "dates", "times" without dates, or both: "zoned", "utc" or "unzoned"

    @property
    def has_clock(self) -> bool:
        return self.kind not in ("none", "dates")

    @property
    def has_dates(self) -> bool:
        return self.kind not in ("none", "times")


def written_times(
    table: Table, columns: list[int], zones: Mapping[str, int] = ZONES
) -> list[tuple[Minutes, Minutes]]:
    """The minutes and the offsets from UTC in each column."""
    found = []
    for column in columns:
        stamps = moments(table.values(column), zones)
        minutes = [_NONE if stamp is None else stamp[0] for stamp in stamps]
        offsets = [_NONE if stamp is None or stamp[1] is None else stamp[1] for stamp in stamps]
        found.append((np.array(minutes, np.int64), np.array(offsets, np.int64)))
    return found


def _joined(columns: list[tuple[Minutes, Minutes]]) -> tuple[Minutes, Minutes]:
    """A date and a time of day may stand in a column each."""
    (dates, _), (times, offsets) = columns[0], columns[-1]
    return np.maximum(dates, times) // DAY * DAY + np.where(times % DAY, times, dates) % DAY, offsets


def in_order_of_time(table: Table, columns: list[int]) -> list[int]:
    """The indices of the rows. Those of one minute follow the direction in which the log runs."""
    if not columns:
        return list(range(len(table.rows)))
    minutes, offsets = _joined(written_times(table, columns))
    minutes = minutes - np.where(offsets == _NONE, 0, offsets)
    rows = _as_logged(minutes)
    return list(rows[np.argsort(minutes[rows], kind="stable")].tolist())


def _as_logged(minutes: Minutes) -> NDArray[np.int64]:
    """Many logs show the newest row first."""
    return np.arange(len(minutes))[:: -1 if np.sign(np.diff(minutes)).sum() < 0 else 1]


def read_stamps(table: Table, columns: list[int], context: Context) -> Stamps | None:
    """None once a time has been refused."""
    if not columns:
        return Stamps(np.zeros(len(table.rows), np.int64), Clock.steady(), "none")
    zone = zone_named(context.options.time_zone) if context.options.time_zone else None
    zones = ZONES | (own_names(zone) if zone else {})
    written = written_times(table, columns, zones)
    if not _are_all_times(table, columns, written, context):
        return None
    local, offsets = _joined(written)
    if local.min() < DAY <= local.max():
        for index in np.flatnonzero(local < DAY):
            place = table.place(table.rows[index].number, columns[0])
            context.report.refuse(place, "The date is missing. Write the time as 2026-03-02 06:12.")
        return None
    if not (local % DAY).any() or local.max() < DAY:
        return Stamps(local, Clock.steady(), "times" if local.max() < DAY else "dates")
    offsets = np.where(offsets == _NONE, _stated_offsets(table, columns, zones, context), offsets)
    is_marked = offsets != _NONE
    passed = local - offsets
    if zone:
        context.used_options.add("time_zone")
        clock, kind = Clock.of_zone(zone, local), "zoned"
        if not is_marked.any():
            _say_local(table, columns[-1], context)
    elif is_marked.any():
        clock = Clock.of_stamps(passed[is_marked], offsets[is_marked])
        # Offsets that change to and fro are those of several systems, and not of the plant.
        kind = "zoned" if clock.offsets.any() and not (np.diff(clock.changes) < DAY).any() else "utc"
    else:
        clock, kind = Clock.steady(), "unzoned"
    passed[~is_marked] = _from_local(local[~is_marked], clock, table, context)
    return Stamps(passed, clock, kind)


def _are_all_times(
    table: Table, columns: list[int], written: list[tuple[Minutes, Minutes]], context: Context
) -> bool:
    for column, (minutes, _) in zip(columns, written, strict=True):
        for row in (table.rows[index] for index in np.flatnonzero(minutes == _NONE)):
            cell = row.cells[column]
            fault = "The time is missing." if cell == "" else f"{quoted(cell)} is not a date or time."
            context.report.refuse(table.place(row.number, column), f"{fault} Write it as 2026-03-02 06:12.")
    return all(minutes.min() != _NONE for minutes, _ in written)


def _stated_offsets(
    table: Table, columns: list[int], zones: Mapping[str, int], context: Context
) -> Minutes | int:
    """For stamps that carry none: from a column of zones, the header, or the text around the table."""
    for column, title in enumerate(table.header):
        if _ZONE_HEADER.fullmatch(plain(title)) and column not in table.declared:
            cells = table.values(column)
            known = {cell: offset_of(text(cell), zones) for cell in set(cells)}
            if any(offset is not None for offset in known.values()):
                table.use(column, "time")
                return np.array([_NONE if known[cell] is None else known[cell] for cell in cells], np.int64)
    around = [*table.titles, *context.remarks(table)[0], PurePath(table.sheet.file).stem]
    for words in [*(table.header[column] for column in reversed(columns)), *around]:
        if _LOCAL.search(plain(words)):
            break
        if (found := _NAMES_UTC.search(words)) and (offset := offset_of(found[0])) is not None:
            if words not in table.header:
                message = (
                    f"Because of {quoted(words)}, the times are read as {found[0]}. "
                    "If they are local, write 'local' in their header."
                )
                context.report.warn("time_zone", table.name, message)
            return offset
    return _NONE


def _say_local(table: Table, column: int, context: Context) -> None:
    if context.options.shifts and not _LOCAL.search(plain(table.header[column])):
        message = (
            f"The times in column {table.label(column)} name no time zone, so they are read as local time. "
            "Write 'UTC' or 'local' in the header to say which they are."
        )
        context.report.warn("time_zone", table.name, message)


def _from_local(local: Minutes, clock: Clock, table: Table, context: Context) -> Minutes:
    """In an hour that is repeated, only the order of the rows tells the first time from the second."""
    first, second = clock.passed(local), clock.passed(local, second_time=True)
    rows = _as_logged(local)
    repeated = rows[(second > first)[rows]]
    for day in np.unique(local[repeated] // DAY):
        rows = repeated[local[repeated] // DAY == day]
        steps_back = np.flatnonzero(np.diff(local[rows]) < -_STEP_BACK)
        if len(steps_back) == 1:
            later = rows[steps_back[0] + 1 :]
        elif len(later := rows[np.argsort(local[rows], kind="stable")][1::2]):
            message = (
                f"The clocks went back on {shown(int(day) * DAY, with_clock=False)}. The order of the "
                "rows does not show when, so the moves of the repeated hour are shared between its two hours."
            )
            context.report.warn("time_zone", table.name, message)
        first[later] = second[later]
    return first
