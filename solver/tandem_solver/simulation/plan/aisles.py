"""Tracks on aisles: which pieces of them a loop or a shared fleet may drive, and where its stops are."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from math import inf

from tandem_solver.schema.aisles.graph import Aisles, Way
from tandem_solver.schema.job.result import Loop, Network, NetworkLoop, Transfer
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.motion.aisle_ways import AisleWays
from tandem_solver.simulation.motion.arcs import Arc
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import along, joined
from tandem_solver.simulation.plan.tracks import FLEET, LoopTrack, Stop, Track, mismatch
from tandem_solver.simulation.traffic.lanes import LaneMap

# A node's id, or for a stand the transfer's id in a tuple, so that the two cannot clash.
Place = Hashable


class AisleFloor:
    def __init__(self, instance: Instance, aisles: Aisles, empty: Motion, loaded: Motion) -> None:
        self.instance, self._aisles, self._empty, self._loaded = instance, aisles, empty, loaded
        at = {node.id: (node.x, node.y) for node in aisles.nodes}
        self._stations: dict[str, tuple[Place, Stop]] = {
            s.id: (s.node, Stop(s.id, "station", *at[s.node])) for s in instance.stations if s.node
        }

    @cached_property
    def _quickest_ways(self) -> dict[tuple[str, str], Way]:
        return self._aisles.quickest_ways(self._empty.speed)

    def loop_tracks(self, loops: list[Loop], network: Network) -> list[LoopTrack]:
        owner = {node: loop.id for loop in loops for node in loop.nodes or []}
        ways = self._quickest_ways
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
            self._loop_track(
                loop.id, self._polled(loop, polling.get(loop.id), stands[loop.id]), arcs[loop.id]
            )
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

    def _loop_track(self, name: str, stops: list[tuple[Place, Stop]], arcs: list[Arc]) -> LoopTrack:
        empty, loaded = self._ways(stops, arcs)
        gaps = [empty.seconds(*pair) for pair in pairwise([*range(len(stops)), 0])]
        if inf in gaps:
            raise mismatch(f"The nodes of loop {name!r} do not join all its stops on these aisles.")
        # A point starts at each stop that takes time to reach. Its stops may run past the end of the order.
        firsts = [number for number in range(len(stops)) if gaps[number - 1]] or [0]
        spans = pairwise([*firsts, firsts[0] + len(stops)])
        points = [[stops[number % len(stops)][1] for number in range(*span)] for span in spans]
        for ways in {empty, loaded}:
            ways.keep(firsts)
        legs = list(pairwise([*range(len(points)), 0]))
        *marks, lap = accumulate((empty.seconds(*leg) for leg in legs), initial=0.0)
        lap_path = joined(empty.path(*leg) for leg in legs)
        return LoopTrack(
            name, points, empty, loaded, marks, lap, lap_path, is_ring=False, empty_motion=self._empty
        )

    def _ways(self, stops: list[tuple[Place, Stop]], arcs: list[Arc]) -> tuple[AisleWays, AisleWays]:
        """Empty and loaded. They are one object for a vehicle that a load does not slow."""
        spots = [(place, (stop.x, stop.y)) for place, stop in stops]
        empty = AisleWays(spots, arcs, self._empty)
        if self._loaded == self._empty:
            return empty, empty
        return empty, AisleWays(spots, [arc.at_speed(self._loaded.speed) for arc in arcs], self._loaded)

    @cached_property
    def fleet_track(self) -> Track:
        """All aisles, with their one-way rules."""
        return self._whole_track(keeps_one_way=True)

    @cached_property
    def quickest_track(self) -> Track:
        """All aisles, both ways. No loop's vehicle gets anywhere sooner."""
        return self._whole_track(keeps_one_way=False)

    def _whole_track(self, *, keeps_one_way: bool) -> Track:
        arcs: list[Arc] = []
        for way in self._aisles.ways(self._empty.speed):
            arcs += [_arc(way)] if way.edge.one_way and keeps_one_way else _arc(way).both_ways()
        stops = list(self._stations.values())
        return Track(FLEET, [[stop] for _, stop in stops], *self._ways(stops, arcs))

    @cached_property
    def lanes(self) -> LaneMap:
        """Its stops are the points of the fleet's track."""
        ways = [(_arc(way), way.edge) for way in self._aisles.ways(self._empty.speed)]
        stops = [(str(node), (stop.x, stop.y)) for node, stop in self._stations.values()]
        length = self.instance.vehicle.length if self.instance.vehicle else None
        return LaneMap(ways, stops, length, self._empty, self._loaded)


def _arc(way: Way) -> Arc:
    return Arc(way.edge.source, way.edge.target, way.line, way.length, way.seconds, way.edge.speed or inf)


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
        yield Arc(arc.start, (transfer.id,), line, part * arc.metres, part * arc.steady, arc.limit)
