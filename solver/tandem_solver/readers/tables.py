"""Cuts a table out of a sheet: its header, its rows of data, its totals and its titles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from tandem_solver.readers.numbers import is_nothing, looks_numeric
from tandem_solver.readers.sheets import Cell, Sheet, column_letters, text
from tandem_solver.readers.vocabulary import Role, is_corner, is_total, role_of

_SAMPLE_ROWS = 30
_TITLE_ROWS = 8
_MOST_PARTS = 8  # of one header, between empty columns
_KEY_ROLES = {Role.STATION, Role.NAME, Role.FROM, Role.PRODUCT, Role.X}


class Row(NamedTuple):
    number: int  # in the sheet, from 0
    cells: list[Cell]


@dataclass(eq=False)
class Table:
    """Columns are counted from the table's left edge."""

    sheet: Sheet
    top: int  # the header's row, which is the one above the data even where there is no header
    columns: range
    header: list[str]
    rows: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    remarks: list[Row] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)  # the nearest first
    figures: Sequence[int] = ()  # the columns that are read as numbers

    def __post_init__(self) -> None:
        self.roles = [role_of(title) for title in self.header]

    @classmethod
    def at(cls, sheet: Sheet, top: int, columns: range) -> "Table":
        return cls(sheet, top, columns, [text(cell) for cell in sheet.cells(top, columns)])

    @classmethod
    def above(cls, sheet: Sheet, row: int, columns: range) -> "Table":
        """For data that begins in this row: the row above is its header if that is a row of words."""
        cells = sheet.cells(row - 1, columns)
        is_header = len(_filled(cells)) > max(len(cells) - 2, 1) and not all(map(looks_numeric, cells[1:]))
        return (
            cls.at(sheet, row - 1, columns) if is_header else cls(sheet, row - 1, columns, [""] * len(cells))
        )

    @property
    def name(self) -> str:
        first = self.top if any(self.header) else self.top + 1
        last = self.rows[-1].number if self.rows else self.top
        left, right = column_letters(self.columns[0]), column_letters(self.columns[-1])
        return f"{self.sheet.name}, cells {left}{first + 1}:{right}{max(first, last) + 1}"

    def place(self, row: int, column: int) -> str:
        title = f" ({self.header[column][:40]})" if self.header[column] and row != self.top else ""
        return self.sheet.place(row, self.columns[column]) + title

    def label(self, column: int) -> str:
        return repr(self.header[column][:40]) if self.header[column] else column_letters(self.columns[column])

    def having(self, *roles: Role | None) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def values(self, column: int) -> list[Cell]:
        return [row.cells[column] for row in self.rows]

    def sample(self) -> list[list[Cell]]:
        """The cells of the first rows below the header, column by column, without the blanks."""
        rows: list[list[Cell]] = []
        for row in range(self.top + 1, min(self.top + 1 + _SAMPLE_ROWS, len(self.sheet.rows))):
            cells = self.sheet.cells(row, self.columns)
            if _filled(cells):
                rows.append(cells)
            elif len(rows) > 1:
                break
        return [[row[c] for row in rows if not is_nothing(row[c])] for c in range(len(self.columns))]

    def take_rows(self, keys: Sequence[int], is_data: Callable[[list[Cell]], bool]) -> None:
        """Take the rows below the header. A doubtful row among the data is taken, so that it gets refused."""
        sheet, header = self.sheet, self.sheet.cells(self.top, self.columns)
        if any(self.header):
            sheet.take(self.top, self.columns)
        apart = False  # from the data above, by an empty row or a remark
        remarks: list[Row] = []
        for row in self._rows_from(self.top + 1):
            cells, filled = row.cells, _filled(row.cells)
            apart = apart or (bool(self.rows) and not sheet.is_taken(row.number - 1, self.columns))
            if cells == header and not self._is_titled_anew(remarks):
                pass  # repeated at the top of a printed page
            elif is_corner(cells[keys[0]]) or (apart and self._is_wider(row) and not is_data(cells)):
                break
            elif is_data(cells):
                self.rows.append(row)
            elif any(is_total(cell) for cell in cells[: max(keys) + 1]) and any(map(looks_numeric, cells)):
                self.totals.append(row)
            elif str(filled[0]).startswith("# ") or (len(filled) == 1 and not looks_numeric(filled[0])):
                if self._names_units(row, keys):
                    self._extend_header(row)
                    continue
                remarks.append(row)
                self.remarks.append(row)
                apart = bool(self.rows)
                continue
            elif any(map(looks_numeric, cells)):
                if apart and not self._is_followed_by(row, is_data):
                    continue
                self.rows.append(row)
            elif self._names_units(row, keys):
                self._extend_header(row)
            elif len(set(map(role_of, cells)) - {None}) > 1 or (apart and all(cells[k] for k in keys[1:])):
                break
            elif apart or not all(cells[key] for key in keys):
                remarks.append(row)
                self.remarks.append(row)
                apart = True
                continue
            else:
                self.rows.append(row)
            sheet.take(row.number, self.columns)
            apart, remarks = False, []

    def take_titles(self) -> None:
        """Take the lines of text above the header, once every table has taken its own rows."""
        sheet, around = self.sheet, range(max(self.columns.start - 1, 0), self.columns.stop)
        lines: list[int] = []
        for row in range(self.top - any(self.header), max(self.top - _TITLE_ROWS, -1), -1):
            cells = _filled(sheet.cells(row, around))
            if sheet.is_taken(row, self.columns) or sum(map(looks_numeric, cells)) > 1:
                # Lines that touch the table above, and not this one, are its footnotes.
                while lines and lines[-1] == row + 1 and lines[0] < self.top - 1:
                    row = lines.pop()
                break
            if cells:
                lines.append(row)
        for row in lines:
            self.titles.append(" ".join(map(text, _filled(sheet.cells(row, around)))))
            sheet.take(row, around)

    def _rows_from(self, first: int) -> Iterator[Row]:
        for number in range(first, len(self.sheet.rows)):
            if self.sheet.is_taken(number, self.columns):
                return
            cells = self.sheet.cells(number, self.columns)
            if not all(map(is_nothing, cells)):
                yield Row(number, cells)

    def _is_followed_by(self, row: Row, is_data: Callable[[list[Cell]], bool]) -> bool:
        return is_data(self.sheet.cells(row.number + 1, self.columns))

    def _is_wider(self, row: Row) -> bool:
        return row.cells[-1] != "" and self.sheet.cell(row.number, self.columns.stop) != ""

    def _is_titled_anew(self, remarks: list[Row]) -> bool:
        """Under a title of its own the same header begins another table, perhaps in other units."""
        return bool(remarks) and Role.SEQUENCE not in self.roles

    def _names_units(self, row: Row, keys: Sequence[int]) -> bool:
        """A second line of the header, such as "[mm]" or "per day"."""
        below_header = row.number == self.top + 1 and any(self.header)
        return below_header and any(row.cells[key] != "" for key in keys[1:])

    def _extend_header(self, row: Row) -> None:
        lines = zip(self.header, map(text, row.cells), strict=True)
        self.header = [first if first == second else f"{first} {second}".strip() for first, second in lines]
        self.roles = [role_of(title) or role for title, role in zip(self.header, self.roles, strict=True)]
        self.sheet.take(row.number, self.columns)


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def header_rows(sheet: Sheet) -> Iterator[int]:
    """The rows in which two cells read like headers."""
    for number, cells in enumerate(sheet.rows):
        if len(cells) > 1 and len(cells) - list(map(role_of, cells)).count(None) > 1:
            yield number


def spans(sheet: Sheet, row: int) -> list[range]:
    """The stretches of columns that are filled in this row or just below it."""
    below = [cells for cells in sheet.rows[row + 1 : row + 4] if _filled(cells)][:2]
    header = sheet.rows[row]
    used = {column for cells in (header, *below) for column, cell in enumerate(cells) if cell != ""}
    found = []
    for _, group in groupby(enumerate(sorted(used)), key=lambda pair: pair[1] - pair[0]):
        stretch = [column for _, column in group]
        if headed := [column for column in stretch if sheet.cell(row, column) != ""]:
            found.append(range(max(headed[0] - 1, stretch[0]), headed[-1] + 1))
    return found


def headers(sheet: Sheet, row: int, is_whole: Callable[[Table], bool]) -> Iterator[Table]:
    """The headers in a row. An empty column ends one only if it is whole without what follows."""
    parts = spans(sheet, row)

    def joined(first: int, last: int) -> Table:
        return Table.at(sheet, row, range(parts[first].start, parts[last].stop))

    free = 0
    for last in range(len(parts)):
        starts = range(last, max(free, last - _MOST_PARTS + 1) - 1, -1)
        if (first := next((start for start in starts if is_whole(joined(start, last))), None)) is None:
            continue
        while first > free and _is_appendage(joined(first - 1, first - 1)):
            first -= 1
        free = last + 1
        while free < len(parts) and _is_appendage(joined(free, free)):
            free += 1
        yield joined(first, free - 1)


def _is_appendage(part: Table) -> bool:
    """Columns that cannot be a table of their own, such as a lone "Units per load"."""
    has_figures = any(map(looks_numeric, part.header))
    return all(part.roles) and not has_figures and not _KEY_ROLES.intersection(part.roles)
