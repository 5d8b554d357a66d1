"""The working hours by which the loads of a log, or of each period in it, are divided."""

from math import log
from typing import NamedTuple

import numpy as np

from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.units import HOURS, periods_in
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.logs.moves import Moves
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.wording import counted

_REST = 8 * 60  # minutes without a move of a shift, after which its next move is on another working day
_BUSY = 4  # moves an hour
_LEEWAY = 1.25  # by how much given hours may differ from what the times show, as for breaks


class Hours(NamedTuple):
    length: float
    origin: str
    is_total: bool = False  # given for the whole log, and not for each day


class _Shown(NamedTuple):
    """The hours that the times of a shift's moves show."""

    likely: float
    most: float


def total_hours(table: Table, context: Context) -> Hours | None:
    """From the flag, a label such as "Hours observed", or a title such as "Counted over 8 hours"."""
    options, observed = context.options, context.stated.observed
    if options.hours_per_period:
        return Hours(options.hours_per_period, "from --hours-per-period", True)
    spans = [(observed[0], observed[1].label)] if observed else []
    spans += [(span, title) for title in table.titles for span in periods_in(title, True) if span.times > 1]
    for span, label in [] if options.hours_per_day else spans:
        if span.name in HOURS:
            return Hours(HOURS[span.name] * span.times, f"from {quoted(label)}", True)
    return None


def given_hours(moves: Moves, table: Table, context: Context) -> Hours | None:
    options, stated = context.options, context.stated
    if total := total_hours(table, context):
        context.used_options.add("hours_per_period")
        if stated.observed and not options.hours_per_period:
            stated.observed[1].used = True
        return total
    if not (daily := stated.hours_in("day", options.hours_per_day)):
        return None
    context.used_options.add("hours_per_day")
    if not moves.stamps.has_dates:
        warn_of_one_day(table, context)
    return Hours(moves.days * daily, f"{counted(moves.days, 'day')} with moves, of {daily:g} hours each")


def warn_of_one_day(table: Table, context: Context) -> None:
    message = "The log has no dates, so all moves are read as those of one day."
    context.report.warn("log_hours", table.name, message)


def hours_of_periods(
    whole: Moves, periods: dict[str, Moves], are_shifts: bool, table: Table, context: Context
) -> dict[str, Hours | None]:
    """Shifts share the hours of each day, weeks share the days, and each scenario has all the hours."""
    given = given_hours(whole, table, context)
    days = sum(moves.days for moves in periods.values())
    share_days = days > _LEEWAY * whole.days
    if whole.stamps.has_clock:
        shown = {name: _shown(moves) for name, moves in periods.items()}
        take_turns = sum(hours.likely for hours in shown.values()) <= _LEEWAY * _shown(whole).likely
        if are_shifts or (share_days and take_turns):
            return _by_times(shown, given, table, context)
    if not given or not (are_shifts or (given.is_total and not share_days)):
        return {name: given_hours(moves, table, context) for name, moves in periods.items()}
    if whole.stamps.has_clock:
        active = whole.active_hours
        if abs(log(given.length * len(periods) / active)) < abs(log(given.length / active)):
            return dict.fromkeys(periods, given)  # the times show that the hours are those of each period
    shares = {name: given.length * moves.days / days for name, moves in periods.items()}
    message = f"The {given.length:g} working hours of the log are shared among its periods: {_each(shares)}."
    context.report.warn("log_hours", table.name, message)
    return {name: Hours(share, f"its share of {given.length:g}") for name, share in shares.items()}


def _by_times(
    shown: dict[str, _Shown], given: Hours | None, table: Table, context: Context
) -> dict[str, Hours | None]:
    likely = {name: hours.likely for name, hours in shown.items()}
    total = sum(likely.values())
    if given and total / _LEEWAY <= given.length <= sum(hours.most for hours in shown.values()):
        origin = f"its share of {given.length:g}, by the times of its moves"
        return {name: Hours(given.length * hours / total, origin) for name, hours in likely.items()}
    unfit = (
        f" The {given.length:g} hours that are given for the whole log do not fit these times."
        if given
        else ""
    )
    message = (
        f"The hours of each period are taken from the times of its moves: {_each(likely)}.{unfit} "
        "To set them, pass --shifts in place of the column."
    )
    context.report.warn("log_hours", table.name, message)
    return {name: Hours(hours, "from the times of its moves") for name, hours in likely.items()}


def _shown(moves: Moves) -> _Shown:
    """On each working day: from the first move to one usual gap after the last, to the half hour."""
    gaps = np.diff(moves.minutes)
    rests, pauses = np.flatnonzero(gaps >= _REST), gaps[gaps < _REST]
    spans = moves.minutes[[*rests, -1]] - moves.minutes[[0, *(rests + 1)]]
    usual, longest = (pauses.mean(), pauses.max()) if len(pauses) else (0, _REST)
    likely = np.maximum(np.round((spans + usual) / 30) * 30, 60)
    return _Shown(float(likely.sum()) / 60, float(np.maximum(likely, spans + 2 * longest).sum()) / 60)


def _each(hours: dict[str, float]) -> str:
    return listed(f"{count:.4g} for {name!r}" for name, count in hours.items())


def misfit(moves: Moves, hours: float) -> bool:
    """The hours are typed in, and the log itself shows a gross slip."""
    return moves.active_hours > _LEEWAY * hours + 2 or hours > _LEEWAY * moves.span_hours + 1


def has_idle_hours(moves: Moves, hours: float) -> bool:
    """In a busy log an hour without moves is no chance, so the log may cover only a part of a day."""
    return len(moves.minutes) >= _BUSY * moves.active_hours and hours > _LEEWAY * moves.active_hours + 1
