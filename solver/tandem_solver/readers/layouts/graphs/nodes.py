"""Reads a table of nodes: their positions, their floors, and the stations at some of them."""

import re

from tandem_solver.readers.cells.measures import Coordinates
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.qualifiers import HEIGHT, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import text
from tandem_solver.readers.cells.station_names import product_key
from tandem_solver.readers.cells.vocabulary import has, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.graphs.closures import closed_rows
from tandem_solver.readers.layouts.graphs.finding import Graph
from tandem_solver.readers.layouts.heights import ALL_FLOORS, floors_at
from tandem_solver.readers.layouts.layout import Layout
from tandem_solver.readers.tables.accounting import account_for_columns
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.stations import Site

# Beside a station these would be the size of its machine. A node has no size.
_HEIGHT = re.compile(
    r"(?:height|elev|h(?:o|oe)he|hauteur|altura|altezza|quota|hoogte|wysokosc)(?: in)?(?: \w+)?"
)
_HEADING = has(r"theta yaw heading angle orientation rotation \w*winkel ausrichtung angulo")


def add_nodes(layout: Layout, graph: Graph, context: Context) -> tuple[Coordinates, set[str]]:
    """Returns how the positions were read, and the nodes that are closed."""
    table, column, report = graph.nodes, graph.node_column, context.report
    x, y = table.figures
    uses = {column: "node", x: "x", y: "y"} | dict.fromkeys(graph.neighbours, "neighbours")
    namings = [c for role in (Role.STATION, Role.NAME) for c in table.having(role) if c not in uses]
    uses |= dict.fromkeys(namings[:1], "station")
    layout.names_junctions = not set(namings) & set(table.having(Role.STATION))
    floor, height = _floor_columns(table, [c for c in range(len(table.header)) if c not in uses])
    uses |= {c: "floor" for c in (floor, height) if c is not None}
    for used, role in uses.items():
        table.use(used, role)
    table.figures = [x, y] if height is None else [x, y, height]
    coordinates = Coordinates(table, context)
    floors = _floors(table, floor, height, coordinates, context)
    wanted, closing = product_key(context.options.layout or ""), closed_rows(table, uses, report)
    # Floors may number their nodes alike, so those of the floor that is asked for go first.
    for row, own in sorted(
        zip(table.rows, floors, strict=True), key=lambda one: product_key(one[1]) != wanted
    ):
        name, east, north = text(row.cells[column]), coordinates.read(row, x), coordinates.read(row, y)
        if (
            east is None
            or north is None
            or (layout.floors.setdefault(name, own) != own and wanted != ALL_FLOORS)
        ):
            continue
        layout.add_node(name, (east, north), table.place(row.number, column), report)
        for named in namings[:1]:
            if not is_nothing(station := row.cells[named]):
                layout.sites.append(
                    Site([text(station)], [table.place(row.number, named)], (east, north), node=name)
                )
    _account_for_figures(table, report)
    account_for_columns(table, report)
    return coordinates, {text(row.cells[column]) for row in table.rows if row.number in closing}


def _account_for_figures(table: Table, report: Report) -> None:
    """A node's heading changes nothing. Any other figure may have been meant to, as a time to wait there."""
    for column, title in enumerate(table.header):
        if (
            table.use_of(column)
            or column in table.declared
            or not any(map(looks_numeric, table.values(column)))
        ):
            continue
        words = plain(title)
        is_level = HEIGHT.fullmatch(words) or _HEIGHT.fullmatch(words) or qualifier_of(title) == "floor"
        if is_level or _HEADING.search(words) or table.roles[column] is Role.NAME:
            table.use(column, "ignore")
        elif not table.is_doubted(column):
            mend = f"If that is right, pass {table.ask(column, 'ignore')}."
            report.warn("unused_column", table.name, f"Column {table.label(column)} is not used. {mend}")


def _floor_columns(table: Table, free: list[int]) -> tuple[int | None, int | None]:
    """The one that names the floors, or else the one with the heights."""
    cells = {c: {cell for cell in table.values(c) if not is_nothing(cell)} for c in free}
    varied = [c for c in free if len(cells[c]) > 1 or (cells[c] and "" in table.values(c))]
    if named := [c for c in varied if qualifier_of(table.header[c]) == "floor"]:
        return named[0], None
    for column in varied:
        words = plain(table.header[column])
        is_height = HEIGHT.fullmatch(words) or _HEIGHT.fullmatch(words)
        if is_height and column not in table.declared and any(map(numeral, cells[column])):
            return None, column
    return None, None


def _floors(
    table: Table, floor: int | None, height: int | None, coordinates: Coordinates, context: Context
) -> list[str]:
    """Of each row. A floor may be named once, in the first of its rows. A blank height is 0."""
    if height is not None:
        heights = [
            0.0 if is_nothing(row.cells[height]) else coordinates.read(row, height) or 0.0
            for row in table.rows
        ]
        return floors_at(heights, table.name, context.report)
    cells = [] if floor is None else table.values(floor)
    above = next((text(cell) for cell in cells if not is_nothing(cell)), "")
    spellings: dict[str, str] = {}
    floors = []
    for cell in cells or [""] * len(table.rows):
        above = above if is_nothing(cell) else text(cell)
        floors.append(spellings.setdefault(product_key(above), above))
    return floors
