"""A right-angled way along a straight line that keeps clear of what lies around it.

Every step heads towards the line's end, so the way is just |dx| + |dy| long however many steps it takes.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from tandem_solver.exports.geometry import Point, Segment, between

# Where the straight line is already tight against something, the way keeps this share of that gap.
_KEPT_SHARE = 0.6
# A track that meets the line at an end is shortened by this share, so that only a real overlap touches.
_TRIM = 1e-3


class Room:
    """The floor around a line, and how near its steps may come to each obstacle on it."""

    def __init__(
        self, line: Sequence[Point], obstacles: Sequence[Segment], margin: float, eps: float
    ) -> None:
        ends = line[0], line[-1]
        shapes = np.array([], dtype=object)
        if obstacles:
            shapes = np.asarray(shapely.linestrings([_trimmed(segment, ends) for segment in obstacles]))
        gaps = shapely.distance(shapely.LineString(line), shapes)
        joined = np.array([a in ends or b in ends for a, b in obstacles], dtype=bool)
        least = np.where(joined, gaps * _TRIM, np.minimum(margin, gaps * _KEPT_SHARE))
        # What the line itself runs into, as in a design with an overlap, no step can avoid.
        avoidable = gaps > eps / 4
        self._obstacles, self._least = shapes[avoidable], least[avoidable]
        self._tree = shapely.STRtree(self._obstacles)

    def holds(self, areas: Sequence[Sequence[Point]]) -> NDArray[np.bool_]:
        """For each convex area, whether it keeps its distance from every obstacle."""
        shapes = np.asarray(shapely.polygons(areas))
        area, obstacle = self._tree.query(shapes, "dwithin", self._least.max(initial=0))
        crowded = shapely.distance(shapes[area], self._obstacles[obstacle]) < self._least[obstacle]
        return ~np.isin(np.arange(len(shapes)), area[crowded])


def staircase(line: Sequence[Point], room: Room, outside_left: bool, halvings: int) -> list[Point] | None:
    """The way's points from end to end, or None if it needs more than so many halvings of the line.

    A stretch takes one corner, outside its loop by choice. Where neither corner has room it is halved.
    """
    steps: list[tuple[Point, Point, Point]] = []
    stretches = list(pairwise(line))
    for _ in range(halvings + 1):
        for left in outside_left, not outside_left:
            tried = [(p, corner(p, q, left), q) for p, q in stretches]
            fits = room.holds(tried)
            steps += [step for step, fit in zip(tried, fits, strict=True) if fit]
            stretches = [stretch for stretch, fit in zip(stretches, fits, strict=True) if not fit]
            if not stretches:
                steps.sort(key=lambda step: abs(step[0][0] - line[0][0]) + abs(step[0][1] - line[0][1]))
                return _straightened([line[0], *(point for step in steps for point in step[1:])], room)
        stretches = [half for p, q in stretches for half in pairwise((p, between(p, q, 0.5), q))]
    return None


def corner(p: Point, q: Point, left: bool) -> Point:
    """The corner of the way from p to q that lies to the left, or the right, of the straight line."""
    rising = (q[0] > p[0]) == (q[1] > p[1])
    return (p[0], q[1]) if rising == left else (q[0], p[1])


def _straightened(way: list[Point], room: Room) -> list[Point]:
    """The way with fewer corners: one folded over to the opposite side merges the steps beside it."""
    way = _corners_only(way)
    while len(way) > 3:
        folds = [
            (a, b, c, (a[0], c[1]) if b[0] != a[0] else (c[0], a[1]))
            for a, b, c in zip(way, way[1:], way[2:], strict=False)
        ]
        folded, last = list(way), -3
        for index in np.flatnonzero(room.holds(folds)).tolist():
            if index >= last + 3:
                folded[index + 1], last = folds[index][3], index
        if last < 0:
            break
        way = _corners_only(folded)
    return way


def _corners_only(way: list[Point]) -> list[Point]:
    kept = way[:1]
    for point in way[1:]:
        if len(kept) > 1 and (kept[-2][0] == point[0] or kept[-2][1] == point[1]):
            kept.pop()
        if point != kept[-1]:
            kept.append(point)
    return kept


def _trimmed(segment: Segment, ends: Segment) -> Segment:
    a, b = segment
    return between(a, b, _TRIM) if a in ends else a, between(b, a, _TRIM) if b in ends else b
