"""The transfers that a design could have."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.conveyors import (
    Rings,
    find_links,
    measure_pairs,
    new_links,
    new_rings,
    place_loop,
)
from tandem_solver.kernels.routing.graph import Graph, connect, new_graph
from tandem_solver.plant.plant import Plant


@dataclass(frozen=True)
class Neighbours:
    """Each link is a pair of loops, the lower number first."""

    rings: Rings
    links: Ints

    @property
    def lengths(self) -> Floats:
        a, b = self.links.T
        dx, dy, _ = (self.rings.contact[a, b] - self.rings.contact[b, a]).T
        return np.asarray(np.hypot(dx, dy))

    def within(self, max_length: float | None) -> "Neighbours":
        if max_length is None:
            return self
        return Neighbours(self.rings, self.links[self.lengths <= max_length + self.rings.eps])

    def cut_off(self) -> Ints:
        """The loops that no links join to the part with the most stations."""
        part = np.arange(self.rings.lap.size)
        for a, b in self.links.tolist():
            if part[a] != part[b]:
                part[part == max(part[a], part[b])] = min(part[a], part[b])
        return np.flatnonzero(part != np.bincount(part[self.rings.loop_of]).argmax())

    def length_to_join(self) -> float:
        """The least limit on a conveyor's length that leaves no loop cut off."""
        lengths = sorted(self.lengths.tolist())
        return float(
            lengths[bisect_left(lengths, True, key=lambda limit: not self.within(limit).cut_off().size)]
        )


def find_neighbours(plant: Plant, routes: list[Ints]) -> Neighbours:
    rings, links = new_rings(plant.arrays, len(routes)), new_links(len(routes))
    for loop, route in enumerate(routes):
        place_loop(rings, loop, np.array(route, np.int64))
    measure_pairs(rings)
    return Neighbours(rings, links[: find_links(rings, links)])


def station_surplus(plant: Plant) -> Floats:
    """Loads an hour delivered to each station, less those picked up there."""
    delivered, picked_up = (
        np.bincount(ends, plant.rates, plant.size) for ends in (plant.targets, plant.sources)
    )
    return np.asarray(delivered - picked_up, float)


def graph_of(plant: Plant, neighbours: Neighbours) -> Graph:
    """No loop may be cut off."""
    rings, links = neighbours.rings, neighbours.links
    graph = new_graph(plant.arrays, rings, len(links))
    connect(graph, rings, links, len(links), station_surplus(plant))
    return graph
