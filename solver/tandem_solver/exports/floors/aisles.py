"""A design on aisles: the edges that each loop owns, and the stands between them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, chain, pairwise
from math import fsum, isclose
from typing import NamedTuple

from tandem_solver.driving.drives import Drives
from tandem_solver.driving.motion import Motion, dropoff_seconds, pickup_seconds
from tandem_solver.driving.quickest import Found
from tandem_solver.driving.track import Lane
from tandem_solver.driving.track import Track as Lanes
from tandem_solver.exports.floors.track import Graph, GraphEdge, GraphNode, Lap, Track
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Line, Segment, cut
from tandem_solver.exports.trips import Place, trips
from tandem_solver.schema.aisles.graph import Way, length_of
from tandem_solver.schema.aisles.joining import unused_id
from tandem_solver.schema.job.result import Loop, Network, NetworkLoop, Transfer
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE

# In trips times nodes. Loops' times are checked from the smallest up, until enough are, and no huge one is.
_ENOUGH_CHECKED, _TOO_LARGE_TO_CHECK = 50_000, 2_000_000


class _Approach(NamedTuple):
    """The way from a loop's node to one of its stops. To a station it has no length."""

    node: str
    line: Line
    length: float = 0.0
    way: Way | None = None
    share: float = 0.0


class AisleTracks:
    def __init__(self, frame: Frame, instance: Instance, loops: list[Loop], network: Network | None) -> None:
        aisles, vehicle = instance.aisles, instance.vehicle or DEFAULT_VEHICLE
        assert aisles
        self._frame, self._aisles, self._vehicle = frame, aisles, vehicle
        self._stations = {Place("station", station.id): station for station in instance.stations}
        self._loops, self._network = loops, network
        self._transfers = network.transfers if network else []
        self._around: defaultdict[str, dict[str, Way]] = defaultdict(dict)
        for (a, b), way in aisles.quickest_ways(vehicle.speed).items():
            self._around[a][b] = self._around[b][a] = way
        self._nodes = {loop.id: dict.fromkeys(loop.nodes or []) for loop in loops}

    @cached_property
    def _approaches(self) -> dict[str, dict[Place, _Approach]]:
        """For each loop, those to its stops."""
        node_of = self._frame.node_of
        approaches = {
            loop.id: {Place("station", name): _Approach(node_of[name], []) for name in loop.stations}
            for loop in self._loops
        }
        for transfer in self._transfers:
            for end, approach in zip(transfer.ends, self._sides(transfer), strict=True):
                approaches[end.loop][Place("transfer", transfer.id)] = approach
        return approaches

    def _sides(self, stand: Transfer) -> tuple[_Approach, _Approach]:
        first, second = stand.edge or []
        way = self._around[first][second]
        # An edge's stated length may differ from its line's, so the stand lies at the same share of both.
        share = (stand.at or 0.0) / way.length if way.length else 0.5
        near, far = cut(way.line if way.edge.source == first else way.line[::-1], share)
        return (
            _Approach(first, near, share * way.length, way, share),
            _Approach(second, far[::-1], (1 - share) * way.length, way, 1 - share),
        )

    def of_loops(self) -> dict[str, Track]:
        tracks = {}
        for loop, nodes in self._nodes.items():
            approaches = self._approaches[loop].values()
            lines = [way.line for a in nodes for b, way in self._around[a].items() if a < b and b in nodes]
            lines += [approach.line for approach in approaches if approach.line]
            reached = {point for line in lines for point in (line[0], line[-1])}
            served = dict.fromkeys(self._frame.nodes[approach.node] for approach in approaches)
            tracks[loop] = Track(lines, False, [point for point in served if point not in reached])
        return tracks

    def of_transfers(self) -> list[Segment]:
        return [(near.line[-1], far.line[-1]) for near, far in map(self._sides, self._transfers)]

    def laps(self) -> dict[str, Lap]:
        """Measured again, since a scenario's `loops` hold only the busiest period's polling order."""
        if not self._network:
            return {loop.id: Lap(dict.fromkeys(loop.stations), None, loop.stations) for loop in self._loops}
        laps = {}
        for loop in self._network.loops:
            stops = _polling_order(loop)
            gaps = self._drive(loop.id, list(pairwise(stops + stops[:1])), loaded=False).metres.tolist()
            *offsets, length = accumulate(gaps, initial=0.0)
            along = zip(stops, offsets, strict=True)
            laps[loop.id] = Lap(
                {stop.id: offset for stop, offset in along if stop.kind == "station"},
                length,
                [stop.id for stop in stops],
            )
        return laps

    def _drive(self, loop: str, drives: list[tuple[Place, Place]], *, loaded: bool) -> Found:
        """The quickest ways between some pairs of stops, over the loop's own edges."""
        numbers = {node: number for number, node in enumerate(self._nodes[loop])}
        lanes = [
            Lane(numbers[a], numbers[b], way)
            for a in numbers
            for b, way in self._around[a].items()
            if way.edge.source == a and b in numbers
        ]
        points, count = {}, len(numbers)
        for stop, (node, _, _, way, share) in self._approaches[loop].items():
            points[stop] = count if way else numbers[node]
            if way:
                lanes.append(Lane(numbers[node], count, way, way.edge.source != node, share))
                count += 1
        starts, ends = ([points[drive[end]] for drive in drives] for end in (0, 1))
        return Drives(Lanes.of(count, lanes), Motion.of(self._vehicle, loaded=loaded)).between(starts, ends)

    def graph(self) -> Graph:
        """Each stand gets a node for each of its loops. Its aisle stays whole, and no loop may drive it."""
        owner = {node: loop for loop, nodes in reversed(self._nodes.items()) for node in nodes}
        nodes = {
            name: GraphNode(name, point, owner.get(name), given=True)
            for name, point in self._frame.nodes.items()
        }
        for station, node in self._frame.node_of.items():
            nodes[node].stations.append(station)
        edges = list(self._aisle_edges(owner))
        node_ids, edge_ids = set(nodes), {edge.id for edge in edges}
        for transfer in self._transfers:
            for end, side in zip(transfer.ends, self._sides(transfer), strict=True):
                stand = unused_id(f"{transfer.id}.{end.loop}", node_ids)
                nodes[stand] = GraphNode(stand, side.line[-1], end.loop, transfers=[transfer.id])
                limit = side.way.edge.speed if side.way else None
                for a, b, line in (side.node, stand, side.line), (stand, side.node, side.line[::-1]):
                    name = unused_id(f"{a}-{b}", edge_ids)
                    edges.append(GraphEdge(name, a, b, line, side.length, limit, end.loop))
        return Graph(list(nodes.values()), edges)

    def _aisle_edges(self, owner: dict[str, str]) -> Iterator[GraphEdge]:
        """Each direction that the plant allows or a loop needs, under the user's id if there is one."""
        unclaimed = {name for edge in self._aisles.edges for name in (edge.id, edge.back_id) if name}
        taken = set(unclaimed)

        def claim(own: str | None, made_up: str) -> str:
            if own and own in unclaimed:
                unclaimed.remove(own)
                return own
            return unused_id(own or made_up, taken)

        for edge, line in zip(self._aisles.edges, self._frame.aisles, strict=True):
            a, b = edge.source, edge.target
            if a == b:
                continue
            loop = owner.get(a) if owner.get(a) == owner.get(b) and self._around[a][b].edge is edge else None
            name, measures = claim(edge.id, f"{a}-{b}"), (edge.length or length_of(line), edge.speed, loop)
            yield GraphEdge(name, a, b, line, *measures, edge)
            if loop or not edge.one_way:
                given = None if edge.one_way else edge
                yield GraphEdge(claim(edge.back_id, f"{name} back"), b, a, line[::-1], *measures, given)

    def misfit(self) -> str | None:
        if odd := sorted(set(chain(*self._nodes.values())) - self._frame.nodes.keys()):
            return f"only one of them has node {odd[0]!r}"
        for stand in self._transfers:
            if not self._has_room_for(stand):
                return f"stand {stand.id!r} has no such aisle on this floor"
        if not self._network:
            return None
        for loop in self._network.loops:
            stops, approaches = _polling_order(loop), self._approaches[loop.id]
            if sorted(stops) != sorted(approaches) or any(
                approach.node not in self._nodes[loop.id] for approach in approaches.values()
            ):
                return f"loop {loop.id!r} has other stops on this floor"
        return self._other_times(self._network)

    def _has_room_for(self, stand: Transfer) -> bool:
        if len(stand.edge or ()) != 2 or stand.at is None:
            return False
        first, second = stand.edge or []
        way = self._around[first].get(second)
        return bool(way and way.edge.transfers and 0 <= stand.at <= way.length)

    def _other_times(self, network: Network) -> str | None:
        """Drives the loads again, as a changed aisle or vehicle leaves every id in place."""
        if not network.routes:
            return None
        loop_of = {station: loop.id for loop in self._loops for station in loop.stations}
        carried: defaultdict[str, dict[tuple[Place, Place], float]] = defaultdict(lambda: defaultdict(float))
        for route, driven in trips(network, loop_of):
            for trip in driven:
                carried[trip.loop][trip.start, trip.end] += route.rate
        vehicle, checked = self._vehicle, 0
        for loop in sorted(network.loops, key=lambda loop: len(carried[loop.id])):
            work = len(carried[loop.id]) * len(self._nodes[loop.id])
            if checked > _ENOUGH_CHECKED or work > _TOO_LARGE_TO_CHECK:
                break
            checked += work
            pairs, stations = sorted(carried[loop.id]), self._stations
            driving = self._drive(loop.id, pairs, loaded=True).seconds.tolist()
            seconds = fsum(
                carried[loop.id][a, b]
                * (
                    drive
                    + pickup_seconds(vehicle, stations.get(a))
                    + dropoff_seconds(vehicle, stations.get(b))
                )
                for (a, b), drive in zip(pairs, driving, strict=True)
            )
            loaded = seconds / 3600 / vehicle.availability
            if not isclose(loaded, loop.own + loop.transit, rel_tol=1e-4, abs_tol=1e-9):
                return f"loop {loop.id!r} takes other times with these aisles and this vehicle"
        return None


def _polling_order(loop: NetworkLoop) -> list[Place]:
    return [
        Place("station", stop.station) if stop.station else Place("transfer", stop.transfer or "")
        for stop in loop.stops or []
    ]
