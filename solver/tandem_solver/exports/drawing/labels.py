"""Finds free places for labels, on a coarse map of what has been drawn."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import ceil, dist
from typing import NamedTuple

import numpy as np

from tandem_solver.exports.geometry import Line, Point, between

# How much it harms to cover a line of each kind.
BACKDROP, AISLE, TRACK = 1, 2, 6

_CELL = 2
_SEGMENTS_AT_ONCE = 2000
_MOST_ON_TRACKS = 4  # cells of a leader that only crosses tracks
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
    """A label never covers a mark or another label, and covers a line only if no place is free."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._taken = np.zeros((ceil(width / _CELL) + 1, ceil(height / _CELL) + 1), dtype=bool)
        self._lines = np.zeros_like(self._taken, dtype=np.uint8)

    def take(self, box: Box) -> None:
        self._taken[_cells(box)] = True

    def trace(self, lines: Iterable[Line], harm: int = TRACK) -> None:
        """Marks the cells that these lines run through. They must lie on the sheet, or near it."""
        segments = np.array([ends for line in lines for ends in pairwise(line)]).reshape(-1, 2, 2) / _CELL
        for first in range(0, len(segments), _SEGMENTS_AT_ONCE):
            starts, ends = segments[first : first + _SEGMENTS_AT_ONCE].transpose(1, 0, 2)
            counts = np.hypot(*(ends - starts).T).astype(int) + 2
            row = np.repeat(np.arange(len(counts)), counts)
            share = (np.arange(len(row)) - (np.cumsum(counts) - counts)[row]) / (counts[row] - 1)
            cells = (starts[row] + share[:, None] * (ends - starts)[row]).astype(int)
            x, y = np.clip(cells, 0, np.subtract(self._lines.shape, 1)).T
            self._lines[x, y] = np.maximum(self._lines[x, y], harm)

    def is_free(self, box: Box) -> bool:
        inside = box.width / 2 <= box.x <= self._width - box.width / 2
        inside = inside and box.height / 2 <= box.y <= self._height - box.height / 2
        return inside and not self._taken[_cells(box)].any()

    def covers_line(self, box: Box, harm: int = AISLE) -> bool:
        """Whether a line of at least this harm runs through the box."""
        return bool((self._lines[_cells(box)] >= harm).any())

    def is_in_sight(self, spot: Point, box: Box) -> bool:
        """Whether a leader to the box runs through no mark or label and along no track, once off the spot."""
        on_tracks = 0
        for x, y in _along_leader(spot, box):
            step = Box(x, y, 0.1, 0.1)
            on_tracks += self.covers_line(step, TRACK)
            if on_tracks > _MOST_ON_TRACKS or not self.is_free(step):
                return False
        return True

    def take_leader(self, spot: Point, box: Box) -> None:
        """Keeps labels and other leaders off the leader from the spot to the box."""
        self.trace([[spot, box.nearest(spot)]])
        for x, y in _along_leader(spot, box):
            self.take(Box(x, y, _CELL, _CELL))

    def place(self, candidates: Iterable[Box], patience: int) -> Box | None:
        """Takes the free box that covers least, among the first free one and `patience` boxes after it."""
        best, least = None, 0
        for box in candidates:
            if best and (patience := patience - 1) < 0:
                break
            if self.is_free(box):
                covered = int(self._lines[_cells(box)].sum())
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


def _along_leader(spot: Point, box: Box) -> Iterator[Point]:
    end = box.nearest(spot)
    length = dist(spot, end)
    return (between(spot, end, step / length) for step in range(_OWN_MARK, int(length), _CELL))


def _cells(box: Box) -> tuple[slice, slice]:
    x, y, width, height = box
    return (
        slice(max(int((x - width / 2) / _CELL), 0), ceil((x + width / 2) / _CELL)),
        slice(max(int((y - height / 2) / _CELL), 0), ceil((y + height / 2) / _CELL)),
    )
