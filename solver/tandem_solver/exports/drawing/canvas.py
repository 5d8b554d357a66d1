"""The sheet that a floor is drawn on: its scale, its stations, its heading and its key."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import dist, sqrt
from statistics import median
from textwrap import wrap
from xml.etree.ElementTree import Element

import numpy as np

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import ALARM, INK, MUTED, RULE
from tandem_solver.exports.drawing.frame import Frame
from tandem_solver.exports.drawing.labels import Box, Space, boxes_around
from tandem_solver.exports.drawing.staircase import Point
from tandem_solver.exports.formatting import round_step, shortened
from tandem_solver.wording import counted

# Draws a key's symbol around a point.
Symbol = Callable[[Element, Point], None]

_WIDTH, _HEIGHT = 960, 760  # of the floor's part of an ordinary sheet
_EDGE = 24
_NAME_SIZE = 12
_NAME_LENGTH = 28
_NAME_GAPS = (4.5, 7, 12, 20, 30, 44, 58, 72)
_LEADER_BEYOND = 13
_STATION_RADIUS = 4.5


class Canvas:
    """A floor with many stations gets a larger sheet, so that names keep their room when zoomed in on."""

    def __init__(self, plant: Frame, title: str) -> None:
        self._floor, self._title = plant, title
        self._names = {name: shortened(name, _NAME_LENGTH) for name in plant.at}
        name_width = median(svg.text_width(name, _NAME_SIZE) for name in self._names.values())
        margin = 44 + min(name_width / 2, 50)
        extent = max(plant.width / (_WIDTH - 2 * margin), plant.height / (_HEIGHT - 2 * margin))
        crowding = (28 + name_width / 3) * extent / plant.spacing
        self.scale = max(1, min(crowding, sqrt(len(plant.at) / 30))) / extent if extent > 1e-12 else 1.0
        self.width = max(plant.width * self.scale + 2 * margin, _WIDTH)
        self.height = plant.height * self.scale + 2 * margin
        # Heading and key grow with the sheet, so that they can be read when all of it is in view.
        self.zoom = self.width / _WIDTH
        self._left, self._top = (self.width - plant.width * self.scale) / 2, margin
        self.space = Space(self.width, self.height)
        self.picture = Element("g")
        self._unnamed = 0
        self._backed: set[str] = set()  # names that lie on a line
        for point in plant.at.values():
            self.space.take(Box(*self.spot(point), 5, 5))

    def spot(self, point: Point) -> Point:
        """Where a point of the floor lies in the picture. The floor's y runs up."""
        x, y = point[0] - self._floor.left, self._floor.top - point[1]
        return self._left + x * self.scale, self._top + y * self.scale

    def add_stations(self, colours: Mapping[str, str], tips: Mapping[str, str]) -> None:
        layer = svg.add(self.picture, "g", font_size=_NAME_SIZE, text_anchor="middle")
        spots = {name: self.spot(point) for name, point in self._floor.at.items()}
        places = self._place_names(spots)
        self._unnamed = len(spots) - len(places)
        for name, spot in spots.items():
            group = svg.add(layer, "g", data_station=name)
            svg.add(group, "title", tips[name])
            if box := places.get(name):
                if _needs_leader(spot, box):
                    svg.add_line(group, spot, box.nearest(spot), stroke=MUTED, stroke_width=0.7)
                if name in self._backed:
                    add_box(group, box, fill="#fff", fill_opacity=0.8, rx=2)
                add_label(group, self._names[name], box, _NAME_SIZE)
            add_station_mark(group, spot, colours.get(name, INK))

    def _place_names(self, spots: Mapping[str, Point]) -> dict[str, Box]:
        """The most crowded stations choose first."""
        distinct = np.unique(list(spots.values()), axis=0)
        widths = {name: svg.text_width(shown, _NAME_SIZE) + 3 for name, shown in self._names.items()}
        near = {
            name: distinct[(np.abs(distinct - spot) < (widths[name] + 25, 40)).all(axis=1)]
            for name, spot in spots.items()
        }
        places = {}
        for name in sorted(spots, key=lambda name: -len(near[name])):
            spot = spots[name]
            rivals = [(x, y) for x, y in near[name].tolist() if (x, y) != spot]
            boxes = list(boxes_around(spot, widths[name], _NAME_SIZE + 1, _NAME_GAPS))
            box = self.space.place(filter(partial(self._is_plainly_for, spot, rivals), boxes), patience=8)
            if box := box or self.space.place(boxes, patience=8):
                places[name] = box
                if self.space.covers_line(box):
                    self._backed.add(name)
                if _needs_leader(spot, box):
                    self.space.trace(spot, box.nearest(spot))
        return places

    def _is_plainly_for(self, spot: Point, rivals: list[Point], box: Box) -> bool:
        """Whether a name there would not be taken for another station's."""
        if not self.space.is_free(box):
            return False
        if _needs_leader(spot, box):
            return self.space.is_in_sight(spot, box)
        reach = dist(spot, box.nearest(spot))
        return all(dist(rival, box.nearest(rival)) > reach + 2 for rival in rivals)

    def finish(self, subtitle: str, alarms: Sequence[str], key: Sequence[tuple[Symbol, str]]) -> str:
        """The whole drawing as SVG."""
        root = svg.document(f"{self._title}. {subtitle}")
        svg.add(root, "rect", width="100%", height="100%", fill="#fff")
        if self._unnamed:
            subtitle += (
                f" No room for {counted(self._unnamed, 'station name')}: point at a station to see it."
            )
        heading = svg.add(root, "g", transform=f"scale({self.zoom:.4f})", font_size=13)
        title = shortened(self._title, int(len(self._title) * 800 / svg.text_width(self._title, 20)))
        svg.add(heading, "text", title, x=_EDGE, y=36, font_size=20, font_weight="bold")
        y = 40
        for text, colour in (subtitle, MUTED), *((alarm, ALARM) for alarm in alarms):
            for line in wrap(text, 150):
                svg.add(heading, "text", line, x=_EDGE, y=(y := y + 18), fill=colour)
        top = (y + 10) * self.zoom
        self.picture.set("transform", f"translate(0 {svg.number(top)})")
        root.append(self.picture)
        bottom = top + self.height
        footer = svg.add(
            root, "g", transform=f"translate(0 {bottom:.2f}) scale({self.zoom:.4f})", font_size=12
        )
        self._add_key(footer, key)
        return svg.markup(root, self.width, bottom + 48 * self.zoom)

    def _add_key(self, footer: Element, key: Sequence[tuple[Symbol, str]]) -> None:
        svg.add_line(footer, (_EDGE, 0), (_WIDTH - _EDGE, 0), stroke=RULE)
        x = float(_EDGE)
        for symbol, text in key:
            symbol(footer, (x + 14, 24))
            svg.add(footer, "text", text, x=x + 34, y=28, fill=MUTED)
            x += 46 + svg.text_width(text, 12)
        metres = round_step(150 * self.zoom / self.scale)
        right = _WIDTH - _EDGE
        left = right - metres * self.scale / self.zoom
        bar = svg.add(footer, "g", data_scale=f"{metres:.10g}")
        ticks = svg.points([(left, 19), (left, 27), (right, 27), (right, 19)])
        svg.add(bar, "polyline", points=ticks, fill="none", stroke=INK, stroke_width=1.5)
        svg.add(bar, "text", f"{metres:,.10g} m", x=left - 8, y=28, text_anchor="end")


def _needs_leader(spot: Point, box: Box) -> bool:
    return dist(spot, box.nearest(spot)) > _LEADER_BEYOND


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
    svg.add(parent, "polygon", points=svg.points(corners), fill=colour, stroke="none")
