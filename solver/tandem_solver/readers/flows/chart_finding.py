"""Finds from-to charts: stations along a row, and again down a column."""

from collections.abc import Iterator
from dataclasses import dataclass

from tandem_solver.errors import did_you_mean
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Sheet, formula_fault, text
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.vocabulary import is_corner, is_total
from tandem_solver.readers.tables.cutting import Row, Table

_LOOK_DOWN = 12  # rows
_LOOK_LEFT = 4  # columns


@dataclass
class Chart:
    """The table's first column holds the labels of the rows, and its `figures` are the stations' columns."""

    table: Table
    side: str  # what is written left of the labels, such as "From"
    above: str  # above the header
    below: str  # below the corner, where the header has a second line


def find_charts(sheet: Sheet, directory: Directory) -> Iterator[Chart]:
    for row, cells in sheet.filled_rows():
        if len(cells) - cells.count("") < 2:
            continue
        known = [column for column, cell in enumerate(cells) if cell != "" and directory.knows(cell)]
        # A header is tried from the start of each run of stations. The corner may be a number that names one.
        runs = set(known)
        for first in (column for column in known if column - 2 not in runs or column - 1 not in runs):
            if sheet.cell(row, first) != "" and (table := _header(sheet, row, first, directory)):
                yield _take(table, directory)


def _header(sheet: Sheet, row: int, first: int, directory: Directory) -> Table | None:
    last = _last_column(sheet, row, first, directory)
    titles = [cell for cell in sheet.cells(row, range(first, last + 1)) if cell != ""]
    stations = [station for station in map(directory.find, titles) if station is not None]
    by_number = all(looks_numeric(title) for title in titles if directory.knows(title))
    if 2 * len(set(stations)) <= len(stations) or (by_number and len(set(stations)) < len(stations)):
        return None
    for side in range(first - 1, max(first - 1 - _LOOK_LEFT, -1), -1):
        below = [cell for down in range(1, _LOOK_DOWN) if (cell := sheet.cell(row + down, side)) != ""]
        labels = [station for station in map(directory.find, below) if station is not None]
        corner = sheet.cell(row, side)
        if not labels or not any(map(directory.knows, below[:3])) or len(set(labels[:3])) < len(labels[:3]):
            continue
        if len(stations) < 2 and not is_corner(corner):
            return None
        # A misspelt first header is part of the chart, and the numbers below it are no labels.
        if corner != "" and all(map(looks_numeric, below)) and not by_number and role_of(corner) is None:
            continue
        body = [cell for down in (1, 2, 3) for cell in sheet.cells(row + down, range(first, last + 1))]
        is_list = sum(map(directory.knows_by_word, body)) > len(titles)
        is_square = len(stations) > 2 and labels[: len(stations)] == stations[: _LOOK_DOWN - 1]
        if is_list or (directory.knows(corner) and not is_square):
            return None
        return Table.at(sheet, row, range(side, last + 1))
    return None


def _last_column(sheet: Sheet, row: int, first: int, directory: Directory) -> int:
    """The header runs to its first gap, and over one that only stations not yet seen follow."""
    cells, seen, last = sheet.rows[row], set[Cell](), first
    for column in range(first, len(cells)):
        cell = cells[column]
        if cell == "":
            continue
        resumes = column <= last + 2 and cell not in seen and (directory.knows(cell) or is_total(cell))
        if (column > last + 1 and not resumes) or is_corner(cell):
            break
        seen.add(cell)
        last = column
    return last


def _take(table: Table, directory: Directory) -> Chart:
    sheet, columns = table.sheet, table.columns
    table.kind = "chart"
    sheet.take(table.top, columns)
    first = next(c for c, title in enumerate(table.header) if c and directory.knows(title))
    across = list(map(directory.find, table.header[first:]))
    apart, second_line = False, ""
    for number in range(table.top + 1, len(sheet.rows)):
        row = Row(number, sheet.cells(number, columns))
        label, body = row.cells[0], row.cells[first:]
        has_figures = any(looks_numeric(cell) or formula_fault(cell) for cell in body if cell != "")
        repeats_header = not directory.knows(label) and list(map(directory.find, body)) == across
        if sheet.is_taken(number, columns) or (table.rows and (repeats_header or is_corner(label))):
            break
        if directory.knows(label):
            table.rows.append(row)
        elif not table.rows and (repeats_header or not has_figures):
            second_line = text(label) or second_line
            table.titles.extend(filter(None, [text(label)]))  # it may name the unit
        elif has_figures and any(map(is_total, row.cells[:first])):
            table.totals.append(row)
        elif all(map(is_nothing, body)) or not has_figures:
            if apart and sum(cell != "" for cell in body) > 1:
                break
            apart = True
            continue
        elif apart and not _goes_on(sheet, number, columns.start, directory):
            break
        else:
            table.rows.append(row)
        sheet.take(number, columns)
        apart = False
    table.figures = [
        column for column in range(1, len(columns)) if _holds_flows(table, column, first, directory)
    ]
    beside = [sheet.cell(row.number, columns.start - 1) for row in table.rows]
    above = sheet.cells(table.top - 1, columns[1:])
    side, top = (" ".join(dict.fromkeys(map(text, cells))).strip() for cells in (beside, above))
    return Chart(table, side, top, second_line)


def _goes_on(sheet: Sheet, row: int, column: int, directory: Directory) -> bool:
    """Whether a row of figures after a gap is the chart's, although its label names no station."""
    label, *below = (sheet.cell(row + down, column) for down in range(3))
    is_misspelt = bool(did_you_mean(text(label)[:80], directory.namings[0].names))
    return is_misspelt or directory.knows(below[0] or below[1])


def _holds_flows(table: Table, column: int, first: int, directory: Directory) -> bool:
    """Under a header that is no station, numbers mean a misspelt one, unless they are totals or numbering."""
    title = table.header[column]
    if table.roles[column] is Role.IGNORE:
        return False
    if directory.knows(title):
        return True
    is_label = column < first and (title == "" or role_of(title) is not None)
    return not is_label and not is_total(title) and any(map(looks_numeric, table.values(column)))
