"""The candidate loops of the partitioning heuristic: runs of stations along a few orders."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.pool import clear, design_of, is_crowded, routes_of
from tandem_solver.kernels.zones.runs import score_runs
from tandem_solver.search.search import Search

SLICE_WORK = 500_000
# Stations in all runs together. Only a plant of hundreds of stations with very large loops has more.
MOST_ENTRIES = 2_000_000


class Run(NamedTuple):
    stations: Ints  # sorted
    workload: float


class Order(NamedTuple):
    stations: Ints
    is_tour: bool  # then a run may go past the end


class Runs:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._pool = search.plant.new_pool(search.options, capacity=1 << 14)

    def even_split(self, order: Ints) -> list[Run]:
        """The order cut into runs of equal length."""
        pieces = np.array_split(order, self._search.loop_count)
        return [Run(np.sort(piece), float(self._score(piece[None])[0])) for piece in pieces]

    def orders(self) -> Iterator[Order]:
        """Along the tour, by x and by y: of the whole floor, and then of each half of it."""
        points = self._search.plant.points
        right, upper = (points > points.max(axis=0) / 2).T
        for part in (np.ones(len(points), bool), ~right, right, ~upper, upper):
            stations = np.flatnonzero(part)
            yield Order(stations, False)
            yield Order(stations[np.argsort(points[stations, 1], kind="stable")], False)
            if part.any() and not self._search.clock.expired():
                yield Order(routes_of(self._pool, design_of(self._pool, part - 1))[0], True)

    def grow(self, orders: list[Order], limit: float) -> list[Run]:
        """From each start in each order, ever longer runs while the workload is within the limit."""
        found: dict[bytes, Run] = {}
        starts = [np.arange(len(order.stations)) for order in orders]
        length = entries = 0
        while any(map(len, starts)) and entries < MOST_ENTRIES and not self._search.clock.expired():
            length += 1
            for number, (stations, is_tour) in enumerate(orders):
                alive = starts[number]
                alive = alive[length <= len(stations) - alive * (not is_tour)]
                rows = np.sort(stations.take(alive[:, None] + np.arange(length), mode="wrap"), axis=1)
                workloads = self._score(rows)
                within = workloads <= limit
                starts[number] = alive[within]
                for row, workload in zip(rows[within], workloads[within].tolist(), strict=True):
                    found[row.tobytes()] = Run(row, workload)
                entries += rows.size
        return list(found.values())

    def _score(self, rows: Ints) -> Floats:
        """Infinite for the rows that there was no time for."""
        workloads, done = np.full(len(rows), np.inf), 0
        while done < len(rows) and not self._search.clock.expired():
            if is_crowded(self._pool):
                clear(self._pool)
            done = score_runs(self._pool, rows, workloads, done, SLICE_WORK)
        return workloads
