"""What lies under a design or its flows: the backdrop, and the aisles in grey."""

from math import hypot
from xml.etree.ElementTree import Element

import shapely

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas
from tandem_solver.exports.drawing.colours import AISLE_GREY, BACKDROP_GREY
from tandem_solver.exports.drawing.labels import AISLE, BACKDROP
from tandem_solver.exports.drawing.marks import Key
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.schema.aisles.graph import length_of
from tandem_solver.schema.plant.backdrop import Backdrop
from tandem_solver.schema.plant.instance import Instance

_AISLE_WIDTH = 3


def add_ground(canvas: Canvas, instance: Instance) -> Key:
    if (vehicle := instance.vehicle) and vehicle.length and vehicle.width:
        canvas.picture.set("data-vehicle-size", f"{vehicle.length:g} {vehicle.width:g}")
    if instance.backdrop:
        _add_backdrop(canvas, instance.backdrop)
    if not instance.aisles:
        return []
    lines = [canvas.line(aisle) for aisle in canvas.frame.aisles]
    layer = svg.add(
        canvas.picture,
        "g",
        fill="none",
        stroke=AISLE_GREY,
        stroke_width=_width_of(canvas, lines),
        stroke_linecap="round",
        stroke_linejoin="round",
    )
    for row, line in enumerate(lines):
        svg.add(layer, "polyline", points=svg.points(line), data_edge=str(row))
    canvas.space.trace(lines, AISLE)
    return [(_aisle_symbol, "Aisle, drawn and not measured" if instance.aisles.drawn else "Aisle")]


def _width_of(canvas: Canvas, aisles: list[Line]) -> float:
    """Dense aisles get thinner, or they would run together into one grey area."""
    diagonal = hypot(canvas.frame.width, canvas.frame.height) * canvas.scale
    pitch = diagonal**2 / (sum(map(length_of, aisles)) or 1)  # if they were an even grid
    return min(max(pitch / 6, 1), _AISLE_WIDTH)


def _add_backdrop(canvas: Canvas, backdrop: Backdrop) -> None:
    # An inner svg cuts off what lies beyond it. A clip path would need an id, which a page may have too.
    layer = svg.add(canvas.picture, "svg", width=canvas.width, height=canvas.height, data_backdrop="")
    if picture := backdrop.picture:
        x, y = canvas.spot((picture.x, picture.y + picture.height))
        size = {"width": picture.width * canvas.scale, "height": picture.height * canvas.scale}
        svg.add(
            layer,
            "image",
            None,
            href=picture.data,
            x=x,
            y=y,
            opacity=0.45,
            preserveAspectRatio="none",
            **size,
        )
        canvas.backs_every_name = True
    if lines := _on_the_sheet(canvas, [canvas.line(line) for line in backdrop.lines]):
        svg.add(layer, "path", d=svg.path(lines), fill="none", stroke=BACKDROP_GREY, stroke_width=0.7)
        canvas.space.trace(lines, BACKDROP)


def _on_the_sheet(canvas: Canvas, lines: list[Line]) -> list[Line]:
    shapes = shapely.MultiLineString([line for line in lines if len(set(line)) > 1])
    parts = shapely.get_parts(shapely.clip_by_rect(shapes, 0, 0, canvas.width, canvas.height))
    return [[(x, y) for x, y in part.coords] for part in parts]


def _aisle_symbol(parent: Element, spot: Point) -> None:
    x, y = spot
    svg.add_line(parent, (x - 14, y), (x + 14, y), stroke=AISLE_GREY, stroke_width=_AISLE_WIDTH)
