"""The symbols of a drawing, which its key shows too."""

from collections.abc import Callable
from math import dist
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import INK
from tandem_solver.exports.drawing.labels import Box
from tandem_solver.exports.geometry import Point

# Draws a symbol around a point, at most 28 wide.
Symbol = Callable[[Element, Point], None]
Key = list[tuple[Symbol, str]]

_STATION_RADIUS = 4.5


def add_label(parent: Element, text: str, box: Box, size: float) -> None:
    svg.add(parent, "text", text, x=box.x, y=box.y + 0.35 * size)


def add_station_mark(parent: Element, spot: Point, colour: str = INK) -> None:
    x, y = spot
    svg.add(parent, "circle", cx=x, cy=y, r=_STATION_RADIUS, fill="#fff", stroke=colour, stroke_width=2.2)


def add_box(parent: Element, box: Box, **attributes: svg.Value) -> None:
    x, y, width, height = box
    svg.add(parent, "rect", None, x=x - width / 2, y=y - height / 2, width=width, height=height, **attributes)


def add_arrowhead(parent: Element, spot: Point, heading: Point, size: float, colour: str) -> None:
    length = dist((0, 0), heading)
    (x, y), dx, dy = spot, size * heading[0] / length, size * heading[1] / length
    outline = [(1, 0), (-0.9, 0.8), (-0.5, 0), (-0.9, -0.8)]
    corners = [(x + ahead * dx - aside * dy, y + ahead * dy + aside * dx) for ahead, aside in outline]
    svg.add(parent, "polygon", points=svg.points(corners), fill=colour, stroke="none", data_pin=svg.pin(spot))
