"""Marks the work to be done on an installed design, as a highlighter would."""

from math import dist
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas
from tandem_solver.exports.drawing.colours import HIGHLIGHT, INK
from tandem_solver.exports.drawing.labels import Box
from tandem_solver.exports.drawing.marks import Key, add_box
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.job.changes import Change

_RADIUS = 13
_BAND_WIDTH = 15
_CROSS = 5


def add_highlights(canvas: Canvas, plan: Plan) -> Key:
    """Under the tracks, so that they hide nothing."""
    key: dict[str, Key] = {}
    for change in plan.scenario.changes or []:
        lines, place = _lines(plan, change), None if change.nodes else change.place
        if not lines and not place:
            continue
        group = _add_group(canvas, change)
        if lines:
            band = svg.path(map(canvas.line, lines))
            look: dict[str, svg.Value] = {
                "stroke_linecap": "round",
                "stroke_linejoin": "round",
                "fill": "none",
            }
            svg.add(group, "path", None, d=band, stroke=HIGHLIGHT, stroke_width=_BAND_WIDTH, **look)
            key["track"] = [(_band_symbol, "Track to change")]
        if place:
            _add_disc(group, canvas.spot((place.x, place.y)))
            key["stop"] = [(_disc_symbol, f"Station or {plan.transfer_noun} to change")]
    return [entry for entries in key.values() for entry in entries]


def add_old_places(canvas: Canvas, plan: Plan) -> Key:
    """A cross where a transfer was, and a dotted line to where it goes."""
    places = [(change, change.from_place) for change in plan.scenario.changes or [] if change.from_place]
    for change, was in places:
        group, old = _add_group(canvas, change), canvas.spot((was.x, was.y))
        if change.place and dist(old, new := canvas.spot((change.place.x, change.place.y))) > _RADIUS:
            svg.add_line(group, old, new, stroke=INK, stroke_width=1, stroke_dasharray="2 3")
        _add_cross(group, old)
        canvas.space.take(Box(*old, 2 * _CROSS, 2 * _CROSS))
    return [(_add_cross, f"Where a {plan.transfer_noun} was")] if places else []


def _add_group(canvas: Canvas, change: Change) -> Element:
    group = svg.add(canvas.picture, "g", data_change=change.kind)
    svg.add(group, "title", change.message)
    return group


def _lines(plan: Plan, change: Change) -> list[Line]:
    if change.kind == "route_changed":
        return plan.tracks.of_loops()[change.to_loop].lines if change.to_loop in plan.laps else []
    if not change.nodes or not plan.instance.aisles:
        return []
    # An aisle that is given up led to the nodes that its loop still has.
    loop, run = change.to_loop or change.from_loop, set(change.nodes)
    own = run.union(*(one.nodes or [] for one in plan.scenario.loops if one.id == loop))
    ends = ({edge.source, edge.target} for edge in plan.instance.aisles.edges)
    lines = [line for pair, line in zip(ends, plan.frame.aisles, strict=True) if pair & run and pair <= own]
    return lines or [[plan.frame.nodes[node]] * 2 for node in change.nodes if node in plan.frame.nodes]


def _add_disc(parent: Element, spot: Point, radius: float = _RADIUS) -> None:
    svg.add(svg.add_pin(parent, spot), "circle", cx=spot[0], cy=spot[1], r=radius, fill=HIGHLIGHT)


def _add_cross(parent: Element, spot: Point) -> None:
    pin, (x, y) = svg.add_pin(parent, spot), spot
    strokes = svg.path([[(x - _CROSS, y - side), (x + _CROSS, y + side)] for side in (-_CROSS, _CROSS)])
    for colour, width in (HIGHLIGHT, 7), (INK, 2):
        svg.add(pin, "path", d=strokes, stroke=colour, stroke_width=width, stroke_linecap="round")


def _disc_symbol(parent: Element, spot: Point) -> None:
    _add_disc(parent, spot, 8)


def _band_symbol(parent: Element, spot: Point) -> None:
    add_box(parent, Box(*spot, 28, 11), rx=5, fill=HIGHLIGHT)
