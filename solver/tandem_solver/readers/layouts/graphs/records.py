"""Turns the nodes, edges and stations of a graph in JSON, however they are written, into flat rows."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.files.json_records import Record
from tandem_solver.readers.layouts.graphs.words import NODE, edge_role, end_role
from tandem_solver.readers.layouts.layout import number
from tandem_solver.readers.tables.declarations import declared_as

_CODE = re.compile(rf"(?:{NODE} ?)?(?:id|key|no|nr)|{NODE}")
_NAME = re.compile(rf"(?:{NODE} )?(?:name|label|nom|nombre)")
_POSITION = re.compile(r"(?:node )?(?:pos|pose|position|[ck]oord\w*|location|loc|point|xyz?|translation)")
EDGE_ID = declared_as("Edge", "edge")  # which says that these are edges, whatever else their keys are
_TURNS = ("orientation", "rotation", "quaternion")  # which have an x and a y too


def flattened(record: Record) -> Record:
    """With the keys of the objects inside it. Of two alike, the inner one is named after its holder."""
    flat = {key: value for key, value in record.items() if not isinstance(value, dict)}
    for holder, inner in record.items():
        if isinstance(inner, dict) and holder not in _TURNS:
            flat |= {f"{holder} {key}" if key in flat else key: v for key, v in flattened(inner).items()}
    return flat


def corners_cell(points: Iterable[Any]) -> str:
    pairs = ((one.get("x"), one.get("y")) if isinstance(one, dict) else one for one in points)
    return "; ".join(" ".join(map(str, one[:2])) if isinstance(one, list | tuple) else "?" for one in pairs)


def with_direction(edge: Record, is_directed: object) -> Record:
    has_own = any(edge_role(key) in ("one_way", "two_way", "direction") for key in edge)
    return edge if has_own else edge | {"One way": is_directed}


def node_records(given: Any) -> list[Record]:
    """A node without an id is known by its key or its index."""
    has_ids = isinstance(given, list) and _begin_with_ids(given)
    records = []
    for key, node in _entries(given):
        cells = node if isinstance(node, list) else []
        flat = (
            flat_record(node) if isinstance(node, dict) else dict(zip("xyz", cells[has_ids:], strict=False))
        )
        own = _id_key(flat) if isinstance(key, int) else None
        records.append({"Node": cells[0] if has_ids else flat.pop(own) if own else key} | flat)
    return records


def edge_records(given: Any, nodes: list[Record]) -> Iterator[Record]:
    ids = [node["Node"] for node in nodes]
    known = set(map(str, ids))
    are_named = all(number(name) is None for name in known)

    def node(end: Any) -> Any:
        """D3 gives the ends of an edge by their place in the list of nodes."""
        return ids[end] if are_named and type(end) is int and 0 <= end < len(ids) else _id_in(end)

    for key, entry in _entries(given):
        is_adjacency = isinstance(key, str) and key in known and not _has_ends(entry, key)
        for ends, keys in _adjacent(str(key), entry) if is_adjacency else [_edge(entry, known)]:
            own = next((one for one in keys if edge_role(one) == "edge"), "")
            name = keys.pop(own, None if is_adjacency or isinstance(key, int) else key)
            for source, target in pairwise(ends):
                yield {"From": node(source), "To": node(target), EDGE_ID: name} | keys


def station_records(given: Any) -> list[Record]:
    """The stations as records. Empty if they have positions, as the stations of an instance do."""
    entries = list(_entries(given)) if isinstance(given, list | dict) else []
    if isinstance(given, list) and any(isinstance(one, dict) and "x" in one for one in given):
        return []
    return [
        ({"Station": key} if isinstance(key, str) else {}) | flat_record(one)
        if isinstance(one, dict)
        else {"Station": key if isinstance(key, str) else one, "Node": one}
        for key, one in entries
    ]


def _entries(given: Any) -> Iterable[tuple[str | int, Any]]:
    return given.items() if isinstance(given, dict) else enumerate(given)


def _begin_with_ids(rows: list[Any]) -> bool:
    """Whether they are [id, x, y] and not [x, y, z]: ids are words, or count up."""
    if not all(isinstance(row, list) and len(row) > 2 for row in rows):
        return False
    firsts = [number(row[0]) for row in rows]
    return all(a is None or b is None or b == a + 1 for a, b in pairwise(firsts)) or None in firsts


def flat_record(given: Record) -> Record:
    """With a position as x, y and z, and each node in a list as its id."""
    flat = flattened(given)
    for key, value in list(flat.items()):
        if isinstance(value, list) and _POSITION.fullmatch(plain(key)):
            axes = "xy" if plain(key) == "pose" else "xyz"  # a pose's third figure is its heading
            flat |= zip(axes, flat.pop(key), strict=False)
        elif isinstance(value, list):
            flat[key] = [*map(_id_in, value)]
    return flat


def _id_key(record: Record) -> str | None:
    return next((key for words in (_CODE, _NAME) for key in record if words.fullmatch(plain(key))), None)


def _id_in(given: Any) -> Any:
    """An object may stand for the node that it names."""
    if not isinstance(given, dict):
        return given
    key = next((key for key in given if end_role(key) == "to"), None) or _id_key(given)
    return given[key] if key else given


def _has_ends(entry: Any, key: str) -> bool:
    """Whether this is an edge, whose id is also a node's by chance."""
    return isinstance(entry, dict) and {"from", "to"} <= {end_role(one) for one in entry if one != key}


def _adjacent(source: str, given: Any) -> Iterator[tuple[list[Any], Record]]:
    """The edges of one node in an adjacency list."""
    for one in (
        map(list, given.items()) if isinstance(given, dict) else given if isinstance(given, list) else [given]
    ):
        if isinstance(one, dict):
            keys = {key: value for key, value in flattened(one).items() if value != _id_in(one)}
            yield [source, one], keys
        else:
            yield _edge([source, *one] if isinstance(one, list) else [source, one], set())


def _edge(given: Any, known: set[str]) -> tuple[list[Any], Record]:
    """The nodes that it passes, which are usually two, and its other keys."""
    if isinstance(given, dict):
        flat = flattened({key: _id_in(value) if end_role(key) else value for key, value in given.items()})
        for key, value in flat.items():
            if isinstance(value, list) and edge_role(key) == "corners" and not _are_nodes(value, known):
                flat[key] = corners_cell(value)
        ends = {role: key for key in reversed(flat) if (role := end_role(key))}
        chains = [key for key, value in flat.items() if isinstance(value, list) and _are_nodes(value, known)]
        if chains and not ends:
            return flat.pop(chains[0]), flat
        return [flat.pop(ends.get(role, ""), None) for role in ("from", "to")], flat
    cells = given if isinstance(given, list) else [given]
    source, target, third = [*cells, None, None, None][:3]
    if _are_nodes(cells, known) and (len(cells) > 3 or number(third) is None):
        return cells, {}
    return [source, target], flattened(third) if isinstance(third, dict) else {"weight": third}


def _are_nodes(values: list[Any], known: set[str]) -> bool:
    return len(values) > 1 and known.issuperset(map(str, values))
