"""A DXF drawing: the lines of one layer are the aisles, texts name stations, and the rest is a backdrop."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial
from math import dist
from typing import Any

import numpy as np

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.dxf.entities import Cad, Shape
from tandem_solver.readers.layouts.dxf.noding import JOIN_WITHIN, add_graph, near_misses
from tandem_solver.readers.layouts.layout import Choice, Layout, Line, Link, rounded
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles import SAME_SPOT, Point, length_of
from tandem_solver.schema.limits import MAX_TEXT
from tandem_solver.schema.segments import Segments
from tandem_solver.wording import counted

_UNITS = {
    "in": ("inches", 0.0254),
    "ft": ("feet", 0.3048),
    "mm": ("millimetres", 0.001),
    "cm": ("centimetres", 0.01),
    "m": ("metres", 1.0),
    "km": ("kilometres", 1000.0),
    "yd": ("yards", 0.9144),
    "dm": ("decimetres", 0.1),
}
_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ft"}
_NARROWEST_FLOOR, _WIDEST_FLOOR = 2.0, 2_000.0  # metres
_SHORTEST_EDGE = 0.25  # metres; a polyline's vertices that are closer only trace a curve
_OWN_LAYER, _OWN_BACKDROP = "AISLES", "BACKDROP"  # in Tandem's own drawings


def dxf_choices(
    name: str, data: bytes, wanted: str | None, no_aisles: bool, unit: str | None
) -> list[Choice]:
    """One for each layer with lines. `wanted` may also name several, with commas."""
    cad = Cad(name, data)
    if not cad.layers:
        raise InputError(Problem(name, "The drawing has no lines in its model space."))
    layers = {layer: [layer] for layer in sorted(cad.layers, key=str.casefold)}
    spellings = {layer.casefold(): layer for layer in layers}
    if no_aisles:
        return [Choice(partial(_read, name, cad, [], unit), layer=wanted)]
    if wanted is None and any(shape.keys for shape in cad.layers.get(_OWN_LAYER, ())):
        layers = {_OWN_LAYER: [_OWN_LAYER]}
    elif wanted is not None and wanted.casefold() not in spellings:
        parts = [spellings.get(part.strip().casefold(), "") for part in wanted.split(",")]
        layers |= {wanted: list(dict.fromkeys(parts))} if all(parts) else {}
    return [
        Choice(partial(_read, name, cad, own, unit), layer=key, about=counted(len(_shapes(cad, own)), "line"))
        for key, own in layers.items()
    ]


def _shapes(cad: Cad, layers: Iterable[str]) -> list[Shape]:
    return [shape for layer in layers for shape in cad.layers[layer]]


def _read(name: str, cad: Cad, layers: list[str], given_unit: str | None, report: Report) -> Layout:
    place = f"{name}, layer {' and '.join(map(quoted, layers))}" if layers else name
    shapes = _shapes(cad, layers)
    is_own = any(shape.keys for shape in shapes)
    unit = given_unit or ("m" if is_own else _unit(cad, shapes or _shapes(cad, cad.layers), name, report))
    words, metres = _UNITS[unit]
    layout = Layout(place, f"a DXF drawing in {words}")
    if faulty := sum(cad.unread.get(layer, 0) for layer in layers):
        report.warn("not_read", place, f"Not read: {counted(faulty, 'line')} with faulty coordinates.")
    if not is_own or not _add_own_graph(layout, cad, shapes, metres):
        layout.names_its_nodes = False
        if is_own:
            message = "The aisles were edited, so only their lines are read: no ids, stated lengths or rules."
            report.warn("edited_drawing", place, message)
        add_graph(layout, [line for shape in shapes for line in _strokes(shape, metres)])
        if gaps := near_misses(layout):
            spots = listed(f"({x:g}, {y:g})" for x, y in gaps)
            message = f"Lines stop just short of another, and are not joined to it: at {spots}."
            report.warn("near_misses", place, f"{message} Ends are joined within {JOIN_WITHIN:g} m.")
    _add_own_stations(layout, cad, metres)
    if not layout.sites:
        _add_labels(layout, cad, metres)
    others = [layer for layer in cad.layers if layer not in layers and layer.casefold() not in cad.hidden]
    others = [layer for layer in others if layer == _OWN_BACKDROP or not is_own]
    layout.backdrop = [_scaled(shape.line, metres) for shape in _shapes(cad, others)]
    return layout


def _unit(cad: Cad, shapes: list[Shape], place: str, report: Report) -> str:
    """Drawings often keep the unit of their template, so one that gives an absurd floor is overruled."""
    points = np.array([point for shape in shapes for part in shape.parts for point in part] or [(0, 0)])
    across, stated = float(np.ptp(points, axis=0).max()), _UNIT_CODES.get(cad.unit_code)
    if stated and _NARROWEST_FLOOR <= across * _UNITS[stated][1] <= 2.5 * _WIDEST_FLOOR:
        return stated
    likely = "mm" if across > _WIDEST_FLOOR else "m"
    if likely != stated:
        why = "The drawing states no unit"
        if stated:
            why = f"In {_UNITS[stated][0]}, as stated, it would be {across * _UNITS[stated][1]:,.3g} m across"
        taken = f"{_UNITS[likely][0]} are assumed, which makes it {across * _UNITS[likely][1]:,.1f} m across"
        report.warn("assumed_unit", place, f"{why}. So {taken}. If that is wrong, pass --length-unit.")
    return likely


def _scaled(line: Iterable[Point], metres: float) -> Line:
    return [(x * metres, y * metres) for x, y in line]


def _strokes(shape: Shape, metres: float) -> Iterator[Line]:
    """A polyline has a node at each vertex, but for those that trace a curve."""
    stroke: Line = []
    was_short = False
    for part in (_scaled(part, metres) for part in shape.parts):
        is_short = length_of(part) < _SHORTEST_EDGE
        if stroke and not is_short and not was_short:
            yield stroke
            stroke = []
        stroke += part[bool(stroke) :]
        was_short = is_short
    yield stroke


def _add_own_graph(layout: Layout, cad: Cad, shapes: Collection[Shape], metres: float) -> bool:
    """With the ids that Tandem wrote, unless the lines were edited so that those no longer hold."""
    marks = [(keys, at) for layer, at, keys in cad.marks if layer == "NODES"]
    nodes = {str(keys.get("id")): _scaled([at], metres)[0] for keys, at in marks}
    links = []
    for shape in shapes:
        keys, line = shape.keys or {}, _scaled(shape.line, metres)
        ends = str(keys.get("from")), str(keys.get("to"))
        tips = zip(ends, (line[0], line[-1]), strict=True)
        if not all(end in nodes and dist(nodes[end], tip) <= SAME_SPOT for end, tip in tips):
            return False
        links.append(Link(*ends, points=tuple(line[1:-1]))._replace(**_known(keys, Link._fields[2:])))
    layout.nodes, layout.links = nodes, links
    return True


def _known(keys: dict[str, Any], fields: Iterable[str]) -> dict[str, Any]:
    return {
        key: keys[key] for key in fields if key != "points" and isinstance(keys.get(key), str | int | float)
    }


def _add_own_stations(layout: Layout, cad: Cad, metres: float) -> None:
    has_own_nodes = {str(keys.get("id")) for layer, _, keys in cad.marks if layer == "NODES"} == set(
        layout.nodes
    )
    for layer, at, keys in cad.marks:
        if layer == "STATIONS":
            name, node, hub = (str(keys.get(key) or "") for key in ("id", "node", "dock_of"))
            site = Site([name], [f"{layout.place}, station {quoted(name)}"], _scaled([at], metres)[0])
            site.node, site.dock_of = node if has_own_nodes and node else None, hub or None
            layout.sites.append(site)


def _add_labels(layout: Layout, cad: Cad, metres: float) -> None:
    """Of several texts that are alike, the one nearest to an aisle counts."""
    labels = [(text, at) for text, at in cad.labels if len(text) <= MAX_TEXT and text.isprintable()]
    points = rounded(_scaled((at for _, at in labels), metres))
    gaps = [0.0] * len(labels)
    if labels and layout.links:
        gaps = Segments([layout.line(link) for link in layout.links]).nearest(np.array(points))[2].tolist()
    sites: dict[str, Site] = {}
    for _, text, point in sorted(zip(gaps, (text for text, _ in labels), points, strict=True)):
        site = sites.setdefault(loosely(text), Site([text], [f"{layout.place}, text {quoted(text)}"], point))
        if site.position != point:
            layout.several.add(site.names[0])
    layout.sites = sorted(sites.values(), key=lambda site: site.names)
