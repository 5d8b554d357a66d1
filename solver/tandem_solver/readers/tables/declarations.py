"""Marks the headers whose role the user has given with the option `column`."""

import re
from itertools import islice

from tandem_solver.errors import did_you_mean
from tandem_solver.readers.cells.sheets import Cell, Declared, Sheet, quoted, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.findings import Report
from tandem_solver.schema.files.columns import split_declaration

_ADDRESS = re.compile(r".+!([A-Z]{1,3})([1-9]\d{0,6})")
_SEARCHED_ROWS = 5_000  # of each sheet


def mark_declared(sheets: list[Sheet], declarations: list[str], report: Report) -> None:
    """A cell's address goes before its text, and a later declaration before an earlier one."""
    wanted = dict(map(split_declaration, declarations))
    if not wanted:
        return
    cells = {cell for sheet in sheets for row in sheet.rows[:_SEARCHED_ROWS] for cell in row} - {""}
    spellings: dict[str, list[Cell]] = {}
    for cell in cells:
        spellings.setdefault(loosely(text(cell)), []).append(cell)
    marked = {
        cell: declared_as(cell, role)
        for key, role in wanted.items()
        for cell in spellings.get(loosely(key), ())
    }
    for row in (row for sheet in sheets for row in sheet.rows if not marked.keys().isdisjoint(row)):
        row[:] = [marked.get(cell, cell) for cell in row]
    for key, role in wanted.items():
        if not _mark_address(sheets, key, role) and loosely(key) not in spellings:
            tops = (text(cell) for sheet in sheets for row in sheet.rows[:30] for cell in row[:100])
            hint = did_you_mean(key[:80], islice(tops, 5_000))
            report.refuse("--column", f"No column is headed {quoted(key)}.{hint}")
    report.raise_problems()


def _mark_address(sheets: list[Sheet], key: str, role: str) -> bool:
    if not (found := _ADDRESS.fullmatch(key)):
        return False
    row = int(found[2]) - 1
    column = sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(found[1]))) - 1
    fits = [sheet for sheet in sheets if sheet.address(row, column) == key and sheet.cell(row, column) != ""]
    for sheet in fits:
        sheet.rows[row][column] = declared_as(sheet.cell(row, column), role)
    return bool(fits)


def declared_as(cell: Cell, role: str) -> Declared:
    header = Declared(text(cell))
    header.role = role
    return header
