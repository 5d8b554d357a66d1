"""Picks the aisles to search on, where a floor has far more forks than its stations can use.

It keeps the straight lines through the stations. On a grid that is Hanan's grid, which holds a quickest way
between any two of them. Then it adds ways wherever those lines make a detour.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from tandem_solver.floors.aisles.graph import AisleGraph, weighted
from tandem_solver.kernels.arrays import Flags, Floats, Ints

Neighbours = dict[int, set[int]]

# Halls with real aisles have two or three forks a station, and are searched as they are.
FORKS_A_STATION, SPARE_FORKS = 6, 60
# Lines keep these shares of the way to a station's neighbours apart: the first that leaves few enough forks.
SPACINGS = (0.0, 0.15, 0.3, 0.5, 0.8)
NEIGHBOURS = 4
NEXT_LINE = 1.05  # steps of a line, on top of its spacing
STRAIGHT = math.cos(math.radians(25))  # a line goes on through a fork that bends it less
DETOUR = 1.1  # of the quickest way between two stations
KEPT_DISCOUNT = 0.95  # so that a new way follows the kept ones where it can


def searched_aisles(graph: AisleGraph, least_spacing: float, *, whole: bool = False) -> Neighbours:
    """The neighbours of each node that is searched. Lines keep `least_spacing` metres apart if they can."""
    around = _among(graph, np.ones(graph.size, bool))
    most = FORKS_A_STATION * np.unique(graph.node_of).size + SPARE_FORKS
    if whole or _forks(around) <= most:
        return around
    thinner = _Thinner(graph, around)
    tried = []
    for share in SPACINGS:
        tried.append(_among(graph, thinner.kept(np.maximum(share * thinner.neighbourhoods, least_spacing))))
        if _forks(tried[-1]) <= most:
            break
    return min(tried, key=_forks)


def _forks(around: Neighbours) -> int:
    return sum(len(others) > 2 for others in around.values())


def _among(graph: AisleGraph, kept: Flags) -> Neighbours:
    """Each kept node's neighbours, once the branches that lead to no station are cut off."""
    around: Neighbours = {node: set() for node in np.flatnonzero(kept).tolist()}
    for one, other in graph.ends[kept[graph.ends].all(axis=1)].tolist():
        around[one].add(other)
        around[other].add(one)
    served, leaves = set(graph.node_of.tolist()), list(around)
    while leaves:
        node = leaves.pop()
        if node in around and node not in served and len(around[node]) < 2:
            for other in around.pop(node):
                around[other].remove(node)
                leaves.append(other)
    return around


class _Thinner:
    """Spacings and neighbourhoods are in metres, and the other distances in hours."""

    def __init__(self, graph: AisleGraph, around: Neighbours) -> None:
        self.graph, self.around, self.served = graph, around, np.unique(graph.node_of)
        self.spots: list[complex] = (graph.points @ (1, 1j)).tolist()
        whole, self.metres_an_hour = self._timed(graph.hours), graph.timing.empty.speed * graph.timing.hour
        self.between = np.array([dijkstra(whole, True, node)[self.served] for node in self.served])
        nearest = np.sort(np.where(np.isfinite(self.between), self.between, np.nan))[:, : NEIGHBOURS + 1]
        self.neighbourhoods: Floats = np.nansum(nearest, axis=1) / NEIGHBOURS * self.metres_an_hour
        # Of equally quick ways over a grid, the one along its outermost lines wins, and not a staircase.
        middles = graph.points[graph.ends].mean(axis=1) - graph.points.min(axis=0) + 1
        self.hours = graph.hours * (1 + 1e-4 * middles.prod(axis=1) / middles.prod(axis=1).max())

    def _timed(self, hours: Floats) -> csr_array:
        ends, hours = self.graph.ends[np.isfinite(hours)], hours[np.isfinite(hours)]
        return weighted(self.graph.size, np.concatenate([ends, ends[:, ::-1]]), np.tile(hours, 2))

    def kept(self, spacings: Floats) -> Flags:
        """By node. `spacings` are by served node."""
        kept, laid = np.zeros(self.graph.size, bool), np.zeros((0, 4))
        for node, spacing in zip(self.served.tolist(), spacings.tolist(), strict=True):
            others = sorted(self.around[node])
            starts = [[node]] if len(others) > 2 else [self._to_fork(node, one) for one in others]
            kept[[node, *(one for way in starts for one in way)]] = True
            # Its own lines go first. In a corner, those of the next forks would lie right beside them.
            for start in dict.fromkeys([node, *(way[-1] for way in starts)] if others else []):
                lines = [self._line(start, one, laid, spacing) for one in sorted(self.around[start])]
                laid = np.concatenate([laid, *(marks for _, marks in lines)])
                kept[np.concatenate([nodes for nodes, _ in lines])] = True
        for row, spacing in enumerate(spacings.tolist()):
            self._cut_detours(row, spacing / self.metres_an_hour, kept)
        return kept

    def _to_fork(self, start: int, step: int) -> list[int]:
        way = [start, step]
        while len(self.around[way[-1]]) == 2 and way[-1] != start:
            way.append(min(self.around[way[-1]] - {way[-2]}))
        return way

    def _straight_on(self, before: int, here: int) -> Iterator[tuple[int, int]]:
        seen = {before}
        while here not in seen:
            yield before, here
            seen.add(here)
            onward, heading = sorted(self.around[here] - {before}), self.spots[here] - self.spots[before]
            turns = [(self.spots[node] - self.spots[here]) * heading.conjugate() for node in onward]
            cosines = [turn.real / (abs(turn) or 1) for turn in turns]
            if not onward or (len(onward) > 1 and max(cosines) < STRAIGHT):
                return
            before, here = here, onward[cosines.index(max(cosines))]

    def _line(self, start: int, step: int, laid: Floats, spacing: float) -> tuple[Ints, Floats]:
        """A line's nodes and marks. It may cross the `laid` marks, but ends where it would run beside them.

        A mark is a position and a direction, whose angle is doubled so that opposite ones are equal.
        """
        before, nodes = np.array(list(self._straight_on(start, step))).T
        steps = (self.graph.points[nodes] - self.graph.points[before]) @ (1, 1j)
        nodes, steps = np.append(start, nodes), np.append(steps[0], steps)
        angles = 2 * np.angle(steps)
        marks = np.column_stack([self.graph.points[nodes], np.cos(angles), np.sin(angles)])
        # Lines on neighbouring nodes would be joined by an edge at every step.
        spacing = spacing + NEXT_LINE * float(np.median(np.abs(steps)))
        low, high = marks[:, :2].min(axis=0) - spacing, marks[:, :2].max(axis=0) + spacing
        near, scale = (
            laid[((low <= laid[:, :2]) & (laid[:, :2] <= high)).all(axis=1)],
            (1, 1, spacing, spacing),
        )
        away = KDTree(near * scale).query(marks * scale)[0]
        beside = (away > spacing * 1e-3) & (away < spacing)
        count = int(np.append(beside, True).argmax())
        return nodes[:count], marks[:count]

    def _cut_detours(self, row: int, spacing: float, kept: Flags) -> None:
        """Adds ways from one station to those that the kept aisles reach too slowly, the nearest first."""
        source, quickest = self.served[row], self.between[row]
        for _ in self.served:
            inside = kept[self.graph.ends].all(axis=1)
            now = dijkstra(self._timed(np.where(inside, self.graph.hours, np.inf)), True, source)[self.served]
            if not (slow := np.flatnonzero(now > DETOUR * quickest + 2 * spacing)).size:
                return
            ways = self._timed(np.where(inside, KEPT_DISCOUNT, 1.0) * self.hours)
            before, node = dijkstra(ways, True, source, True)[1], self.served[slow[quickest[slow].argmin()]]
            while node >= 0:
                kept[node], node = True, before[node]
