"""Tandem's own drawings, whose entities carry the ids and the keys of nodes, edges and stations."""

from math import dist
from typing import Any

from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.layouts.dxf.entities import Cad, Item
from tandem_solver.readers.layouts.dxf.geometry import from_above
from tandem_solver.readers.layouts.layout import Layout, Link
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import SAME_SPOT, Point

OWN_AISLES, OWN_BACKDROP = "AISLES", "BACKDROP"  # layers


def add_own_graph(layout: Layout, cad: Cad, lines: list[Item], metres: float) -> bool:
    """With the ids that Tandem wrote, unless the lines were edited so that those no longer hold."""
    nodes = {str(keys.get("id")): at for keys, at in _marks(cad, "NODES", metres)}
    links = []
    for item in lines:
        keys, line = item.keys or {}, from_above(item.line, metres)
        ends = str(keys.get("from")), str(keys.get("to"))
        tips = zip(ends, (line[0], line[-1]), strict=True)
        if not all(end in nodes and dist(nodes[end], tip) <= SAME_SPOT for end, tip in tips):
            return False
        known = {key: keys[key] for key in Link._fields[2:] if isinstance(keys.get(key), str | int | float)}
        links.append(Link(*ends, **known)._replace(points=tuple(line[1:-1])))
    layout.nodes, layout.links = nodes, links
    return True


def add_own_stations(layout: Layout, cad: Cad, metres: float) -> None:
    has_own_nodes = {str(keys.get("id")) for keys, _ in _marks(cad, "NODES", metres)} == set(layout.nodes)
    for keys, at in _marks(cad, "STATIONS", metres):
        name, node, hub = (str(keys.get(key) or "") for key in ("id", "node", "dock_of"))
        site = Site([name], [f"{layout.place}, station {quoted(name)}"], at)
        site.node, site.dock_of = node if has_own_nodes and node else None, hub or None
        layout.sites.append(site)


def _marks(cad: Cad, layer: str, metres: float) -> list[tuple[dict[str, Any], Point]]:
    """They are data, and count also where their layer is switched off."""
    points = (item for item in cad.layers.get(layer, ()) if item.use == "point")
    return [(item.keys, from_above(item.line, metres)[0]) for item in points if item.keys]
