"""A list of JSON objects as a sheet, with a column for each key."""

from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import Cell, Declared, Sheet, tidy
from tandem_solver.readers.limits import MAX_CELLS, MAX_ROWS

Record = dict[str, Any]


def records_sheet(name: str, title: str | None, records: list[Record]) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(records) > MAX_ROWS or len(keys) * len(records) > MAX_CELLS:
        detail = f"The file is too large. The limits are {MAX_ROWS:,} rows and {MAX_CELLS:,} cells."
        raise InputError(Problem(name, detail))
    rows = [[_cell(record.get(key)) for key in keys] for record in records]
    return Sheet(name, title and str(_cell(title)), [list(map(_cell, keys)), *rows])


def _cell(value: object) -> Cell:
    if isinstance(value, float | Declared):
        return value
    shown = " > ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
    return tidy(shown.encode(errors="replace").decode())
