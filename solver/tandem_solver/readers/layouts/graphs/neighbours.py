"""Columns that list each node's neighbours, in place of a table of edges."""

import re
from collections.abc import Container
from itertools import count

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.layouts.graphs.words import NAMES_EDGES, NAMES_NEIGHBOURS
from tandem_solver.readers.tables.cutting import Table

_NO_NEIGHBOUR = {"none", "null", "nan", "n/a", "-1"}
_WRAPPING = "[](){}'\" "


def neighbours_in(cell: Cell, ids: Container[str]) -> list[str]:
    """`ids` are as `loosely` leaves them. An id may itself hold a space, a slash or a comma."""
    names = [text(cell)]
    for separator in ("[;|>]", ",", r"[/+&]", r"\s"):
        names = [
            part if loosely(part) in ids else part.strip(_WRAPPING)
            for name in names
            for part in ([name] if _is_id(name, ids) else re.split(separator, name))
        ]
    return [name.strip() for name in names if _is_id(name, ids) or not _is_blank(name)]


def _is_id(name: str, ids: Container[str]) -> bool:
    return loosely(name) in ids and not re.fullmatch(r"[\d ]*\d +\d+", name)  # "1 2" is not 12


def _is_blank(name: str) -> bool:
    return is_nothing(name) or name.strip().casefold() in _NO_NEIGHBOUR


def neighbour_columns(table: Table, node_column: int, ids: set[str], are_nodes: bool) -> list[int]:
    """Under a header that says so or, in a table that is known to list nodes, by their cells alone."""
    if declared := [column for column, role in table.declared.items() if role == "neighbours"]:
        return declared
    sample, loose = table.sample(), set(map(loosely, ids))
    found = []
    for column, title in enumerate(table.header):
        if column == node_column or column in table.declared:
            continue
        lists = [neighbours_in(cell, loose) for cell in sample[column]]
        names = [loosely(name) for one in lists for name in one]
        if 2 * sum(name in loose for name in names) <= len(names) or sample[column] == sample[node_column]:
            continue
        words, role = plain(title), table.roles[column]
        is_named = NAMES_NEIGHBOURS.search(words) and role not in (Role.X, Role.Y)
        has_words = not all(map(looks_numeric, sample[column]))
        has_lists = has_words and any(len(one) > 1 for one in lists)
        leads_on = role is Role.TO or re.search(r"^(?:next|succ\w+|nachfolger)\b", words)
        if is_named or (are_nodes and (leads_on or has_lists or (has_words and NAMES_EDGES.search(words)))):
            found.append(column)
    return found


def with_spilt_cells(table: Table, columns: list[int]) -> tuple[Table, list[int]]:
    """A list in the last column that was not quoted runs on into columns without a header."""
    sheet, width = table.sheet, len(table.columns)
    if columns[-1] < width - 1:
        return table, columns
    below = range(table.top + 1, len(sheet.rows))
    stop = next(
        column
        for column in count(table.columns.stop)
        if sheet.cell(table.top, column) != "" or all(sheet.cell(row, column) == "" for row in below)
    )
    wider = Table.at(sheet, table.top, range(table.columns.start, stop))
    return wider, [*columns, *range(width, len(wider.columns))]
