"""Reads the numbers of a table, and settles what 1,250 means in it."""

import math

from tandem_solver.readers.cells.numbers import looks_numeric, marks_in, numeral, why_no_number
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table

# Spreadsheets part cells with semicolons where the comma is the decimal mark.
_CUSTOMARY_MARK: dict[str | None, str] = {",": ".", ";": ","}


class Figures:
    """`large` says that the unit makes thousands likely and thousandths absurd, as millimetres do."""

    def __init__(self, table: Table, context: Context, large: bool = False) -> None:
        self.table, self.context = table, context
        if (key := (table.whole, large)) not in context.decimal_marks:
            cells = dict.fromkeys([row.cells[c] for row in table.whole.rows for c in table.figures])
            written = [cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)]
            doubtful = [cell for cell in written if (found := numeral(cell)) and found.is_ambiguous]
            context.decimal_marks[key] = self._settle(doubtful, list(cells), large) if doubtful else None
        self.mark = context.decimal_marks[key]

    def read(self, row: Row, column: int) -> tuple[float, str] | None:
        """The cell's number and the unit after it, or None once the cell has been refused."""
        cell = row.cells[column]
        found = numeral(cell)
        if found is None or not math.isfinite(value := found.value(self.mark)):
            fault = "The number is missing." if cell == "" else why_no_number(cell)
        elif found.is_ambiguous and self.mark is None:
            fault = (
                f"{quoted(cell)} is ambiguous: {found.point:g} with a decimal point, {found.comma:g} with a "
                "decimal comma. Choose with --decimal point or --decimal comma."
            )
        else:
            return value, found.suffix
        self.refuse(row, column, fault)
        return None

    def refuse(self, row: Row, column: int, detail: str) -> None:
        self.context.report.refuse(self.table.place(row.number, column), detail)

    def check_total(self, row: Row, column: int, groups: list[list[Cell]]) -> None:
        """Warn unless the cell is the sum of one of these groups of cells, but for rounding."""
        claimed, *sums = (self.sum(cells) for cells in ([row.cells[column]], *groups))
        if not any(math.isclose(claimed, total, rel_tol=0.01) for total in sums):
            message = f"The total is {claimed:g}, but the cells that were read add up to {sums[0]:g}."
            self.context.report.warn("total_differs", self.table.place(row.number, column), message)

    def sum(self, cells: list[Cell]) -> float:
        return sum(found.value(self.mark) for found in map(numeral, cells) if found)

    def _settle(self, doubtful: list[str], cells: list[Cell], large: bool) -> str | None:
        mark, certain = self._mark(doubtful, cells, large)
        if mark and (found := numeral(doubtful[0])):
            message = f"Numbers such as {doubtful[0]} are read as {text(found.value(mark))}."
            if certain:
                self.context.report.note(self.table.name, message)
            else:
                message += f" If that is wrong, pass --decimal {'comma' if mark == '.' else 'point'}."
                self.context.report.warn("thousands_separator", self.table.name, message)
        return mark

    def _mark(self, doubtful: list[str], cells: list[Cell], large: bool) -> tuple[str | None, bool]:
        """The decimal mark, if anything tells it, and whether that is beyond doubt."""
        if self.context.options.decimal:
            return "." if self.context.options.decimal == "point" else ",", True
        if proved := marks_in(cells):
            return (min(proved), True) if len(proved) == 1 else (None, False)
        signs = {"." if "." in cell else "," for cell in doubtful}
        delimiter = self.table.sheet.delimiter
        customary, elsewhere = _CUSTOMARY_MARK.get(delimiter), self.context.marks[delimiter]
        if len(elsewhere) == 1 and (mark := min(elsewhere)) == (customary or mark):
            return mark, signs == {mark}
        if signs == {customary} or delimiter == ",":
            return customary, signs == {customary}
        if len(signs) > 1 or signs == elsewhere:
            return (min(elsewhere), False) if len(elsewhere) == 1 else (None, False)
        # A format with three decimals would write 500 as 500.000, and a plain one would drop the 0 of 1.250.
        bare = any(looks_numeric(cell) and text(cell).isdecimal() for cell in cells)
        grouped = customary and bare and any(cell.endswith("0") for cell in doubtful)
        return ("," if signs == {"."} else ".") if large or grouped else None, False
