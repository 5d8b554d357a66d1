"""Tells which side of a from-to chart sends."""

import re

from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.vocabulary import ENDS, plain
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.chart_finding import Chart

_SIDES = re.compile(r"\b(?:(rows?|zeilen?)|columns?|spalten?)\b")
_PARTIES = re.compile(r"\b(?:(from|von|origins?|sources?|quellen?)|to|nach|destinations?|ziele?|senken?)\b")


def is_transposed(chart: Chart, report: Report) -> bool:
    """Loads go from the rows to the columns, unless the chart says the reverse."""
    table, (is_from, is_to) = chart.table, ENDS
    corner = table.header[0]
    source, target = is_from.search(plain(corner)), is_to.search(plain(corner))
    if source and target:
        is_reversed = target.start() < source.start()
        if arrow := re.search("[↓→]", corner):
            return (arrow[0] == "↓") == is_reversed
        if is_reversed and "\\" not in corner:
            _warn_of_corner(chart, report)
        return is_reversed and "\\" in corner
    # Pivot tables name the rows in the corner or just below it, and the columns one line higher.
    for down, across in [(chart.side, chart.above), (corner, chart.above), (chart.below, corner)]:
        if (ends := (role_of(down), role_of(across))) in [(Role.TO, Role.FROM), (Role.FROM, Role.TO)]:
            return ends[0] is Role.TO
    if title := next(filter(_says_columns_send, table.titles), None):
        message = f"Because of {quoted(title)}, loads are read as going from the columns to the rows."
        report.warn("chart_direction", table.name, message)
        return True
    if (role_of(corner) is Role.TO and "→" not in corner) or role_of(chart.above) is Role.FROM:
        _warn_of_corner(chart, report)
    return False


def _says_columns_send(title: str) -> bool:
    """As "Rows: to, columns: from" does."""
    words = re.sub("from to|von nach", "", plain(title))
    are_rows, send = ([bool(word[1]) for word in kind.finditer(words)] for kind in (_SIDES, _PARTIES))
    return (are_rows, send) in [([True, False], [False, True]), ([False, True], [True, False])]


def _warn_of_corner(chart: Chart, report: Report) -> None:
    label = quoted(chart.table.header[0] or chart.above)
    message = (
        f"{label} leaves it unclear which side sends. Loads are read as going from the rows to the columns. "
        "Write 'To \\ From' in the corner for the reverse."
    )
    report.warn("chart_direction", chart.table.name, message)
