"""CSV and its kin: finds the delimiter and splits the text into cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import cast
from unicodedata import is_normalized, normalize

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.roles import role_of
from tandem_solver.readers.cells.sheets import Cell, Sheet, text, tidy
from tandem_solver.readers.files.own_tables import own_rows
from tandem_solver.readers.limits import MAX_CELLS, MAX_ROWS

_DELIMITERS = "\t;|,"  # the rarer one in ordinary text wins a tie
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_RULE = re.compile(r"(?m)\n[ |+:]*[-=_]{3}[-=_ |+:]*\r?$")  # far quicker than with ^
_WITH_UNIT = re.compile(r"\d+(?:[.,]\d+)? ?(?:%|[^\W\d_]{1,10}(?:/[^\W\d_]{1,7})?)")
_FIGURE = r"-?\d+(?:[.,]\d+)?(?: ?[a-z]{1,2})?"
_PAIR = re.compile(rf"[(\[]{_FIGURE}(?:[,;] ?{_FIGURE}){{1,2}}[)\]]|{_FIGURE}(?:[,;] |\|){_FIGURE}")
_STRAY_SPACE = re.compile(r" (?:[ |]|(?<=\| ))")
_END = "\x00"
_BATCH_ROWS = 100
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 50_000


def text_sheet(name: str, content: str) -> Sheet:
    if declared := _DECLARED.match(content):
        content = content[declared.end() :]
    if max(content.count("\n"), content.count("\r")) > MAX_ROWS:
        raise InputError(Problem(name, f"The file has too many rows. The limit is {MAX_ROWS:,}."))
    if content.count(",") <= MAX_CELLS and (rows := own_rows(content)):
        return Sheet(name, None, rows, ",")
    content = _RULE.sub("\n", f"\n{content}")[1:]
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(content)
    if delimiter and content.count(delimiter) > MAX_CELLS:
        raise InputError(Problem(name, f"The file has too many cells. The limit is {MAX_CELLS:,}."))
    if delimiter is None:
        return Sheet(name, None, _with_corner(_aligned_rows(content)))
    return split_single_column(Sheet(name, None, _with_corner(_rows(name, content, delimiter)), delimiter))


def _with_corner(rows: list[list[Cell]]) -> list[list[Cell]]:
    """R and its kin write a chart's header without a cell above the names of the rows."""
    header, *body = [row for row in rows[:_SAMPLE_ROWS] if row] or [[]]
    is_short = len(body) > 1 and all(len(row) == len(header) + 1 for row in body)
    if is_short and {row[0] for row in body} <= set(header):
        header.insert(0, "")
    return rows


def split_single_column(sheet: Sheet) -> Sheet:
    """A CSV file that was opened with the wrong delimiter and saved again has each line in one cell."""
    if any(cell != "" for row in sheet.rows for cell in islice(row, 1, None)):
        return sheet
    content = "\n".join(text(row[0]) if row else "" for row in sheet.rows)
    if (delimiter := _delimiter(content)) and content.count(delimiter) <= MAX_CELLS:
        with suppress(InputError):  # then it was prose
            return replace(sheet, rows=_rows(sheet.name, content, delimiter), delimiter=delimiter)
    return sheet


def _delimiter(content: str) -> str | None:
    """csv.Sniffer is misled by titles and decimal commas. This asks which split gives headers and numbers."""
    sample = content[:_SAMPLE_CHARACTERS]
    scores, filled = {}, sum(bool(line.strip()) for line in sample.splitlines())
    for delimiter in filter(sample.__contains__, _DELIMITERS):
        lines = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows = [list(map(tidy, row)) for row in islice(lines, _SAMPLE_ROWS) if len(row) > 1]
        data = sum(min(len(row) - 1, 2) for row in rows if any(map(_is_datum, row)))
        headed = any(len(set(map(role_of, row[:50])) - {None}) > 1 for row in rows)
        # A list of edges, or of each station's node, may hold nothing but words.
        is_common = len(rows) > max(2, 0.6 * min(filled, _SAMPLE_ROWS))
        scores[delimiter] = (data + 4) * (2 if headed else 1) if data or headed else int(is_common)
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None and '"' in sample:
        return ","
    return best if best and (scores[best] or '"' in sample) else None


def _is_datum(cell: str) -> bool:
    """A blank, a number that may have a unit, or a position."""
    return (
        cell == ""
        or looks_numeric(cell)
        or bool(_WITH_UNIT.fullmatch(cell) or _PAIR.fullmatch(normalize("NFKC", cell)))
    )


def _rows(name: str, content: str, delimiter: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    # An open quote swallows the rows below it, and then this last line too.
    for batch in _batches(f"{content}\n{_END}", delimiter):
        if _is_tidy("|".join(map("|".join, batch))):
            rows += cast("list[list[Cell]]", batch)
            continue
        for row in batch:
            if row == [_END]:
                return rows
            if _is_tidy("|".join(row)):
                rows.append(cast("list[Cell]", row))
            elif _swallows_rows(row, delimiter):
                raise _open_quote(name, len(rows))
            else:
                rows.append([cell if cell.isalnum() else tidy(cell, delimited=True) for cell in row])
    raise _open_quote(name, len(rows))


def _batches(content: str, delimiter: str) -> Iterator[list[list[str]]]:
    """The rows, up to one that cannot be read."""
    # A StringIO would hold four bytes for each character.
    stream = io.TextIOWrapper(io.BytesIO(content.encode(errors="replace")), "utf-8", newline="")
    lines = csv.reader(stream, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    batch: list[list[str]] = []
    with suppress(csv.Error):
        for row in lines:
            batch.append(row)
            if len(batch) == _BATCH_ROWS:
                yield batch
                batch = []
    yield batch


def _open_quote(name: str, row: int) -> InputError:
    detail = 'A quotation mark (") is not closed, or a cell is far too long. Close the mark, or remove it.'
    return InputError(Problem(f"{name}, row {row + 1}", detail))


def _is_tidy(cells: str) -> bool:
    """Whether `tidy` would change none of these cells, joined by bars. That is quicker than asking each."""
    has_marks = "=" in cells or "'" in cells or _STRAY_SPACE.search(cells)
    return not has_marks and cells.isprintable() and cells == cells.strip() and is_normalized("NFC", cells)


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    joined = "".join(row)
    if "\n" not in joined and "\r" not in joined:
        return False
    later_lines = (line for cell in row for line in cell.splitlines()[1:])
    whole = max(len(row) - 1, 2)
    return _END in joined or any(
        line.count(delimiter) >= whole and any(looks_numeric(part.strip()) for part in line.split(delimiter))
        for line in later_lines
    )


def _aligned_rows(content: str) -> list[list[Cell]]:
    """Columns set off by spaces. A blank cell would shift the rest, so every row must be full."""
    lines = content.splitlines()
    for gap in (r"\s{2,}", r"\s+") if content.count(" ") <= MAX_CELLS else ():
        rows: list[list[Cell]] = [list(map(tidy, re.split(gap, line.strip()))) for line in lines]
        widths = {len(row) for row in rows if len(row) > 1 and any(map(looks_numeric, row))}
        if len(widths) == 1 and min(widths) > 2:
            return rows
    return [[tidy(line)] for line in lines]
