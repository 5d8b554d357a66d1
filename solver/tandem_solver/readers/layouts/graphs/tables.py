"""Reads tables of nodes and edges."""

import re
from functools import partial

from tandem_solver.readers.cells.measures import Coordinates
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.station_names import Names
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.graphs.edge_cells import EdgeCells
from tandem_solver.readers.layouts.graphs.finding import Graph
from tandem_solver.readers.layouts.layout import Layout, Link, check_size
from tandem_solver.readers.tables.accounting import account_for_columns
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.stations import Site

DRAWN_EDGES = "Drawn aisles"  # the name of the sheet on which Tandem writes aisles that it drew


def take_graph(graph: Graph, context: Context) -> Layout:
    nodes, column = graph.nodes, graph.node_column
    x, y = nodes.figures = [nodes.having(Role.X)[0], nodes.having(Role.Y)[0]]
    nodes.take_rows([column, x, y], lambda row: all(numeral(row.cells[axis]) for axis in (x, y)))
    check_size(nodes.name, nodes=len(nodes.rows))
    names = Names(list(dict.fromkeys(map(text, nodes.values(column)))), {})
    for table, columns in graph.edges:
        ends = [columns["from"], columns["to"]]
        table.take_rows(ends, partial(_names_nodes, names, ends))
        check_size(table.name, edges=sum(len(one.rows) for one, _ in graph.edges) // 2)
    if matrix := graph.matrix:
        matrix.take_rows([0], lambda row: names.find(row.cells[0]) is not None or looks_numeric(row.cells[0]))
    edges = [table for table, _ in graph.edges] + ([matrix] if matrix else [])
    nodes.kind = "nodes"
    for table in edges:
        table.kind = "chart" if table is matrix else "edges"
    context.tables += [nodes, *edges]
    for table in (nodes, *edges):
        table.take_titles()
    coordinates = Coordinates(nodes, context)
    layout = Layout(edges[0].name, "", drawn=edges[0].sheet.title == DRAWN_EDGES)
    _add_nodes(layout, graph, coordinates, context.report)
    layout.kind = f"tables of edges and nodes, in {coordinates.description}"
    for table, columns in graph.edges:
        _add_edges(layout, EdgeCells(table, columns, coordinates.unit, context), names)
    if matrix:
        _add_matrix(layout, EdgeCells(matrix, {}, coordinates.unit, context), names)
    context.report.raise_problems()
    if not any({"one_way", "two_way", "direction"} & columns.keys() for _, columns in graph.edges):
        _settle_directions(layout)
    return layout


def take_node_list(table: Table, station: int, node: int, context: Context) -> list[Site]:
    """Stations that have a node, and get its position once the aisles are read."""
    table.take_rows([station, node], lambda row: "" not in (row.cells[station], row.cells[node]))
    table.kind = "stations"
    table.use(station, "station")
    table.use(node, "node")
    context.tables.append(table)
    context.report.note(table.name, f"stations, each at the node in column {table.label(node)}.")
    sites = [
        Site([text(row.cells[station])], [table.place(row.number, station)], node=text(row.cells[node]))
        for row in table.rows
    ]
    for column in table.having(Role.DOCK_OF)[:1]:
        table.use(column, "dock_of")
        for site, cell in zip(sites, table.values(column), strict=True):
            site.dock_of = None if is_nothing(cell) else text(cell)
    return sites


def _names_nodes(names: Names, ends: list[int], row: Row) -> bool:
    return any(names.find(row.cells[end]) is not None for end in ends)


def _add_nodes(layout: Layout, graph: Graph, coordinates: Coordinates, report: Report) -> None:
    """A further column may name the station at some of the nodes."""
    table, column = graph.nodes, graph.node_column
    for used, role in zip([column, *table.figures], ("node", "x", "y"), strict=True):
        table.use(used, role)
    named = next((c for c in table.having(Role.STATION, Role.NAME) if c != column), None)
    table.use(named, "station")
    for row in table.rows:
        x, y = (coordinates.read(row, axis) for axis in table.figures)
        if x is not None and y is not None:
            layout.add_node(name := text(row.cells[column]), (x, y), table.place(row.number, column), report)
            if named is not None and not is_nothing(station := row.cells[named]):
                layout.sites.append(
                    Site([text(station)], [table.place(row.number, named)], (x, y), node=name)
                )
    for other, title in enumerate(table.header):
        is_floor = (
            re.fullmatch("floor|level|storey|etage|ebene", plain(title)) and other not in table.declared
        )
        if is_floor and len(set(table.values(other)) - {""}) > 1:
            mend = f"Keep the nodes of one, or pass {table.ask(other, 'ignore')}."
            report.refuse(table.name, f"Column {table.label(other)} names several floors. {mend}")
    account_for_columns(table, report)


def _node(names: Names, cells: EdgeCells, row: Row, column: int) -> str | None:
    if (found := names.find(cell := row.cells[column])) is None:
        cells.refuse(row, column, f"Unknown node {quoted(cell)}.")
    return None if found is None else names.names[found]


def _add_edges(layout: Layout, cells: EdgeCells, names: Names) -> None:
    for row in cells.table.rows:
        source, target = (_node(names, cells, row, cells.columns[end]) for end in ("from", "to"))
        if source and target:
            layout.links.append(cells.link(source, target, row))
    cells.account_for_the_rest()


def _add_matrix(layout: Layout, cells: EdgeCells, names: Names) -> None:
    """A 1 is an edge. Where there are other figures too, all are lengths."""
    table = cells.table
    top = Row(table.top, list(table.header))
    has_side = names.find(top.cells[0]) is None
    table.figures = range(has_side, len(top.cells))
    targets = {column: _node(names, cells, top, column) for column in table.figures}
    if not has_side and len(table.rows) != len(targets):
        cells.refuse(top, 0, "The matrix names no nodes down its side, so it needs a row for each column.")
        return
    filled = {cell for row in table.rows for cell in row.cells[has_side:] if not is_nothing(cell)}
    nothing = {cell for cell in filled if (found := numeral(cell)) and not found.value(None)}
    has_lengths = any(text(cell).lower() not in ("1", "1.0", "x") for cell in filled - nothing)
    for number, row in enumerate(table.rows):
        source = _node(names, cells, row, 0) if has_side else targets[number]
        for column, target in targets.items():
            if (
                row.cells[column] in filled
                and row.cells[column] not in nothing
                and source
                and target != source
            ):
                length = cells.length(row, column) if has_lengths else None
                layout.links.append(Link(source, target or source, length=length))
        check_size(table.name, edges=len(layout.links) // 2)


def _settle_directions(layout: Layout) -> None:
    """Where most rows have a twin for the way back, the aisles that are listed once lead one way."""
    listed = {link[:2] for link in layout.links}
    both_ways = sum((target, source) in listed for source, target in listed if source != target)
    if 2 * both_ways >= len(listed):
        layout.links = [link._replace(one_way=True) for link in layout.links]
    layout.pair_directions()
