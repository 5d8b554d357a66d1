"""Chooses among the routings, by the size of the design and the options."""

from dataclasses import dataclass

import numpy as np

from tandem_solver.floors.floor import Floor, Layout
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.careful import route_carefully
from tandem_solver.routing.live_network import MOST_FLOWS, LiveFlows, LiveNetwork
from tandem_solver.routing.quick import route_quickly
from tandem_solver.routing.routed import Routed, graphs_of
from tandem_solver.routing.work import TUNING_ROUNDS, is_small, routing_seconds
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import ResolvedOptions

# The steepness of the prices in each pass over all flows.
QUICK_STEEPNESS = [1, 2, 3, 3, 4, 4]
CAREFUL_STEEPNESS = [*QUICK_STEEPNESS, 3, 4, 4, 5, 5, 5, 6]
TUNING_GAIN = 2e-3
WIDENING_SECONDS = 0.1


@dataclass(frozen=True)
class Router:
    """Unless the clock cuts in, each answer depends on its argument and the options alone."""

    plant: Plant
    floor: Floor
    options: ResolvedOptions
    clock: Clock

    def afresh(self, layout: Layout, *, careful: bool) -> Routed:
        """Every flow must have a way over the layout's transfers."""
        plant, split = self.plant, self.options.split_flows
        largest = max(demand.rates.size for demand in plant.demands)
        small = self.floor.is_fixed_by_stations and is_small(plant.size, largest, layout.loop_count)
        if (small and (split or not careful)) or plant.flow_count > MOST_FLOWS:
            graphs = graphs_of(layout)
            quick = Routed(layout, graphs, [route_quickly(graph, self.clock) for graph in graphs])
        else:
            flows = LiveFlows.of_demand(plant, layout.loop_count, split)
            network = LiveNetwork.of_layout(layout, flows, not self.floor.is_fixed_by_stations)
            network.rebalance(CAREFUL_STEEPNESS if careful else QUICK_STEEPNESS, self.clock)
            quick = Routed.along(layout, network.routes())
        if careful:
            return self.carefully(quick, widening=True)
        return quick if self.floor.is_fixed_by_stations else self._tuned(quick.without_unused(), 1, None)

    def carefully(self, start: Routed, *, widening: bool = False, polishing: bool = False) -> Routed:
        """Never worse than `start` without its slivers, which only the user's own routes can have.

        Unless `widening`, with no transfers but those that it has built.
        """
        start = start.without_slivers()
        if self.clock.expired():
            return start
        if self.floor.is_fixed_by_stations:
            return self._balanced(start, polishing).marked(not self.clock.expired())
        best = self._tuned(start.without_unused(), 1 if polishing else TUNING_ROUNDS, polishing)
        # With every stand the routing has more choice, but misjudges the travel of polling idle ones.
        plant, loops = self.plant, start.layout.loop_count
        cheap = routing_seconds(plant.size, plant.flow_count, loops, careful=True) < WIDENING_SECONDS
        if (
            widening
            and cheap
            and self.options.split_flows
            and not start.used.all()
            and not self.clock.expired()
        ):
            wide = Routed.along(start.layout.building(np.ones(start.used.size, bool)), start.routes)
            wide = self._tuned(self._balanced(wide, False).without_unused(), TUNING_ROUNDS, True)
            best = wide if wide.beats(best) else best
        return best.marked(not self.clock.expired())

    def _tuned(self, best: Routed, rounds: int, polishing: bool | None) -> Routed:
        """Suits the layout to the routes, and the routes to the layout, in turns.

        With None, the routes stay.
        """
        for done in range(rounds):
            tuned = Routed.along(best.layout.tuned(best.usages), best.routes)
            if polishing is not None:
                tuned = self._balanced(tuned, polishing or done > 0).without_unused()
            gained = tuned.peak < best.peak * (1 - TUNING_GAIN)
            best = best if best.beats(tuned) else tuned
            if not gained or self.clock.expired():
                break
        return best

    def _balanced(self, start: Routed, polishing: bool) -> Routed:
        """The least peak that is found for the layout as it is."""
        if self.options.split_flows:
            pairs = zip(start.graphs, start.assignments, strict=True)
            return Routed(
                start.layout,
                start.graphs,
                [route_carefully(graph.arrays, one, self.clock, polishing) for graph, one in pairs],
            )
        if self.plant.flow_count > MOST_FLOWS:
            return start
        network = LiveNetwork.of_layout(start.layout, LiveFlows.of_routes(start.routes), False, start.routes)
        best = start
        for squarings in (4, 5, 6, 7):
            network.rebalance([squarings] * 2, self.clock)
            if network.workloads.max() < best.peak:
                found = Routed.along(start.layout, network.routes())
                best = found if found.beats(best) else best
        return best
