"""Positions that are written in one cell, such as "(20.5, 15)" or "x=20,5; y=15"."""

import re
from unicodedata import normalize

from tandem_solver.readers.cells.numbers import looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.findings import Report
from tandem_solver.readers.tables.cutting import Table

_HEADER = re.compile(
    r"\b(?:pos|posi\w+|lage|loc\w*|cent\w+|\w*punkt|point|standort|emplacement|ubicacion|p ?d)\b"
)
_GEOGRAPHIC = re.compile(r"\b(?:lat\w*|lon|lng|gps|geo|wgs)\b")
_BRACKETED = re.compile(r"(?i)(?:point ?z? ?)?[(\[{<](.*)[)\]}>] ?([a-z]*)")
_AXIS_NAME = re.compile(r"""(?i)['"]?\b([xyz])['"]? ?[=:] ?""")
# A comma without a space after it comes late, since it may be a decimal mark.
_SEPARATORS = [";", r"\|", "/", ", ", " ", ","]


def pair_columns(table: Table) -> list[int]:
    found = []
    for column, title in enumerate(table.header):
        is_named, words = table.roles[column] is Role.POSITION, plain(title)
        if is_named or (column not in table.declared and _HEADER.search(words)):
            cells = table.sample()[column]
            # Under "Position", 10,5 is likelier one number than two.
            is_pairs = 2 * sum(_pair(cell) is not None for cell in cells) > len(cells)
            if (
                is_pairs
                and (is_named or not all(map(looks_numeric, cells)))
                and not _GEOGRAPHIC.search(words)
            ):
                found.append(column)
    return found


def split_pairs(table: Table, column: int, report: Report) -> None:
    """Give the table a column for the x and one for the y."""
    pairs = []
    for row in table.rows:
        if (pair := _pair(cell := row.cells[column])) is None and cell != "":
            report.refuse(
                table.place(row.number, column), f"{quoted(cell)} is not a position. Write it as (20.5, 15)."
            )
        pairs.append(pair or (("", "") if cell == "" else ("0", "0")))
    if re.search(r"\by (?:per )?x\b", plain(table.header[column])):
        pairs = [(x, y) for y, x in pairs]
    table.use(column, "position")
    table.derive(column, Role.X, [x for x, _ in pairs])
    table.derive(column, Role.Y, [y for _, y in pairs])


def _pair(cell: Cell) -> tuple[str, str] | None:
    written, unit = normalize("NFKC", text(cell)), ""
    if len(written) > 100:
        return None
    if bracketed := _BRACKETED.fullmatch(written):
        written, unit = bracketed[1].strip(), bracketed[2]
    is_reversed = [name.lower() for name in _AXIS_NAME.findall(written)][:2] == ["y", "x"]
    written = _AXIS_NAME.sub("", written)
    for separator in _SEPARATORS:
        parts = [part.strip() for part in re.split(separator, written)]
        found = [number for number in map(numeral, parts) if number]
        # Three parts between bare commas may be two numbers with a decimal comma.
        if len(found) == len(parts) and 2 <= len(parts) <= (2 if separator == "," and not bracketed else 3):
            unit = unit or found[-1].suffix
            x, y = (
                part if number.suffix else part + unit for part, number in zip(parts[:2], found, strict=False)
            )
            return (y, x) if is_reversed else (x, y)
    return None
