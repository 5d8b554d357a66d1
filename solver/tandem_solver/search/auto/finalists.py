"""The designs that a transit search has put forward: all routed quickly, the most promising carefully."""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.floors.open.conveyors import find_neighbours, graph_of
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.pool import Pool, design_of, routes_of
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.routing.bound import must_exceed
from tandem_solver.routing.building import route_flows
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import balance

DIGITS = 9  # figures that agree to so many digits are equal


@dataclass
class Finalist:
    """`workloads` are by the better routing that it has had."""

    home: Ints
    graph: Graph
    workloads: Floats
    careful: bool = False

    @property
    def peak(self) -> float:
        return float(f"{self.workloads.max():.{DIGITS}g}")


class Finalists:
    def __init__(self, search: Search, pool: Pool) -> None:
        self.search, self.pool = search, pool
        self._known: dict[bytes, Finalist | None] = {}

    def add(self, home: Ints) -> Finalist | None:
        """Takes a valid design, and drops it if `max_conveyor_length` cuts it in two."""
        plant, design = self.search.plant, design_of(self.pool, home)
        key = np.sort(self.pool.loops["key"][design]).tobytes()
        if key not in self._known:
            self._known[key] = None
            routes = sorted(routes_of(self.pool, design), key=lambda route: route[0])
            neighbours = find_neighbours(plant, routes).within(self.search.options.max_conveyor_length)
            if not neighbours.cut_off().size:
                graph = graph_of(plant, neighbours)
                quick = route_flows(plant, graph, careful=False, clock=self.search.clock)
                self._known[key] = Finalist(home, graph, quick.workloads)
        return self._known[key]

    def route_carefully(self, finalist: Finalist) -> None:
        if not finalist.careful:
            routing = route_flows(self.search.plant, finalist.graph, careful=True, clock=self.search.clock)
            finalist.workloads, finalist.careful = routing.workloads, True

    def by_peak(self) -> list[Finalist]:
        """Best first: by peak, then by total workload, then by who came first."""
        return sorted(filter(None, self._known.values()), key=lambda one: (one.peak, one.workloads.sum()))

    @property
    def least_peak(self) -> float:
        return min((finalist.peak for finalist in self._known.values() if finalist), default=math.inf)

    @property
    def cap(self) -> float:
        """The highest peak at which a design may win by its balance."""
        options = self.search.options
        return min(options.max_workload, self.least_peak * (1 + options.peak_slack))

    def by_objective(self) -> list[Finalist]:
        objective, cap = self.search.options.objective, self.cap
        if objective == "peak":
            return self.by_peak()
        return sorted(
            self.by_peak(), key=lambda one: balance(one.workloads)[objective] if one.peak <= cap else math.inf
        )

    def may_win(self, finalist: Finalist) -> bool:
        """False only if no routing could put it first."""
        peak = self.least_peak if self.search.options.objective == "peak" else max(self.cap, self.least_peak)
        return not must_exceed(self.search.plant, finalist.graph, peak)
