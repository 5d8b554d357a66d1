"""Leaves out the transfers that a design can do without."""

import numpy as np

from tandem_solver.floors.floor import transfer_prices
from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.routing.rerouting import do_without
from tandem_solver.routing.careful import route_within
from tandem_solver.routing.live_network import MOST_FLOWS, LiveFlows, LiveNetwork
from tandem_solver.routing.quick import mended
from tandem_solver.routing.routed import Routed, graphs_of
from tandem_solver.routing.router import Router
from tandem_solver.routing.work import NEEDLESS, trials_affordable

FLOWS_RELIEVED = 40  # of each loop that a trial overloads
TRIALS_PER_SLICE = 200


def pruned(router: Router, routed: Routed, *, thoroughly: bool = True) -> Routed:
    """For the objective cost, without all that the limit allows. Otherwise, without the needless ones."""
    options, limit = router.options, router.options.max_workload
    if (options.transit and options.objective in ("mse", "mad")) or router.plant.flow_count > MOST_FLOWS:
        return routed
    cap = routed.peak * (1 + NEEDLESS)
    if routed.peak <= limit * (1 + 1e-12):
        cap = limit if any(transfer_prices(router.plant, options)) else min(cap, limit)
    cap = max(cap * (1 - 1e-9), routed.peak * (1 + 1e-13))

    fewer = _by_detours(router, routed, cap)
    if thoroughly and routed.careful and options.split_flows:
        fewer = _by_programs(router, fewer, cap)
    if fewer is routed or fewer.peak > cap * (1 + 1e-12):
        return routed
    return router.carefully(fewer, polishing=True) if routed.careful else fewer


def _least_useful_first(router: Router, routed: Routed) -> Ints:
    each, per_metre = transfer_prices(router.plant, router.options)
    lengths = routed.layout.lengths
    prices = each + per_metre * lengths if each or per_metre else np.ones(lengths.size)
    used = np.flatnonzero(routed.used & (prices > 0))
    return used[np.lexsort((-lengths[used], routed.rates.max(axis=0)[used] / prices[used]))]


def _by_detours(router: Router, routed: Routed, cap: float) -> Routed:
    """Sends each transfer's flows round it, and moves few others."""
    layout, transfers = routed.layout.building(routed.used), _least_useful_first(router, routed)
    if not transfers.size or (transfers.size > TRIALS_PER_SLICE and router.clock.expired()):
        return routed
    network = LiveNetwork.of_layout(layout, LiveFlows.of_routes(routed.routes), False, routed.routes)
    prices, dropped = network.ways.prices, False
    prices["peak"], prices["squarings"] = max(cap, 1e-100), 4
    for tried, transfer in enumerate(transfers.tolist(), 1):
        dropped |= do_without(
            network.live, network.ways, network.first_end + 2 * transfer, cap, FLOWS_RELIEVED
        )
        if tried % TRIALS_PER_SLICE == 0 and router.clock.expired():
            break
    return Routed.along(layout, network.routes()).without_unused() if dropped else routed


def _by_programs(router: Router, routed: Routed, cap: float) -> Routed:
    """Routes all flows again without each of the least useful transfers."""
    plant = router.plant
    trials = trials_affordable(plant.size, plant.flow_count, routed.layout.loop_count)
    for transfer in _least_useful_first(router, routed)[:trials]:
        if router.clock.expired():
            break
        if not routed.used[transfer]:
            continue
        layout = routed.layout.building(routed.used & (np.arange(routed.used.size) != transfer))
        graphs, assignments = graphs_of(layout), []
        for graph, routes, before in zip(graphs, routed.routes, routed.assignments, strict=True):
            start = mended(graph.arrays, graph.paths_of(routes))
            if not (found := start and route_within(graph.arrays, start, before.forward, cap, router.clock)):
                break
            assignments.append(found)
        else:
            routed = Routed(layout, graphs, assignments)
    return routed
