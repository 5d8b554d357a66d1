"""Finds free places for labels, on a coarse map of what has been drawn."""

from collections.abc import Iterable, Iterator
from math import ceil, dist
from typing import NamedTuple

import numpy as np

from tandem_solver.exports.drawing.staircase import Point, between

_CELL = 2
_OWN_MARK = 14  # reach of the marks at a leader's start
# Around a point, best first: corners before sides, since tracks leave a station along the axes.
_SIDES = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0))


class Box(NamedTuple):
    """A rectangle by its centre."""

    x: float
    y: float
    width: float
    height: float

    def nearest(self, point: Point) -> Point:
        return (
            min(max(point[0], self.x - self.width / 2), self.x + self.width / 2),
            min(max(point[1], self.y - self.height / 2), self.y + self.height / 2),
        )


class Space:
    """A label never covers a mark or another label, and covers a line only for want of a better place."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._taken = np.zeros((ceil(width / _CELL) + 1, ceil(height / _CELL) + 1), dtype=bool)
        self._lines = np.zeros_like(self._taken)

    def take(self, box: Box) -> None:
        self._taken[_cells(box)] = True

    def trace(self, p: Point, q: Point) -> None:
        cells = (np.linspace(p, q, int(dist(p, q) / _CELL) + 2) / _CELL).astype(int)
        cells = np.clip(cells, 0, np.subtract(self._lines.shape, 1))
        self._lines[cells[:, 0], cells[:, 1]] = True

    def is_free(self, box: Box) -> bool:
        inside = box.width / 2 <= box.x <= self._width - box.width / 2
        inside = inside and box.height / 2 <= box.y <= self._height - box.height / 2
        return inside and not self._taken[_cells(box)].any()

    def covers_line(self, box: Box) -> bool:
        return bool(self._lines[_cells(box)].any())

    def is_in_sight(self, spot: Point, box: Box) -> bool:
        """Whether a leader from the spot to the box runs through no mark or label, once clear of the spot."""
        end = box.nearest(spot)
        length = dist(spot, end)
        way = (between(spot, end, step / length) for step in range(_OWN_MARK, int(length), _CELL))
        return all(self.is_free(Box(x, y, 0.1, 0.1)) for x, y in way)

    def place(self, candidates: Iterable[Box], patience: int) -> Box | None:
        """Take the first free box that covers no line, looking so many boxes past the first free one."""
        best, least = None, 0
        for box in candidates:
            if best and (patience := patience - 1) < 0:
                break
            if self.is_free(box):
                covered = int(np.count_nonzero(self._lines[_cells(box)]))
                if not best or covered < least:
                    best, least = box, covered
                if not covered:
                    break
        if best:
            self.take(best)
        return best


def boxes_around(point: Point, width: float, height: float, gaps: Iterable[float]) -> Iterator[Box]:
    """Boxes on every side of a point, at each distance in turn."""
    for gap in gaps:
        for dx, dy in _SIDES:
            reach = gap if dx and dy else gap + 2
            x, y = point[0] + dx * (reach + width / 2), point[1] + dy * (reach + height / 2)
            yield Box(x, y, width, height)


def _cells(box: Box) -> tuple[slice, slice]:
    x, y, width, height = box
    return (
        slice(max(int((x - width / 2) / _CELL), 0), ceil((x + width / 2) / _CELL)),
        slice(max(int((y - height / 2) / _CELL), 0), ceil((y + height / 2) / _CELL)),
    )
