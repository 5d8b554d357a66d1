"""Where drawn aisles serve each station: at its position, or on the border of a rectangle around it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from tandem_solver.readers.layouts.drawn.grid import Rectangle
from tandem_solver.schema.aisles.graph import Point

_SAME_BORDER = 0.02  # metres; tables round, so that neighbours overlap or part by a little


def aligned(rectangles: Mapping[str, Rectangle]) -> dict[str, Rectangle]:
    """The rectangles that have an area, with sides that nearly coincide moved onto one line."""
    moved: list[dict[float, float]] = [{}, {}]
    for axis in (0, 1):
        line = -np.inf
        for value in sorted({value for one in rectangles.values() for value in one[axis::2]}):
            line = line if value - line <= _SAME_BORDER else round(value, 6)
            moved[axis][value] = line
    sides = {
        name: (moved[0][left], moved[1][bottom], moved[0][right], moved[1][top])
        for name, (left, bottom, right, top) in sorted(rectangles.items())
    }
    return {name: one for name, one in sides.items() if one[0] < one[2] and one[1] < one[3]}


def choose_ports(points: list[Point], rectangles: list[Rectangle], loads: NDArray[np.float64]) -> list[Point]:
    """A rectangle's middle is served from the side that faces its flows, any other point from the nearest.

    `loads` is between each two of the points, both ways together.
    """
    ports = np.round(np.array(points, float), 6)
    boxes = np.array(rectangles, float).reshape(-1, 4)
    choices = {k: sides for k, point in enumerate(points) if len(sides := _sides(point, boxes))}
    for _ in range(2):  # the second time, against the sides that the others chose
        for k, sides in choices.items():
            gaps = np.abs(sides[:, None] - ports).sum(2)
            gaps[:, k] = np.inf
            shared = gaps.min(1) < 1.0  # two stations at one node could never be in different loops
            gaps[:, k] = 0
            ports[k] = sides[np.lexsort((gaps @ loads[k], shared))[0]]
    return [(x + 0.0, y + 0.0) for x, y in ports.tolist()]


def _sides(point: Point, boxes: NDArray[np.float64]) -> NDArray[np.float64]:
    """The points of borders from which a point may be served. None if it is in no rectangle."""
    x, y = round(point[0], 6), round(point[1], 6)
    holders = boxes[_holds(boxes, x, y, -_SAME_BORDER)]
    sides = [
        (float(np.clip(side[0], left, right)), float(np.clip(side[1], bottom, top)))
        for left, bottom, right, top in holders[:8].tolist()
        for side in ((x, bottom), (x, top), (left, y), (right, y))
    ]
    free = np.array([side for side in sides if not _holds(boxes, *side, 0).any()] or sides).reshape(-1, 2)
    if not len(free) or np.abs((holders[:, :2] + holders[:, 2:]) / 2 - point).max(1).min() <= _SAME_BORDER:
        return free
    return free[[np.abs(free - point).sum(1).argmin()]]


def _holds(boxes: NDArray[np.float64], x: float, y: float, depth: float) -> NDArray[np.bool_]:
    left, bottom, right, top = boxes.T
    return np.asarray((left < x - depth) & (right > x + depth) & (bottom < y - depth) & (top > y + depth))
