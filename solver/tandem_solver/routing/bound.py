"""A cheap proof that no routing of a design gets below a peak."""

import numpy as np

from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.quick import cheapest_routing

ROUNDS = 12


def must_exceed(plant: Plant, graph: Graph, peak: float) -> bool:
    """At any prices that add up to 1, the cheapest paths' loaded shares cost no more than the least peak."""
    prices = np.full(graph.lap.size, 1 / graph.lap.size)
    for step in range(ROUNDS):
        loaded = cheapest_routing(plant, graph, prices).load[: prices.size]
        if prices @ loaded > peak * (1 + 1e-9):
            return True
        if loaded.max() <= peak:
            break
        prices = prices * np.exp(4 / np.sqrt(1 + step) * loaded / loaded.max())
        prices /= prices.sum()
    return False
