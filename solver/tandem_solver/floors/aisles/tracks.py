"""The lines that each loop drives on, and how near those of two loops come."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.kernels.arrays import Floats, Ints

TOUCHING = 1e-7  # metres. Above the rounding of survey coordinates
# Widens the disc round a stand, so that two loops which meet there do not touch even without a clearance.
_DISC_MARGIN = 0.01


class Segments:
    """The straight pieces of all edges, as [piece, end, x or y]."""

    def __init__(self, graph: AisleGraph) -> None:
        points = np.array([point for way in graph.ways for point in way.line], float).reshape(-1, 2)
        edge_of = np.repeat(np.arange(len(graph.ways)), [len(way.line) for way in graph.ways])
        within = edge_of[1:] == edge_of[:-1]
        self.pieces, self.edge_of = _pieces_of(points)[within], edge_of[1:][within]


class Gap(NamedTuple):
    one: int
    other: int
    metres: float
    place: tuple[float, float]


class Tracks:
    """A loop's track is its nodes, its edges and the pieces up to its stands.

    A stand is given as its edge and its share of it. Each loop must be in one piece.
    """

    def __init__(
        self, graph: AisleGraph, segments: Segments, owner: Ints, stands: list[tuple[int, float]]
    ) -> None:
        owners = owner[graph.ends[segments.edge_of]]
        own = (owners[:, 0] == owners[:, 1]) & (owners[:, 0] >= 0)
        # A loop of one node has no edge, so every loop also gets a piece of no length.
        loops, nodes = np.unique(owner, return_index=True)
        dots = np.repeat(graph.points[nodes[loops >= 0], None], 2, axis=1)
        pieces, holders = [segments.pieces[own], dots], [owners[own, 0], loops[loops >= 0]]
        self.stands: list[Floats] = []
        self._shared: defaultdict[tuple[int, int], list[Floats]] = defaultdict(list)
        for edge, share in stands:
            halves, pair = _halves(graph.line(edge), share), owner[graph.ends[edge]].tolist()
            pieces += map(_pieces_of, halves)
            holders += [np.full(len(half) - 1, loop) for half, loop in zip(halves, pair, strict=True)]
            self.stands.append(halves[1][0])
            self._shared[min(pair), max(pair)].append(halves[1][0])
        holder = np.concatenate(holders)
        ordered = np.concatenate(pieces)[np.argsort(holder, kind="stable")]
        self._of_loops = np.split(ordered, np.bincount(holder).cumsum()[:-1])

    def gaps(self, clearance: float) -> list[Gap]:
        """The loops that touch or come nearer than this, other than within as much of a stand of theirs."""
        reach = max(clearance * (1 - 1e-6), TOUCHING)
        found = []
        for a, b in self._neighbours(reach):
            one = _near(self._of_loops[a], self._of_loops[b], reach)
            other = _near(self._of_loops[b], one, reach)
            for stand in self._shared.get((a, b), []):
                one, other = (_outside(own, stand, clearance + _DISC_MARGIN) for own in (one, other))
            one = _near(one, other, reach)
            if nearest := _nearest(one, _near(other, one, reach), reach):
                found.append(Gap(a, b, *nearest))
        return found

    def _neighbours(self, reach: float) -> Iterator[list[int]]:
        low = np.array([own.min(axis=(0, 1)) for own in self._of_loops])
        high = np.array([own.max(axis=(0, 1)) for own in self._of_loops])
        reaches = (low[:, None] <= high + reach).all(axis=2)
        yield from np.argwhere(np.triu(reaches & reaches.T, 1)).tolist()


def _pieces_of(line: Floats) -> Floats:
    return np.stack([line[:-1], line[1:]], axis=1)


def _halves(line: Floats, share: float) -> tuple[Floats, Floats]:
    marks = np.append(0.0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    spot = [np.interp(share * marks[-1], marks, axis) for axis in line.T]
    passed = max(int(np.searchsorted(marks, share * marks[-1])), 1)
    return np.vstack([line[:passed], spot]), np.vstack([spot, line[passed:]])


def _near(pieces: Floats, others: Floats, reach: float) -> Floats:
    """The pieces that may be within reach of the box round the others."""
    if not others.size:
        return others
    low, high = others.min(axis=(0, 1)) - reach, others.max(axis=(0, 1)) + reach
    starts, ends = pieces[:, 0], pieces[:, 1]
    apart = (np.maximum(starts, ends) < low) | (np.minimum(starts, ends) > high)
    return np.asarray(pieces[~(apart[:, 0] | apart[:, 1])])


def _outside(pieces: Floats, centre: Floats, radius: float) -> Floats:
    """What is left of the pieces without a disc."""
    starts, steps = pieces[:, 0], pieces[:, 1] - pieces[:, 0]
    squares = np.maximum((steps**2).sum(axis=1), 1e-30)
    nearest = ((centre - starts) * steps).sum(axis=1) / squares
    depth = radius**2 - ((starts - centre + nearest[:, None] * steps) ** 2).sum(axis=1)
    half = np.sqrt(np.maximum(depth, 0) / squares)
    enters, leaves = nearest - half, nearest + half
    cut = (depth > 0) & (enters < 1) & (leaves > 0)
    before, after = cut & (enters > 0), cut & (leaves < 1)
    heads, tails = pieces[before], pieces[after]
    heads[:, 1] = starts[before] + enters[before, None] * steps[before]
    tails[:, 0] = starts[after] + leaves[after, None] * steps[after]
    return np.concatenate([pieces[~cut], heads, tails])


def _nearest(one: Floats, other: Floats, reach: float) -> tuple[float, tuple[float, float]] | None:
    """The least distance between two sets of pieces, if it is within reach, and the middle of that gap."""
    if not one.size or not other.size:
        return None
    lines, tree = (
        np.asarray(shapely.linestrings(one)),
        shapely.STRtree(np.asarray(shapely.linestrings(other))),
    )
    (rows, _), gaps = tree.query_nearest(lines, max_distance=reach, return_distance=True, all_matches=False)
    if not gaps.size:
        return None
    # Lanes side by side are equally near all along. The first such place by (x, y) does not depend on how
    # they are cut into nodes, and it is a crossing or lies at the end of a piece.
    least = float(gaps.min())
    tied = least + TOUCHING
    rows = rows[gaps <= tied]
    picks, columns = tree.query(
        shapely.box(*(one[rows].min(axis=1) - tied).T, *(one[rows].max(axis=1) + tied).T)
    )
    rows = rows[picks]
    ours, theirs = lines[rows], tree.geometries[columns]
    links = np.concatenate(
        [
            shapely.shortest_line(ours, theirs),
            *(shapely.shortest_line(shapely.points(one[rows, end]), theirs) for end in (0, 1)),
            *(shapely.shortest_line(shapely.points(other[columns, end]), ours) for end in (0, 1)),
        ]
    )
    middles = shapely.get_coordinates(links[shapely.length(links) <= tied]).reshape(-1, 2, 2).mean(axis=1)
    x, y = min(middles.round(6).tolist())
    return least, (x, y)
