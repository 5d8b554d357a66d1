"""Aisles cut into straight pieces between numbered points."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tandem_solver.driving.runs import NO_HEADING
from tandem_solver.schema.aisles.graph import Way, length_of

_PIECE = np.dtype(
    [
        *((name, np.int64) for name in ("start", "end", "lane")),
        *((name, np.float64) for name in ("metres", "limit", "heading")),
        ("one_way", np.bool_),
    ]
)
_SLIVER = 1e-9  # of an edge. A stand that rounding puts just past a corner is at the corner


class Lane(NamedTuple):
    """The first `share` of an edge, from point `start` to point `end`."""

    start: int
    end: int
    way: Way
    backward: bool = False  # whether it starts at the edge's target
    share: float = 1.0
    one_way: bool = False


@dataclass(frozen=True)
class Track:
    """Points below the first `count` are the caller's. The bends within lanes are numbered after them."""

    count: int
    pieces: NDArray[Any]

    @classmethod
    def of(cls, count: int, lanes: Iterable[Lane]) -> Self:
        rows = []
        for number, lane in enumerate(lanes):
            pieces, limit = list(straight_pieces(lane)), lane.way.edge.speed or math.inf
            points = [lane.start, *range(count, count + len(pieces) - 1), lane.end]
            count += len(pieces) - 1
            for (start, end), (metres, heading) in zip(pairwise(points), pieces, strict=True):
                rows.append((start, end, number, metres, limit, heading, lane.one_way))
        return cls(count, np.array(rows, _PIECE))

    def only(self, lanes: NDArray[np.bool_]) -> Self:
        return type(self)(self.count, self.pieces[lanes[self.pieces["lane"]]])

    def extended(self, added: int, lanes: Iterable[Lane]) -> Self:
        """With further lanes, which may also join `added` new points, numbered from `count` on."""
        more = self.of(self.count + added, lanes)
        return type(self)(more.count, np.concatenate([self.pieces, more.pieces]))


def straight_pieces(lane: Lane) -> Iterator[tuple[float, float]]:
    """The metres and heading of each. A stated length is spread evenly over the edge."""
    way = lane.way
    line = [point for point, _ in groupby(way.line[::-1] if lane.backward else way.line)]
    if len(line) == 1:
        yield lane.share * way.length, NO_HEADING
        return
    left, drawn = lane.share * way.length, length_of(line)
    for p, q in pairwise(line):
        metres = min(way.length * math.dist(p, q) / drawn, left)
        yield metres, math.atan2(q[1] - p[1], q[0] - p[0])
        left -= metres
        if left <= _SLIVER * way.length:
            return
