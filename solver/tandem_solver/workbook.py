"""Writes xlsx workbooks in which text stays text."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO

Value = str | float | None

_WIDEST = 100  # characters
# In a workbook _x0041_ stands for A, unless its first underscore is itself written that way.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Tab:
    """A table whose first row is its header. `formats` maps a header to a number format such as 0.0%."""

    title: str
    rows: Sequence[Sequence[Value]]
    formats: Mapping[str, str] = field(default_factory=dict)


def write_workbook(sheets: Sequence[Tab]) -> bytes:
    """The sheets as an xlsx file, each with a bold, frozen header and columns that fit."""
    try:
        return _workbook(sheets)
    except OSError as error:
        # openpyxl writes each sheet to a temporary file first, and its error names no place.
        raise OSError(error.errno, error.strerror, tempfile.tempdir) from None


def _workbook(sheets: Sequence[Tab]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    book.properties.creator = "Tandem"
    bold, shade = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DDE6F0")
    for sheet in sheets:
        page = book.create_sheet(sheet.title)
        page.freeze_panes = "A2"
        formats = {column: sheet.formats.get(str(title)) for column, title in enumerate(sheet.rows[0])}
        for column, width in _widths(sheet.rows).items():
            dimension = page.column_dimensions[get_column_letter(column + 1)]
            dimension.width = width
            if shape := formats.get(column):
                dimension.number_format = shape
        for number, row in enumerate(sheet.rows):
            cells = [WriteOnlyCell(page, _escaped(value)) for value in row]
            for column, (cell, value) in enumerate(zip(cells, row, strict=True)):
                if isinstance(value, str):
                    # openpyxl takes =1+1 for a formula and #N/A for an error. The prefix survives editing.
                    cell.data_type = "s"
                    if value.startswith(("=", "+", "-", "@")):
                        cell.quotePrefix = True
                    if len(value) > _WIDEST:
                        cell.alignment = Alignment(wrap_text=True, vertical="top")
                if number == 0:
                    cell.font, cell.fill = bold, shade
                elif shape := formats.get(column):
                    cell.number_format = shape
            page.append(cells)
    book.save(buffer := BytesIO())
    return buffer.getvalue()


def _escaped(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    # openpyxl marks spaces to be kept only where there is other text too.
    return value.replace(" ", "_x0020_") if value.isspace() else _LIKE_AN_ESCAPE.sub("_x005F_", value)


def _widths(rows: Sequence[Sequence[Value]]) -> dict[int, int]:
    widths: dict[int, int] = {}
    for row in rows:
        for column, value in enumerate(row):
            width = min(len(value), _WIDEST) + 3 if isinstance(value, str) else 0
            widths[column] = max(widths.get(column, 11), width)
    return widths
