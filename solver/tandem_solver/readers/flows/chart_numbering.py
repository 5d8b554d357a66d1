"""A chart often names its stations down the side, and heads its columns with only their row numbers."""

import re
from itertools import islice, takewhile

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.sheets import Cell, Sheet, text
from tandem_solver.readers.cells.station_names import Directory, product_key
from tandem_solver.readers.cells.vocabulary import is_total
from tandem_solver.readers.findings import Report

_SEARCHED_ROWS = 3_000
_SEARCHED_COLUMNS = 50
_NUMBERED = re.compile(r"\(?(\d{1,4}|[A-Z])(?:[.):] ?| - | )(.+)")


def name_numbered_columns(sheet: Sheet, directory: Directory, report: Report) -> None:
    """Write the stations' names over such numbers, so that the chart is found like any other."""
    for row, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        for column in range(1, min(len(cells) - 2, _SEARCHED_COLUMNS)):
            if cells[column] != "" and cells[column + 1] != "" and not directory.knows_by_word(cells[column]):
                _rename(sheet, row, column, directory, report)


def _rename(sheet: Sheet, row: int, first: int, directory: Directory, report: Report) -> None:
    head = text(sheet.cell(row, first))
    if (len(head) > 6 and not looks_numeric(head)) or any(
        map(directory.knows_by_word, sheet.cells(row, range(max(first - 2, 0), first)))
    ):
        return
    for side, key in ((first - 1, first - 2), (first - 2, first - 1), (first - 1, None)):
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
        if len(set(keys)) < max(len(keys), 3, len(labels) - 2) or any(map(directory.knows_by_word, body)):
            continue
        if is_by_order and (keys != list(labels) or all(map(directory.knows, titles))):
            continue
        if 2 * sum(is_nothing(cell) or looks_numeric(cell) for cell in body) > len(body):
            sheet.rows[row][first : first + len(titles)] = [labels[title][1] for title in keys]
            for line, name in labels.values():
                sheet.rows[line][side] = name
            _erase(sheet, [row, *(line for line, _ in labels.values())], key)
            message = "The numbers over the columns are read as those of the rows"
            if is_by_order:
                report.warn("numbered_columns", sheet.place(row, first), f"{message}, counted from the top.")
            else:
                report.note(sheet.place(row, first), f"{message}.")
            return


def _key(cell: Cell) -> str:
    found = numeral(cell)
    return text(found.value(None)) if found and not found.suffix else product_key(text(cell))


def _erase(sheet: Sheet, rows: list[int], column: int | None) -> None:
    for row in rows if column is not None else ():
        sheet.rows[row][column or 0] = ""


def _labels(
    sheet: Sheet, top: int, side: int, key: int | None, directory: Directory
) -> dict[str, tuple[int, Cell]]:
    """Each row and its station, by its number: from the column `key`, from "2. Saw", or by counting."""
    labels: dict[str, tuple[int, Cell]] = {}
    for row in range(top + 1, len(sheet.rows)):
        name = sheet.cell(row, side)
        number = str(len(labels) + 1) if key is None else text(sheet.cell(row, key))
        if key is None and not directory.knows(name) and (found := _NUMBERED.fullmatch(text(name))):
            number, name = found[1], found[2]
        if key is not None and name == "" and is_total(number):
            name = number
        if not any(sheet.rows[row]):
            continue
        # A misspelt name further down stays in the chart, to be refused there.
        is_named = directory.knows_by_word(name) or (len(labels) > 0 and key is not None and name != "")
        if not number or not is_named or _key(number) in labels:
            break
        labels[_key(number)] = row, name
    return labels
