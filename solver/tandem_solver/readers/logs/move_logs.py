"""Reads a log of moves as rates: over its working hours, in its busiest hour, or in each shift."""

import numpy as np
from numpy.typing import NDArray

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.numbers import is_nothing
from tandem_solver.readers.cells.qualifiers import SHIFT
from tandem_solver.readers.cells.sheets import Cell, quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.times import shown
from tandem_solver.readers.cells.units import is_count
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.amounts import unused_columns
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.flows.load_sizes import LoadSizes
from tandem_solver.readers.flows.periods import split_by_period
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.logs.clock import night_of_change
from tandem_solver.readers.logs.hours import (
    Hours,
    given_hours,
    has_idle_hours,
    hours_of_periods,
    misfit,
    warn_of_one_day,
)
from tandem_solver.readers.logs.moves import Moves
from tandem_solver.readers.logs.shifts import parse_shifts
from tandem_solver.readers.logs.stamps import read_stamps
from tandem_solver.schema.limits import MAX_RATE, MAX_TEXT
from tandem_solver.wording import counted

_PEAKY = 1.5  # the busiest hour against the average
_GIVE_ZONE = "Give the plant's time zone with --time-zone, such as Europe/Berlin."


def read_move_log(listing: Listing, directory: Directory, context: Context) -> list[Traffic]:
    context.used_options |= {"busiest_hour", "shifts"}
    return _Log(listing, context).traffic(directory) or [Traffic(listing.table.name)]


class _Log:
    def __init__(self, listing: Listing, context: Context) -> None:
        self._listing, self._table, self._context = listing, listing.table, context
        self._options, self._report = context.options, context.report
        self._sizes = ""
        self._time_label = " and ".join(map(self._table.label, listing.times))

    def traffic(self, directory: Directory) -> list[Traffic]:
        ends = self._ends(directory)
        stamps = read_stamps(self._table, self._listing.times, self._context)
        loads = np.array(self._counts())
        is_move = (loads > 0) & (ends[0] != ends[1]) & (np.minimum(*ends) >= 0)
        if stamps is None or not is_move.any():
            return []
        rows = Moves(stamps, ends[0], ends[1], loads)
        whole = rows.only(is_move)
        if not self._has_times_for_options(whole):
            return []
        parts: dict[str | None, Moves] = {None: whole}
        if self._listing.period_columns:
            parts = self._parts(rows, is_move)
        hours = {} if self._options.shifts else self._hours(whole, parts)
        traffic = []
        for period, moves in parts.items():
            if self._options.shifts:
                traffic += self._by_shift(period, moves, self._options.shifts)
            elif own := hours[period]:
                traffic.append(self._on_average(period, moves, own))
            if self._options.busiest_hour:
                traffic.append(self._in_busiest_hour(period, moves))
        if None in hours.values() and not self._options.busiest_hour:
            self._ask_for_hours(whole)
        return traffic

    def _ends(self, directory: Directory) -> list[NDArray[np.int64]]:
        """The sender and the receiver of each row, and -1 for one that is refused."""
        table, columns = self._table, self._listing.stations
        ends = [table.values(column) for column in columns]
        names = directory.naming_of(distinct := {*ends[0], *ends[1]})
        found = {cell: -1 if (station := names.find(cell)) is None else station for cell in distinct}
        for row in table.rows if -1 in found.values() else ():
            for column in (column for column in columns if found[row.cells[column]] < 0):
                names.refuse(row.cells[column], table.place(row.number, column), self._report)
        return [np.fromiter(map(found.__getitem__, cells), np.int64) for cells in ends]

    def _counts(self) -> list[float]:
        """The loads in each row."""
        table, column, context = self._table, self._listing.rate, self._context
        if column is None:
            for size in self._listing.sizes:
                table.use(size, "ignore")
            return [1.0] * len(table.rows)
        counts = self._stated_counts(column)
        sizes = LoadSizes(table, self._listing.sizes, context, table.header[column], is_flow=False)
        self._sizes = f", with their number in column {table.label(column)}{sizes.description}"
        if not sizes.divides:
            return counts
        return [count / (sizes.read(row) or 1.0) for count, row in zip(counts, table.rows, strict=True)]

    def _stated_counts(self, column: int) -> list[float]:
        table = self._table
        table.use(column, "rate")
        figures, cells = Figures(table, self._context), table.values(column)
        known: dict[Cell, float] = {"": 1.0}
        for cell, row in zip(cells, table.rows, strict=True):
            if cell not in known:
                count, unit = (0.0, "") if is_nothing(cell) else figures.read(row, column) or (0.0, "")
                if not 0 <= count <= MAX_RATE or (unit and not is_count(unit)):
                    figures.refuse(row, column, f"{quoted(cell)} is not a number of loads.")
                known[cell] = count
        if "" in cells:
            self._warn("blank_rate", f"A blank in column {table.label(column)} is read as one load.")
        return [known[cell] for cell in cells]

    def _parts(self, rows: Moves, is_move: NDArray[np.bool_]) -> dict[str | None, Moves]:
        """The moves of each period that the log's own columns name."""
        numbers, parts = np.array([row.number for row in self._table.rows]), {}
        for period, part in split_by_period(self._listing, self._report).items():
            if len(moves := rows.only(is_move & np.isin(numbers, [row.number for row in part.table.rows]))):
                parts[period] = moves
        return parts

    def _hours(self, whole: Moves, parts: dict[str | None, Moves]) -> dict[str | None, Hours | None]:
        table, context = self._table, self._context
        hours: dict[str | None, Hours | None] = {}
        if None in parts:
            hours[None] = given_hours(whole, table, context)
        if periods := {name: moves for name, moves in parts.items() if name is not None}:
            titles = [table.header[column] for column in self._listing.period_columns]
            are_shifts = any(SHIFT.search(plain(words)) for words in [*titles, *periods])
            hours.update(hours_of_periods(whole, periods, are_shifts, table, context).items())
        return hours

    def _has_times_for_options(self, moves: Moves) -> bool:
        flag = "--shifts" if self._options.shifts else "--busiest-hour" if self._options.busiest_hour else ""
        if flag and not moves.stamps.has_clock:
            lack = f"column {self._time_label} has only dates" if self._time_label else "this list has none"
            self._report.refuse(self._table.name, f"{flag} needs times of day, and {lack}.")
            return False
        if flag and not moves.stamps.has_dates:
            warn_of_one_day(self._table, self._context)
        return True

    def _ask_for_hours(self, moves: Moves) -> None:
        table = self._table
        length = f", {moves.span_hours:,.1f} hours" if moves.stamps.has_clock else ""
        self._report.refuse(
            table.place(max(table.top, 0), self._listing.times[0]),
            f"This is a log of {counted(len(table.rows), 'move')}. Its column {self._time_label} runs "
            f"{moves.span}{length}. Give the working hours that it covers with --hours-per-period, or the "
            "hours of each day with --hours-per-day. To split the log into periods, use --busiest-hour or "
            "--shifts.",
        )

    def _on_average(self, period: str | None, moves: Moves, hours: Hours) -> Traffic:
        is_timed = moves.stamps.has_clock and moves.stamps.has_dates
        is_misfit = is_timed and misfit(moves, hours.length)
        if is_misfit or (is_timed and has_idle_hours(moves, hours.length)):
            self._warn(
                "log_hours",
                f"The log is read as {hours.length:g} working hours, but it runs {moves.span}, "
                f"with moves in {moves.active_hours:,} hours.",
            )
        if is_timed and not is_misfit and not self._options.busiest_hour:
            (start, loads), average = moves.busiest_hour(), moves.loads.sum() / hours.length
            message = (
                f"The busiest hour, from {moves.shown(start)}, has {loads:g} loads. "
                f"The average hour has {average:,.1f}. "
                "Use --busiest-hour to make it a period, or --shifts to make each shift a period."
            )
            if loads > _PEAKY * average:
                self._warn("busy_hour", message)
            else:
                self._report.note(self._table.name, message)
        return self._rates([period, "average" if self._options.busiest_hour else None], moves, moves, hours)

    def _in_busiest_hour(self, period: str | None, moves: Moves) -> Traffic:
        start, minutes = moves.busiest_hour()[0], moves.stamps.minutes
        busiest = moves.only((start <= minutes) & (minutes < start + 60))
        self._warn_of_clock_change(busiest)
        return self._rates([period, "busiest hour"], busiest, moves, Hours(1, f"from {moves.shown(start)}"))

    def _by_shift(self, period: str | None, moves: Moves, written: str) -> list[Traffic]:
        if moves.stamps.kind == "utc":
            self._warn(
                "time_zone",
                f"The times in column {self._time_label} are in UTC, and are put into the shifts unchanged. "
                f"Shifts usually follow local time. {_GIVE_ZONE}",
            )
        self._warn_of_clock_change(moves)
        traffic, local = [], moves.stamps.clock.local(moves.stamps.minutes)
        is_outside = np.ones(len(moves), np.bool_)
        for shift in parse_shifts(written):
            if not (is_inside := shift.holds(local)).any():
                self._warn("log_hours", f"No move falls into the shift {shift.name!r}.")
                continue
            is_outside &= ~is_inside
            hours, count, cuts = shift.coverage(moves)
            if cuts:
                self._warn(
                    "log_hours",
                    f"The log begins or ends within the shift {shift.name!r}, "
                    f"at {listed(map(moves.shown, cuts))}. So only {hours:g} of its hours are counted.",
                )
            own = Hours(hours, f"{counted(count, 'shift')} with moves")
            traffic.append(self._rates([period, shift.name], moves.only(is_inside), moves, own))
        if len(outside := moves.only(is_outside)):
            at = listed(map(shown, outside.local.tolist()))
            if not traffic and period is None:
                detail = f"None of these shifts holds a move. The moves of {self._table.name} are at {at}."
                raise InputError(Problem("--shifts", detail))
            message = f"Left out, as they fall into no shift: {outside.loads.sum():,g} loads, at {at}."
            self._warn("rows_left_out", message)
        return traffic

    def _warn_of_clock_change(self, moves: Moves) -> None:
        if moves.stamps.kind == "unzoned" and (night := night_of_change(moves.local)):
            self._warn(
                "time_zone",
                f"Many countries changed their clocks on {shown(night, with_clock=False)}, which makes that "
                f"night an hour longer or shorter. {_GIVE_ZONE}",
            )

    def _rates(self, names: list[str | None], moves: Moves, log: Moves, hours: Hours) -> Traffic:
        """The flows of `moves`, which are some or all of `log`."""
        table, flows = self._table, moves.flows(hours.length)
        period = ", ".join(dict.fromkeys(filter(None, names)))[:MAX_TEXT] or None
        opening = "" if period is None else f"in period {period!r}, "
        form = f"a log of moves {log.span}" if self._listing.times else "a list of moves without times"
        self._report.note(
            table.name,
            f"{opening}{form}{self._sizes}. Its {moves.loads.sum():,.10g} loads in "
            f"{hours.length:g} working hour{'s' * (hours.length != 1)} ({hours.origin}) give "
            f"{counted(len(flows), 'flow')}.{unused_columns(table)}",
        )
        return Traffic(table.name, period, flows)

    def _warn(self, code: str, message: str) -> None:
        self._report.warn(code, self._table.name, message)
