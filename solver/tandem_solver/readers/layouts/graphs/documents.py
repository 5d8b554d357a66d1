"""Finds a graph in JSON or YAML. Its lists become sheets, to be read as any tables of nodes and edges."""

import re
from collections.abc import Iterator
from typing import Any

from tandem_solver.readers.cells.sheets import Sheet, quoted
from tandem_solver.readers.cells.units import length_of
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.files.json_records import Record, records_sheet
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.graphs.records import (
    edge_records,
    node_records,
    station_records,
    with_direction,
)
from tandem_solver.readers.layouts.graphs.words import EDGE, NAMES_NEIGHBOURS, NODE
from tandem_solver.schema.plant.instance import Instance

_NODES = re.compile(rf"(?:\w+ )?{NODE}(?: list)?")
_EDGES = re.compile(rf"(?:\w+ )?{EDGE}(?: list)?|{NAMES_NEIGHBOURS.pattern}(?: list)?")
_UNIT = re.compile(r"(?:length |coordinate )?(?:units?|einheit|unite|unidad)")
_DESCRIBES = re.compile(r"graph|multigraph|meta ?\w*|info|header|id|\w* ?version|time ?stamp")
_MOST_NESTING = 2


def graph_sheets(name: str, document: Record, report: Report) -> tuple[list[Sheet], Record]:
    """The sheets of the document's graph, if it has one, and the keys of an instance that stand beside it."""
    holder = next((holder for holder in _holders(document, 0) if _has_graph(holder)), None)
    if holder is None:
        return [], document
    unread = {
        key: value for key, value in (document | holder).items() if key in holder or not _holds(value, holder)
    }
    node_key, edge_key, unit_key = _key(holder, _NODES), _key(holder, _EDGES), _key(unread, _UNIT, str)
    nodes = node_records(unread.pop(node_key)) if node_key else []
    edges = list(edge_records(unread.pop(edge_key), nodes)) if edge_key else []
    if str(unread.get("directed")).lower() in ("true", "false"):
        directed = unread.pop("directed")
        edges = [with_direction(edge, directed) for edge in edges]
    unit = f" ({unread.pop(unit_key)})" if unit_key and length_of(unread[unit_key]) else ""
    lists = {node_key + unit: nodes, edge_key: edges}
    if stations := station_records(unread.get("stations")):
        lists["stations"] = stations
        del unread["stations"]
    rest = {key: unread.pop(key) for key in Instance.model_fields if key in unread}
    if unread:
        may_matter = unit_key in unread or any(
            value and not isinstance(value, str) and not _DESCRIBES.fullmatch(plain(key))
            for key, value in unread.items()
        )
        report.skip(name, f"the keys {listed(map(quoted, unread))}", warn=may_matter)
    return [records_sheet(name, title, records) for title, records in lists.items() if records], rest


def _holders(value: Any, depth: int) -> Iterator[Record]:
    """The objects that may hold the lists, as {"graph": {...}} does."""
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    if isinstance(value, dict):
        yield value
        for key, inner in value.items() if depth < _MOST_NESTING else ():
            yield from _holders(inner, depth + 1) if key not in Instance.model_fields else ()


def _has_graph(holder: Record) -> bool:
    """Edges may have their nodes in another file. The aisles of an instance hold their own."""
    return bool(_key(holder, _NODES)) or _key(holder, _EDGES, list) not in ("", "aisles")


def _holds(value: Any, holder: Record) -> bool:
    return any(inner is holder for inner in _holders(value, 1))


def _key(holder: Record, pattern: re.Pattern[str], kind: Any = list | dict) -> str:
    """Of several that fit, the one of fewest words: "edges" before "blocked_edges"."""
    fits = [key for key, value in holder.items() if isinstance(value, kind) and pattern.fullmatch(plain(key))]
    return min((key for key in fits if holder[key]), key=lambda key: plain(key).count(" "), default="")
