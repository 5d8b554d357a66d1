"""A layout's built transfers as the graph that the path kernels take, for one period.

Outside this module, routes run between stations and list the layout's ends. Inside, they run between
terminals and list the graph's, which include the transfers between each hub and its docks.
"""

import numpy as np

from tandem_solver.floors.floor import NO_TRANSFER, Layout, Usage
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.sums import sums
from tandem_solver.routing.assignment import Assignment, packed, select


class TransferGraph:
    def __init__(self, layout: Layout, period: int) -> None:
        self.layout, self.plant = layout, layout.plant
        plant, self.demand = layout.plant, layout.plant.demands[period]
        size, vehicles, hubs = plant.size, layout.loop_count, len(plant.docks)
        # A dock's transfer is numbered after the layout's, with its even end in the dock's loop.
        self.docks = np.concatenate([*plant.docks, np.zeros(0, np.int64)])
        self.first_dock_end = 2 * len(layout.pairs)
        self.dock_end = np.full(size, NO_TRANSFER)
        self.dock_end[self.docks] = self.first_dock_end + 2 * np.arange(self.docks.size)

        orders = layout.polling(period)
        tables = [layout.hours(stops) for stops in orders]
        stops, counts = np.concatenate(orders), np.array([order.size for order in orders])
        loops, starts = np.repeat(np.arange(vehicles), counts), counts.cumsum() - counts
        columns = np.arange(stops.size) - starts[loops]
        rows = ((counts**2).cumsum() - counts**2)[loops] + columns * counts[loops]
        hours = np.concatenate([table.ravel() for table in tables])
        gaps = hours[rows + (columns + 1) % counts[loops]]
        if not plant.timing.is_plain:
            hours = np.concatenate([layout.laden(order).ravel() for order in orders])

        ends = np.append(self.dock_end, np.arange(self.first_dock_end))[stops]
        is_end = ends != NO_TRANSFER
        self.end_ids = np.append(ends[is_end], self.dock_end[self.docks] + 1)
        self.end_of = np.full(self.first_dock_end + 2 * self.docks.size, NO_TRANSFER)
        self.end_of[self.end_ids] = np.arange(self.end_ids.size)
        end_loop = np.append(loops[is_end], plant.terminal_of[self.docks] - size + vehicles)
        first_end = np.append(0, np.bincount(end_loop, minlength=vehicles + hubs).cumsum())

        # By the layout's stop. A hub's trips all read the 0 that follows the tables.
        self.rows, self.columns = np.zeros((2, size + self.first_dock_end), np.int64)
        self.rows[stops], self.columns[stops] = rows, columns
        in_hubs = np.zeros(hubs, np.int64), np.zeros(self.docks.size, np.int64)
        self.arrays = Graph(
            vehicles,
            np.append(layout.home, vehicles + np.arange(hubs)),
            np.concatenate(
                [self.rows[:size], in_hubs[0] + hours.size, rows[is_end], in_hubs[1] + hours.size]
            ),
            np.concatenate([self.columns[:size], in_hubs[0], columns[is_end], in_hubs[1]]),
            np.append(np.maximum(hours + plant.timing.handling, 0.0), 0.0),
            sums(loops, gaps, vehicles + hubs),
            first_end,
            end_loop,
            self.end_of[self.end_ids ^ 1],
            *_stretches(self._surplus()[stops], gaps, loops, is_end, first_end),
        )

    def _surplus(self) -> Floats:
        """Loads an hour delivered at each stop less those picked up, as far as no routing can change them."""
        demand, size = self.demand, self.plant.size
        delivered, picked_up = (
            sums(at, demand.rates, size)[:size] for at in (demand.targets, demand.sources)
        )
        return np.append(delivered - picked_up, np.zeros(self.first_dock_end))

    def unrouted(self) -> Paths:
        demand, nowhere = self.demand, np.zeros(self.demand.rates.size, np.int64)
        return Paths(demand.sources, demand.targets, demand.rates, nowhere, nowhere, nowhere[:0])

    def paths_of(self, routes: Paths) -> Paths:
        """An exit that is not built becomes NO_TRANSFER."""
        paths, terminal_of = packed(routes), self.plant.terminal_of
        if self.docks.size:
            starting, ending = self.dock_end[paths.source], self.dock_end[paths.target]
            added = np.column_stack([starting != NO_TRANSFER, ending != NO_TRANSFER])
            places, ends = np.column_stack([paths.begin, paths.stop]), np.column_stack([starting + 1, ending])
            stop = paths.stop + added.sum(axis=1).cumsum()
            exits = np.insert(paths.exits, places[added], ends[added])
            paths = Paths(
                terminal_of[paths.source],
                terminal_of[paths.target],
                paths.rate,
                np.append(0, stop)[:-1],
                stop,
                exits,
            )
        paths = paths._replace(exits=np.append(self.end_of, NO_TRANSFER)[paths.exits])
        return select(paths, np.lexsort((paths.target, paths.source)))

    def routes_of(self, paths: Paths) -> Paths:
        paths, size = packed(paths), self.plant.size
        routes = paths._replace(exits=self.end_ids[paths.exits])
        if not self.docks.size or not paths.rate.size:
            return routes
        starting, ending = paths.source >= size, paths.target >= size
        source, target = paths.source.copy(), paths.target.copy()
        source[starting] = self.docks[(routes.exits[paths.begin[starting]] - self.first_dock_end) // 2]
        target[ending] = self.docks[(routes.exits[paths.stop[ending] - 1] - self.first_dock_end) // 2]
        return packed(
            Paths(source, target, paths.rate, paths.begin + starting, paths.stop - ending, routes.exits)
        )

    def usage(self, assignment: Assignment) -> Usage:
        routes, size, vehicles = self.routes_of(assignment.paths), self.plant.size, self.arrays.vehicles
        return Usage(
            np.insert(size + (routes.exits ^ 1), routes.begin, routes.source),
            np.insert(size + routes.exits, routes.stop, routes.target),
            np.repeat(routes.rate, routes.stop - routes.begin + 1),
            assignment.load[:vehicles],
            assignment.empty[:vehicles],
            assignment.forward[:vehicles],
        )

    def trip_workloads(self, usage: Usage) -> Floats:
        return np.asarray(usage.rates * self.arrays.trips[self.rows[usage.starts] + self.columns[usage.ends]])


def _stretches(
    surplus: Floats, gaps: Floats, loops: Ints, is_end: Ints, first_end: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """The graph's `stretch`, `low`, `high` and `area`, from all loops' stops in polling order."""
    count, ends = first_end.size - 1, first_end[-1]
    lasts = np.bincount(loops).cumsum() - 1
    levels = np.concatenate([part.cumsum() for part in np.split(surplus, lasts[:-1] + 1)])
    # Past a loop's last end, its transfers have evened out its stations' total, and its first stretch begins.
    stretches = is_end.cumsum()
    wrapped = stretches == first_end[loops + 1]
    levels -= np.where(wrapped, levels[lasts][loops], 0.0)
    lonely = first_end[1:] == first_end[:-1]
    stretches = np.where(lonely[loops], ends + loops, np.where(wrapped, first_end[loops], stretches))

    low, high = np.full(ends + count, np.inf), np.full(ends + count, -np.inf)
    np.minimum.at(low, stretches[gaps > 0], levels[gaps > 0])
    np.maximum.at(high, stretches[gaps > 0], levels[gaps > 0])
    area, lap = sums(loops, gaps * levels, count), sums(loops, gaps, count)
    for loop in np.flatnonzero(lonely & (lap > 0)):
        forward, backward = (
            area[loop] - low[ends + loop] * lap[loop],
            high[ends + loop] * lap[loop] - area[loop],
        )
        area[loop] = max(forward, 0.0) if forward <= backward * (1 + 1e-12) else -max(backward, 0.0)
    return sums(stretches, gaps, ends + count)[:ends], low[:ends], high[:ends], area
