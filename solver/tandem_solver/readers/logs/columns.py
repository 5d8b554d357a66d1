"""Tells a log of moves from a list of rates, and finds its columns."""

import re
from itertools import pairwise
from pathlib import PurePath
from statistics import median

from tandem_solver.readers.cells.qualifiers import DURATION, RECORD_DATE, qualifier_of
from tandem_solver.readers.cells.rates import WORDED_AS_RATE
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import text
from tandem_solver.readers.cells.times import DAY, is_written_time, moments
from tandem_solver.readers.cells.units import periods_in
from tandem_solver.readers.cells.vocabulary import AMOUNT, CARRIERS, PIECES, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.rate_columns import first_figures, numeric
from tandem_solver.readers.logs.orders import is_id, merge_events, order_columns
from tandem_solver.readers.tables.cutting import Table

_SAMPLE_ROWS = 50
_LEAST_NUMBERED = 6  # rows. Fewer may rise by chance
_TITLE_ROWS = 8
_LEAST_ID = 1_000  # numbers this large under "Pallet" tell pallets apart, and do not count them


def holds_times(table: Table, column: int) -> bool:
    """A number is a time only under a header that says so."""
    cells = [cell for row in table.rows[:_SAMPLE_ROWS] if (cell := row.cells[column]) != ""]
    if all(text(cell).startswith(("0:", "00:")) for cell in cells) and len(table.rows) <= _SAMPLE_ROWS:
        return False  # some minutes that a trip takes
    if qualifier_of(table.header[column]) == "time":
        return 2 * sum(stamp is not None for stamp in moments(cells)) > len(cells)
    return 2 * sum(map(is_written_time, cells)) > len(cells)


def merge_if_log(table: Table, ends: list[int], context: Context) -> bool:
    """Whether the table has a row for each event of an order. One row is then left for each."""
    if not table.rows or _states_rates(table):
        return False
    times = _time_columns(table)
    return bool(times or _lists_orders(table, ends, context)) and merge_events(
        table, ends, times, context.report
    )


def find_log(table: Table, ends: list[int], is_merged: bool, context: Context) -> list[int] | None:
    """The columns that say when each move took place, of which a list of orders has none.

    None where the table is a list of rates.
    """
    columns = _timed_columns(table)
    if not table.rows:
        return None
    is_declared = any(column in table.declared for column in columns)
    is_log = is_merged or is_declared or (columns and _is_log(table, columns, ends, context.report))
    if not is_log and not _lists_orders(table, ends, context):
        return None
    chosen = _time_columns(table)
    for column in columns:
        table.use(column, "time" if column in chosen else "ignore")
    for column in order_columns(table):
        if not table.is_doubted(column) and is_id(table, column):
            table.use(column, "order")
            break
    return chosen


def _time_columns(table: Table) -> list[int]:
    """The first column with dates and times of day, or else one of each."""
    firsts = {
        c: [stamp[0] for stamp in moments([row.cells[c] for row in table.rows[:_SAMPLE_ROWS]]) if stamp]
        for c in _timed_columns(table)
    }
    dated = [c for c in firsts if any(minute >= DAY for minute in firsts[c])]
    clocked = [c for c in firsts if any(minute % DAY for minute in firsts[c])]
    return [c for c in dated if c in clocked][:1] or dated[:1] + clocked[:1] or list(firsts)[:1]


def _timed_columns(table: Table) -> list[int]:
    declared = [column for column, role in table.declared.items() if role == "time"]
    return declared or [c for c in range(len(table.header)) if _may_time_moves(table, c)]


def _states_rates(table: Table) -> bool:
    """Whether a header says that the figures are rates, so that a row is no single move."""
    titles = [table.header[column] for column in table.having(Role.RATE)]
    is_rate = any(periods_in(title) or WORDED_AS_RATE.search(plain(title)) for title in titles)
    return is_rate or bool(table.having(Role.INTERVAL, Role.HOURS))


def _lists_orders(table: Table, ends: list[int], context: Context) -> bool:
    """Rows are moves if no figure could be a rate, or if they have ids and the hours are given."""
    if _states_rates(table) or ("rate" in table.declared.values() and not order_columns(table)):
        return False
    ids = [column for column in order_columns(table) if is_id(table, column)]
    pairs = set(zip(*map(table.values, ends), strict=True))
    if context.options.hours_per_period and len(table.rows) >= 1.5 * len(pairs):
        ids += [column for column in range(len(table.header)) if _numbers_rows(table, column)]
    figures = table.having(Role.RATE) + numeric(table, table.having(None, Role.UNIT, Role.QUALIFIER))
    if all(column in ids for column in figures):
        return True
    above = (cell for cells in table.sheet.rows[: max(table.top, 0)][-_TITLE_ROWS:] for cell in cells)
    around = [*map(text, above), table.sheet.title or "", PurePath(table.sheet.file).stem]
    has_period = context.options.rate_unit or any(periods_in(words, prose=True) for words in around)
    return bool(ids and context.options.hours_per_period and not has_period)


def _numbers_rows(table: Table, column: int) -> bool:
    """Whether whole numbers rise from row to row, under a header that is unknown or names one carrier."""
    cells = list(map(text, table.values(column)))
    is_open = table.roles[column] is None or (
        CARRIERS.fullmatch(plain(table.header[column])) and not _counts_loads(table, column)
    )
    if not is_open or len(cells) < _LEAST_NUMBERED or not all(c.isdecimal() and len(c) < 20 for c in cells):
        return False
    return all(int(one) < int(other) for one, other in pairwise(cells))


def _may_time_moves(table: Table, column: int) -> bool:
    words = plain(table.header[column])
    is_free = (
        column not in table.declared and not table.use_of(column) and table.roles[column] is not Role.INTERVAL
    )
    is_period = qualifier_of(table.header[column]) == "period"
    return (
        is_free
        and not (is_period or RECORD_DATE.search(words) or DURATION.search(words))
        and holds_times(table, column)
    )


def _is_log(table: Table, times: list[int], ends: list[int], report: Report) -> bool:
    rates = [
        table.header[column] for column in numeric(table, table.having(Role.RATE, Role.INTERVAL, Role.HOURS))
    ]
    if not rates:
        # A number under an unknown header may be the rate, in a list that only carries a date.
        if not numeric(table, [c for c in table.having(None) if c not in times]):
            return True
    elif table.having(Role.INTERVAL, Role.HOURS):
        return False
    first = table.rows[0].cells
    if all(row.cells[column] == first[column] for row in table.rows for column in times):
        return False
    are_counts = not any(periods_in(title) or WORDED_AS_RATE.search(plain(title)) for title in rates)
    if are_counts and any(":" in text(first[column]) for column in times):
        return True
    pairs = list(zip(*map(table.values, ends), strict=True))
    keys = list(zip(pairs, *map(table.values, table.having(Role.PRODUCT, Role.SEQUENCE)), strict=True))
    if are_counts:
        return len(set(keys)) < len(keys) or 2 * len(set(pairs)) <= len(pairs)
    stamps = zip(*map(table.values, times), strict=True)
    if len(set(zip(keys, stamps, strict=True))) > len(set(keys)):
        flags = [table.ask(times[0], role) for role in ("period", "time", "ignore")]
        report.refuse(
            table.place(max(table.top, 0), times[0]),
            f"The same flows are repeated at other times in column {table.label(times[0])}. Pass {flags[0]} "
            f"to make each time a period, {flags[1]} to read the rows as a log of moves, or {flags[2]} to "
            "add them up.",
        )
    return False


def count_column(table: Table, report: Report) -> int | None:
    """The column with a move's number of loads. Without one a row is a load, whatever it holds."""
    if declared := [column for column, role in table.declared.items() if role == "rate"]:
        return declared[0]
    columns = numeric(table, table.having(Role.RATE, Role.UNIT))
    counts = [c for c in columns if _counts_loads(table, c)]
    if len(counts) > 1:
        detail = f"Columns {listed(map(table.label, counts))} could each count a move's loads."
        report.refuse(table.name, f"{detail} Say which, as with {table.ask(counts[0], 'rate')}.")
    if counts or not table.having(Role.PER_LOAD):
        return next(iter(counts), None)
    return next((c for c in columns if AMOUNT.search(plain(table.header[c]))), None)


def _counts_loads(table: Table, column: int) -> bool:
    words = plain(table.header[column])
    found = CARRIERS.search(words)
    if found is None or PIECES.search(words) or median(first_figures(table, column)) >= _LEAST_ID:
        return bool(re.fullmatch("count|anzahl", words))
    return bool(
        re.search(r"(?:s|en|transporte|behalter)$", found[0])
        or re.match(r"(?:no|number|anzahl) ", words)
        or "count" in words
    )
