"""The nodes and edges of a LIF layout. Its edges lead one way, and each vehicle type has its own."""

import re
from collections import defaultdict
from collections.abc import Container
from math import dist

from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.curves import nurbs
from tandem_solver.readers.layouts.layout import Layout, Link, check_size, number
from tandem_solver.readers.layouts.lif.entries import (
    OWN_TYPE,
    Entry,
    entries,
    figure,
    id_at,
    node_position,
    point_of,
)
from tandem_solver.readers.layouts.lif.restrictions import Allowed, add_usable_links, allowed_by
from tandem_solver.schema.aisles.graph import SAME_SPOT, Point

_TYPE = "vehicleTypeId"
_EDGE_TYPES, _NODE_TYPES = "vehicleTypeEdgeProperties", "vehicleTypeNodeProperties"

_WARNINGS = {
    "closed_paths": "Edges that end at a node which the vehicle type may not use are left out: {}.",
    "unset_lengths": "Edges without a length above 0 are measured along their course instead: {}.",
    "edges_to_other_layouts": "Edges that end in another layout are left out: {}.",
    "faulty_trajectories": "Edges whose trajectory does not join their ends are read as straight: {}.",
    "vehicle_types": (
        "Edges that only some vehicle types may drive are read too: {}. "
        "To read only the edges of one type, name it with --layer."
    ),
}


def vehicle_types(entry: Entry) -> list[str]:
    found = (id_at(one, _TYPE) for edge in entries(entry, "edges") for one in entries(edge, _EDGE_TYPES))
    return sorted(set(found) - {""})


def may_use(node: Entry, wanted: str | None) -> bool:
    """A node must list its vehicle types. In many files it lists none, and is then for all."""
    is_for_all = wanted != OWN_TYPE and not any(id_at(one, _TYPE) for one in entries(node, _NODE_TYPES))
    return not wanted or is_for_all or bool(_properties(node, _NODE_TYPES, wanted))


def add_aisles(
    layout: Layout, entry: Entry, known: Container[str], wanted: str | None, report: Report
) -> None:
    """Add the edges of the `wanted` vehicle type, or of all types. `known` has all layouts' node ids."""
    nodes, edges = entries(entry, "nodes"), entries(entry, "edges")
    if wanted:
        edges = [edge for edge in edges if _properties(edge, _EDGE_TYPES, wanted)]
    check_size(layout.place, len(nodes), len(edges) // 2)
    own = {id_at(node, "nodeId") for node in nodes}
    for node in nodes:
        if may_use(node, wanted) and (point := node_position(node, layout.place, report)):
            layout.add_node(id_at(node, "nodeId"), point, layout.place, report)
    report.raise_problems()
    odd: defaultdict[str, list[str]] = defaultdict(list)
    type_count, corners = 1 if wanted else len(vehicle_types(entry)), 0
    links: list[tuple[Link, Allowed]] = []
    for edge in edges:
        link = Link(id_at(edge, "startNodeId"), id_at(edge, "endNodeId"), id_at(edge, "edgeId") or None)
        if all(end in known for end in link[:2]) and not all(end in layout.nodes for end in link[:2]):
            odd["closed_paths" if own.issuperset(link[:2]) else "edges_to_other_layouts"].append(link.label)
        elif layout.has_ends(link, f"{layout.place}, edge {link.label}", report):
            kinds = _properties(edge, _EDGE_TYPES, wanted)
            kinds = [kind for kind in kinds if allowed_by(kind).is_free] or kinds
            if 0 < len(kinds) < type_count:
                odd["vehicle_types"].append(link.label)
            link = _driven(link, edge, kinds, layout, odd)
            check_size(layout.place, corners=(corners := corners + len(link.points)) // 2)
            allowed = max(map(allowed_by, kinds), default=Allowed())
            links.append((_with_own_keys(link, edge) if wanted == OWN_TYPE else link, allowed))
    report.raise_problems()
    for code, labels in odd.items():
        warn = report.warn_of_gap if code in ("closed_paths", "edges_to_other_layouts") else report.warn
        warn(code, layout.place, _WARNINGS[code].format(listed(labels)))
    add_usable_links(layout, links, report)
    layout.pair_directions()
    if wanted == OWN_TYPE:
        layout.links = [_without_made_up_ids(link) for link in layout.links]


def _driven(link: Link, edge: Entry, kinds: list[Entry], layout: Layout, odd: dict[str, list[str]]) -> Link:
    """With the course, the lowest speed and the greatest length that its vehicle types give it."""
    if (points := _corners(kinds, layout.line(link))) is None:
        odd["faulty_trajectories"].append(link.label)
    limits = [limit for kind in kinds if (limit := figure(id_at(kind, "maxSpeed")) or 0) > 0]
    stated = [*filter(None, (id_at(kind, "length") for kind in kinds))] or [id_at(edge, "length")]
    lengths = [length for written in stated if (length := figure(written) or 0) > 0]
    if any(stated) and not lengths:
        odd["unset_lengths"].append(link.label)
    link = link._replace(points=points or (), length=max(lengths, default=None))
    return link._replace(speed=min(limits, default=None), one_way=True)


def _properties(holder: Entry, key: str, wanted: str | None) -> list[Entry]:
    return [one for one in entries(holder, key) if wanted in (None, id_at(one, _TYPE))]


def _corners(kinds: list[Entry], ends: list[Point]) -> tuple[Point, ...] | None:
    """Along the first trajectory that is given. None if that is faulty."""
    if not (
        given := [one for kind in kinds for one in entries(kind, "trajectory") if one.get("controlPoints")]
    ):
        return ()
    controls, written = entries(given[0], "controlPoints"), given[0].get("knotVector")
    points = [point for control in controls if (point := point_of(control))]
    weights = [number(control.get("weight")) or 1.0 for control in controls]
    knots = [knot for knot in map(number, written if isinstance(written, list) else ()) if knot is not None]
    if not 1 < len(points) == len(controls):
        return None
    try:
        line = nurbs(
            points, weights, knots, int(number(given[0].get("degree")) or len(knots) - len(points) - 1)
        )
    except ValueError:
        return None
    line = min(line, line[::-1], key=lambda way: dist(way[0], ends[0]) + dist(way[-1], ends[1]))
    if max(dist(line[0], ends[0]), dist(line[-1], ends[1])) > max(dist(*ends) / 2, SAME_SPOT):
        return None
    return tuple(line[1:-1])


def _with_own_keys(link: Link, edge: Entry) -> Link:
    """Tandem writes what LIF has no keys for into the description."""
    keys = dict(re.findall(r"(\w+)=([^;]*)", id_at(edge, "edgeDescription")[:200]))
    return link._replace(
        length=number(keys.get("length")),
        transfers=keys.get("transfers") != "false",
        lanes=2 if keys.get("lanes") == "2" else 1,
    )


def _without_made_up_ids(link: Link) -> Link:
    """LIF needs an id for each direction, so Tandem made them up where the instance had none."""
    return link._replace(
        id=None if link.id == f"{link.source}-{link.target}" else link.id,
        back_id=None if link.back_id == f"{link.id} back" else link.back_id,
    )
