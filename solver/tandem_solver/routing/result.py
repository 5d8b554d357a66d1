"""A routed design in the result's terms."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.plant import Plant
from tandem_solver.plant.sums import sums
from tandem_solver.routing.outages import Outages
from tandem_solver.routing.routed import Routed
from tandem_solver.routing.time_use import oldest_first_shares, time_uses
from tandem_solver.schema.job.result import FlowRoute, Network, NetworkLoop, Stop, Transfer, TransferEnd
from tandem_solver.selection.objectives import balance, met_limit


def as_built(routed: Routed) -> Routed:
    """Without the transfers and aisles that nothing uses."""
    routed = routed.without_unused()
    layout = routed.layout.as_driven(routed.usages)
    return routed if layout is routed.layout else Routed.along(layout, routed.routes, routed.careful)


class Description:
    """Of a design as built. `ids` names the layout's loops, and `shown` is the order to list them in."""

    def __init__(self, routed: Routed, ids: list[str], shown: Ints, limit: float, lists_stops: bool) -> None:
        self.routed, self.layout, self.plant = routed, routed.layout, routed.layout.plant
        self.ids, self.shown, self.limit, self.lists_stops = ids, shown, limit, lists_stops
        used = np.flatnonzero(routed.standing).tolist()
        self.names = {transfer: sys.intern(f"T{number}") for number, transfer in enumerate(used, 1)}
        self.outages = Outages(routed.layout)

    def rename(self, ids_for: Callable[[list[Transfer]], dict[str, str]]) -> None:
        """`ids_for` gives each transfer's new id by its present one, in the order to list them in."""
        numbers = {name: transfer for transfer, name in self.names.items()}
        renamed = ids_for([self._transfer(transfer, 0) for transfer in self.names])
        self.names = {numbers[old]: sys.intern(new) for old, new in renamed.items()}

    def network(self, period: int) -> Network:
        routes, loops = self.routed.routes[period], self._loops(period)
        peak = max(loop.workload for loop in loops)
        headroom = self.limit / peak - 1 if peak else math.inf
        return Network(
            **balance(loop.workload for loop in loops),
            routing="careful" if self.routed.careful else "quick",
            loops=[loops[loop] for loop in self.shown],
            transfers=[self._transfer(transfer, period) for transfer in self.names],
            routes=_flow_routes(self.plant, routes, [self.names[end // 2] for end in routes.exits.tolist()]),
            handovers_per_load=self.routed.rates[period].sum() / routes.rate.sum()
            if routes.rate.size
            else 0.0,
            headroom=headroom if math.isfinite(headroom) else None,
        )

    def _loops(self, period: int) -> list[NetworkLoop]:
        routed, home, count = self.routed, self.layout.home, self.layout.loop_count
        routes, usage = routed.routes[period], routed.usages[period]
        route_of = np.repeat(np.arange(routes.rate.size), routes.stop - routes.begin + 1)
        loops, work = self.layout.loop_of[usage.starts], routed.graphs[period].trip_workloads(usage)
        passing = (loops != home[routes.source[route_of]]) & (loops != home[routes.target[route_of]])
        own, transit = (sums(loops, work * part, count).tolist() for part in (~passing, passing))
        own_loads = self.outages.own_loads(routes).tolist()
        stranded = self.outages.stranded_loads(routes, route_of[passing], loops[passing]).tolist()
        times, oldest = time_uses(self.layout, period, usage), oldest_first_shares(self.layout, period, usage)
        orders = self.layout.polling(period) if self.lists_stops else None
        return [
            NetworkLoop(
                id=self.ids[loop],
                workload=met_limit(routed.all_workloads[period, loop], self.limit),
                own=own[loop],
                transit=transit[loop],
                empty=usage.empty[loop],
                direction="forward" if orders or usage.forward[loop] else "backward",
                stops=[self._stop(stop) for stop in orders[loop].tolist()] if orders else None,
                own_loads=own_loads[loop],
                stranded_loads=stranded[loop],
                time=times[loop],
                oldest_first=oldest[loop],
            )
            for loop in range(count)
        ]

    def _stop(self, stop: int) -> Stop:
        size = self.plant.size
        return (
            Stop(station=self.plant.ids[stop])
            if stop < size
            else Stop(transfer=self.names[(stop - size) // 2])
        )

    def _transfer(self, transfer: int, period: int) -> Transfer:
        # All periods must list the same transfers, so offsets are those of the busiest one's polling.
        places, further = self.layout.describe_transfer(transfer, self.routed.busiest_period)
        ends = zip(self.layout.pairs[transfer], places.tolist(), strict=True)
        return Transfer(
            id=self.names[transfer],
            ends=[TransferEnd(loop=self.ids[loop], offset=offset, x=x, y=y) for loop, (x, y, offset) in ends],
            length=self.layout.lengths[transfer],
            rate=self.routed.rates[period, transfer],
            **further,
        )


def _flow_routes(plant: Plant, paths: Paths, transfer_ids: list[str]) -> list[FlowRoute]:
    """Parts of a flow that take the same way are one route."""
    rates: defaultdict[tuple[int, int, tuple[str, ...]], float] = defaultdict(float)
    columns = (paths.source, paths.target, paths.rate, paths.begin, paths.stop)
    for source, target, rate, begin, stop in zip(*(column.tolist() for column in columns), strict=True):
        rates[source, target, tuple(transfer_ids[begin:stop])] += rate
    return [
        FlowRoute(plant.ids[source], plant.ids[target], rate, list(via))
        for (source, target, via), rate in rates.items()
    ]
