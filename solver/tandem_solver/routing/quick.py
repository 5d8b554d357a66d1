"""The quick routing: every flow takes one path, the shortest unless another relieves the peak."""

from functools import partial

import numpy as np

from tandem_solver.kernels.arrays import Floats
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Paths, new_tree, take_cheaper_paths
from tandem_solver.kernels.routing.relief import Relief, relieve
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.assignment import Assignment, rewritten
from tandem_solver.routing.work import QUICK_PASSES, QUICK_WORK, pass_work
from tandem_solver.runtime.clock import Clock

BRIEF_PASS = 1e7
SOFTEST, SHARPEST = 8.0, 50.0


def cheapest_routing(plant: Plant, graph: Graph, loop_prices: Floats) -> Assignment:
    """Every flow on the path whose loaded travel costs least."""
    nowhere = np.zeros(plant.rates.size, np.int64)
    unrouted = Paths(plant.sources, plant.targets, plant.rates, nowhere, nowhere, nowhere[:0])
    prices, costs = np.append(loop_prices, np.zeros(graph.mate.size)), np.full(nowhere.size, np.inf)
    kernel = partial(take_cheaper_paths, graph, prices, costs, new_tree(graph))
    return Assignment.of(graph, rewritten(graph, unrouted, kernel, None))


def route_quickly(plant: Plant, graph: Graph, clock: Clock) -> Assignment:
    """A search that was cut short needs fair figures too, so the clock stops only passes that take long."""
    shortest = cheapest_routing(plant, graph, np.ones(graph.lap.size))
    brief = pass_work(plant.size, plant.rates.size, graph.lap.size) <= BRIEF_PASS
    return relieved(graph, shortest, QUICK_PASSES, QUICK_WORK, Clock() if brief else clock)


def relieved(graph: Graph, start: Assignment, most_passes: int, work: float, clock: Clock) -> Assignment:
    """The best routing met in ever sharper passes, less the detours that its peak does not need."""
    if not start.peak:
        return start
    each = pass_work(graph.offset.size, start.paths.rate.size, graph.lap.size)
    best = latest = start
    for sharpness in np.geomspace(SOFTEST, SHARPEST, min(most_passes, max(int(work / each), 1))):
        latest = _after_pass(graph, latest, float(sharpness), clock)
        best = latest if latest.beats(best) else best
    return _after_pass(graph, best, 0.0, clock)


def _after_pass(graph: Graph, routing: Assignment, sharpness: float, clock: Clock) -> Assignment:
    if clock.expired():
        return routing
    load = routing.load.copy()
    relief = Relief(
        routing.peak, sharpness, routing.empty, load, np.zeros_like(load), np.zeros(graph.lap.size)
    )
    return Assignment.of(
        graph, rewritten(graph, routing.paths, partial(relieve, graph, relief, new_tree(graph)), clock)
    )
