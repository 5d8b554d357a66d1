"""Cuts a table out of a sheet: its header, its rows of data, its totals and its titles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.sheets import Cell, Sheet, column_letters, text
from tandem_solver.readers.cells.vocabulary import Role, is_corner, is_total, role_of

_SAMPLE_ROWS = 30
_TITLE_ROWS = 8
_MOST_PARTS = 8  # of one header, between empty columns


class _Line(Enum):
    DATA = auto()
    TOTAL = auto()
    HEADER = auto()
    REMARK = auto()
    OTHER_TABLE = auto()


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
    remarks: list[Row] = field(default_factory=list)  # rows of text that touch the data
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

    def below(self, row: Row) -> Row:
        return Row(row.number + 1, self.sheet.cells(row.number + 1, self.columns))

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

    def take_rows(self, keys: Sequence[int], is_data: Callable[[Row], bool]) -> None:
        """Take the rows below the header. `keys` are the columns that a row of data fills."""
        header = self.sheet.cells(self.top, self.columns)
        if any(self.header):
            self.sheet.take(self.top, self.columns)
        titled = False
        for row in self._rows_from(self.top + 1):
            apart = bool(self.rows) and not self.sheet.is_taken(row.number - 1, self.columns)
            # Under a title of its own the same header begins another table, perhaps in other units.
            repeated = row.cells == header and (not titled or Role.SEQUENCE in self.roles)
            line = _Line.HEADER if repeated else self._line(row, keys, is_data, apart)
            titled = line is _Line.REMARK
            if line is _Line.OTHER_TABLE:
                break
            if line is _Line.REMARK:
                self.remarks += [] if apart else [row]
                continue
            if line is _Line.HEADER:
                self._extend_header(row)
            else:
                (self.rows if line is _Line.DATA else self.totals).append(row)
            self.sheet.take(row.number, self.columns)

    def _line(self, row: Row, keys: Sequence[int], is_data: Callable[[Row], bool], apart: bool) -> _Line:
        """A doubtful row that touches the data counts as data, so that it is refused and not lost."""
        cells, first = row.cells, row.cells[keys[0]]
        is_wider = apart and cells[-1] != "" and self.sheet.cell(row.number, self.columns.stop) != ""
        if is_corner(first) or (is_wider and not any(cells[: keys[0] + 1]) and Role.FROM in self.roles):
            return _Line.OTHER_TABLE  # a chart
        if is_data(row):
            return _Line.DATA
        if is_wider:
            return _Line.OTHER_TABLE
        filled = _filled(cells)
        if str(filled[0]).startswith("# "):
            return _Line.REMARK
        if any(map(looks_numeric, cells)):
            if any(map(is_total, cells[: max(keys) + 1])):
                return _Line.TOTAL
            return _Line.REMARK if apart and not is_data(self.below(row)) else _Line.DATA
        is_unnamed = is_nothing(first) or role_of(first) is not None or str(first).startswith(("[", "("))
        if row.number == self.top + 1 and any(self.header) and is_unnamed and any(cells[k] for k in keys[1:]):
            return _Line.HEADER  # its second line, such as "[mm]" or "per day"
        fills_keys = len(filled) > 1 and all(cells[key] for key in keys[1:])
        if len(set(map(role_of, cells)) - {None}) > 1 or (fills_keys and (apart or first == "")):
            return _Line.OTHER_TABLE
        return _Line.DATA if fills_keys else _Line.REMARK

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
            # A title may end in a page number or a year, which is no figure that spilt out of the table.
            sheet.take(row, range(around.start, around.stop + looks_numeric(sheet.cell(row, around.stop))))

    def _rows_from(self, first: int) -> Iterator[Row]:
        for number in range(first, len(self.sheet.rows)):
            if self.sheet.is_taken(number, self.columns):
                return
            cells = self.sheet.cells(number, self.columns)
            if not all(map(is_nothing, cells)):
                yield Row(number, cells)

    def _extend_header(self, row: Row) -> None:
        if self.rows:
            return  # it only stands again, at the top of a printed page
        lines = zip(self.header, map(text, row.cells), strict=True)
        self.header = [first if first == second else f"{first} {second}".strip() for first, second in lines]
        self.roles = [role_of(title) or role for title, role in zip(self.header, self.roles, strict=True)]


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


def headers(sheet: Sheet, row: int, is_whole: Callable[[Table], bool], extras: set[Role]) -> Iterator[Table]:
    """The headers in a row. An empty column ends one that is whole, unless only `extras` follow it."""
    parts = spans(sheet, row)

    def joined(first: int, last: int) -> Table:
        return Table.at(sheet, row, range(parts[first].start, parts[last].stop))

    free = 0
    for last in range(len(parts)):
        starts = range(last, max(free, last - _MOST_PARTS + 1) - 1, -1)
        if (first := next((start for start in starts if is_whole(joined(start, last))), None)) is None:
            continue
        while first > free and extras.issuperset(joined(first - 1, first - 1).roles):
            first -= 1
        free = last + 1
        while free < len(parts) and extras.issuperset(joined(free, free).roles):
            free += 1
        yield joined(first, free - 1)
