"""Each loop's id and workload on the drawing: inside the loop if they fit, else beside it on a leader."""

from collections.abc import Iterator
from math import dist

import numpy as np
import shapely

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas
from tandem_solver.exports.drawing.colours import ALARM, INK
from tandem_solver.exports.drawing.labels import Box, boxes_around
from tandem_solver.exports.drawing.marks import add_box
from tandem_solver.exports.floors.track import Track
from tandem_solver.exports.formatting import shortened
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.exports.plan import Plan
from tandem_solver.wording import percent

_GAPS = (8, 14, 24, 38, 56, 80)
_ANCHORS = 16


class Badges:
    """Takes its room inside the loops before the stations are named. `finish` makes do with what is left."""

    def __init__(self, canvas: Canvas, plan: Plan, tracks: dict[str, Track]) -> None:
        self._canvas, self._plan, self._tracks = canvas, plan, tracks
        self._font_size = 12.5 * min(canvas.zoom**0.3, 1.3)
        areas = {loop: enclosed(track.lines[0] if track.is_ring else []) for loop, track in tracks.items()}
        self._areas = shapely.STRtree(list(areas.values()))
        self._inside = {loop: self._place_inside(loop, area) for loop, area in areas.items()}

    def finish(self) -> None:
        for loop, box in self._inside.items():
            anchor, place = ((box.x, box.y), box) if box else self._place_beside(loop)
            self._add(loop, anchor, place)

    def _is_over(self, loop: str) -> bool:
        return self._plan.workloads.get(loop, 0) > self._plan.limit

    def _words(self, loop: str) -> tuple[str, str]:
        if loop not in self._plan.workloads:
            return shortened(loop, 16), ""
        figure = percent(self._plan.workloads[loop], self._plan.limit, digits=0)
        return shortened(loop, 16), f" {figure} !" if self._is_over(loop) else f" {figure}"

    def _size(self, loop: str, padding: float) -> tuple[float, float]:
        width = svg.text_width("".join(self._words(loop)), self._font_size) + 1.2 * self._font_size
        return width + padding, 1.55 * self._font_size + padding

    def _place_inside(self, loop: str, area: shapely.Polygon) -> Box | None:
        space, size = self._canvas.space, self._size(loop, padding=6)
        boxes = (Box(x, y, *size) for x, y in _inner_spots(area))
        return space.place((box for box in boxes if not space.covers_line(box)), patience=0)

    def _place_beside(self, loop: str) -> tuple[Point, Box]:
        """A point of the track, and the badge's place near it."""
        space, size = self._canvas.space, self._size(loop, padding=4)
        spots = _spots_along(self._tracks[loop])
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
        space.take_leader(nearby[box], box)
        return nearby[box], box

    def _add(self, loop: str, anchor: Point, place: Box) -> None:
        (name, figure), colour = self._words(loop), self._plan.colours[loop]
        paper, ink = ("#fde3e1", ALARM) if self._is_over(loop) else ("#fff", INK)
        box = Box(place.x, place.y, *self._size(loop, padding=0))
        group = svg.add_pin(self._canvas.picture, anchor, data_workload=loop, font_size=self._font_size)
        if anchor != (box.x, box.y):
            spine = Box(box.x, box.y, box.width - box.height, 0)
            svg.add_line(group, anchor, spine.nearest(anchor), stroke=colour, stroke_width=1.2)
        add_box(group, box, rx=box.height / 2, fill=paper, stroke=colour, stroke_width=1.6)
        text = svg.add(
            group, "text", x=box.x, y=box.y + 0.35 * self._font_size, fill=ink, text_anchor="middle"
        )
        svg.add(text, "tspan", name, font_weight="bold").tail = figure


def enclosed(ring: Line) -> shapely.Polygon:
    return shapely.Polygon(ring if len(ring) > 3 else None)


def _spots_along(track: Track) -> list[Point]:
    """Points spread evenly over a track, the nearest to its middle first."""
    shape = shapely.MultiLineString(track.lines)
    if not shape.length:
        return track.spots or track.lines[0][:1]
    shares = (np.arange(2 * _ANCHORS) + 0.5) / (2 * _ANCHORS)
    points = shapely.get_coordinates(shapely.line_interpolate_point(shape, shares, normalized=True))
    middle = shape.centroid.coords[0]
    return sorted(((x, y) for x, y in points.tolist()), key=lambda spot: round(dist(spot, middle), 1))


def _inner_spots(area: shapely.Polygon) -> Iterator[Point]:
    """Points inside the area, the deepest first."""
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
