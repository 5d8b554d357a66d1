"""The sheets of an xlsx, xls or ods workbook."""

import json
import os
import subprocess
import sys

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import Exact, Sheet
from tandem_solver.readers.files import unpacking
from tandem_solver.readers.files.delimited import split_single_column
from tandem_solver.readers.findings import Report

_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    """By content, because many systems call a text file .xls."""
    return data.startswith(_SIGNATURES)


def workbook_sheets(name: str, data: bytes, report: Report) -> list[Sheet]:
    # -P and the filter keep the working folder, which may hold anything, off the child's import path.
    command = [sys.executable, "-P", "-m", unpacking.__name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    child = subprocess.run(command, input=data, capture_output=True, env=environment, check=False)
    if child.returncode == 1:
        raise RuntimeError(f"Could not start the workbook reader: {child.stderr.decode(errors='replace')}")
    answer = unpacking.TOO_LARGE if child.returncode else json.loads(child.stdout)
    if isinstance(answer, str):
        raise InputError(Problem(name, answer))
    sheets = []
    for title, rows, exact in answer:
        if rows is None:
            report.skip(Sheet(name, title, []).name, "the sheet is hidden", warn=True)
        else:
            for row, column in exact:
                rows[row][column] = Exact(rows[row][column])
            sheets.append(split_single_column(Sheet(name, title, rows)))
    return sheets
