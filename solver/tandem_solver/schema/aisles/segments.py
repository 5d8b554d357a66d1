"""Straight pieces of many lines, indexed to find the nearest one and those that touch."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray

from tandem_solver.schema.aisles.graph import Point

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_MOST_PAIRS_AT_ONCE = 4_000_000


class Segments:
    """Segment `k` runs from `starts[k]` to `ends[k]`, and is step `steps[k]` of line `owners[k]`."""

    def __init__(self, lines: Sequence[Sequence[Point]]) -> None:
        sizes = np.array([len(line) for line in lines])
        points = np.fromiter(chain.from_iterable(chain.from_iterable(lines)), float).reshape(-1, 2)
        first = np.delete(np.arange(len(points)), np.cumsum(sizes) - 1)
        self.owners: Indices = np.repeat(np.arange(len(lines)), sizes - 1)
        self.steps: Indices = first - (np.cumsum(sizes) - sizes)[self.owners]
        self.starts: Floats = points[first]
        self.ends: Floats = points[first + 1]
        self.lengths: Floats = np.hypot(*(self.ends - self.starts).T)
        self._tree = shapely.STRtree(np.asarray(shapely.linestrings(np.stack([self.starts, self.ends], 1))))

    def nearest(self, points: Floats) -> tuple[Indices, Floats, Floats]:
        """For each point: the nearest segment, the nearest point of that, and how far that is."""
        found = self._tree.query_nearest(np.asarray(shapely.points(points)), all_matches=False)[1]
        feet = self.feet(found, points)
        return found, feet, np.hypot(*(feet - points).T)

    def within(self, points: Floats, metres: float) -> Iterator[tuple[int, int]]:
        """Each point with each segment that comes this near to it."""
        spots, batch = np.asarray(shapely.points(points)), max(_MOST_PAIRS_AT_ONCE // len(self.starts), 1)
        for first in range(0, len(spots), batch):
            found, segments = self._tree.query(spots[first : first + batch], "dwithin", metres)
            yield from zip((found + first).tolist(), segments.tolist(), strict=True)

    def feet(self, which: Indices, points: Floats) -> Floats:
        """The point of each of these segments that is nearest to the point given for it."""
        starts, spans = self.starts[which], self.ends[which] - self.starts[which]
        shares = ((points - starts) * spans).sum(1) / np.maximum(self.lengths[which] ** 2, 1e-300)
        feet: Floats = starts + np.clip(shares, 0, 1)[:, None] * spans
        return feet

    def tip_gaps(self, one: Indices, other: Indices) -> Floats:
        """For each pair of segments, how near an end of either comes to the other."""
        gaps = [
            np.hypot(*(self.feet(these, tips) - tips).T)
            for these, those in ((one, other), (other, one))
            for tips in (self.starts[those], self.ends[those])
        ]
        return np.asarray(np.min(gaps, axis=0))

    def neighbours(self, within: float) -> Iterator[tuple[Indices, Indices]]:
        """Pairs of segments whose bounding boxes come this near, each once.

        In batches, so that the caller can give up on a tangle in which every pair does.
        """
        low, high = np.minimum(self.starts, self.ends) - within, np.maximum(self.starts, self.ends) + within
        batch = max(_MOST_PAIRS_AT_ONCE // len(low), 1)
        boxes = np.asarray(shapely.box(*low.T, *high.T))
        held: list[Indices] = []
        count = 0
        for first in range(0, len(low), batch):
            pairs = self._tree.query(boxes[first : first + batch]) + np.array([[first], [0]])
            held.append(pairs[:, pairs[0] < pairs[1]])
            count += held[-1].shape[1]
            if count > 100_000 or first + batch >= len(low):
                one, other = np.concatenate(held, axis=1)
                yield one, other
                held, count = [], 0

    def crossings(self, one: Indices, other: Indices) -> tuple[NDArray[np.bool_], Floats]:
        """Which pairs of segments cross, and where."""
        start, span = self.starts[one], self.ends[one] - self.starts[one]
        gap, other_span = self.starts[other] - start, self.ends[other] - self.starts[other]
        turn = cross(span, other_span)
        askew = np.abs(turn) > 1e-9 * self.lengths[one] * self.lengths[other]
        turn = np.where(askew, turn, 1.0)
        share, other_share = cross(gap, other_span) / turn, cross(gap, span) / turn
        inside = (share >= 0) & (share <= 1) & (other_share >= 0) & (other_share <= 1)
        return askew & inside, start + share[:, None] * span


def cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
