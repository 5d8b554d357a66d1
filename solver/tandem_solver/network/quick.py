"""The quick routing: every flow takes one path, the shortest unless another relieves the peak."""

from functools import partial

import numpy as np

from tandem_solver.control import Clock
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing_graph import Graph
from tandem_solver.kernels.routing_paths import Paths, new_tree, take_cheaper_paths
from tandem_solver.kernels.routing_relief import Relief, relieve
from tandem_solver.network.cost import pass_work
from tandem_solver.network.routing import Routing, rewritten

QUICK_PASSES, QUICK_WORK = 6, 2e7
SOFTEST, SHARPEST = 8.0, 50.0


def route_quickly(graph: Graph, source: Ints, target: Ints, rate: Floats, clock: Clock) -> Routing:
    """A search that was cut short needs fair figures too, so the clock stops only passes that take long."""
    nowhere = np.zeros(rate.size, np.int64)
    prices = np.append(np.ones(graph.lap.size), np.zeros(graph.mate.size))
    shortest = partial(take_cheaper_paths, graph, prices, np.full(rate.size, np.inf), new_tree(graph))
    paths = rewritten(graph, Paths(source, target, rate, nowhere, nowhere, nowhere[:0]), shortest, None)
    brief = pass_work(graph.offset.size, rate.size, graph.lap.size) <= QUICK_WORK / 2
    return relieved(graph, Routing.of(graph, paths), QUICK_PASSES, QUICK_WORK, Clock() if brief else clock)


def relieved(graph: Graph, start: Routing, most_passes: int, work: float, clock: Clock) -> Routing:
    """The best routing met in ever sharper passes, less the detours that its peak does not need."""
    if not start.peak:
        return start
    each = pass_work(graph.offset.size, start.paths.rate.size, graph.lap.size)
    best = latest = start
    for sharpness in np.geomspace(SOFTEST, SHARPEST, min(most_passes, max(int(work / each), 1))):
        latest = _after_pass(graph, latest, float(sharpness), clock)
        best = latest if latest.beats(best) else best
    return _after_pass(graph, best, 0.0, clock)


def _after_pass(graph: Graph, routing: Routing, sharpness: float, clock: Clock) -> Routing:
    if clock.expired():
        return routing
    load = routing.load.copy()
    relief = Relief(
        routing.peak, sharpness, routing.empty, load, np.zeros_like(load), np.zeros(graph.lap.size)
    )
    return Routing.of(
        graph, rewritten(graph, routing.paths, partial(relieve, graph, relief, new_tree(graph)), clock)
    )
