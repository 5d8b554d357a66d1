"""A chart often names its stations down the side, and heads its columns with only their numbers or codes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Sheet, text
from tandem_solver.readers.cells.station_names import Directory, product_key
from tandem_solver.readers.cells.vocabulary import is_corner, is_total
from tandem_solver.readers.findings import Report
from tandem_solver.schema.limits import MAX_STATIONS

_SEARCHED_ROWS = 3_000
_SEARCHED_COLUMNS = 50
_LONGEST_CODE = 12
_CODE = rf"(?P<code>[^\s()]{{1,{_LONGEST_CODE}}}?)"
_CODED_NAMES = [
    re.compile(rf"[(\[]?{_CODE}(?:[.):\]] ?| [-\u2013=] | )(?P<name>.+)"),  # "2. Saw", "SW - Saw"
    re.compile(rf"(?P<name>.+?)(?: ?[(\[]| [-\u2013=] ){_CODE}[)\]]?"),  # "Saw (SW)"
]
# How far left of the first figure the names and their codes stand. None is for no column of codes.
_SIDES = [(1, 2), (2, 1), (1, None), (1, 3), (3, 1), (2, 3), (3, 2)]


class _Label(NamedTuple):
    row: int
    name: Cell


def name_coded_columns(sheets: list[Sheet], directory: Directory, report: Report) -> None:
    """Write the stations' names over such codes, so that the chart is found like any other."""
    for sheet in sheets:
        for row, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
            for column in range(1, min(len(cells) - 2, _SEARCHED_COLUMNS)):
                if _may_start_header(sheet, row, column, directory):
                    _rename(sheet, row, column, directory, report)
    for sheet in sheets:
        _apply_legend(sheet, sheets, directory, report)


def _may_start_header(sheet: Sheet, row: int, first: int, directory: Directory) -> bool:
    cells = sheet.rows[row]
    if "" in cells[first : first + 2] or (len(text(cells[first])) > _LONGEST_CODE):
        return False
    # A short name may be its own code.
    is_named = all(map(directory.knows_by_word, cells[first : first + 3]))
    return not is_named and not any(map(directory.knows_by_word, cells[max(first - 3, 0) : first]))


def _rename(sheet: Sheet, row: int, first: int, directory: Directory, report: Report) -> None:
    for name_offset, code_offset in _SIDES:
        side, key = first - name_offset, code_offset and first - code_offset
        if not (labels := _labels(sheet, row, side, key, directory)):
            continue
        titles = list(takewhile(lambda cell: _key(cell) in labels, sheet.rows[row][first:]))
        keys = [_key(title) for title in titles]
        body = [
            cell
            for line, _ in labels.values()
            for cell in sheet.cells(line, range(first, first + len(titles)))
        ]
        is_by_order = key is None and all(sheet.cell(line, side) == name for line, name in labels.values())
        # Numbers may match by chance, so nearly all must be there.
        least = len(labels) - 2 if all(map(looks_numeric, titles)) else len(labels) / 2
        if len(set(keys)) < max(len(keys), 3, least) or any(map(directory.knows_by_word, body)):
            continue
        if is_by_order and (keys != list(labels) or all(map(directory.knows, titles))):
            continue
        # Where the codes are the stations' ids, numbers beside them are no names.
        is_worded = any(directory.knows_by_word(name) for _, name in labels.values())
        if not is_worded and (
            key is None or any(map(directory.knows, titles)) or all(map(looks_numeric, titles))
        ):
            continue
        if 2 * sum(is_nothing(cell) or looks_numeric(cell) for cell in body) > len(body):
            sheet.rows[row][first : first + len(titles)] = [labels[title].name for title in keys]
            for line, name in labels.values():
                sheet.rows[line][side] = name
            for line in [row, *(line for line, _ in labels.values())] if key is not None else ():
                sheet.rows[line][key or 0] = ""
            message = "The numbers or codes above the columns are read as naming the stations of the rows"
            if is_by_order:
                report.warn("numbered_columns", sheet.place(row, first), f"{message}, counted from the top.")
            else:
                report.note(sheet.place(row, first), f"{message}.")
            return


def _key(cell: Cell) -> str:
    found = numeral(cell)
    return text(found.value(None)) if found and not found.suffix else product_key(text(cell))


def _coded_name(cell: Cell, directory: Directory) -> tuple[str, str] | None:
    """The code and the station in a cell that holds both."""
    if directory.knows(cell):
        return None
    splits = [
        (found["code"], found["name"]) for form in _CODED_NAMES if (found := form.fullmatch(text(cell)))
    ]
    return next((split for split in splits if directory.knows(split[1])), None)


def _labels(sheet: Sheet, top: int, side: int, key: int | None, directory: Directory) -> dict[str, _Label]:
    """Each row and its station, by its code: from the column `key`, from "2. Saw", or by counting."""
    labels: dict[str, _Label] = {}
    for row in range(top + 1, min(len(sheet.rows), top + 2 * MAX_STATIONS)):
        name = sheet.cell(row, side)
        code = str(len(labels) + 1) if key is None else text(sheet.cell(row, key))
        if key is None:
            code, name = _coded_name(name, directory) or (code, name)
        elif name == "" and is_total(code):
            name = code
        if not any(sheet.rows[row]):
            continue
        # A misspelt name further down stays in the chart, to be refused there.
        is_named = directory.knows(name) or (len(labels) > 0 and key is not None and name != "")
        if not code or not is_named or _key(code) in labels:
            break
        labels[_key(code)] = _Label(row, name)
    return labels


def _apply_legend(sheet: Sheet, sheets: list[Sheet], directory: Directory, report: Report) -> None:
    """Codes along the top of a chart may be explained anywhere, each in a cell beside its station."""
    for row, cells in islice(sheet.filled_rows(), _SEARCHED_COLUMNS):
        first = next((c for c, cell in enumerate(cells[:_SEARCHED_COLUMNS]) if _may_be_corner(cell)), None)
        if first is None:
            continue
        titles = list(takewhile(lambda cell: cell != "" and not is_total(cell), cells[first + 1 :]))
        codes = {_key(title) for title in titles if not looks_numeric(title) and not directory.knows(title)}
        if len(titles) < 3 or 2 * len(codes) <= len(titles):
            continue
        entries = [entry for other in sheets for entry in _entries(other, codes, directory)]
        counts = Counter(code for code, _ in {(code, directory.find(name)) for code, name, _ in entries})
        if counts != dict.fromkeys(codes, 1):
            continue
        names = {code: name for code, name, _ in entries}
        for _, _, (line, columns) in entries:
            line[columns] = [""] * len(line[columns])
        cells[first + 1 :] = [names.get(_key(cell), cell) for cell in cells[first + 1 :]]
        for line in sheet.rows[row + 1 :]:
            if not any(line[first : first + 1]):
                break
            line[first] = names.get(_key(line[first]), line[first])
        report.note(
            sheet.place(row, first + 1), "The codes of the chart are read with the help of its legend."
        )


def _may_be_corner(cell: Cell) -> bool:
    return is_corner(cell) or role_of(cell) is Role.RATE


def _entries(
    sheet: Sheet, codes: set[str], directory: Directory
) -> Iterator[tuple[str, Cell, tuple[list[Cell], slice]]]:
    """Each code with its station, and the cells that say so."""
    for _, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        for column, cell in enumerate(cells[:_SEARCHED_COLUMNS]):
            if cell == "" or looks_numeric(cell):
                continue
            if (coded := _coded_name(cell, directory)) and _key(coded[0]) in codes:
                yield _key(coded[0]), coded[1], (cells, slice(column, column + 1))
            elif _key(cell) in codes:
                for other in (column + 1, column - 1):
                    if 0 <= other < len(cells) and directory.knows_by_word(cells[other]):
                        yield (
                            _key(cell),
                            cells[other],
                            (cells, slice(min(column, other), max(column, other) + 1)),
                        )
                        break
