"""The transfers that a design could have."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.links import Layout, find_links, new_layout, new_links, place_loop, survey_all
from tandem_solver.kernels.routing_graph import Graph, connect, new_graph
from tandem_solver.plant import Plant


@dataclass(frozen=True)
class Neighbours:
    """Each link is a pair of loops, the lower number first."""

    layout: Layout
    links: Ints

    @property
    def lengths(self) -> Floats:
        a, b = self.links.T
        dx, dy, _ = (self.layout.contact[a, b] - self.layout.contact[b, a]).T
        return np.asarray(np.hypot(dx, dy))

    def within(self, max_length: float | None) -> "Neighbours":
        if max_length is None:
            return self
        return Neighbours(self.layout, self.links[self.lengths <= max_length + self.layout.eps])

    def cut_off(self) -> Ints:
        """The loops that no links join to the part with the most stations."""
        part = np.arange(self.layout.lap.size)
        for a, b in self.links.tolist():
            if part[a] != part[b]:
                part[part == max(part[a], part[b])] = min(part[a], part[b])
        return np.flatnonzero(part != np.bincount(part[self.layout.loop_of]).argmax())

    def length_to_join(self) -> float:
        """The least limit on a conveyor's length that leaves no loop cut off."""
        lengths = sorted(self.lengths.tolist())
        return float(
            lengths[bisect_left(lengths, True, key=lambda limit: not self.within(limit).cut_off().size)]
        )


def find_neighbours(plant: Plant, routes: list[Ints]) -> Neighbours:
    layout, links = new_layout(plant.floor, len(routes)), new_links(len(routes))
    for loop, route in enumerate(routes):
        place_loop(layout, loop, np.array(route, np.int64))
    survey_all(layout)
    return Neighbours(layout, links[: find_links(layout, links)])


def station_surplus(plant: Plant) -> Floats:
    """Loads an hour delivered to each station, less those picked up there."""
    delivered, picked_up = (
        np.bincount(ends, plant.rates, plant.size) for ends in (plant.targets, plant.sources)
    )
    return np.asarray(delivered - picked_up, float)


def graph_of(plant: Plant, neighbours: Neighbours) -> Graph:
    """No loop may be cut off."""
    layout, links = neighbours.layout, neighbours.links
    graph = new_graph(plant.floor, layout, len(links))
    connect(graph, layout, links, len(links), station_surplus(plant))
    return graph
