"""The chart of vehicles against what they buy."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, floor
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import ALARM, INK, MUTED, PALETTE, RULE
from tandem_solver.exports.formatting import round_step
from tandem_solver.exports.geometry import Point
from tandem_solver.wording import counted, setting_percent

_HEIGHT = 300
_LEFT, _TOP, _BOTTOM = 84, 52, 256
_SIDE_BY_SIDE = 12  # between two series' marks for the same number of vehicles


class Mark(NamedTuple):
    """One scenario on the chart. Its dot is full, hollow, or half full where `feasible` is not known."""

    vehicles: int
    value: float
    feasible: bool | None
    interval: tuple[float, float] | None = None


class Series(NamedTuple):
    """The mark with `shown` vehicles is ringed."""

    marks: Sequence[Mark]
    shown: int | None
    name: str = ""
    colour: str = PALETTE[0]


class Axis(NamedTuple):
    """What a chart plots. With `is_target`, the values are shares that should reach the limit."""

    title: str
    label: str
    tick: Callable[[float], str]
    figure: Callable[[float], str]
    limit: float | None = None
    is_target: bool = False


_FEASIBLE: Mapping[bool | None, str] = {True: "Feasible", False: "Not feasible"}


def trade_off_chart(
    series: Sequence[Series], axis: Axis, dots: Mapping[bool | None, str] = _FEASIBLE, width: int = 440
) -> str:
    """`dots` says in the key what each kind of dot means."""
    chart = _Chart(series, axis, width)
    for number, one in enumerate(series):
        chart.add_series(one, shift=_SIDE_BY_SIDE * (number - (len(series) - 1) / 2))
    chart.add_key(series, dots)
    return svg.markup(chart.root, width, _HEIGHT)


class _Chart:
    def __init__(self, series: Sequence[Series], axis: Axis, width: int) -> None:
        self._marks = marks = [mark for one in series for mark in one.marks]
        self._axis, self._width, self._right = axis, width, width - 10
        self._least, self._most, self._step = (
            _up_to_all(series, axis.limit or 1) if axis.is_target else _from_zero(marks, axis.limit or 0)
        )
        self._first, self._last = min(mark.vehicles for mark in marks), max(mark.vehicles for mark in marks)
        self.root = svg.document(f"{axis.title}, by the number of vehicles")
        self._layer = svg.add(self.root, "g", font_size=12)
        svg.add(self._layer, "text", axis.title, x=0, y=14, font_size=13, font_weight="bold")
        self._add_axes()

    def _x(self, vehicles: float) -> float:
        return _LEFT + (self._right - _LEFT) * (vehicles - self._first + 0.5) / (self._last - self._first + 1)

    def _y(self, value: float) -> float:
        share = min(max((value - self._least) / (self._most - self._least), 0), 1)
        return _BOTTOM - (_BOTTOM - _TOP) * share

    def _fits(self, mark: Mark) -> bool:
        return self._least <= mark.value <= self._most

    def _add_axes(self) -> None:
        layer, axis, right = self._layer, self._axis, self._right
        for tick in range(round((self._most - self._least) / self._step) + 1):
            y = self._y(value := self._least + self._step * tick)
            svg.add_line(layer, (_LEFT, y), (right, y), stroke=RULE)
            svg.add(layer, "text", axis.tick(value), x=_LEFT - 8, y=y + 4, text_anchor="end", fill=MUTED)
        labels = svg.add(layer, "g", text_anchor="middle", fill=MUTED)
        svg.add(labels, "text", axis.label, transform=f"translate(12 {(_TOP + _BOTTOM) // 2}) rotate(-90)")
        every = max(1, int(round_step((self._last - self._first + 1) / 6)))
        for vehicles in range(ceil(self._first / every) * every, self._last + 1, every):
            svg.add(labels, "text", str(vehicles), x=self._x(vehicles), y=_BOTTOM + 18)
        svg.add(labels, "text", "Vehicles", x=(_LEFT + right) / 2, y=_HEIGHT - 5)
        if axis.limit:
            y, name = self._y(axis.limit), "Target" if axis.is_target else "Limit"
            svg.add_line(
                layer, (_LEFT, y), (right, y), stroke=ALARM, stroke_width=1.4, stroke_dasharray="6 4"
            )
            text, y = f"{name} {setting_percent(axis.limit)}", y + 15 if axis.is_target else y - 5
            svg.add(layer, "text", text, x=right, y=y, text_anchor="end", fill=ALARM)

    def add_series(self, series: Series, shift: float) -> None:
        spots = {mark: (self._x(mark.vehicles) + shift, self._y(mark.value)) for mark in series.marks}
        line, colour = svg.points(spot for mark, spot in spots.items() if self._fits(mark)), series.colour
        svg.add(
            self._layer, "polyline", points=line, fill="none", stroke=colour, stroke_width=1.5, opacity=0.5
        )
        radius = min(5, max(2, 130 / len(spots)))
        for mark, (x, y) in spots.items():
            figure = self._axis.figure(mark.value)
            point = svg.add(self._layer, "g", data_vehicles=str(mark.vehicles))
            who = ", ".join(filter(None, (series.name, counted(mark.vehicles, "vehicle"))))
            svg.add(point, "title", f"{who}: {figure}")
            if not self._fits(mark):
                self._add_pointer(point, (x, y), radius, colour if series.name else MUTED)
                continue
            if mark.interval:
                low, high = map(self._y, mark.interval)
                bars = [[(x, low), (x, high)], *([(x - 4, end), (x + 4, end)] for end in (low, high))]
                svg.add(point, "path", d=svg.path(bars), stroke=colour, stroke_width=1.2)
            _add_dot(point, (x, y), radius, mark.feasible, colour)
            if mark.vehicles == series.shown:
                # The figures of two series would cover each other.
                self._add_ring(point, (x, y), None if series.name else figure)

    def _add_ring(self, point: Element, spot: Point, figure: str | None) -> None:
        x, y = spot
        svg.add(point, "circle", cx=x, cy=y, r=9, fill="none", stroke=INK, stroke_width=1.5)
        if figure:
            x, y = min(x, self._width - svg.text_width(figure, 13) / 2), y + (24 if y < _BOTTOM - 30 else -15)
            svg.add(point, "text", figure, x=x, y=y, text_anchor="middle", font_weight="bold")

    def _add_pointer(self, parent: Element, spot: Point, radius: float, colour: str) -> None:
        (x, y), reach = spot, radius if self._axis.is_target else -radius
        corners = svg.points([(x - radius, y - reach), (x + radius, y - reach), (x, y + reach)])
        svg.add(parent, "polygon", points=corners, fill="#fff", stroke=colour, stroke_width=1.5)

    def add_key(self, series: Sequence[Series], dots: Mapping[bool | None, str]) -> None:
        named = [one for one in series if one.name]
        x = 8.0 if named else _LEFT + 5

        def add_words(text: str) -> float:
            svg.add(self._layer, "text", text, x=x + 11, y=35, fill=MUTED)
            return x + svg.text_width(text, 12) + 26

        for one in named:
            svg.add_line(self._layer, (x - 7, 31), (x + 7, 31), stroke=one.colour, stroke_width=3)
            x = add_words(one.name)
        for feasible, text in dots.items():
            if feasible is not None or any(mark.feasible is None for mark in self._marks):
                _add_dot(self._layer, (x, 31), 5, feasible, MUTED if named else series[0].colour)
                x = add_words(text)
        if not all(map(self._fits, self._marks)):
            self._add_pointer(self._layer, (x, 31), 5, MUTED)
            add_words("Off the chart")


def _from_zero(marks: Sequence[Mark], limit: float) -> tuple[float, float, float]:
    """The lowest and the highest value on the axis, and the step between its ticks."""
    highest = max(*(mark.value for mark in marks), limit) or 1
    # A few hopeless scenarios would otherwise flatten all that can be chosen.
    worth_seeing = [mark.value for mark in marks if mark.feasible] or [min(mark.value for mark in marks)]
    highest = min(highest, 2 * max(*worth_seeing, limit)) or highest
    step = round_step(highest / 3.5)
    return 0, step * ceil(highest * 1.02 / step), step


def _up_to_all(series: Sequence[Series], target: float) -> tuple[float, float, float]:
    """An axis for shares, up to 100%. It shows the target, the best of each series, and marks near them."""
    lows = [mark.interval[0] if mark.interval else mark.value for one in series for mark in one.marks]
    best = min(target - 0.02, *(max(mark.value for mark in one.marks) for one in series))
    lowest = max(min([best, *(low for low in lows if low > best - 0.3)]), 0)
    step = round_step((1 - lowest) / 3.5)
    return step * floor(lowest / step), 1, step


def _add_dot(parent: Element, spot: Point, radius: float, feasible: bool | None, colour: str) -> None:
    x, y = spot
    svg.add(
        parent,
        "circle",
        cx=x,
        cy=y,
        r=radius,
        fill=colour if feasible else "#fff",
        stroke=colour,
        stroke_width=1.5,
    )
    if feasible is None:
        svg.add(
            parent,
            "path",
            d=f"M{svg.points([(x, y - radius)])}a{radius:g} {radius:g} 0 0 0 0 {2 * radius:g}z",
            fill=colour,
        )
