"""Finds the stations that flows name, where no file gives them a position."""

from collections.abc import Iterator
from itertools import islice, takewhile

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Sheet, text
from tandem_solver.readers.cells.station_names import product_key
from tandem_solver.readers.cells.vocabulary import is_corner, is_total
from tandem_solver.readers.flows.routing_cells import split_unknown_path
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.headers import spans
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.limits import MAX_STATIONS

SPACING = 10.0  # metres
_SEARCHED_ROWS = 30


def lined_up_sites(sheets: list[Sheet]) -> list[Site]:
    """The stations of each sheet's first table, in a row along x."""
    sites: dict[str, Site] = {}
    for sheet in sheets:
        tables = (
            Table.at(sheet, row, span)
            for row, _ in islice(sheet.filled_rows(), _SEARCHED_ROWS)
            for span in spans(sheet, row)
        )
        for name in next(filter(None, (dict.fromkeys(_names(table)) for table in tables)), ()):
            if not is_nothing(name) and not is_total(name) and len(sites) <= MAX_STATIONS:
                site = Site([text(name)], [sheet.name], (SPACING * len(sites), 0.0))
                sites.setdefault(product_key(text(name)), site)
    return list(sites.values())


def _names(table: Table) -> Iterator[Cell]:
    if not any(table.roles) and len(table.header) < 3 and not is_corner(table.header[0]):
        return
    below = (table.sheet.cells(row, table.columns) for row in range(table.top + 1, len(table.sheet.rows)))
    rows = list(takewhile(lambda cells: cells.count("") < len(cells), below))
    side, top = (
        [row[0] for row in rows],
        [title for title in table.header[1:] if role_of(title) is not Role.MEASURE],
    )
    ends = table.having(Role.FROM)[:1] + table.having(Role.TO)[:1]
    if is_corner(table.header[0]) or 2 * len(set(top) & set(map(text, side))) > len(top) > 1:
        yield from side
        yield from (title for title in top if not looks_numeric(title) or all(map(looks_numeric, side)))
    elif columns := (ends if len(ends) == 2 else []) + table.having(Role.STEP):
        yield from (row[column] for row in rows if row.count("") < len(row) - 1 for column in sorted(columns))
    elif columns := table.having(Role.ROUTE)[:1]:
        yield from (step for row in rows for step in split_unknown_path(row[columns[0]]))
    elif columns := table.having(Role.STATION)[:1]:
        yield from (row[columns[0]] for row in rows)
