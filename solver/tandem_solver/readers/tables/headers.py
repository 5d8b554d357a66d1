"""Finds the rows of a sheet that may be headers, and where each header begins and ends."""

from collections.abc import Callable, Iterator
from itertools import groupby

from tandem_solver.readers.cells.qualifiers import qualifier_of
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Sheet
from tandem_solver.readers.tables.cutting import Table

_MOST_PARTS = 8  # of one header, between empty columns
_CLOSELY_READ_ROWS = 500


def header_rows(sheet: Sheet) -> Iterator[int]:
    """The rows in which two cells read like headers.

    Far down a long sheet, a row with a figure that follows another row is data. Reading the words of every
    such row would take a minute for a log of moves.
    """
    previous = -1
    for number, cells in sheet.filled_rows():
        is_data = number > _CLOSELY_READ_ROWS and previous == number - 1 and _has_figure(cells)
        if not is_data and len(cells) - list(map(role_of, cells)).count(None) > 1:
            yield number
        previous = number


def _has_figure(cells: list[Cell]) -> bool:
    for cell in cells:  # noqa: SIM110 (a generator takes three times as long)
        if not isinstance(cell, str) or "0" <= cell < ":":
            return True
    return False


def spans(sheet: Sheet, row: int) -> list[range]:
    """The stretches of columns that are filled in this row or just below it."""
    below = [cells for cells in sheet.rows[row + 1 : row + 4] if cells.count("") < len(cells)][:2]
    header = sheet.rows[row]
    used = {column for cells in (header, *below) for column, cell in enumerate(cells) if cell != ""}
    found = []
    for _, group in groupby(enumerate(sorted(used)), key=lambda pair: pair[1] - pair[0]):
        stretch = [column for _, column in group]
        if headed := [column for column in stretch if sheet.cell(row, column) != ""]:
            found.append(range(max(headed[0] - 1, stretch[0]), headed[-1] + 1))
    return found


def headers(sheet: Sheet, row: int, is_whole: Callable[[Table], bool], extras: set[Role]) -> Iterator[Table]:
    """The headers in a row. An empty column ends one that is whole, unless only `extras` follow it."""
    parts = spans(sheet, row)

    def joined(first: int, last: int) -> Table:
        return Table.at(sheet, row, range(parts[first].start, parts[last].stop))

    def is_extra(part: Table) -> bool:
        columns = zip(part.header, part.roles, strict=True)
        return all(role in extras or role is Role.IGNORE or qualifier_of(title) for title, role in columns)

    free = 0
    for last in range(len(parts)):
        starts = range(last, max(free, last - _MOST_PARTS + 1) - 1, -1)
        if (first := next((start for start in starts if is_whole(joined(start, last))), None)) is None:
            continue
        while first > free and is_extra(joined(first - 1, first - 1)):
            first -= 1
        free = last + 1
        while free < len(parts) and is_extra(joined(free, free)):
            free += 1
        yield joined(first, free - 1)
