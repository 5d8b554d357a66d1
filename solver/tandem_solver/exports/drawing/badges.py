"""Each loop's id and workload on the drawing: inside the loop if they fit, else beside it on a leader."""

from collections.abc import Iterator
from itertools import pairwise
from math import dist

import numpy as np
import shapely

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas, add_box
from tandem_solver.exports.drawing.colours import ALARM, INK
from tandem_solver.exports.drawing.labels import Box, boxes_around
from tandem_solver.exports.drawing.staircase import Point, between
from tandem_solver.exports.formatting import shortened
from tandem_solver.exports.plan import Plan
from tandem_solver.wording import percent

_GAPS = (6, 14, 24, 38, 56, 80)
_ANCHORS = 10


class Badges:
    """Takes its room inside the loops before the stations are named. `finish` makes do with what is left."""

    def __init__(self, canvas: Canvas, plan: Plan, tracks: dict[str, list[Point]]) -> None:
        self._sheet, self._plan, self._tracks = canvas, plan, tracks
        self._font_size = 12.5 * min(canvas.zoom**0.3, 1.3)
        self._areas = shapely.STRtree([enclosed(track) for track in tracks.values()])
        self._leaders = svg.add(canvas.picture, "g", stroke_width=1.2)
        self._inside = {loop: self._place_inside(loop) for loop in tracks}

    def finish(self) -> None:
        for loop, box in self._inside.items():
            self._add(loop, box or self._place_beside(loop))

    def _is_over(self, loop: str) -> bool:
        return self._plan.workloads[loop] > self._plan.limit

    def _words(self, loop: str) -> tuple[str, str]:
        figure = percent(self._plan.workloads[loop], self._plan.limit, digits=0)
        return shortened(loop, 16), f" {figure} !" if self._is_over(loop) else f" {figure}"

    def _size(self, loop: str, padding: float) -> tuple[float, float]:
        width = svg.text_width("".join(self._words(loop)), self._font_size) + 1.2 * self._font_size
        return width + padding, 1.55 * self._font_size + padding

    def _place_inside(self, loop: str) -> Box | None:
        space, size = self._sheet.space, self._size(loop, padding=6)
        boxes = (Box(x, y, *size) for x, y in _inner_spots(self._tracks[loop]))
        return space.place((box for box in boxes if not space.covers_line(box)), patience=0)

    def _place_beside(self, loop: str) -> Box:
        space, track, size = self._sheet.space, self._tracks[loop], self._size(loop, padding=4)
        runs = sorted(pairwise([*track, track[0]]), key=lambda run: -dist(*run))
        spots = [between(p, q, share) for p, q in runs for share in (0.5, 0.3, 0.7)]
        anchors = sorted(spots, key=lambda spot: not space.is_free(Box(spot[0], spot[1], 6, 6)))[:_ANCHORS]
        nearby = {box: spot for gap in _GAPS for spot in anchors for box in boxes_around(spot, *size, [gap])}

        def is_plain(box: Box) -> bool:
            """On open floor, with a leader that runs through nothing."""
            return (
                space.is_free(box)
                and not space.covers_line(box)
                and space.is_in_sight(nearby[box], box)
                and not len(self._areas.query(shapely.Point(box.x, box.y), "intersects"))
            )

        box = (
            space.place(filter(is_plain, nearby), 0)
            or space.place(nearby, 16 * _ANCHORS)
            or next(iter(nearby))
        )
        spine = Box(box.x, box.y, box.width - box.height, 0)
        svg.add_line(self._leaders, nearby[box], spine.nearest(nearby[box]), stroke=self._plan.colours[loop])
        space.trace(nearby[box], box.nearest(nearby[box]))
        return box

    def _add(self, loop: str, place: Box) -> None:
        name, figure = self._words(loop)
        paper, ink = ("#fde3e1", ALARM) if self._is_over(loop) else ("#fff", INK)
        box = Box(place.x, place.y, *self._size(loop, padding=0))
        group = svg.add(self._sheet.picture, "g", data_workload=loop, font_size=self._font_size)
        add_box(group, box, rx=box.height / 2, fill=paper, stroke=self._plan.colours[loop], stroke_width=1.6)
        text = svg.add(
            group, "text", x=box.x, y=box.y + 0.35 * self._font_size, fill=ink, text_anchor="middle"
        )
        svg.add(text, "tspan", name, font_weight="bold").tail = figure


def enclosed(track: list[Point]) -> shapely.Polygon:
    return shapely.Polygon(track if len(track) > 2 else None)


def _inner_spots(track: list[Point]) -> Iterator[Point]:
    """Points inside the track, the deepest first."""
    area = enclosed(track)
    if area.area < 500:
        return
    left, top, right, bottom = area.bounds
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(left, right, 21), np.linspace(top, bottom, 21)))
    inside = shapely.contains_xy(area, x, y)
    x, y = x[inside], y[inside]
    off_centre = np.hypot(x - area.centroid.x, y - area.centroid.y)
    depth = shapely.distance(area.exterior, shapely.points(x, y)) - off_centre / 20
    for index in np.argsort(-depth, kind="stable")[:80]:
        yield float(x[index]), float(y[index])
