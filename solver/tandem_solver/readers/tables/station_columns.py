"""Tells which columns of a list name stations, by their headers and by a sample of their cells."""

import re

from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.flows.routing_cells import split_path
from tandem_solver.readers.tables.cutting import Table


def numbered_steps(table: Table, hits: list[int]) -> list[int]:
    """Of "Op 1, Machine 1, Op 2, Machine 2", the series that holds the stations, in order."""
    series: dict[str, list[tuple[int, int]]] = {}
    has_products = bool(table.having(Role.PRODUCT)) or Role.RATE in table.roles[1:]
    for column, title in enumerate(table.header):
        is_numbered = has_products and title.isdecimal() and len(title) < 4 and column not in table.declared
        if table.declared.get(column) == "step":
            series.setdefault("declared", []).append((0, column))
        elif table.roles[column] is Role.STEP or is_numbered:
            number = re.match(r"\D*(\d{1,9})", title)
            stem = re.sub(r"\d+(?: (?:st|nd|rd|th|er|e)\b)?", "", plain(title)) if number else ""
            series.setdefault(stem, []).append((int(number[1]) if number else 0, column))
    best = max(series.values(), key=lambda steps: sum(hits[column] for _, column in steps), default=[])
    return [column for _, column in sorted(best)] if len(best) > 1 and any(hits[c] for _, c in best) else []


def path_column(table: Table, sample: list[list[Cell]], directory: Directory) -> list[int]:
    """The column whose cells hold whole routings, or the first of several under one header."""
    likely = table.having(Role.ROUTE) + table.having(Role.SEQUENCE, Role.STATION, Role.RATE, Role.STEP, None)
    # Beside columns of stations, "Saw > Mill" under another header is only the name of a flow.
    has_stations = bool(station_columns(table, sample, directory))
    others = [c for c, role in enumerate(table.roles) if c not in likely and role is not Role.IGNORE]
    for column in likely + ([] if has_stations else others):
        is_route = table.roles[column] is Role.ROUTE
        cells = [cell for cell in sample[column] if is_route or not looks_numeric(cell)]
        known = [sum(map(directory.knows, split_path(cell, directory.knows))) for cell in cells]
        beside = table.columns[column] + 1
        runs_on = table.sheet.cell(table.top, beside) == "" and table.roles[column] and column in likely
        runs_on = runs_on and any(
            directory.knows(table.sheet.cell(table.top + down, beside)) for down in (1, 2)
        )
        if 2 * sum(count > 1 for count in known) >= max(len(cells), 1) or (runs_on and any(known)):
            return [column]
    return []


def station_columns(table: Table, sample: list[list[Cell]], directory: Directory) -> list[int]:
    """Numbers count as stations only under a header that says so, or in the plain form from, to, rate."""
    columns: dict[tuple[int | None, ...], int] = {}
    is_bare = len(sample) == 3 and not any(table.roles[:2])
    named = table.having(Role.STATION, Role.FROM, Role.TO, Role.STEP)
    for column in sorted(named + table.having(Role.SEQUENCE, Role.NAME, Role.ROUTE, None)):
        cells = sample[column]
        knows = directory.knows if column in named or (is_bare and column < 2) else directory.knows_by_word
        if 2 * sum(map(knows, cells)) >= max(len(cells), 1):
            # A code and a name side by side are one column.
            columns.setdefault(_named(cells, directory), column)
    return list(columns.values())


def with_ends(table: Table, steps: list[int], hits: list[int]) -> list[int]:
    """The steps, with a "Start" or "First station" just before them and an "End" just after."""
    unnumbered = {c for c, title in enumerate(table.header) if hits[c] and not re.search(r"\d", title)}
    first = unnumbered & {min(steps) - 1} & set(table.having(Role.FROM, Role.STEP, Role.STATION))
    last = unnumbered & {max(steps) + 1} & set(table.having(Role.TO, Role.STEP))
    return [*first, *steps, *last]


def way_between(table: Table, ends: list[int], directory: Directory) -> list[int]:
    """Where "From" and "To" are only the ends of a routing, its columns."""
    sample, (source, target) = table.sample(), ends
    between = set(range(source + 1, target)) - set(table.having(Role.FROM, Role.TO))
    if stops := between & set(unread_columns(table, ends, directory)):
        return [source, *sorted(stops | (between & set(table.having(Role.STEP)))), target]
    for column in path_column(table, sample, directory):
        ways = [split_path(cell, directory.knows) for cell in sample[column]]
        sides = [[way[0] for way in ways], [way[-1] for way in ways]]
        if [_named(side, directory) for side in sides] == [_named(sample[end], directory) for end in ends]:
            return [source, column, target]  # a station that follows itself adds no flow
    return []


def unread_columns(table: Table, used: list[int], directory: Directory) -> list[int]:
    """The columns that name other stations than the ones that are read."""
    sample = table.sample()
    read = {_named(sample[column], directory) for column in used}
    found = station_columns(table, sample, directory) + path_column(table, sample, directory)
    return [c for c in found if c not in used and _named(sample[c], directory) not in read]


def _named(cells: list[Cell], directory: Directory) -> tuple[int | None, ...]:
    return tuple(map(directory.find, cells))
