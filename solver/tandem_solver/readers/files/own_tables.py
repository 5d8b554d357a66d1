"""Tandem's own CSV tables of stations and of routes, in which every name reads back as it was."""

import csv
import io
import re

from tandem_solver.formula_guard import unguarded
from tandem_solver.readers.cells.sheets import Cell, Exact, tidy

_HEADERS = ("station,loop,order,x (m),y (m),offset (m)", "from,to,rate (loads/h),handovers,loops,via")
_TEXT_COLUMNS = {"station", "loop", "node", "dock of", "from", "to", "loops", "via", "period"}
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


def own_rows(content: str) -> list[list[Cell]] | None:
    """None for another table, and for one of ours whose rows were changed in their form."""
    if not content.startswith(_HEADERS):
        return None
    try:
        header, *body = csv.reader(io.StringIO(content, newline=""), strict=True)
    except csv.Error:
        return None
    if any(len(row) != len(header) or not all(row[:3]) for row in body):
        return None
    # Tandem quotes a name whose spaces are meant. Those around any other are stray.
    quoted = {found.replace('""', '"') for found in _QUOTED.findall(content)}

    def read(title: str, cell: str) -> Cell:
        if title not in _TEXT_COLUMNS:
            return tidy(cell, delimited=True)
        name = unguarded(cell if cell in quoted and not re.search("[\t\r\n]", cell) else tidy(cell))
        return name and Exact(name)

    return [[*map(tidy, header)], *([*map(read, header, row)] for row in body)]
