"""Finds the tables that give the stations."""

import re
from collections.abc import Iterator
from functools import partial
from math import fsum, isclose
from pathlib import PurePath

from tandem_solver.readers.cells.numbers import looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role, end_named, id_rank
from tandem_solver.readers.cells.sheets import Cell, Sheet, formula_fault, is_comment, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.vocabulary import CARRIERS, has, is_corner, is_total, plain
from tandem_solver.readers.findings import Report
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.footprints import Axis, Footprint, footprint_of
from tandem_solver.readers.tables.headers import header_rows, headers, spans
from tandem_solver.readers.tables.position_cells import pair_columns, split_pairs
from tandem_solver.readers.tables.station_table import MOST_NAMINGS, StationTable
from tandem_solver.readers.tables.stations import check_count
from tandem_solver.schema.limits import MAX_STATIONS, MIN_STATIONS

_AXES = (Role.X, Role.Y)
_GEOGRAPHIC = re.compile(r"\b(?:lat|latitude|lon|lng|long|longitude|breitengrad)\b")
_NO_STATION_ROLES = {Role.RATE, Role.MEASURE, Role.FROM, Role.INTERVAL}
_SUMMARY = re.compile(r"mean|average|avg|centroid|min|max|mittelwert|moyenne|media")
_OF_GOODS = has(
    r"""mass weight kg \w*gewicht masse poids peso dimensions? sizes \w*abmessung\w* dimensiones medidas parts
    products items articles teile artikel pieces piezas packaging"""
)


def find_stations(sheets: list[Sheet], report: Report, only_sure: bool) -> Iterator[StationTable]:
    """From the surest form that the files have. A table of parts has an x and a y too, as their sizes."""
    rows = [(sheet, row) for sheet in sheets for row in header_rows(sheet)]
    for find in [_with_axes] if only_sure else [_with_axes, _with_position_cells, _of_goods, _in_flow_list]:
        found = False
        for sheet, row in rows:
            for table in find(sheet, row, report):
                found = True
                yield table
        if found:
            break
    for sheet, row in rows:
        _pass_over_goods(sheet, row, report)


def _with_axes(sheet: Sheet, row: int, report: Report, goods: bool = False) -> Iterator[StationTable]:
    for table in headers(sheet, row, _is_station_header, {Role.UNIT}):
        if _flow_ends(table) or _lists_goods(table := _without_flows(table)) != goods:
            continue
        if (found := _take(table, footprint_of(table, report))).table.rows:
            if _names_its_rows(table):
                _leave_chart(table)
            yield found


def _of_goods(sheet: Sheet, row: int, report: Report) -> Iterator[StationTable]:
    return _with_axes(sheet, row, report, goods=True)


def _pass_over_goods(sheet: Sheet, row: int, report: Report) -> None:
    """They are taken off the sheet, so that their millimetres are not read as a note on the stations."""
    for table in headers(sheet, row, _is_station_header, {Role.UNIT}):
        if _lists_goods(table) and not table.having(Role.RATE, Role.PER_LOAD, Role.LOT, Role.TO, Role.ROUTE):
            keys = [_id_columns(table)[0], table.having(Role.X)[0]]
            table.take_rows(keys, partial(_has_digits, keys[1]))
            table.take_titles(is_early=True)
            reason = (
                "these seem to be the sizes of goods; if they are stations, "
                f"pass {table.ask(keys[0], 'station')}"
            )
            report.skip(table.name, reason, warn=True)


def _lists_goods(table: Table) -> bool:
    column = _id_columns(table)[0]
    if table.roles[column] is Role.STATION or table.declared:
        return False
    words = plain(" ".join([*table.header, table.sheet.title or "", PurePath(table.sheet.file).stem]))
    is_named = table.roles[column] is Role.PRODUCT or CARRIERS.search(plain(table.header[column]))
    return bool(is_named or _OF_GOODS.search(words))


def _with_position_cells(sheet: Sheet, row: int, report: Report) -> Iterator[StationTable]:
    for table in headers(sheet, row, lambda part: len(part.header) > len(pair_columns(part)) > 0, set()):
        pairs = pair_columns(table)
        for column in pairs:
            table.roles[column] = Role.POSITION
        if Role.TO in table.roles or not (ids := _id_columns(table)):
            continue
        table.take_rows([ids[0], pairs[0]], partial(_has_digits, pairs[0]))
        check_count(max(len(table.rows), MIN_STATIONS), table.name)
        for column in pairs:
            split_pairs(table, column, report)
        yield StationTable(table, ids, footprint_of(table, report))


def _has_digits(column: int, row: Row) -> bool:
    return bool(re.search(r"\d", text(row.cells[column])))


def _flow_ends(table: Table) -> list[tuple[int, int, int]]:
    """In a list of flows with positions, the columns of each end's name, x and y."""
    ends, xs, ys = (
        table.having(Role.FROM)[:1] + table.having(Role.TO)[:1],
        table.having(Role.X),
        table.having(Role.Y),
    )
    if not len(ends) == len(xs) == len(ys) == 2:
        return []

    def end_of(column: int) -> Role | None:
        return end_named(table.declared.get(column) or table.header[column])

    if not any(map(end_of, xs)):
        is_own = not any(column < min(xs + ys) for column in table.having(Role.STATION))
        return list(zip(sorted(ends), xs, ys, strict=True)) if is_own else []
    xs, ys = (sorted(columns, key=lambda c: end_of(c) is not Role.FROM) for columns in (xs, ys))
    return list(zip(ends, xs, ys, strict=True))


def _in_flow_list(sheet: Sheet, row: int, report: Report) -> Iterator[StationTable]:
    """Each end of the flows is a table of stations. The rows go back on the sheet, to be read as flows."""
    for table in headers(sheet, row, lambda part: bool(_flow_ends(part)), set()):
        ends = _flow_ends(table)
        head = sheet.cells(row, table.columns)
        table.take_rows([name for name, _, _ in ends], partial(_has_digits, ends[0][1]))
        for number, cells in [(row, head), *table.rows, *table.totals]:
            sheet.give_back(number, table.columns, cells)
        seen: set[tuple[Cell, ...]] = set()
        for name, x, y in ends:
            firsts = []
            for line in table.rows:
                place = loosely(text(line.cells[name])), line.cells[x], line.cells[y]
                is_sum = any(line.cells[end[0]] == "" for end in ends) and any(map(is_total, line.cells))
                if place not in seen and place[1:] != ("", "") and not is_sum:
                    seen.add(place)
                    firsts.append(line)
            side = table.part(firsts)
            for column, axis in ((x, "x"), (y, "y")):
                side.use(column, f"{'from' if table.roles[name] is Role.FROM else 'to'}_{axis}")
            side.use(name, "from" if table.roles[name] is Role.FROM else "to")
            if firsts:
                yield StationTable(side, [name], Footprint(Axis(centre=x), Axis(centre=y)), in_flow_list=True)


def guess_stations(sheets: list[Sheet], report: Report) -> list[StationTable]:
    """Without a known header: the one table of three columns that holds distinct names and two numbers."""
    candidates = []
    for sheet in sheets:
        for row in range(min(len(sheet.rows), 50)):
            if any(_GEOGRAPHIC.fullmatch(plain(text(cell))) for cell in sheet.rows[row][:50]):
                report.skip(
                    f"{sheet.name}, row {row + 1}", "latitudes and longitudes must be turned into metres"
                )
                break
            span = next((s for s in spans(sheet, row) if len(s) == 3), None)
            if span is None or not all(map(looks_numeric, sheet.cells(row, span[1:]))):
                continue
            if sheet.cells(row, span) in (["", "0", "1"], ["", 0, 1]):
                sheet.take(row, span)  # the header of a dataframe whose columns have no names
                continue
            table = Table.above(sheet, row, span)
            names = table.sample()[0]
            is_other = (
                _lies_in_chart(sheet, row, span) or table.declared or _NO_STATION_ROLES & set(table.roles)
            )
            if not is_other and len(set(names)) == len(names):
                candidates.append(table)
            break
    if len(candidates) != 1:
        return []
    found = _take(candidates[0], Footprint(Axis(centre=1), Axis(centre=2)))
    report.warn(
        "no_header", found.table.name, "No header names x and y, so the columns are read as id, x and y."
    )
    return [found]


def _lies_in_chart(sheet: Sheet, row: int, span: range) -> bool:
    """A part of a sparse chart can look like names with two numbers. Its header comes again down the side."""
    for top in range(row):
        titles = {
            cell for cell in sheet.rows[top][1:100] if isinstance(cell, str) and not looks_numeric(cell)
        } - {""}
        below = (cell for cells in sheet.rows[top + 1 : top + 30] for cell in cells[: span.start + 1])
        if any(map(is_corner, sheet.rows[top][:10])) or len(titles.intersection(below)) > 1:
            return True
    return False


def _is_station_header(table: Table) -> bool:
    if Role.X not in table.roles or Role.Y not in table.roles or not _id_columns(table):
        return False
    sample, axes = table.sample(), table.having(Role.X, Role.Y)
    # In a chart over the stations A to Z, X and Y are stations.
    leads_chart = axes == [1, 2] and not any(table.header[c] in sample[0] for c in axes)
    is_chart = is_corner(table.header[0]) or (_names_its_rows(table) and not leads_chart)
    return not is_chart and any(numeral(cell) or formula_fault(cell) for c in axes for cell in sample[c])


def _names_its_rows(table: Table) -> bool:
    """Whether the headers come again down the side, as a chart's do."""
    below = range(table.top + 1, table.top + 1 + len(table.columns))
    side = table.values(0) or [table.sheet.cell(row, table.columns.start) for row in below]
    others = [title for title, role in zip(table.header, table.roles, strict=True) if role not in _AXES][1:]
    names = {loosely(text(cell)) for cell in side} - {""}
    return 2 * sum(loosely(title) in names for title in others) > len(others)


def _leave_chart(table: Table) -> None:
    """A chart that follows the positions shares their ids, so all else goes back on the sheet."""
    for number, cells in [(table.top, list[Cell](table.header)), *table.rows, *table.totals]:
        kept = ["" if column in table.figures else cell for column, cell in enumerate(cells)]
        table.sheet.give_back(number, table.columns, kept)
    for column in table.having(None):
        table.use(column, "ignore")


def _without_flows(table: Table) -> Table:
    """A list of flows may stand right beside the stations."""
    if not (table.having(Role.FROM) and table.having(Role.TO) and table.having(Role.RATE)):
        return table
    start, rate = table.having(Role.FROM)[-1], table.having(Role.RATE)[-1]
    axes = table.having(Role.X, Role.Y)
    rest = table.columns[:start] if axes[-1] < start else table.columns[rate + 1 :]
    part = Table.at(table.sheet, table.top, rest)
    return part if _is_station_header(part) else table


def _id_columns(table: Table) -> list[int]:
    if declared := [column for column, role in table.declared.items() if role == "station"]:
        return declared[:MOST_NAMINGS]
    sample = table.sample()
    named = table.having(Role.STATION, Role.NAME, Role.PRODUCT, Role.SEQUENCE, Role.UNIT, Role.ROUTE, None)
    # Beside an x and a y, "Pickup point" and "Source" name stations too.
    others = [c for c, role in enumerate(table.roles) if role not in (*_AXES, Role.IGNORE, Role.POSITION)]
    worded = [c for c in others if not all(map(looks_numeric, sample[c]))] or others
    filled = [c for c in named if sample[c]] or [c for c in worded if sample[c] and len(worded) == 1]

    def rank(column: int) -> tuple[bool, bool, int]:
        cells, known = sample[column], table.roles[column] in (Role.STATION, Role.NAME)
        repeats = len(set(cells)) < len(cells) - 1 or 2 * len(cells) < max(map(len, sample))
        return repeats, not known and all(map(looks_numeric, cells)), id_rank(table.header[column])

    ranked = sorted(filled, key=rank)
    # Other columns would make a kind of machine or a floor area pass for a station.
    named = [c for c in ranked[1:] if table.roles[c] in (Role.STATION, Role.NAME) or not table.header[c]]
    return (ranked[:1] + [c for c in ranked[1:] if c in named or not any(rank(c)[:2])])[:MOST_NAMINGS]


def _take(table: Table, footprint: Footprint) -> StationTable:
    x, y = footprint.x.anchor, footprint.y.anchor
    ids = [column for column in _id_columns(table) if column not in footprint.columns] or [0]

    def is_data(row: Row) -> bool:
        cells = row.cells
        named = any(cells[column] != "" for column in ids) and not is_comment(cells[0])
        return named and all(any(numeral(cells[c]) for c in axis.columns) for axis in footprint)

    table.take_rows([ids[0], x, y], is_data)
    if len(table.rows) > MAX_STATIONS + MIN_STATIONS:
        check_count(len(table.rows), table.name)
    while table.rows and all(_sums_up(table.rows[-1], table.rows[:-1], ids, axis) for axis in (x, y)):
        table.rows.pop()
    return StationTable(table, ids, footprint)


def _sums_up(row: Row, above: list[Row], ids: list[int], axis: int) -> bool:
    """A last row called "Total", "Average" or nothing is a station unless its figure sums up the others."""
    labels = [text(row.cells[column]) for column in ids]
    is_labelled = any(is_total(label) or _SUMMARY.fullmatch(plain(label)) for label in labels)
    if not above or (any(labels) and not is_labelled):
        return False
    if row.cells[axis] == "":
        return True
    for mark in ".,":
        *values, claimed = (n.value(mark) if (n := numeral(r.cells[axis])) else 0 for r in (*above, row))
        summaries = fsum(values), fsum(values) / len(values), min(values), max(values)
        if any(isclose(claimed, summary, rel_tol=0.01) for summary in summaries[: 4 if is_labelled else 1]):
            return True
    return False
