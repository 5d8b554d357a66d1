"""The chart of vehicles against what they buy."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import ALARM, INK, MUTED, PALETTE, RULE
from tandem_solver.exports.drawing.staircase import Point
from tandem_solver.exports.formatting import round_step
from tandem_solver.wording import percent, setting_percent

_WIDTH, _HEIGHT = 900, 310
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 820, 40, 266


class Mark(NamedTuple):
    """One scenario on the chart."""

    vehicles: int
    value: float
    feasible: bool


def trade_off_chart(marks: Sequence[Mark], title: str, limit: float | None, shown: int | None) -> str:
    """`limit` is given when the values are workloads. The scenario with `shown` vehicles is ringed."""
    highest = max(*(mark.value for mark in marks), limit or 0) or 1
    # A few hopeless scenarios would otherwise flatten all that can be chosen.
    worth_seeing = [mark.value for mark in marks if mark.feasible] or [min(mark.value for mark in marks)]
    highest = min(highest, 2 * max(*worth_seeing, limit or 0)) or highest
    step = round_step(highest / 3.5)
    top = step * ceil(highest * 1.02 / step)
    first, last = marks[0].vehicles, marks[-1].vehicles

    def spot(vehicles: float, value: float) -> Point:
        x = _LEFT + (_RIGHT - _LEFT) * (vehicles - first + 0.5) / (last - first + 1)
        return x, _BOTTOM - (_BOTTOM - _TOP) * min(value / top, 1)

    root = svg.document(f"{title}, by the number of vehicles")
    chart = svg.add(root, "g", font_size=12)
    svg.add(chart, "text", title, x=0, y=14, font_size=13, font_weight="bold")
    for value in (step * tick for tick in range(round(top / step) + 1)):
        y = spot(first, value)[1]
        svg.add_line(chart, (_LEFT, y), (_RIGHT, y), stroke=RULE)
        text = setting_percent(value) if limit else f"{value:.3g}"
        svg.add(chart, "text", text, x=_LEFT - 8, y=y + 4, text_anchor="end", fill=MUTED)
    every = max(1, int(round_step((last - first + 1) / 10)))
    for vehicles in range(ceil(first / every) * every, last + 1, every):
        svg.add(
            chart,
            "text",
            str(vehicles),
            x=spot(vehicles, 0)[0],
            y=_BOTTOM + 18,
            text_anchor="middle",
            fill=MUTED,
        )
    svg.add(
        chart, "text", "Vehicles", x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 5, text_anchor="middle", fill=MUTED
    )
    if limit:
        y = spot(first, limit)[1]
        svg.add_line(chart, (_LEFT, y), (_RIGHT, y), stroke=ALARM, stroke_width=1.4, stroke_dasharray="6 4")
        svg.add(chart, "text", f"Limit {setting_percent(limit)}", x=_RIGHT + 8, y=y + 4, fill=ALARM)

    line = svg.points(spot(mark.vehicles, mark.value) for mark in marks if mark.value <= top)
    svg.add(chart, "polyline", points=line, fill="none", stroke=PALETTE[0], stroke_width=1.5, opacity=0.5)
    radius = min(5, max(2, 300 / len(marks)))
    for mark in marks:
        x, y = spot(mark.vehicles, mark.value)
        figure = percent(mark.value, limit) if limit else f"{mark.value:.3g}"
        point = svg.add(chart, "g", data_vehicles=str(mark.vehicles))
        svg.add(point, "title", f"{mark.vehicles} vehicles: {figure}")
        if mark.value > top:
            _add_pointer(point, (x, y), radius)
        else:
            _add_dot(point, (x, y), radius, mark.feasible)
        if mark.vehicles == shown:
            svg.add(point, "circle", cx=x, cy=y, r=9, fill="none", stroke=INK, stroke_width=1.5)
            svg.add(
                point,
                "text",
                figure,
                x=x,
                y=y + 24 if y < _BOTTOM - 30 else y - 15,
                text_anchor="middle",
                font_weight="bold",
            )
    for x, text, feasible in (_RIGHT - 170, "Feasible", True), (_RIGHT - 80, "Not feasible", False):
        _add_dot(chart, (x, 10), 5, feasible)
        svg.add(chart, "text", text, x=x + 11, y=14, fill=MUTED)
    if any(mark.value > top for mark in marks):
        _add_pointer(chart, (_RIGHT - 290, 15), 5)
        svg.add(chart, "text", "Off the chart", x=_RIGHT - 279, y=14, fill=MUTED)
    return svg.markup(root, _WIDTH, _HEIGHT)


def _add_pointer(parent: Element, spot: Point, radius: float) -> None:
    x, y = spot
    corners = svg.points([(x - radius, y), (x + radius, y), (x, y - 2 * radius)])
    svg.add(parent, "polygon", points=corners, fill="#fff", stroke=MUTED, stroke_width=1.5)


def _add_dot(parent: Element, spot: Point, radius: float, feasible: bool) -> None:
    fill, stroke = (PALETTE[0], PALETTE[0]) if feasible else ("#fff", MUTED)
    svg.add(parent, "circle", cx=spot[0], cy=spot[1], r=radius, fill=fill, stroke=stroke, stroke_width=1.5)
