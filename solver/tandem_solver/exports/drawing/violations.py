"""The places on the drawing where a design breaks a rule."""

from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas
from tandem_solver.exports.drawing.colours import ALARM
from tandem_solver.exports.drawing.labels import Box
from tandem_solver.exports.drawing.marks import Key
from tandem_solver.exports.geometry import Point
from tandem_solver.exports.plain_words import plainly
from tandem_solver.exports.plan import Plan

_RADIUS = 11


def add_violations(canvas: Canvas, plan: Plan) -> Key:
    """A ring, so that the stand or the crossing in it still shows."""
    places = [(one, one.place) for one in plan.scenario.violations if one.place]
    for violation, place in places:
        spot = canvas.spot((place.x, place.y))
        group = svg.add(canvas.picture, "g", data_violation=violation.code)
        svg.add(group, "title", plainly(violation.message))
        _add_ring(group, spot)
        canvas.space.take(Box(*spot, 2 * _RADIUS, 2 * _RADIUS))
    return [(_add_ring, "Too little room")] if places else []


def _add_ring(parent: Element, spot: Point) -> None:
    pin, (x, y) = svg.add_pin(parent, spot), spot
    for colour, width in ("#fff", 5), (ALARM, 2.5):
        svg.add(pin, "circle", cx=x, cy=y, r=_RADIUS, fill="none", stroke=colour, stroke_width=width)
