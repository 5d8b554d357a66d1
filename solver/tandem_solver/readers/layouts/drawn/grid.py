"""Right-angled aisles, painted on the lines that a set of x and y values span."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.schema.aisles.graph import Point

Spot = tuple[int, int]  # where two lines meet: the numbers of an x and of a y
Rectangle = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y

_JUNCTION_METRES = 3.0  # a new junction is avoided like this much new aisle
_CROWDING = 4.0  # an aisle right beside another is avoided like this many times its length


class Run(NamedTuple):
    """A straight stretch along an axis (0 for x) on one line, between two lines across it."""

    axis: int
    line: int
    low: int
    high: int

    def spot(self, place: int) -> Spot:
        return (self.line, place) if self.axis else (place, self.line)


class Grid:
    """Its tables are indexed [axis][line, place]. A place is a line across, or the step to the next one."""

    def __init__(self, points: Collection[Point], rectangles: Collection[Rectangle], spacing: float) -> None:
        corners = [corner for rectangle in rectangles for corner in (rectangle[:2], rectangle[2:])]
        self.values = [np.unique([point[axis] for point in (*points, *corners)]) for axis in (0, 1)]
        self.spacing = spacing  # between aisles that run side by side, where there is a choice
        shape = len(self.values[1]), len(self.values[0])
        self._aisle = [np.zeros(shape, bool), np.zeros(shape[::-1], bool)]
        self._blocked = [np.zeros(shape, bool), np.zeros(shape[::-1], bool)]
        self._met = [np.zeros(shape, bool), np.zeros(shape[::-1], bool)]  # touched by an aisle across
        nodes = np.zeros(shape, bool)
        self._nodes = [nodes, nodes.T]
        self.node_count = 0  # at most: some turn out to be neither a corner nor a junction
        for rectangle in rectangles:
            (left, bottom), (right, top) = self.spot(rectangle[:2]), self.spot(rectangle[2:])
            self._blocked[0][bottom + 1 : top, left:right] = True
            self._blocked[1][left + 1 : right, bottom:top] = True

    def spot(self, point: Point) -> Spot:
        return int(self.values[0].searchsorted(point[0])), int(self.values[1].searchsorted(point[1]))

    def point(self, spot: Spot) -> Point:
        return float(self.values[0][spot[0]]), float(self.values[1][spot[1]])

    def metres(self, run: Run) -> float:
        return float(self.values[run.axis][run.high] - self.values[run.axis][run.low])

    def mark(self, spot: Spot) -> None:
        self.node_count += not self._nodes[1][spot]
        self._nodes[1][spot] = True

    def is_on_aisle(self, spot: Spot) -> bool:
        return any(self._met[axis][spot[1 - axis]][spot[axis]] for axis in (0, 1))

    def most_new_nodes(self, run: Run) -> int:
        axis, line, low, high = run
        return 2 + int((self._met[axis][line] & ~self._nodes[axis][line])[low:high].sum())

    def paint(self, run: Run) -> None:
        axis, line, low, high = run
        if low < high:
            self._aisle[axis][line, low:high] = True
            self._met[1 - axis][low : high + 1, line] = True
            nodes = self._nodes[axis][line, low : high + 1]
            new = self._met[axis][line][low : high + 1] & ~nodes
            self.node_count += int(new.sum())
            nodes |= new
            self.mark(run.spot(low))
            self.mark(run.spot(high))

    def paint_border(self, low: Spot, high: Spot) -> None:
        """Around a rectangle, but for the parts that lie inside another."""
        for axis in (0, 1):
            for line in (low[1 - axis], high[1 - axis]):
                free = ~self._blocked[axis][line, low[axis] : high[axis]]
                changes = low[axis] + np.flatnonzero(np.diff(free, prepend=False, append=False))
                for start, end in changes.reshape(-1, 2).tolist():
                    self.paint(Run(axis, line, start, end))

    def ray(self, spot: Spot, axis: int, forwards: bool) -> tuple[Run, bool]:
        """The stretch from a spot to the next aisle or to the grid's rim, and whether it meets an aisle.

        It is empty where an aisle leads that way already, or a rectangle is in the way.
        """
        line, place = spot[1 - axis], spot[axis]
        taken = self._aisle[axis][line] | self._blocked[axis][line]
        met = self._met[axis][line]
        if forwards:
            stops = taken[place:] | np.append(False, met[place + 1 :])
            end = place + int(stops.argmax()) if stops.any() else len(met) - 1
        else:
            stops = np.append(False, taken[:place]) | np.append(met[:place], False)
            end = int(np.flatnonzero(stops)[-1]) if stops.any() else 0
        meets = met[end] or self._aisle[axis][line, max(end - 1, 0) : end + 1].any()
        return Run(axis, line, min(place, end), max(place, end)), bool(meets)

    def crowded_metres(self, run: Run) -> float:
        """How much of a stretch has another aisle too near beside it."""
        steps = np.diff(self.values[run.axis][run.low : run.high + 1])
        return float(steps @ self._crowded(run))

    def shortcut(self, start: Spot, end: Spot) -> list[Run]:
        """The way of length |dx| + |dy|, and two bends at most that adds least. Empty if all are blocked."""
        best: tuple[float, list[Run]] = (np.inf, [])
        for axis in (0, 1):
            first, last = sorted((start, end), key=lambda spot: spot[axis])
            low, high, lines = first[axis], last[axis], (first[1 - axis], last[1 - axis])
            before, after = (np.append(0, self._costs(Run(axis, line, low, high))) for line in lines)
            outer = np.cumsum(before) + np.append(np.cumsum(after[:0:-1])[::-1], 0)
            # It crosses over at either end, or where an aisle already leaves one of the two lines.
            junctions = self._met[axis][lines[0]] & self._met[axis][lines[1]]
            places = low + np.flatnonzero(junctions[low : high + 1])
            for place in sorted(
                {low, high, *places[np.argsort(outer[places - low], kind="stable")[:4]].tolist()}
            ):
                across = Run(1 - axis, place, min(lines), max(lines))
                if (cost := outer[place - low] + self._costs(across).sum()) < best[0]:
                    best = cost, [Run(axis, lines[0], low, place), across, Run(axis, lines[1], place, high)]
        return best[1]

    def graph(self, kept: Iterable[Spot]) -> dict[Spot, set[Spot]]:
        """Each node's neighbours. Dead ends and nodes in mid-aisle are left out, unless they are `kept`."""
        around: defaultdict[Spot, set[Spot]] = defaultdict(set)
        spots = [(x, y) for y, x in np.argwhere(self._nodes[0]).tolist()]
        for axis, ordered in enumerate((spots, sorted(spots))):
            for here, there in pairwise(ordered):
                if self._aisle[axis][here[1 - axis], here[axis]]:
                    around[here].add(there)
                    around[there].add(here)
        graph = {spot: around[spot] for spot in spots}
        kept = set(kept)
        while spots:
            if (spot := spots.pop()) in kept or spot not in graph:
                continue
            others = graph[spot]
            in_line = len(others) == 2 and any(len({other[axis] for other in others}) == 1 for axis in (0, 1))
            if len(others) < 2 or in_line:
                for other in graph.pop(spot):
                    graph[other] = (graph[other] | others) - {spot, other}
                spots += others
        return graph

    def _crowded(self, run: Run) -> NDArray[np.bool_]:
        across = self.values[1 - run.axis]
        first = across.searchsorted(across[run.line] - self.spacing, "right")
        last = across.searchsorted(across[run.line] + self.spacing)
        return np.asarray(self._aisle[run.axis][first:last, run.low : run.high].any(0))

    def _costs(self, run: Run) -> NDArray[np.float64]:
        """What each step of a stretch would add."""
        axis, line, low, high = run
        costs = np.diff(self.values[axis][low : high + 1]) * (1 + _CROWDING * self._crowded(run))
        costs += _JUNCTION_METRES * self._met[axis][line][low:high]
        costs[self._aisle[axis][line, low:high]] = 0
        costs[self._blocked[axis][line, low:high]] = np.inf
        return np.asarray(costs)
