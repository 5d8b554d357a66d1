"""Reads a log of moves as rates: over its working hours, in its busiest hour, or in each shift."""

import re
from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.numbers import is_nothing
from tandem_solver.readers.cells.sheets import Cell, quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.times import DAY, moments, shown
from tandem_solver.readers.cells.units import HOURS, is_count
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.amounts import in_period, unused_columns
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.flows.load_sizes import LoadSizes
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.schema.limits import MAX_RATE
from tandem_solver.wording import counted

_CLOCK = r"([01]?\d|2[0-4])(?:[:.h]([0-5]\d))?"
_SHIFT = re.compile(rf"(?:([^=]+)=)? ?{_CLOCK} ?[-\u2013] ?{_CLOCK}")
_PEAKY = 1.5  # the busiest hour against the average

Move = tuple[int, int, int, float]  # its minute, its two stations and its loads


class Shift(NamedTuple):
    name: str
    start: int  # minutes
    length: int


def read_move_log(listing: Listing, directory: Directory, context: Context) -> list[Traffic]:
    return _Log(listing, directory, context).traffic()


class _Log:
    def __init__(self, listing: Listing, directory: Directory, context: Context) -> None:
        self._listing, self._table, self._context = listing, listing.table, context
        self._sizes = ""
        self._moves = self._read_moves(directory)
        self._by_minute: dict[int, float] = {}
        for minute, _, _, loads in self._moves:
            self._by_minute[minute] = self._by_minute.get(minute, 0) + loads
        self._first, self._last = min(self._by_minute, default=0), max(self._by_minute, default=0)
        self._has_clock = any(minute % DAY for minute in self._by_minute)

    def _read_moves(self, directory: Directory) -> list[Move]:
        table, columns = self._table, self._listing.stations
        ends = [table.values(column) for column in columns]
        names = directory.naming_of(distinct := {*ends[0], *ends[1]})
        found = {cell: names.find(cell) for cell in distinct}
        for row in table.rows if None in found.values() else ():
            for column in (column for column in columns if found[row.cells[column]] is None):
                names.refuse(row.cells[column], table.place(row.number, column), self._context.report)
        sources, targets = (map(found.__getitem__, cells) for cells in ends)
        return [
            (minute, source, target, loads)
            for minute, source, target, loads in zip(
                self._minutes(), sources, targets, self._counts(), strict=True
            )
            if loads and source != target and minute is not None and source is not None and target is not None
        ]

    def _minutes(self) -> list[int | None]:
        table, columns = self._table, self._listing.times
        found = [moments(table.values(column)) for column in columns]
        for column, minutes in zip(columns, found, strict=True):
            for row in compress(table.rows, (m is None for m in minutes)) if None in minutes else ():
                cell = row.cells[column]
                fault = "The time is missing." if cell == "" else f"{quoted(cell)} is no date or time."
                self._context.report.refuse(
                    table.place(row.number, column), f"{fault} Write it as 2026-03-02 06:12."
                )
        if len(found) == 1:
            return found[0]
        return [
            None if a is None or b is None else max(a, b) // DAY * DAY + (a % DAY or b % DAY)
            for a, b in zip(*found, strict=True)
        ]

    def _counts(self) -> list[float]:
        """The loads in each row."""
        table, column, context = self._table, self._listing.rate, self._context
        if column is None:
            for size in self._listing.sizes:
                table.use(size, "ignore")
            return [1.0] * len(table.rows)
        table.use(column, "rate")
        figures, cells = Figures(table, context), table.values(column)
        known: dict[Cell, float] = {"": 1.0}
        for cell, row in zip(cells, table.rows, strict=True):
            if cell not in known:
                count, unit = (0.0, "") if is_nothing(cell) else figures.read(row, column) or (0.0, "")
                if not 0 <= count <= MAX_RATE or (unit and not is_count(unit)):
                    figures.refuse(row, column, f"{quoted(cell)} is no number of loads.")
                known[cell] = count
        if "" in cells:
            context.report.warn(
                "blank_rate", table.name, f"A blank in column {table.label(column)} is read as one load."
            )
        sizes = LoadSizes(table, self._listing.sizes, context, table.header[column], is_flow=False)
        self._sizes = f", with their number in column {table.label(column)}{sizes.description}"
        if not sizes.divides:
            return [known[cell] for cell in cells]
        return [known[cell] / (sizes.read(row) or 1.0) for cell, row in zip(cells, table.rows, strict=True)]

    def traffic(self) -> list[Traffic]:
        options = self._context.options
        self._context.used_options |= {"busiest_hour", "shifts"}
        if not self._moves:
            return [Traffic(self._table.name, self._listing.period)]
        if options.shifts or options.busiest_hour:
            self._check_clock("--shifts" if options.shifts else "--busiest-hour")
        parts = self._by_shift(options.shifts) if options.shifts else self._on_average()
        if options.busiest_hour:
            start, _ = self._busiest_hour()
            minutes = range(start, start + 60)
            parts.append(self._rates("busiest hour", minutes, 1, f"from {shown(start)}"))
        return parts

    @property
    def _span(self) -> str:
        return f"from {shown(self._first, self._has_clock)} to {shown(self._last, self._has_clock)}"

    @property
    def _time_label(self) -> str:
        return " and ".join(map(self._table.label, self._listing.times))

    def _check_clock(self, flag: str) -> None:
        report = self._context.report
        if not self._has_clock:
            report.refuse(
                self._table.name, f"{flag} needs times of day, and column {self._time_label} has only dates."
            )
        elif self._last < DAY:
            message = f"Column {self._time_label} has no dates, so all moves are read as those of one day."
            report.warn("log_hours", self._table.name, message)

    def _on_average(self) -> list[Traffic]:
        options, report, table = self._context.options, self._context.report, self._table
        hours, source = self._working_hours()
        if hours is None:
            if not options.busiest_hour:
                length = f", {(self._last - self._first) / 60:,.1f} hours" if self._has_clock else ""
                report.refuse(
                    table.place(max(table.top, 0), self._listing.times[0]),
                    f"This is a log of {counted(len(table.rows), 'move')}. "
                    f"Its column {self._time_label} runs "
                    f"{self._span}{length}. Give the working hours that it covers with "
                    "--hours-per-period, or "
                    "those of each day with --hours-per-day. --busiest-hour and --shifts make periods of it.",
                )
            return []
        self._compare_hours(hours)
        return [self._rates("average" if options.busiest_hour else None, self._by_minute, hours, source)]

    def _working_hours(self) -> tuple[float | None, str]:
        context = self._context
        options, stated = context.options, context.stated
        if options.hours_per_period:
            context.used_options.add("hours_per_period")
            return options.hours_per_period, "from --hours-per-period"
        if stated.observed and not options.hours_per_day and stated.observed[0].name in HOURS:
            (period, statement), stated.observed[1].used = stated.observed, True
            return HOURS[period.name] * period.times, f"from {quoted(statement.label)}"
        if not (daily := stated.hours_in("day", options.hours_per_day)):
            return None, ""
        context.used_options.add("hours_per_day")
        # A working day may run past midnight, so it starts at the hour that gives the fewest days.
        hours = {minute // 60 for minute in self._by_minute}
        days = min(
            len({(hour - start) // 24 for hour in hours}) for start in range(24 if self._has_clock else 1)
        )
        return days * daily, f"{counted(days, 'day')} with moves, of {daily:g} hours each"

    def _compare_hours(self, hours: float) -> None:
        """The hours are typed in, and the log itself shows a gross slip."""
        if not self._has_clock or self._last < DAY:
            return
        report, place = self._context.report, self._table.name
        active, span = len({minute // 60 for minute in self._by_minute}), (self._last - self._first) / 60
        if active > 1.25 * hours + 2 or hours > 1.25 * span + 1:
            message = (
                f"The log is read as {hours:g} working hours, but it runs {self._span}, "
                f"with moves in {active:,} hours."
            )
            report.warn("log_hours", place, message)
        elif not self._context.options.busiest_hour:
            (start, loads), average = self._busiest_hour(), sum(self._by_minute.values()) / hours
            message = (
                f"The busiest hour, from {shown(start)}, "
                f"has {loads:g} loads against {average:,.1f} on average. "
                "--busiest-hour makes it a period, and --shifts makes one of each shift."
            )
            if loads > _PEAKY * average:
                report.warn("busy_hour", place, message)
            else:
                report.note(place, message)

    def _busiest_hour(self) -> tuple[int, float]:
        """The first minute of the sixty with the most loads, and those loads."""
        minutes = sorted(self._by_minute)
        best, loads, end = (minutes[0], 0.0), 0.0, 0
        for start in minutes:
            while end < len(minutes) and minutes[end] < start + 60:
                loads += self._by_minute[minutes[end]]
                end += 1
            best = (start, loads) if loads > best[1] + 1e-9 else best
            loads -= self._by_minute[start]
        return best

    def _by_shift(self, written: str) -> list[Traffic]:
        """A shift counts on each day on which it has a move."""
        parts, report, covered = [], self._context.report, set[int]()
        for shift in parse_shifts(written):
            minutes = {minute for minute in self._by_minute if (minute - shift.start) % DAY < shift.length}
            days = len({(minute - shift.start) // DAY for minute in minutes}) if self._last >= DAY else 1
            covered |= minutes
            if minutes:
                source = f"{counted(days, 'shift')} with moves"
                parts.append(self._rates(shift.name, minutes, days * shift.length / 60, source))
            else:
                report.warn("log_hours", self._table.name, f"No move falls into the shift {shift.name!r}.")
        if outside := sorted(self._by_minute.keys() - covered):
            loads = sum(self._by_minute[minute] for minute in outside)
            message = (
                f"Left out, as they fall into no shift: {loads:,g} loads, at {listed(map(shown, outside))}."
            )
            report.warn("rows_left_out", self._table.name, message)
        return parts

    def _rates(self, name: str | None, minutes: Iterable[int], hours: float, origin: str) -> Traffic:
        table, wanted = self._table, set(minutes)
        totals: dict[tuple[int, int], float] = {}
        for minute, source, target, loads in self._moves:
            if minute in wanted:
                pair = source, target
                totals[pair] = totals.get(pair, 0) + loads
        period = ", ".join(filter(None, [self._listing.period, name])) or None
        opening = in_period(self._listing) if name is None else f"in period {period!r}, "
        self._context.report.note(
            table.name,
            f"{opening}a log of moves {self._span}{self._sizes}. Its {sum(totals.values()):,.10g} loads in "
            f"{hours:g} working hour{'s' * (hours != 1)} ({origin}) give "
            f"{counted(len(totals), 'flow')}.{unused_columns(table)}",
        )
        return Traffic(table.name, period, [(*pair, loads / hours) for pair, loads in totals.items()])


def parse_shifts(written: str) -> list[Shift]:
    shifts = {}
    for part in re.split("[,;]", written):
        if not (found := _SHIFT.fullmatch(part.strip())):
            detail = (
                f"Write each shift as 06:00-14:00 or Early=06:00-14:00, with commas between; got {part!r}."
            )
            raise InputError(Problem("--shifts", detail))
        start, end = (int(found[at]) * 60 + int(found[at + 1] or 0) for at in (2, 4))
        name = (found[1] or "").strip() or f"{shown(start % DAY)}-{shown(end % DAY)}"
        if name in shifts:
            raise InputError(Problem("--shifts", f"Two shifts are called {name!r}. Give each its own name."))
        shifts[name] = Shift(name, start, (end - start) % DAY or DAY)
    return list(shifts.values())
