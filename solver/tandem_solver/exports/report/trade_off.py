"""The chart of vehicles against what they buy."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import ALARM, INK, MUTED, PALETTE, RULE
from tandem_solver.exports.formatting import round_step
from tandem_solver.exports.geometry import Point
from tandem_solver.wording import counted, setting_percent

_WIDTH, _HEIGHT = 440, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 430, 52, 256


class Mark(NamedTuple):
    """One scenario on the chart."""

    vehicles: int
    value: float
    feasible: bool


class Axis(NamedTuple):
    """What a chart plots."""

    title: str
    label: str
    tick: Callable[[float], str]
    figure: Callable[[float], str]
    limit: float | None = None


def trade_off_chart(marks: Sequence[Mark], axis: Axis, shown: int | None) -> str:
    """The scenario with `shown` vehicles is ringed."""
    title, limit = axis.title, axis.limit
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
        svg.add(chart, "text", axis.tick(value), x=_LEFT - 8, y=y + 4, text_anchor="end", fill=MUTED)
    upright = f"translate(12 {(_TOP + _BOTTOM) // 2}) rotate(-90)"
    svg.add(chart, "text", axis.label, transform=upright, text_anchor="middle", fill=MUTED)
    every = max(1, int(round_step((last - first + 1) / 6)))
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
        svg.add(
            chart, "text", f"Limit {setting_percent(limit)}", x=_RIGHT, y=y - 5, text_anchor="end", fill=ALARM
        )

    line = svg.points(spot(mark.vehicles, mark.value) for mark in marks if mark.value <= top)
    svg.add(chart, "polyline", points=line, fill="none", stroke=PALETTE[0], stroke_width=1.5, opacity=0.5)
    radius = min(5, max(2, 130 / len(marks)))
    for mark in marks:
        x, y = spot(mark.vehicles, mark.value)
        figure = axis.figure(mark.value)
        point = svg.add(chart, "g", data_vehicles=str(mark.vehicles))
        svg.add(point, "title", f"{counted(mark.vehicles, 'vehicle')}: {figure}")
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
                x=min(x, _WIDTH - svg.text_width(figure, 13) / 2),
                y=y + 24 if y < _BOTTOM - 30 else y - 15,
                text_anchor="middle",
                font_weight="bold",
            )
    for x, text, feasible in (_LEFT + 5, "Feasible", True), (_LEFT + 90, "Not feasible", False):
        _add_dot(chart, (x, 31), 5, feasible)
        svg.add(chart, "text", text, x=x + 11, y=35, fill=MUTED)
    if any(mark.value > top for mark in marks):
        _add_pointer(chart, (_LEFT + 195, 36), 5)
        svg.add(chart, "text", "Off the chart", x=_LEFT + 206, y=35, fill=MUTED)
    return svg.markup(root, _WIDTH, _HEIGHT)


def _add_pointer(parent: Element, spot: Point, radius: float) -> None:
    x, y = spot
    corners = svg.points([(x - radius, y), (x + radius, y), (x, y - 2 * radius)])
    svg.add(parent, "polygon", points=corners, fill="#fff", stroke=MUTED, stroke_width=1.5)


def _add_dot(parent: Element, spot: Point, radius: float, feasible: bool) -> None:
    fill, stroke = (PALETTE[0], PALETTE[0]) if feasible else ("#fff", MUTED)
    svg.add(parent, "circle", cx=spot[0], cy=spot[1], r=radius, fill=fill, stroke=stroke, stroke_width=1.5)
