"""The sheet that a floor is drawn on: its scale, its stations, its heading and its key."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import dist, sqrt
from statistics import median
from textwrap import wrap
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.colours import ALARM, INK, MUTED, RULE
from tandem_solver.exports.drawing.labels import BACKDROP, Box, Space, boxes_around
from tandem_solver.exports.drawing.marks import Key, add_box, add_label, add_station_mark
from tandem_solver.exports.formatting import round_step, shortened
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.wording import counted

_EDGE = 24
_NAME_SIZE = 12
_NAME_LENGTH = 28
_NAME_GAPS = (4.5, 7, 12, 20, 30, 44, 58, 72)
_LEADER_BEYOND = 13
_KEY_ROW = 24


class Paper(NamedTuple):
    """The room for the floor, in units of which a station's name is 12 high."""

    width: float
    height: float
    # Whether a crowded floor gets more room, so that its names are all there when zoomed in on.
    grows: bool
    has_heading: bool


SCREEN = Paper(960, 760, grows=True, has_heading=True)


class Drawing(NamedTuple):
    svg: str
    unnamed: int  # stations whose names found no room
    # The floor's part of the sheet, and where the stations lie in it.
    width: float
    height: float
    stations: list[Point]


class Canvas:
    def __init__(self, frame: Frame, title: str, paper: Paper) -> None:
        self.frame, self._title, self._paper = frame, title, paper
        self._names = {name: shortened(name, _NAME_LENGTH) for name in frame.at}
        name_width = median(svg.text_width(name, _NAME_SIZE) for name in self._names.values())
        margin = 44 + min(name_width / 2, 50)
        rim = 48 if paper.has_heading else 36  # above and below
        extent = max(frame.width / (paper.width - 2 * margin), frame.height / (paper.height - 2 * rim))
        crowding = (28 + name_width / 3) * extent / frame.spacing
        growth = max(1, min(crowding, sqrt(len(frame.at) / 30))) if paper.grows else 1
        self.scale = growth / extent if extent > 1e-12 else 1.0
        self.width = max(frame.width * self.scale + 2 * margin, paper.width)
        self.height = frame.height * self.scale + 2 * rim
        # Heading and key grow with the sheet, so that they can be read when all of it is in view.
        self.zoom = self.width / paper.width
        self._left, self._top = (self.width - frame.width * self.scale) / 2, rim
        self.space = Space(self.width, self.height)
        matrix = (self.scale, 0, 0, -self.scale, *self.spot((0, 0)))
        self.picture = Element("g", {"data-floor": " ".join(f"{value:.15g}" for value in matrix)})
        self.backs_every_name = False
        self._unnamed = 0
        self._backed: set[str] = set()  # names that lie on a line
        for point in frame.at.values():
            self.space.take(Box(*self.spot(point), 5, 5))

    def spot(self, point: Point) -> Point:
        """Where a point of the floor lies in the picture. The floor's y runs up."""
        x, y = point[0] - self.frame.left, self.frame.top - point[1]
        return self._left + x * self.scale, self._top + y * self.scale

    def line(self, points: Line) -> Line:
        return [self.spot(point) for point in points]

    def add_stations(self, colours: Mapping[str, str], tips: Mapping[str, str]) -> None:
        """Each with its name, and with a line to its node if it stands beside an aisle."""
        spots = {name: self.spot(point) for name, point in self.frame.at.items()}
        self._join_to_nodes(spots, colours)
        layer = svg.add(self.picture, "g", font_size=_NAME_SIZE, text_anchor="middle")
        places = self._place_names(spots)
        self._unnamed = len(spots) - len(places)
        for name, spot in spots.items():
            group = svg.add_pin(layer, spot, data_station=name)
            svg.add(group, "title", tips[name])
            if box := places.get(name):
                if _needs_leader(spot, box):
                    svg.add_line(group, spot, box.nearest(spot), stroke=MUTED, stroke_width=0.7)
                if name in self._backed or self.backs_every_name:
                    add_box(group, box, fill="#fff", fill_opacity=0.8, rx=2)
                add_label(group, self._names[name], box, _NAME_SIZE)
            add_station_mark(group, spot, colours.get(name, INK))

    def _join_to_nodes(self, spots: Mapping[str, Point], colours: Mapping[str, str]) -> None:
        nodes = {name: self.spot(self.frame.nodes[node]) for name, node in self.frame.node_of.items()}
        joins = {name: [node, spots[name]] for name, node in nodes.items() if node != spots[name]}
        layer = svg.add(self.picture, "g", stroke_width=1.4)
        for name, (node, spot) in joins.items():
            svg.add_line(layer, node, spot, stroke=colours.get(name, MUTED), data_join=name)
        self.space.trace(joins.values())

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
            # A sheet that cannot grow leaves a name out, rather than put it where it might mislead.
            if not box and self._paper.grows:
                box = self.space.place(boxes, patience=8)
            if box:
                places[name] = box
                if self.space.covers_line(box, BACKDROP):
                    self._backed.add(name)
                if _needs_leader(spot, box):
                    self.space.take_leader(spot, box)
        return places

    def _is_plainly_for(self, spot: Point, rivals: list[Point], box: Box) -> bool:
        """Whether a name there would not be taken for another station's."""
        if not self.space.is_free(box):
            return False
        if _needs_leader(spot, box):
            return self.space.is_in_sight(spot, box)
        reach = dist(spot, box.nearest(spot))
        return all(dist(rival, box.nearest(rival)) > reach + 2 for rival in rivals)

    def finish(self, subtitle: str, alarms: Sequence[str], key: Key) -> Drawing:
        root = svg.document(f"{self._title}. {subtitle}")
        svg.add(root, "rect", width="100%", height="100%", fill="#fff")
        top = self._add_heading(root, subtitle, alarms) if self._paper.has_heading else 0
        self.picture.set("transform", f"translate(0 {svg.number(top)})")
        root.append(self.picture)
        bottom = top + self.height
        footer = svg.add(
            root, "g", transform=f"translate(0 {bottom:.2f}) scale({self.zoom:.4f})", font_size=12
        )
        markup = svg.markup(root, self.width, bottom + self._add_key(footer, key) * self.zoom)
        return Drawing(markup, self._unnamed, self.width, self.height, self.line([*self.frame.at.values()]))

    def _add_heading(self, root: Element, subtitle: str, alarms: Sequence[str]) -> float:
        """Returns its height."""
        if self._unnamed:
            subtitle += (
                f" No room for {counted(self._unnamed, 'station name')}: point at a station to see it."
            )
        heading = svg.add(root, "g", transform=f"scale({self.zoom:.4f})", font_size=13)
        title = shortened(self._title, int(len(self._title) * 800 / svg.text_width(self._title, 20)))
        svg.add(heading, "text", title, x=_EDGE, y=36, font_size=20, font_weight="bold")
        y, room = 40, 0.97 * (self._paper.width - 2 * _EDGE)
        for text, colour in (subtitle, MUTED), *((alarm, ALARM) for alarm in alarms):
            for line in wrap(text, int(len(text) * room / svg.text_width(text, 13))):
                svg.add(heading, "text", line, x=_EDGE, y=(y := y + 18), fill=colour)
        return (y + 10) * self.zoom

    def _add_key(self, footer: Element, key: Key) -> float:
        """Fills rows to the left of the scale bar, and returns their height."""
        right = self._paper.width - _EDGE
        svg.add_line(footer, (_EDGE, 0), (right, 0), stroke=RULE)
        metres = round_step(110 * self.zoom / self.scale)
        left, length = right - metres * self.scale / self.zoom, f"{metres:,.10g} m"
        bar = svg.add(footer, "g", data_scale=f"{metres:.10g}")
        ticks = svg.points([(left, 16), (left, 24), (right, 24), (right, 16)])
        svg.add(bar, "polyline", points=ticks, fill="none", stroke=INK, stroke_width=1.5)
        svg.add(bar, "text", length, x=left - 8, y=25, text_anchor="end")

        x, y, end = float(_EDGE), 21, left - svg.text_width(length, 12) - 24
        for symbol, text in key:
            width = 34 + svg.text_width(text, 12)
            if x + width > end and x > _EDGE:
                x, y = _EDGE, y + _KEY_ROW
            entry = svg.add(footer, "g", data_key="")
            symbol(entry, (x + 14, y))
            svg.add(entry, "text", text, x=x + 34, y=y + 4, fill=MUTED)
            x += width + 18
        return y + 21


def _needs_leader(spot: Point, box: Box) -> bool:
    return dist(spot, box.nearest(spot)) > _LEADER_BEYOND
