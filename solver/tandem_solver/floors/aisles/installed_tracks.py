"""Finds an installed design's tracks on today's aisles.

A station that names no node cuts an edge at a joint. A joint comes, goes or moves with its station, and keeps
its id as it moves. So its id does not tell whether a loop has had track there.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import dist

import shapely

from tandem_solver.schema.aisles.graph import SAME_SPOT, Point, Way
from tandem_solver.schema.aisles.joining import JOINT
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.plant.instance import Instance


class InstalledTracks:
    """`nodes` are by loop, and None where the design gives none. `moved` are the stations on other spots."""

    def __init__(self, installed: Design, instance: Instance) -> None:
        assert instance.aisles
        self._aisles, self._stands = instance.aisles, installed.transfers_on("aisles") or []
        points = {node.id: (node.x, node.y) for node in instance.aisles.nodes}
        node_of = {station.id: station.node for station in instance.stations if station.node}
        # The spots that a station has left. A loop's track may end at one.
        self._left = {
            station: (loop, point)
            for loop, given in zip(installed.named_loops(), installed.loops, strict=True)
            for station, point in (given.served_at or {}).items()
            if station not in node_of or dist(point, points[node_of[station]]) > SAME_SPOT
        }
        self.moved = self._left.keys() & node_of.keys()
        carried = {
            node_of[station]
            for station in self.moved
            if node_of[station].startswith(JOINT + station)
            and all(dist(self._left[station][1], point) > SAME_SPOT for point in points.values())
        }

        def stays(node: str) -> bool:
            return node not in carried and (node in points or not node.startswith(JOINT))

        self.nodes = {
            loop: nodes and [*filter(stays, nodes)]
            for loop, nodes in zip(installed.named_loops(), installed.node_lists(), strict=True)
        }
        self._owners = {node: loop for loop, nodes in self.nodes.items() for node in nodes or []}
        self._new = {node for node in node_of.values() if node.startswith(JOINT) and node not in self._owners}
        for joint in sorted(self._new):
            if (owner := self._owner_of(joint)) and (own := self.nodes.get(owner)) is not None:
                self.nodes[owner] = [*own, joint]

    def metres_along(self, way: Way, node: str) -> float:
        """How far the track of this node's loop led towards a free node, to a station that has left."""
        if way.edge.source in self._owners and way.edge.target in self._owners:
            return 0.0
        loop = self._owners.get(node)
        shares = (_share(way, node, point) for owner, point in self._left.values() if owner == loop)
        return way.length * max((share for share in shares if share is not None), default=0.0)

    @cached_property
    def _ways_at(self) -> dict[str, list[Way]]:
        found = defaultdict(list)
        for ends, way in self._aisles.quickest_ways(1.0).items():
            for node in self._new.intersection(ends):
                found[node].append(way)
        return found

    def _owner_of(self, joint: str) -> str | None:
        """The loop that had track on both sides of it."""
        if len(ways := self._ways_at[joint]) != 2:
            return None
        loops = self._loops_beyond(joint, ways[0]) & self._loops_beyond(joint, ways[1])
        return loops.pop() if len(loops) == 1 else None

    def _loops_beyond(self, node: str, way: Way) -> set[str]:
        """Those of the first stand, former station or installed node in this direction."""
        for _ in self._new:
            if marks := list(self._marks(node, way)):
                return min(marks, key=lambda mark: mark[0])[1]
            node = way.edge.target if way.edge.source == node else way.edge.source
            if node not in self._new or len(self._ways_at[node]) != 2:
                break
            way = next(other for other in self._ways_at[node] if other is not way)
        return {self._owners[node]} if node in self._owners else set()

    def _marks(self, node: str, way: Way) -> Iterator[tuple[float, set[str]]]:
        spots = [({loop}, point) for loop, point in self._left.values()]
        spots += [(set(one.points), point) for one in self._stands for point in one.points.values()]
        for loops, point in spots:
            if (share := _share(way, node, point)) is not None:
                yield share, loops


def _share(way: Way, node: str, point: Point) -> float | None:
    """How far along the edge the point is, from this end. None if it is not on the edge."""
    line, spot = shapely.LineString(way.line), shapely.Point(point)
    if not line.length or line.distance(spot) > SAME_SPOT:
        return None
    share = float(line.project(spot, normalized=True))
    return share if node == way.edge.source else 1 - share
