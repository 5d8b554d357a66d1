"""A plant's aisles as arrays."""

from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.driving.drives import Drives
from tandem_solver.driving.track import Lane, Track
from tandem_solver.kernels.aisles.drives import drive_all
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.aisles.graph import STAND_ROOM

MOST_TIMES_AT_ONCE = 5_000_000


def weighted(count: int, ends: Ints, weights: Floats) -> csr_array:
    """A graph for scipy. No pair may come twice. A weight of 0 is still an edge."""
    return csr_array((weights, np.reshape(ends, (-1, 2)).T.astype(np.int32)), (count, count))


class AisleGraph:
    """Nodes are numbered in order of (x, y, id), and edges in order of their ends, the lower first.

    Of several edges between two nodes, only the quickest is here. Hours are at full speed, and include the
    vehicle's availability.
    """

    def __init__(self, plant: Plant) -> None:
        self.aisles, self.timing = aisles, timing = plant.instance.aisles, plant.timing
        assert aisles
        nodes = sorted(aisles.nodes, key=lambda node: (node.x, node.y, node.id))
        self.size, self.ids = len(nodes), [node.id for node in nodes]
        self.numbers = {name: number for number, name in enumerate(self.ids)}
        self.points = np.array([(node.x, node.y) for node in nodes])
        node_ids = {station.id: str(station.node) for station in plant.instance.stations}
        self.node_of = np.array([self.numbers[node_ids[name]] for name in plant.ids])

        quickest = aisles.quickest_ways(timing.empty.speed).items()
        by_ends = {tuple(sorted((self.numbers[a], self.numbers[b]))): way for (a, b), way in quickest}
        self.edge_of = {ends: number for number, ends in enumerate(sorted(by_ends))}
        self.ways = [by_ends[ends] for ends in self.edge_of]
        self.ends: Ints = np.array(list(self.edge_of), np.int64).reshape(-1, 2)
        self.metres = np.array([way.length for way in self.ways])
        self.hours = np.array([way.seconds for way in self.ways]) / timing.hour
        limits = np.array([way.edge.speed or np.inf for way in self.ways])
        self.loaded_hours = self.metres / np.minimum(limits, timing.loaded.speed) / timing.hour
        self.takes_stand = np.array([way.edge.transfers for way in self.ways], bool)
        # The least share of an edge that lies on either side of a stand.
        self.room = STAND_ROOM / np.maximum(self.metres, 2 * STAND_ROOM)

    def edge_between(self, one: int, other: int) -> int | None:
        return self.edge_of.get((min(one, other), max(one, other)))

    def line(self, edge: int) -> Floats:
        """From the edge's lower node to its higher."""
        way = self.ways[edge]
        return np.array(way.line if self.numbers[way.edge.source] == self.ends[edge, 0] else way.line[::-1])

    def point_on(self, edge: int, share: float) -> Floats:
        line = self.line(edge)
        spot = shapely.LineString(line).interpolate(share, normalized=True)
        return np.array(line[0] if spot.is_empty else (spot.x, spot.y))

    @cached_property
    def lines(self) -> np.ndarray:
        """Every `line`, for shapely."""
        return np.array([shapely.LineString(self.line(edge)) for edge in range(len(self.ways))], object)

    def lane(self, edge: int, start: int, end: int, share: float = 1.0) -> Lane:
        """An edge from one of its nodes, or a share of it up to a point that is no node."""
        way = self.ways[edge]
        return Lane(start, end, way, self.numbers[way.edge.source] != start, share)

    @cached_property
    def track(self) -> Track:
        """The whole graph as a track, whose lanes have the numbers of the edges."""
        return Track.of(self.size, (self.lane(edge, *ends) for ends, edge in self.edge_of.items()))

    @cached_property
    def least_station_hours(self) -> Floats:
        """Loaded, and without delays: those could be less on a loop's slower way than on the quickest."""
        return self._between_stations(weighted(self.size, self.ends, self.loaded_hours), directed=False)

    def lawful_station_hours(self, *, loaded: bool) -> Floats:
        """Over all edges, keeping to one-way rules."""
        assert self.aisles
        motion, numbers = self.timing.motion(loaded=loaded), self.numbers
        if self.timing.has_motion:
            lanes = (
                Lane(numbers[way.edge.source], numbers[way.edge.target], way, one_way=way.edge.one_way)
                for way in self.aisles.ways(motion.speed)
            )
            drives = Drives(Track.of(self.size, lanes), motion, drive_all)
            return drives.table(self.node_of) / self.timing.hour
        if not any(edge.one_way for edge in self.aisles.edges):
            return self.least_station_hours
        least: dict[tuple[int, int], float] = {}
        for way in self.aisles.ways(motion.speed):
            ends = numbers[way.edge.source], numbers[way.edge.target]
            for arc in [ends] if way.edge.one_way else [ends, ends[::-1]]:
                least[arc] = min(way.seconds, least.get(arc, np.inf))
        hours = np.array(list(least.values())) / self.timing.hour
        return self._between_stations(weighted(self.size, np.array(list(least)), hours), directed=True)

    def _between_stations(self, graph: csr_array, *, directed: bool) -> Floats:
        batches = np.array_split(self.node_of, 1 + self.node_of.size * self.size // MOST_TIMES_AT_ONCE)
        return np.concatenate([dijkstra(graph, directed, batch)[:, self.node_of] for batch in batches])
