"""Finds the tables of a graph of aisles: its nodes, its edges or their matrix, and each station's node.

A list of edges looks like one of flows, and a table of nodes like one of stations. So they are only taken for
a graph where a header or a name says so.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePath

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.qualifiers import HEIGHT
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Sheet, text
from tandem_solver.readers.cells.vocabulary import has, plain
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.graphs.neighbours import neighbour_columns, with_spilt_cells
from tandem_solver.readers.layouts.graphs.words import (
    EDGE_COLUMNS,
    NAMES_EDGES,
    NAMES_NEIGHBOURS,
    NAMES_NODES,
    edge_role,
)
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.headers import spans

_SEARCHED_ROWS = 5_000  # of each sheet
_MOST_HEADERS = 40  # of each sheet
_MOST_EDGES_A_NODE = 4  # more are a table of distances

_NAMES_DISTANCES = has(r"distances? \w*entfernung\w* distanz\w* distancias?")
_NAMES_FLOWS = has(r"flows? trips loads moves transports? demand \w*fluss\w* fahrten flux flujos?")
_OF_AISLES_ALONE = {"speed", "one_way", "two_way", "lanes", "stands", "corners"}


@dataclass
class Graph:
    """The tables, none of which has taken its rows yet."""

    nodes: Table
    node_column: int
    edges: list[tuple[Table, dict[str, int]]] = field(default_factory=list)  # with their columns, by role
    matrix: Table | None = None
    neighbours: list[int] = field(default_factory=list)  # columns of `nodes`


def find_graph(sheets: list[Sheet], asked: bool, report: Report) -> Graph | None:
    """`asked` says that the user wants aisles read, so that a bare list of pairs will do."""
    tables = list(_headers(sheets))
    candidates = [
        (table, column, {text(cell) for cell in _column(table, column)})
        for table in tables
        if Role.X in table.roles and Role.Y in table.roles and not _is_flow_list(table)
        for column in table.having(Role.STATION, Role.NAME, Role.SEQUENCE, Role.QUALIFIER, None)[:4]
    ]
    if not candidates:
        return None
    placed = {table for table, _, _ in candidates}
    lists = [
        (table, columns) for table in tables if table not in placed and (columns := _edge_columns(table))
    ]
    ends = {text(cell) for table, columns in lists for cell in _column(table, columns["from"])}
    # Where every node has a station, the table of stations names them all too, but not in its first column.
    nodes, column, ids = max(candidates, key=lambda one: (len(one[2] & ends), _are_nodes(*one[:2]), -one[1]))
    edges = [
        (table, columns)
        for table, columns in lists
        if _mostly_in([text(cell) for cell in table.sample()[columns["from"]]], ids)
        and _are_edges(table, columns, len(ids), asked or _are_nodes(nodes, column))
    ]
    if edges:
        return Graph(nodes, column, edges)
    for nodes, column, ids in candidates:
        if _are_nodes(nodes, column) and (matrix := _matrix(sheets, ids, bool(find_node_list(sheets)))):
            return Graph(nodes, column, matrix=matrix)
    return _with_neighbours(candidates, asked, report)


def _is_flow_list(table: Table) -> bool:
    """A column "Next" alone may list neighbours. "z" is a height, although it is Polish for "from"."""
    senders = [c for c in table.having(Role.FROM) if not HEIGHT.fullmatch(plain(table.header[c]))]
    return Role.TO in table.roles and bool(senders or table.having(Role.RATE, Role.INTERVAL))


def _with_neighbours(
    candidates: list[tuple[Table, int, set[str]]], asked: bool, report: Report
) -> Graph | None:
    """Stations have neighbours too, where a planner wishes them side by side."""
    for nodes, column, ids in candidates:
        are_nodes = _are_nodes(nodes, column)
        if len(ids) > 2 and (columns := neighbour_columns(nodes, column, ids, are_nodes)):
            label, is_sure = nodes.label(columns[0]), are_nodes or columns[0] in nodes.declared
            if not is_sure and not asked:
                message = f"Column {label} is not used. If it gives aisles, pass --read-aisles."
                report.warn("aisles_not_used", nodes.sheet.name, message)
                continue
            if not is_sure:
                mend = f"If it gives no aisles, pass {nodes.ask(columns[0], 'ignore')}."
                report.warn("guessed_aisles", nodes.sheet.name, f"Column {label} is read as aisles. {mend}")
            nodes, columns = with_spilt_cells(nodes, columns)
            return Graph(nodes, column, neighbours=columns)
    return None


def find_node_list(sheets: list[Sheet]) -> tuple[Table, int, int] | None:
    """A table of stations that gives each a node and no position, and those two columns."""
    for table in _headers(sheets):
        if table.having(Role.X, Role.FROM, Role.RATE, Role.SEQUENCE, Role.PRODUCT, Role.STEP, Role.ROUTE):
            continue
        nodes = [c for c, role in table.declared.items() if role == "node"] or [
            c for c, title in enumerate(table.header) if NAMES_NODES.search(plain(title))
        ]
        if nodes and (names := [c for c in table.having(Role.STATION, Role.NAME) if c not in nodes]):
            return table, min(names, key=lambda c: table.roles[c] is not Role.STATION), nodes[0]
    return None


def _headers(sheets: list[Sheet]) -> Iterator[Table]:
    for sheet in sheets:
        yield from islice(_headers_on(sheet), _MOST_HEADERS)


def _headers_on(sheet: Sheet) -> Iterator[Table]:
    """Rows of words that stand first, or below a gap or a title."""
    data_row = -2
    for number, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        if len(cells) - cells.count("") < 2:
            continue
        if number > data_row + 1 and not any(map(looks_numeric, cells)):
            tables = [Table.at(sheet, number, span) for span in spans(sheet, number) if len(span) > 1]
            yield from tables
            if not any(_edge_columns(one) or len(one.roles) - one.roles.count(None) > 1 for one in tables):
                continue  # it may be a label, or the first line of a header
        elif number > data_row + 1 and text(cells[0]).endswith(":"):
            continue
        data_row = number


def _column(table: Table, column: int) -> Iterator[str | float]:
    below = range(table.top + 1, len(table.sheet.rows))
    return (cell for row in below if (cell := table.sheet.cell(row, table.columns[column])) != "")


def _mostly_in(names: list[str], known: set[str]) -> bool:
    return 2 * sum(name in known for name in names) > len(names)


def _name(sheet: Sheet, top: int) -> str:
    """The words of a table's title, or else of its sheet's or its file's name."""
    above = [cell for row in sheet.rows[max(top - 2, 0) : top] if len(set(row) - {""}) == 1 for cell in row]
    return plain(" ".join([*map(text, above[:50]), sheet.title or PurePath(sheet.file).stem]))


def _are_nodes(table: Table, column: int) -> bool:
    words = f"{plain(table.header[column])} {_name(table.sheet, table.top)}"
    return table.declared.get(column) == "node" or bool(NAMES_NODES.search(words))


def _edge_columns(table: Table) -> dict[str, int]:
    """By role. Empty unless the table has two ends and nothing that counts loads."""
    columns = {role: column for column, role in reversed(table.declared.items())}
    for column, title in enumerate(table.header):
        if column not in table.declared:
            end = {Role.FROM: "from", Role.TO: "to"}.get(table.roles[column] or Role.IGNORE)
            if role := end or edge_role(title):
                columns.setdefault(role, column)
    if "lanes" in columns and _are_ids(table.sample()[columns["lanes"]]):
        columns.setdefault("edge", columns.pop("lanes"))
    counting = set(table.having(Role.RATE, Role.INTERVAL, Role.PRODUCT, Role.PER_LOAD))
    counting -= {column for role, column in columns.items() if role in EDGE_COLUMNS}
    is_sure = "edge" in table.declared.values() and "rate" not in table.declared.values()
    return columns if {"from", "to"} <= columns.keys() and (is_sure or not counting) else {}


def _are_ids(cells: Sequence[object]) -> bool:
    """Whether a column headed "Lanes" names the edges. One that counts their lanes repeats itself."""
    return len(set(cells)) == len(cells) > 2


def _are_edges(table: Table, columns: dict[str, int], node_count: int, between_nodes: bool) -> bool:
    name = _name(table.sheet, table.top)
    if _OF_AISLES_ALONE.union(["length", "edge"]) & set(table.declared.values()):
        return True
    if _NAMES_FLOWS.search(name):
        return False
    has_other = any(any(cells) for c, cells in enumerate(table.sample()) if c not in columns.values())
    is_named = bool(NAMES_EDGES.search(name))
    of_nodes = between_nodes or bool(NAMES_NODES.search(plain(table.header[columns["from"]])))
    if (is_named and (of_nodes or not has_other)) or (of_nodes and _OF_AISLES_ALONE & columns.keys()):
        return True
    is_sparse = sum(1 for _ in _column(table, columns["from"])) <= _MOST_EDGES_A_NODE * node_count
    return of_nodes and is_sparse and not has_other and not _NAMES_DISTANCES.search(name)


def _matrix(sheets: list[Sheet], ids: set[str], has_node_list: bool) -> Table | None:
    """A chart with the nodes along its top, under a name that says so or with nothing but 0 and 1."""
    for sheet in sheets:
        for number, cells in islice(sheet.filled_rows(), 30):
            tops = [column for column, cell in enumerate(cells) if text(cell) in ids]
            if len({cells[column] for column in tops}) < max(3, len(ids) // 2):
                continue
            name = f"{_name(sheet, number)} {plain(text(cells[0]))}"
            body = {cell for row in sheet.rows[number + 1 :] for cell in row[tops[0] : tops[-1] + 1]}
            is_binary = all(is_nothing(cell) or text(cell) in ("0", "1") for cell in body)
            is_named = NAMES_NEIGHBOURS.search(name) or NAMES_EDGES.search(name)
            if (is_named or (is_binary and has_node_list)) and not _NAMES_FLOWS.search(name):
                return Table.at(sheet, number, range(max(tops[0] - 1, 0), tops[-1] + 1))
            break
    return None
