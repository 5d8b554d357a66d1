"""The quick routing: every flow takes one path, the shortest unless another relieves the peak."""

from functools import partial

import numpy as np

from tandem_solver.floors.floor import NO_TRANSFER
from tandem_solver.kernels.arrays import Floats
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Paths, new_tree, take_cheaper_paths
from tandem_solver.kernels.routing.relief import Relief, relieve
from tandem_solver.routing.assignment import Assignment, packed, rewritten
from tandem_solver.routing.transfer_graph import TransferGraph
from tandem_solver.routing.work import QUICK_PASSES, QUICK_WORK, pass_work
from tandem_solver.runtime.clock import Clock

BRIEF_PASS = 1e7
SOFTEST, SHARPEST = 8.0, 50.0


def cheapest_routing(graph: TransferGraph, loop_prices: Floats) -> Assignment:
    """Every flow on the path whose loaded travel costs least."""
    paths = graph.unrouted()
    return Assignment.of(
        graph.arrays, _cheaper(graph.arrays, paths, loop_prices, np.full(paths.rate.size, np.inf))
    )


def mended(graph: Graph, paths: Paths) -> Assignment | None:
    """Paths over a transfer that is gone take their shortest way instead. None if one has no way."""
    gone = np.append(0, (paths.exits == NO_TRANSFER).cumsum())
    costs = np.where(gone[paths.stop] > gone[paths.begin], np.inf, -np.inf)
    paths = _cheaper(graph, paths, np.ones(graph.lap.size), costs)
    return None if np.isposinf(costs).any() else Assignment.of(graph, packed(paths))


def _cheaper(graph: Graph, paths: Paths, loop_prices: Floats, costs: Floats) -> Paths:
    prices = np.append(loop_prices, np.zeros(graph.mate.size))
    return rewritten(graph, paths, partial(take_cheaper_paths, graph, prices, costs, new_tree(graph)), None)


def route_quickly(graph: TransferGraph, clock: Clock) -> Assignment:
    """A search that was cut short needs fair figures too, so the clock stops only passes that take long."""
    arrays = graph.arrays
    shortest = cheapest_routing(graph, np.ones(arrays.lap.size))
    brief = pass_work(arrays.loop_of.size, graph.demand.rates.size, arrays.lap.size) <= BRIEF_PASS
    return relieved(arrays, shortest, QUICK_PASSES, QUICK_WORK, Clock() if brief else clock)


def relieved(graph: Graph, start: Assignment, most_passes: int, work: float, clock: Clock) -> Assignment:
    """The best routing met in ever sharper passes, less the detours that its peak does not need."""
    if not start.peak:
        return start
    each = pass_work(graph.loop_of.size, start.paths.rate.size, graph.lap.size)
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
