"""A design on the open floor: a ring for each loop, and conveyors between them."""

from functools import cached_property
from itertools import accumulate, pairwise
from math import dist, isclose

from tandem_solver.exports.floors.open.guide_paths import Waypoint, conveyor_lines, guide_paths
from tandem_solver.exports.floors.track import Graph, GraphEdge, GraphNode, Lap, Track
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Segment
from tandem_solver.schema.job.result import Loop, Network


class RingTracks:
    def __init__(self, frame: Frame, loops: list[Loop], network: Network | None, clearance: float) -> None:
        self._frame, self._loops, self._clearance = frame, loops, clearance
        self._transfers = network.transfers if network else []
        self._directions = {loop.id: loop.direction for loop in network.loops} if network else {}

    @cached_property
    def _polled(self) -> dict[str, list[Waypoint]]:
        """Each loop's waypoints as the empty vehicle meets them. Route order where no direction is known."""
        paths = guide_paths(self._frame, self._loops, self._transfers, self._clearance)
        return {
            loop: [first, *(reversed(rest) if self._directions.get(loop) == "backward" else rest)]
            for loop, (first, *rest) in paths.items()
        }

    def of_loops(self) -> dict[str, Track]:
        tracks = {}
        for loop, waypoints in self._polled.items():
            points = [waypoint.point for waypoint in waypoints]
            tracks[loop] = Track([points + points[:1]], True, []) if points[1:] else Track([], False, points)
        return tracks

    def of_transfers(self) -> list[Segment]:
        return conveyor_lines(self._polled, self._transfers)

    def laps(self) -> dict[str, Lap]:
        laps = {}
        for loop in self._loops:
            first, *rest = loop.stations
            polled = [first, *(reversed(rest) if self._directions.get(loop.id) == "backward" else rest)]
            laps[loop.id] = Lap(dict(zip(loop.stations, loop.offsets, strict=True)), loop.length, polled)
        return laps

    def graph(self) -> Graph:
        """Edges run both ways round. Against the polling direction a vehicle drives only when loaded."""
        graph = Graph([], [])
        for loop, waypoints in self._polled.items():
            nodes = [
                GraphNode(f"{loop}.{number}", stop.point, loop, stop.stations, stop.transfers)
                for number, stop in enumerate(waypoints, 1)
            ]
            graph.nodes.extend(nodes)
            at = {node.id: node.point for node in nodes}
            polled = list(pairwise([*at, nodes[0].id])) if len(nodes) > 1 else []
            either_way = loop not in self._directions
            when_empty = {(b, a): either_way for a, b in polled} | dict.fromkeys(polled, True)
            graph.edges.extend(
                GraphEdge(f"{a}-{b}", a, b, [at[a], at[b]], dist(at[a], at[b]), None, loop, when_empty=empty)
                for (a, b), empty in when_empty.items()
            )
        return graph

    def misfit(self) -> str | None:
        odd = next((loop for loop in self._loops if not self._measures_up(loop)), None)
        return f"loop {odd.id!r} has other distances on this floor" if odd else None

    def _measures_up(self, loop: Loop) -> bool:
        points = [self._frame.at[name] for name in loop.stations]
        legs = (self._frame.distance(p, q) for p, q in pairwise(points + points[:1]))
        measured, stated = list(accumulate(legs, initial=0.0)), [*loop.offsets, loop.length]
        return len(measured) == len(stated) > 1 and all(
            isclose(a, b, rel_tol=1e-6, abs_tol=1000 * self._frame.eps)
            for a, b in zip(measured, stated, strict=True)
        )
