"""Reads tables of nodes and edges."""

from functools import partial
from itertools import product

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.station_names import Names, loosely
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.graphs.closures import closed_rows
from tandem_solver.readers.layouts.graphs.edge_cells import EdgeCells
from tandem_solver.readers.layouts.graphs.finding import Graph
from tandem_solver.readers.layouts.graphs.neighbours import neighbours_in
from tandem_solver.readers.layouts.graphs.nodes import add_nodes
from tandem_solver.readers.layouts.heights import keep_floor
from tandem_solver.readers.layouts.layout import Layout, Link, check_size
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.station_times import read_times
from tandem_solver.readers.tables.stations import Site

DRAWN_EDGES = "Drawn aisles"  # the name of the sheet on which Tandem writes aisles that it drew


def take_graph(graph: Graph, context: Context) -> Layout:
    nodes, report = graph.nodes, context.report
    names = _take_rows(graph, context)
    first = next((table for table, _ in graph.edges), graph.matrix or nodes)
    layout = Layout(first.name, "", drawn=first.sheet.title == DRAWN_EDGES)
    coordinates, closed_nodes = add_nodes(layout, graph, context)
    tables = "a table of nodes and their neighbours" if graph.neighbours else "tables of edges and nodes"
    layout.kind = f"{tables}, in {coordinates.description}"
    closed: list[Link] = []
    for table, columns in graph.edges:
        closed += _add_edges(layout, EdgeCells(table, columns, coordinates.unit, context), names, report)
    if graph.matrix:
        _add_matrix(layout, EdgeCells(graph.matrix, {}, coordinates.unit, context), names)
    _add_neighbours(layout, graph, names, report)
    report.raise_problems()
    _settle_directions(layout, graph, closed)
    _leave_out_closed(layout, closed, closed_nodes, report)
    keep_floor(layout, context.options.layout, nodes.name, report)
    layout.pair_directions()
    return layout


def _take_rows(graph: Graph, context: Context) -> Names:
    """Takes the tables off their sheets, and returns the ids of the nodes."""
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
    return names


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
    read_times(table, [[site] for site in sites], context)
    return sites


def _names_nodes(names: Names, ends: list[int], row: Row) -> bool:
    return any(names.find(row.cells[end]) is not None for end in ends)


def _node(names: Names, cells: EdgeCells, row: Row, column: int) -> str | None:
    if (found := names.find(cell := row.cells[column])) is None:
        cells.refuse(row, column, f"Unknown node {quoted(cell)}.")
    return None if found is None else names.names[found]


def _add_edges(layout: Layout, cells: EdgeCells, names: Names, report: Report) -> list[Link]:
    """Returns those that are closed."""
    closed, closing = [], closed_rows(cells.table, cells.columns.values(), report)
    for row in cells.table.rows:
        source, target = (_node(names, cells, row, cells.columns[end]) for end in ("from", "to"))
        if source and target and row.number in closing:
            closed.append(Link(source, target, cells.edge_id(row)))
        elif source and target:
            layout.links.append(cells.link(source, target, row))
    cells.account_for_the_rest()
    return closed


def _add_neighbours(layout: Layout, graph: Graph, names: Names, report: Report) -> None:
    table, ids = graph.nodes, set(map(loosely, names.names))
    for row, column in product(table.rows, graph.neighbours):
        for name in neighbours_in(row.cells[column], ids):
            if (found := names.find(name)) is None:
                report.refuse(table.place(row.number, column), f"Unknown node {quoted(name)}.")
            else:
                layout.links.append(Link(text(row.cells[graph.node_column]), names.names[found]))
        check_size(table.name, edges=len(layout.links) // 2)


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


def _settle_directions(layout: Layout, graph: Graph, closed: list[Link]) -> None:
    """Where no column says so and most rows have a twin for the way back, each row leads one way."""
    if any({"one_way", "two_way", "direction"} & columns.keys() for _, columns in graph.edges):
        return
    pairs = {link[:2] for link in layout.links + closed}
    if 2 * sum((target, source) in pairs for source, target in pairs if source != target) >= len(pairs):
        layout.links = [link._replace(one_way=True) for link in layout.links]


def _leave_out_closed(layout: Layout, closed: list[Link], closed_nodes: set[str], report: Report) -> None:
    closed = closed + [link for link in layout.links if not closed_nodes.isdisjoint(link[:2])]
    layout.links = [link for link in layout.links if closed_nodes.isdisjoint(link[:2])]
    labels = listed(link.label for link in closed)
    message = f"Edges that are closed, or end at a closed node, are left out: {labels}."
    if closed and not layout.links:
        raise InputError(Problem(layout.place, f"No edge is open. {message}"))
    if closed:
        report.warn_of_gap("closed_paths", layout.place, message)
