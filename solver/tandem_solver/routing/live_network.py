"""Sets up a live network, for a search or for a fixed layout, and reads its routes back."""

from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from tandem_solver.floors.floor import Layout
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.live import add_stops, new_live
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.kernels.routing.rerouting import rebalance, route_all
from tandem_solver.kernels.routing.ways import new_ways
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.assignment import joined, packed, select
from tandem_solver.runtime.clock import Clock

MOST_FLOWS = 30_000
# A flow is cut into parts, so that none is more than this share of the loads of an average loop.
LARGEST_PART, MOST_PARTS = 0.08, 6
FLOWS_PER_SLICE = 2_000


@dataclass(frozen=True)
class LiveFlows:
    """The flows of all periods between stations, a hub's from its first dock.

    A `sample` stands in for too many.
    """

    periods: Ints
    sources: Ints
    targets: Ints
    rates: Floats
    sample: bool = False

    @classmethod
    def of_demand(cls, plant: Plant, loops: int, split: bool) -> Self:
        stations = np.append(np.arange(plant.size), [docks[0] for docks in plant.docks]).astype(np.int64)
        sample, columns = plant.flow_count > MOST_FLOWS, []
        for period, demand in enumerate(plant.demands):
            rates, parts = demand.rates, np.ones(demand.rates.size, np.int64)
            if sample and rates.size:
                # Every so many loads, one flow takes all those since the last.
                step = rates.sum() * len(plant.demands) / MOST_FLOWS
                rates = np.diff(np.floor(rates.cumsum() / step + 0.5), prepend=0) * step
                parts = (rates > 0).astype(np.int64)
            elif split and rates.size:
                parts = np.clip(np.round(rates * loops / (LARGEST_PART * rates.sum())), 1, MOST_PARTS).astype(
                    np.int64
                )
            rows = np.repeat(np.arange(rates.size), parts)
            columns.append(
                (
                    np.full(rows.size, period),
                    stations[demand.sources[rows]],
                    stations[demand.targets[rows]],
                    rates[rows] / parts[rows],
                )
            )
        periods, sources, targets, rates = (np.concatenate(column) for column in zip(*columns, strict=True))
        return cls(periods, sources, targets, rates, sample)

    @classmethod
    def of_routes(cls, routes: list[Paths]) -> Self:
        periods = np.repeat(np.arange(len(routes)), [one.rate.size for one in routes])
        paths = reduce(joined, routes)
        return cls(periods, paths.source, paths.target, paths.rate)


class LiveNetwork:
    def __init__(
        self, plant: Plant, flows: LiveFlows, loops: int, transfers: int, width: int, trips: int = 0
    ) -> None:
        self.plant, self.flows, self.rows = plant, flows, loops * len(plant.demands)
        timing, sizes = plant.timing, (plant.size, loops, len(plant.demands), flows.rates.size)
        self.live = live = new_live(*sizes, transfers, width, max(loops, trips), not timing.is_plain)
        self.ways, self.first_end = new_ways(live), int(live.state["first_end"])
        live.state["handling"] = timing.handling
        live.own_handling[: plant.size] = np.column_stack([timing.pickups, timing.dropoffs])[:-1]
        live.flows["rate"], live.flows["period"] = np.tile(flows.rates, 2), np.tile(flows.periods, 2)
        live.flows["length"] = 2
        live.paths[:, :2] = np.tile(np.column_stack([flows.sources, flows.targets]), (2, 1))
        for docks in plant.docks:
            for copy in (0, live.state["stops"]):
                live.stops["next_dock"][copy + docks] = np.roll(docks, 1)
        self.ways.prices["rate"] = 3 * flows.rates.mean() if flows.rates.size else 1.0

    @classmethod
    def of_layout(
        cls, layout: Layout, flows: LiveFlows, free_order: bool, routes: list[Paths] | None = None
    ) -> Self:
        """With the flows on `routes`, or else on their shortest ways, which they must have."""
        plant, periods, orders = layout.plant, len(layout.plant.demands), layout.polling(0)
        longest = max((int((one.stop - one.begin).max(initial=0)) + 1 for one in routes or []), default=0)
        network = cls(plant, flows, len(orders), len(layout.pairs), max(map(len, orders)), longest)
        live, shift = network.live, network.first_end - plant.size
        live.state["free_order"] = free_order
        slot_of = np.zeros(layout.loop_of.size, np.int64)
        for loop, stops in enumerate(orders):
            add_stops(live, np.where(stops < plant.size, stops, stops + shift), loop)
            live.hours[loop, : stops.size, : stops.size], slot_of[stops] = (
                layout.hours(stops),
                np.arange(stops.size),
            )
            if live.state["has_laden"]:
                live.laden[loop, : stops.size, : stops.size] = layout.laden(stops)
        for period in range(1, periods):
            for loop, stops in enumerate(layout.polling(period)):
                live.order[loop * periods + period, : stops.size] = slot_of[stops]
        for period, one in enumerate(routes or []):
            network._write_paths(np.flatnonzero(flows.periods == period), packed(one))
        routed = route_all(live, network.ways, routes is not None)
        assert routed
        return network

    def _write_paths(self, flows: Ints, routes: Paths) -> None:
        paths, exits = self.live.paths, routes.stop - routes.begin
        rows, steps = np.repeat(flows, exits), np.arange(routes.exits.size) - np.repeat(routes.begin, exits)
        paths[rows, 2 * steps + 1], paths[rows, 2 * steps + 2] = (
            self.first_end + routes.exits,
            self.first_end + (routes.exits ^ 1),
        )
        paths[flows, 2 * exits + 1], self.live.flows["length"][flows] = routes.target, 2 * exits + 2

    @property
    def workloads(self) -> Floats:
        """Loop by loop, and period by period within each."""
        return self.live.workloads[: self.rows]

    def rebalance(self, squarings: list[int], clock: Clock, reserve: float = 0.0) -> None:
        """One pass over all flows for each entry, at prices that steep."""
        prices, count = self.ways.prices, self.flows.rates.size
        for steepness in squarings:
            for first in range(0, count, FLOWS_PER_SLICE):
                if count > FLOWS_PER_SLICE and clock.expired(reserve):
                    return
                prices["squarings"], prices["peak"] = steepness, max(self.workloads.max(), 1e-100)
                rebalance(self.live, self.ways, first, min(first + FLOWS_PER_SLICE, count))

    def routes(self) -> list[Paths]:
        count = self.flows.rates.size
        lengths = self.live.flows["length"][:count].astype(np.int64)
        paths = self.live.paths[:count, : lengths.max(initial=0)]
        ends = np.arange(self.live.state["stops"] - self.first_end)
        stops = paths[np.arange(paths.shape[1]) < lengths[:, None]].astype(np.int64)
        return routes_from(self.flows, len(self.plant.demands), self.first_end, lengths, stops, ends)


def routes_from(
    flows: LiveFlows, periods: int, first_end: int, lengths: Ints, stops: Ints, ends: Ints
) -> list[Paths]:
    """By period, from all paths' stops in a row. `ends` gives each live end's number in the layout."""
    stop, leaving, last = lengths.cumsum(), stops[1::2], (lengths // 2 - 1).cumsum()
    exits = ends[leaving[leaving >= first_end] - first_end]
    paths = Paths(stops[stop - lengths], stops[stop - 1], flows.rates, last - lengths // 2 + 1, last, exits)
    return [packed(select(paths, np.flatnonzero(flows.periods == period))) for period in range(periods)]
