"""What the readers of single tables share."""

from dataclasses import dataclass, field
from functools import cached_property

from tandem_solver.readers.cells.numbers import marks_in
from tandem_solver.readers.cells.sheets import Sheet
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import Fleet
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.stated import Stated
from tandem_solver.schema.files.reading import ReadOptions

_MOST_REMARKS = 500


@dataclass
class Context:
    options: ReadOptions
    report: Report
    sheets: list[Sheet]
    tables: list[Table] = field(default_factory=list)
    long_period: str | None = None  # the one that `hours_per_period` was applied to
    used_options: set[str] = field(default_factory=set)
    stated: Stated = field(default_factory=Stated)
    currencies: dict[str, str] = field(default_factory=dict)  # that stand beside prices, each with a place
    decimal_marks: dict[tuple[Table, bool], str | None] = field(default_factory=dict)  # once they are settled
    fleet: Fleet | None = None  # from a file of its own
    layout_fleet: Fleet | None = None  # the vehicles that a layout has beside its aisles

    @cached_property
    def marks(self) -> dict[str | None, set[str]]:
        """The decimal marks that the tables prove, by their files' delimiter."""
        found: dict[str | None, set[str]] = {}
        for table in self.tables:
            cells = {row.cells[column] for row in table.rows for column in table.figures}
            found.setdefault(table.sheet.delimiter, set()).update(marks_in(cells))
        return found

    @cached_property
    def _loose_text(self) -> dict[Sheet, list[str]]:
        return {sheet: _words(sheet) for sheet in self.sheets}

    def remarks(self, table: Table) -> list[list[str]]:
        """Loose text that may speak of this table: on its sheet, then on sheets without tables."""
        rows = table.whole.rows
        idle = [title for c, title in enumerate(table.header) if all(row.cells[c] == "" for row in rows)]
        others = [sheet for sheet in self.sheets if sheet.file == table.sheet.file and sheet.is_loose]
        elsewhere = [words for sheet in others for words in self._loose_text[sheet]]
        return [idle + self._loose_text[table.sheet], elsewhere[:_MOST_REMARKS]]


def _words(sheet: Sheet) -> list[str]:
    lines = (
        " ".join(cell for cell in row[:100] if isinstance(cell, str) and cell)[:300]
        for _, row in sheet.filled_rows()
    )
    return [line for line, _ in zip(lines, range(_MOST_REMARKS), strict=False)]
