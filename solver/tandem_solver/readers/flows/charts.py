"""Reads a from-to chart, unless it is a chart of something else."""

import re
import statistics
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from math import isclose
from pathlib import PurePath

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.rates import Rates
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.units import lengths_in, periods_in
from tandem_solver.readers.cells.vocabulary import AMOUNT, FLOW, MEASURE, is_total, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.chart_direction import is_transposed
from tandem_solver.readers.flows.chart_finding import Chart
from tandem_solver.readers.flows.load_sizes import LoadSizes
from tandem_solver.readers.flows.traffic import Traffic, check_flow_count
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.wording import counted

Position = tuple[float, float] | None

_PRODUCT_OF = re.compile(
    r"(?i) [x\xd7*] |weighted|gewichtet|(?:load|flow|trip)[- ](?:distance|met)|(?:travel|"
    r"transport|trip|move|transfer) (?:time|dist|cost|work)|(?:cost|time|distance)s? per "
)
_CLOSENESS = set("AEIOUX")
_COMPARED_ROWS = 40


def other_subject(table: Table, header: str) -> str | None:
    """The nearest words that say that the table holds distances, times or costs. None if they say flows."""
    for label in (header, *table.titles[:2], table.sheet.title or "", PurePath(table.sheet.file).stem):
        words = plain(label)
        is_flow = bool(FLOW.search(words) or AMOUNT.search(words))
        is_other = MEASURE.search(
            re.sub(r"\b(?:area|share|priority|speed|set ?up|(?:lead|peak) time)\b", "", words)
        )
        if (is_other or lengths_in(label, prose=True)) and (not is_flow or _PRODUCT_OF.search(label)):
            return label
        if is_flow:
            return None
    return None


def read_chart(
    chart: Chart, directory: Directory, positions: Sequence[Position], context: Context
) -> Traffic | None:
    table, report = chart.table, context.report
    if _is_other_chart(table, directory, positions, report):
        return None
    rates = Rates(table, context, 0)
    _drop_bare_totals(table, rates, directory)
    across = _axis([(table.header[c], table.top, c) for c in table.figures], table, directory, report)
    down = _axis([(row.cells[0], row.number, 0) for row in table.rows], table, directory, report)
    traffic = Traffic(table.name)
    sizes = LoadSizes(
        table, [], context, " ".join([table.header[0], *filter(periods_in, table.titles)]), is_flow=True
    )
    size = sizes.read(table.rows[0]) or 1.0 if table.rows else 1.0
    for row, source in zip(table.rows, down, strict=True):
        for column, target in zip(table.figures, across, strict=True):
            # The diagonal is often crossed out, and needs no vehicle in any case.
            if row.cells[column] != "" and source != target and (rate := rates.read(row, column)):
                traffic.flows.append((source, target, rate / size))
        check_flow_count(len(traffic.flows), table.name)
    _warn_of_shape(traffic, across, report)
    _check_totals(table, rates)
    direction = "from the rows to the columns"
    if is_transposed(chart, report):
        traffic.flows = [(target, source, rate) for source, target, rate in traffic.flows]
        direction = "from the columns to the rows"
    shape = f"{counted(len(down), 'row')} and {counted(len(across), 'column')}"
    flows = counted(len(traffic.flows), "flow")
    report.note(
        table.name,
        f"a from-to chart of {shape}, with {flows} {direction}, "
        f"in loads {rates.description}{sizes.description}.",
    )
    return traffic


def _is_other_chart(
    table: Table, directory: Directory, positions: Sequence[Position], report: Report
) -> bool:
    subject = other_subject(table, table.header[0])
    if subject is None and FLOW.search(plain(table.header[0])):
        return False
    is_distances = _holds_distances(table, directory, positions)
    body = {row.cells[column] for row in table.rows[:_COMPARED_ROWS] for column in table.figures}
    letters = {text(cell).upper() for cell in body if not is_nothing(cell)}
    mend = " (if it holds flows, write 'Loads/h' in its corner)"
    if subject and is_distances:
        report.skip(table.name, f"{quoted(subject)} shows that this chart holds no flows")
    elif subject:
        report.skip(
            table.name,
            f"{quoted(subject)} suggests that this chart holds something other than flows{mend}",
            warn=True,
        )
    elif is_distances:
        report.skip(table.name, f"this chart matches the distances between the stations{mend}", warn=True)
    elif len(letters) > 1 and letters <= _CLOSENESS:
        report.skip(table.name, "this chart holds ratings of closeness, not flows")
    else:
        return False
    return True


def _axis(
    labels: list[tuple[Cell, int, int]], table: Table, directory: Directory, report: Report
) -> list[int]:
    """The station of each label. A refused one gets a number of its own below zero."""
    names = directory.naming_of(label for label, _, _ in labels)
    stations: dict[int, None] = {}
    for label, row, column in labels:
        station, place = names.find(label), table.sheet.place(row, table.columns[column])
        if station is None:
            names.refuse(label, place, report)
        elif station in stations:
            report.refuse(
                place,
                f"{quoted(label)} appears twice on this side of the chart. "
                "Merge the two, or correct the name.",
            )
        stations[-1 - row - column if station is None or station in stations else station] = None
    return list(stations)


def _holds_distances(table: Table, directory: Directory, positions: Sequence[Position]) -> bool:
    """Whether the cells grow in step with the distances, in any unit and along aisles too."""
    cells, along, straight = [], [], []
    for row in table.rows[:_COMPARED_ROWS]:
        for column in islice(table.figures, _COMPARED_ROWS):
            ends = [
                positions[s]
                for s in map(directory.find, (row.cells[0], table.header[column]))
                if s is not None
            ]
            found = numeral(row.cells[column])
            if len(ends) == 2 and ends[0] and ends[1] and ends[0] != ends[1] and found:
                dx, dy = abs(ends[0][0] - ends[1][0]), abs(ends[0][1] - ends[1][1])
                cells.append(found.value(None))
                along.append(dx + dy)
                straight.append((dx * dx + dy * dy) ** 0.5)
    pairs = min(len(table.rows), _COMPARED_ROWS) * (min(len(table.figures), _COMPARED_ROWS) - 1)
    if len(cells) < max(pairs / 2, 6) or not all(cells):
        return False
    with suppress(ValueError, OverflowError):  # all alike, or absurd
        needed = 0.9 if len(cells) >= 20 else 0.995
        return max(statistics.correlation(cells, lengths) for lengths in (along, straight)) > needed
    return False


def _drop_bare_totals(table: Table, rates: Rates, directory: Directory) -> None:
    """Sums below or beside a chart are known by their figures, under any label such as "Out", or none."""
    total = rates.figures.sum

    def end_in_sums(lines: list[list[Cell]]) -> bool:
        return sum(total(line[-1:]) > 0 for line in lines) > 1 and all(
            isclose(total(line[-1:]), total(line[:-1]), rel_tol=0.01) for line in lines
        )

    def lines() -> list[list[Cell]]:
        return [[row.cells[column] for column in table.figures] for row in table.rows]

    if table.figures and not directory.knows(table.header[table.figures[-1]]) and end_in_sums(lines()):
        table.figures = table.figures[:-1]
    is_unknown = bool(table.rows) and not directory.knows(table.rows[-1].cells[0])
    if is_unknown and end_in_sums([table.values(column) for column in table.figures]):
        table.rows.pop()
    beside = range(table.columns.stop, table.columns.stop + 1)
    sums = [table.sheet.cells(row.number, beside) for row in table.rows]
    if any(map(total, sums)) and end_in_sums([line + last for line, last in zip(lines(), sums, strict=True)]):
        for number in range(table.top + 1, min(table.rows[-1].number + 2, len(table.sheet.rows))):
            table.sheet.take(number, beside)


def _check_totals(table: Table, rates: Rates) -> None:
    columns = [c for c, title in enumerate(table.header) if c and c not in table.figures and is_total(title)]
    for row in table.rows if len(columns) == 1 else ():
        if looks_numeric(row.cells[columns[0]]):
            rates.figures.check_total(row, columns[0], [[row.cells[column] for column in table.figures]])
    for column in table.figures if len(table.totals) == 1 else ():
        if looks_numeric(table.totals[0].cells[column]):
            rates.figures.check_total(table.totals[0], column, [table.values(column)])


def _warn_of_shape(traffic: Traffic, across: list[int], report: Report) -> None:
    order = {station: place for place, station in enumerate(across)}
    sides = {order[s] < order[t] for s, t, _ in traffic.flows if s in order}
    if len(traffic.flows) < 3:
        return
    if len(sides) == 1:
        message = (
            "The chart is triangular: only one half is filled. Each figure is read as loads in one "
            "direction. If it stands for both directions, share it between the two halves."
        )
        report.warn("triangular_chart", traffic.place, message)
    elif {(t, s, rate) for s, t, rate in traffic.flows[:1000]} <= set(traffic.flows):
        message = (
            "The chart is symmetric, and both halves are counted. If each figure is already the sum of both "
            "directions, halve them."
        )
        report.warn("symmetric_chart", traffic.place, message)
