"""Points and lines, on the floor or in a picture."""

from itertools import pairwise
from math import dist

from tandem_solver.schema.aisles.graph import length_of

Point = tuple[float, float]
Segment = tuple[Point, Point]
Line = list[Point]


def between(p: Point, q: Point, share: float) -> Point:
    return p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])


def cut(line: Line, share: float) -> tuple[Line, Line]:
    """The line up to this share of its length, and from there on."""
    left = share * length_of(line)
    for index, (p, q) in enumerate(pairwise(line), 1):
        step = dist(p, q)
        if left < step:
            point = between(p, q, left / step)
            return [*line[: index if left else max(index - 1, 1)], point], [point, *line[index:]]
        left -= step
    return line, [line[-1], line[-1]]
