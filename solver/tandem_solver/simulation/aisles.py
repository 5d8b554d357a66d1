"""Tracks on aisles. Their times come from scipy's shortest paths, not from the kernels that they check."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.schema.aisles.graph import Aisles, Point, Way
from tandem_solver.schema.job.result import Loop, Network, NetworkLoop, Transfer
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.paths import Path, along, joined
from tandem_solver.simulation.tracks import LoopTrack, Stop, Track, mismatch

# A node's id, or for a stand the transfer's id in a tuple, so that the two cannot clash.
Place = str | tuple[str]


class Arc(NamedTuple):
    """A piece of aisle, driven from its line's first point to its last."""

    start: Place
    end: Place
    line: list[Point]
    seconds: float

    def both_ways(self) -> tuple["Arc", "Arc"]:
        return self, Arc(self.end, self.start, self.line[::-1], self.seconds)


class AisleFloor:
    def __init__(self, instance: Instance, aisles: Aisles, speed: float) -> None:
        self._aisles, self._speed = aisles, speed
        at = {node.id: (node.x, node.y) for node in aisles.nodes}
        self._stations: dict[str, tuple[Place, Stop]] = {
            s.id: (s.node, Stop(s.id, "station", *at[s.node])) for s in instance.stations if s.node
        }

    def loop_tracks(self, loops: list[Loop], network: Network) -> list[LoopTrack]:
        owner = {node: loop.id for loop in loops for node in loop.nodes or []}
        ways = self._aisles.quickest_ways(self._speed)
        arcs: defaultdict[str, list[Arc]] = defaultdict(list)
        for (first, second), way in ways.items():
            if first in owner and owner[first] == owner.get(second):
                arcs[owner[first]] += _arc(way).both_ways()
        stands: defaultdict[str, dict[str, tuple[Place, Stop]]] = defaultdict(dict)
        for transfer in network.transfers:
            for end, approach in zip(transfer.ends, _approaches(transfer, ways), strict=True):
                arcs[end.loop] += approach.both_ways()
                stands[end.loop][transfer.id] = (
                    approach.end,
                    Stop(transfer.id, "transfer", *approach.line[-1]),
                )
        polling = {loop.id: loop for loop in network.loops}
        return [
            _loop_track(loop.id, self._polled(loop, polling.get(loop.id), stands[loop.id]), arcs[loop.id])
            for loop in loops
        ]

    def _polled(
        self, loop: Loop, figures: NetworkLoop | None, stands: dict[str, tuple[Place, Stop]]
    ) -> list[tuple[Place, Stop]]:
        known: dict[tuple[str | None, str | None], tuple[Place, Stop]] = {
            (name, None): self._stations[name] for name in loop.stations
        }
        known |= {(None, name): stand for name, stand in stands.items()}
        order = [(stop.station, stop.transfer) for stop in (figures and figures.stops) or []]
        if len(order) != len(known) or set(order) != known.keys():
            raise mismatch(f"Loop {loop.id!r} does not poll each of its stations and transfers once.")
        return [known[key] for key in order]

    def fleet_track(self, name: str) -> Track:
        """All aisles, with their one-way rules."""
        arcs: list[Arc] = []
        for way in self._aisles.ways(self._speed):
            arcs += [_arc(way)] if way.edge.one_way else _arc(way).both_ways()
        stops = list(self._stations.values())
        return Track(name, [[stop] for _, stop in stops], _QuickestWays(stops, arcs))


def _arc(way: Way) -> Arc:
    return Arc(way.edge.source, way.edge.target, way.line, way.seconds)


def _approaches(transfer: Transfer, ways: dict[tuple[str, str], Way]) -> Iterator[Arc]:
    """From each end of the stand's edge up to the stand."""
    nodes = transfer.edge or [""]
    way = ways.get((min(nodes), max(nodes)))
    if way is None or transfer.at is None or not 0 <= transfer.at <= way.length:
        raise mismatch(f"The stand of transfer {transfer.id!r} is on no edge of these aisles.")
    share = transfer.at / way.length if way.length else 0.0
    arcs = sorted(_arc(way).both_ways(), key=lambda arc: arc.start != nodes[0])
    for arc, part in zip(arcs, (share, 1 - share), strict=True):
        line = [(waypoint.x, waypoint.y) for waypoint in along(arc.line, 1.0).part(0.0, part)]
        yield Arc(arc.start, (transfer.id,), line, part * arc.seconds)


def _loop_track(name: str, stops: list[tuple[Place, Stop]], arcs: list[Arc]) -> LoopTrack:
    ways = _QuickestWays(stops, arcs)
    gaps = [ways.seconds(*pair) for pair in pairwise([*range(len(stops)), 0])]
    if inf in gaps:
        raise mismatch(f"The nodes of loop {name!r} do not join all its stops on these aisles.")
    # A point starts at each stop that takes time to reach. Its stops may run past the end of the order.
    firsts = [number for number in range(len(stops)) if gaps[number - 1]] or [0]
    spans = pairwise([*firsts, firsts[0] + len(stops)])
    points = [[stops[number % len(stops)][1] for number in range(*span)] for span in spans]
    ways.keep(firsts)
    legs = list(pairwise([*range(len(points)), 0]))
    *marks, lap = accumulate((ways.seconds(*leg) for leg in legs), initial=0.0)
    return LoopTrack(name, points, ways, marks, lap, joined(ways.path(*leg) for leg in legs), is_ring=False)


class _QuickestWays:
    """Between stops, over some arcs. The seconds are infinite where there is no way."""

    def __init__(self, stops: list[tuple[Place, Stop]], arcs: Iterable[Arc]) -> None:
        numbers: dict[Place, int] = {}

        def number(place: Place) -> int:
            return numbers.setdefault(place, len(numbers))

        self._stops = [stop for _, stop in stops]
        self._places = [number(place) for place, _ in stops]
        slowest_first = sorted(arcs, key=lambda arc: -arc.seconds)
        self._arcs = {(number(arc.start), number(arc.end)): arc for arc in slowest_first}
        ends = np.array(list(self._arcs), dtype=np.int32).reshape(-1, 2)
        seconds = [arc.seconds for arc in self._arcs.values()]
        # scipy takes a zero that is stored for an arc, as it must for two nodes at one spot.
        self._graph = csr_array((seconds, (ends[:, 0], ends[:, 1])), shape=(len(numbers),) * 2, dtype=float)
        # A row at a time: the times to every node would take gigabytes on a large plant.
        self._seconds: list[list[float]] = [
            dijkstra(self._graph, indices=place)[self._places].tolist() for place in self._places
        ]
        self._predecessors = lru_cache(64)(self._search)

    def keep(self, stops: list[int]) -> None:
        """Forget the other stops, and number these from 0."""
        self._stops, self._places = [self._stops[n] for n in stops], [self._places[n] for n in stops]
        self._seconds = [[self._seconds[start][end] for end in stops] for start in stops]

    def seconds(self, start: int, end: int) -> float:
        return self._seconds[start][end]

    def path(self, start: int, end: int) -> Path:
        first, here = self._places[start], self._places[end]
        if here == first:
            return along([(self._stops[start].x, self._stops[start].y)], 0.0)
        before, arcs = self._predecessors(first), []
        while here != first:
            arcs.append(self._arcs[int(before[here]), here])
            here = int(before[here])
        return joined(along(arc.line, arc.seconds) for arc in reversed(arcs))

    def _search(self, place: int) -> NDArray[np.int32]:
        return np.asarray(dijkstra(self._graph, indices=place, return_predecessors=True)[1])
