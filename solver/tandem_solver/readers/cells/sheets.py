"""A grid of cells, from a text file or from one sheet of a workbook."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress
from pathlib import PurePath
from unicodedata import normalize

from tandem_solver.formula_guard import unguarded

Cell = str | float  # "" is an empty cell

NO_VALUE = "#NO VALUE!"  # stands for a formula whose result the workbook does not hold
_ERROR = re.compile(r"#(N/?A|NV|N/[DB]|[¡¿]?[A-ZÜ /0_]+[!?])|Err:\d{3}")
_UNSEEN = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
# How programs keep a spreadsheet from reading text as a number.
_GUARDED = re.compile(r"""="(.*)"|'([\d.,]+)""")
EXACT_NAMES = "Exact names"  # the sheet on which Tandem's workbook lists the cells that are `Exact`
SETTING = "Setting"  # the header above the labels of that workbook's settings


class Exact(str):
    """A name that Tandem wrote. It is a name, even if it looks like a blank, an error or a label."""


class Declared(str):
    """A header whose role the user has given. It stands in the sheet in place of the plain text."""

    role: str


@dataclass(eq=False)
class Sheet:
    """Cells are erased as tables take them, so that what is left is what was not read."""

    file: str
    title: str | None
    rows: list[list[Cell]]
    delimiter: str | None = None
    taken: dict[int, tuple[range, ...]] = field(default_factory=dict)
    # By the row and column of a header: what its column was read as, and whether a message asks about it.
    uses: dict[tuple[int, int], str] = field(default_factory=dict)
    doubts: set[tuple[int, int]] = field(default_factory=set)
    has_settings: bool = False

    @property
    def name(self) -> str:
        return self.file if self.title is None else f"{self.file}, sheet {self.title!r}"

    @property
    def is_loose(self) -> bool:
        """Nothing on it has been read."""
        return not self.taken and not self.has_settings

    def cell(self, row: int, column: int) -> Cell:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def cells(self, row: int, columns: range) -> list[Cell]:
        found = self.rows[row][columns.start : columns.stop] if 0 <= row < len(self.rows) else []
        return found + [""] * (len(columns) - len(found))

    def take(self, row: int, columns: range) -> None:
        cells = self.rows[row]
        stop = min(columns.stop, len(cells))
        cells[columns.start : stop] = [""] * (stop - columns.start)
        self.taken[row] = (*self.taken.get(row, ()), columns)

    def take_whole(self, rows: range, columns: range) -> None:
        """Rows that have nothing outside these columns. Their lists of cells are left to the taker."""
        self.rows[rows.start : rows.stop] = [[] for _ in rows]
        self.taken.update(dict.fromkeys(rows, (columns,)))

    def give_back(self, row: int, columns: range, cells: list[Cell]) -> None:
        self.rows[row][columns.start : columns.stop] = cells
        self.taken[row] = tuple(other for other in self.taken[row] if other != columns)

    def is_taken(self, row: int, columns: range) -> bool:
        return any(c.start < columns.stop and columns.start < c.stop for c in self.taken.get(row, ()))

    def place(self, row: int, column: int) -> str:
        return f"{self.name}, row {row + 1}, column {column_letters(column)}"

    def address(self, row: int, column: int) -> str:
        """A cell as the option `column` names it: flows.csv!C1 or study.xlsx!Flows!C1."""
        parts = [PurePath(self.file).name, self.title, f"{column_letters(column)}{row + 1}"]
        return "!".join(filter(None, parts))

    def filled_rows(self) -> Iterator[tuple[int, list[Cell]]]:
        rows = compress(enumerate(self.rows), self.rows)  # passes quickly over those that were taken whole
        return ((number, cells) for number, cells in rows if cells[0] or cells.count("") < len(cells))


def column_letters(column: int) -> str:
    higher, letter = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)


def tidy(value: str, delimited: bool = False) -> str:
    """Text without stray spaces, line breaks and invisible marks."""
    value = " ".join((value if value.isascii() else normalize("NFC", _UNSEEN.sub("", value))).split())
    if delimited and value.startswith(("=", "'")) and (guarded := _GUARDED.fullmatch(value)):
        return guarded[1] or guarded[2] or ""
    return unguarded(value) if delimited and "'" in value else value


def is_comment(cell: Cell) -> bool:
    """Whether a row that begins with this cell is a comment."""
    return isinstance(cell, str) and cell.startswith("# ") and not isinstance(cell, Exact)


def printable_name(name: str) -> str:
    """Without the characters that cannot be shown, unless Tandem itself wrote them."""
    return name if isinstance(name, Exact) else "".join(filter(str.isprintable, name))


def text(cell: Cell) -> str:
    """A cell as it is shown: the number 10 is "10"."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    shown = text(cell)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def formula_fault(cell: Cell) -> str | None:
    """What is wrong with a cell whose formula failed or was never worked out."""
    if isinstance(cell, Exact):
        return None
    if cell == NO_VALUE:
        return "This formula has no saved result. Open the workbook in a spreadsheet program and save it."
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        return f"This cell shows the error {cell}. Correct its formula, or type the value."
    return None
