"""A cheap proof that no routing of a design gets below a peak."""

import numpy as np

from tandem_solver.routing.quick import cheapest_routing
from tandem_solver.routing.transfer_graph import TransferGraph

ROUNDS = 12


def must_exceed(graph: TransferGraph, peak: float) -> bool:
    """At any prices that add up to 1, the cheapest paths' loaded shares cost no more than the least peak."""
    prices = np.full(graph.arrays.lap.size, 1 / graph.arrays.lap.size)
    for step in range(ROUNDS):
        loaded = cheapest_routing(graph, prices).load[: prices.size]
        if prices @ loaded > peak * (1 + 1e-9):
            return True
        if loaded.max() <= peak:
            break
        prices = prices * np.exp(4 / np.sqrt(1 + step) * loaded / loaded.max())
        prices /= prices.sum()
    return False
