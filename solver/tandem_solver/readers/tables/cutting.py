"""Cuts a table out of a sheet: its header, its rows of data, its totals and its titles."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import itemgetter
from typing import NamedTuple

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Declared, Sheet, column_letters, is_comment, text
from tandem_solver.readers.cells.vocabulary import is_corner, is_total
from tandem_solver.schema.files.columns import TableKind

_SAMPLE_ROWS = 30
_TITLE_ROWS = 8
_LONG_TABLE = 100  # rows
# Once the user has declared a column as one of these, no other column is taken for it.
_SINGLE_ROLES = {Role.RATE, Role.FROM, Role.TO, Role.PRODUCT, Role.SEQUENCE, Role.ROUTE, Role.PER_LOAD}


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
    kind: TableKind = "unread"
    outcome: int | None = None  # the column that holds each order's last event, once its rows are merged

    def __post_init__(self) -> None:
        self._whole: Table | None = None
        self.declared = {c: title.role for c, title in enumerate(self.header) if isinstance(title, Declared)}
        self._first_line = self.header
        self.speaks_for: dict[int, int] = {}  # the column whose header says what a bare "Total" counts
        self._bottom = self.top  # the last row of data, where rows were left out
        self._derived: dict[int, int] = {}
        self._set_roles([role_of(title) for title in self.header])

    def _set_roles(self, roles: list[Role | None]) -> None:
        for column in self.declared:
            roles[column] = role_of(self._first_line[column])
        settled = {roles[column] for column in self.declared} & _SINGLE_ROLES
        settled |= {Role.RATE} if "interval" in self.declared.values() else set()
        self.roles = [
            Role.IGNORE if role in settled and column not in self.declared else role
            for column, role in enumerate(roles)
        ]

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
    def whole(self) -> "Table":
        """The table of which this is some rows, or itself."""
        return self._whole or self

    @property
    def name(self) -> str:
        first = self.top if any(self.header) else self.top + 1
        last = max(self.whole.rows[-1].number if self.whole.rows else self.top, self._bottom)
        left, right = column_letters(self.columns[0]), column_letters(self.columns[-1])
        return f"{self.sheet.name}, cells {left}{first + 1}:{right}{max(first, last) + 1}"

    def place(self, row: int, column: int) -> str:
        title = f" ({self.header[column][:40]})" if self.header[column] and row != self.top else ""
        return self.sheet.place(row, self._on_sheet(column)) + title

    def label(self, column: int) -> str:
        return repr(self.header[column][:40]) if self.header[column] else column_letters(self.columns[column])

    def wording(self, column: int) -> str:
        """The header that says what a column counts, and over which period."""
        return self.header[self.speaks_for.get(column, column)]

    def is_headed(self, column: int) -> bool:
        return bool(self._first_line[column])

    def key(self, column: int, by_address: bool = False) -> str:
        """How the option `column` names this one: by its header, unless that leaves a doubt."""
        title = self.header[column]
        is_clear = not by_address and title == self._first_line[column] and self._first_line.count(title) == 1
        return title if is_clear and len(title) < 200 else self.sheet.address(self.top, self.columns[column])

    def ask(self, column: int, role: str) -> str:
        """The flag that gives the column this role, for a message. The column is marked as doubtful."""
        column = self._derived.get(column, column)
        self.sheet.doubts.add((self.top, self.columns[column]))
        if not self.is_headed(column):
            return f'--column "HEADER={role}" once the column has a header'
        value = f"{self.key(column)}={role}"
        return "--column " + (shlex.quote(value) if re.search(r'["$`\\!]', value) else f'"{value}"')

    def is_doubted(self, column: int) -> bool:
        return (self.top, self._on_sheet(column)) in self.sheet.doubts

    def use(self, column: int | None, role: str) -> None:
        """Record what a column is read as. The first word stands."""
        if column is not None:
            self.sheet.uses.setdefault((self.top, self._on_sheet(column)), role)

    def use_of(self, column: int) -> str | None:
        return self.sheet.uses.get((self.top, self._on_sheet(column)))

    def _on_sheet(self, column: int) -> int:
        return self.columns[self._derived.get(column, column)]

    def derive(self, source: int, role: Role, cells: list[Cell]) -> int:
        """Add a column that is worked out from another, and that messages name as that one."""
        self._derived[len(self.header)] = source
        self.header, self.roles = [*self.header, self.header[source]], [*self.roles, role]
        for row, cell in zip(self.rows, cells, strict=True):
            row.cells.append(cell)
        return len(self.header) - 1

    def keep(self, rows: list[Row]) -> None:
        """Leave out the other rows. The name still covers them. The totals may count them, and go too."""
        self._bottom = max(self._bottom, self.rows[-1].number)
        self.rows, self.totals = rows, []

    def part(self, rows: list[Row]) -> "Table":
        """Some of the rows, under the same name and header."""
        part = copy(self)
        part.rows, part.totals, part._whole = rows, [], self.whole
        return part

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

    def take_rows(
        self, keys: Sequence[int], is_data: Callable[[Row], bool], telling: Sequence[int] = ()
    ) -> None:
        """Take the rows below the header. `keys` are the columns that a row of data fills.

        Where `is_data` looks only at the columns `telling`, a long table is spared asking it of every row.
        """
        header = self.sheet.cells(self.top, self.columns)
        if any(self.header):
            self.sheet.take(self.top, self.columns)
        titled = False
        familiar: dict[int, set[Cell]] = {column: set() for column in telling}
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
            if line is _Line.DATA and len(telling) > 1 and len(self.rows) > _LONG_TABLE and is_data(row):
                for column, cells in familiar.items():
                    cells.add(row.cells[column])
                    cells.discard("")
                self._take_familiar(row.number + 1, familiar)

    def _take_familiar(self, first: int, familiar: dict[int, set[Cell]]) -> None:
        """Take rows for as long as their telling cells have all stood in rows of data before."""
        sheet = self.sheet

        def are_familiar(numbers: range) -> bool:
            rows = sheet.rows[numbers.start : numbers.stop]
            return (
                set(map(len, rows)) == {len(self.columns)}
                and sheet.taken.keys().isdisjoint(numbers)
                and all(familiar[c].issuperset(map(itemgetter(c), rows)) for c in familiar)
                and not any(is_comment(cells[0]) for cells in rows)
            )

        stop, stride = first, 1
        while stride and self.columns.start == 0:
            if are_familiar(ahead := range(stop, min(stop + stride, len(sheet.rows)))):
                stop, stride = ahead.stop, min(2 * stride, _LONG_TABLE)
            else:
                stride //= 2
        self.rows += map(Row, range(first, stop), sheet.rows[first:stop])
        sheet.take_whole(range(first, stop), self.columns)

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
        if is_comment(filled[0]):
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

    def take_titles(self, is_early: bool = False) -> None:
        """Take the lines of text above the header.

        That `is_early` while other tables have yet to take their rows. Only a cell alone is then a title.
        """
        sheet, around = self.sheet, range(max(self.columns.start - 1, 0), self.columns.stop)
        lines: list[int] = []
        for row in range(self.top - any(self.header), max(self.top - _TITLE_ROWS, -1), -1):
            cells = _filled(sheet.cells(row, around))
            if (
                sheet.is_taken(row, self.columns)
                or sum(map(looks_numeric, cells)) > 1
                or (is_early and cells[1:])
            ):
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
        """Up to the next table. Rows that this one takes meanwhile are passed over."""
        number = first
        while number < len(self.sheet.rows) and not self.sheet.is_taken(number, self.columns):
            cells = self.sheet.cells(number, self.columns)
            if not all(map(is_nothing, cells)):
                yield Row(number, cells)
            number = max(number, self.rows[-1].number if self.rows else number) + 1

    def _extend_header(self, row: Row) -> None:
        if self.rows:
            return  # it only stands again, at the top of a printed page
        lines = zip(self.header, map(text, row.cells), strict=True)
        self.header = [
            first if first == second or f"({second})" in first else f"{first} {second}".strip()
            for first, second in lines
        ]
        self._set_roles([role_of(title) or role for title, role in zip(self.header, self.roles, strict=True)])


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]
