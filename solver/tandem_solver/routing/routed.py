"""A layout with the flows of every period routed over it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tandem_solver.floors.floor import Layout, Usage
from tandem_solver.kernels.arrays import Flags, Floats
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.sums import sums
from tandem_solver.routing.assignment import ROUNDING, Assignment
from tandem_solver.routing.slivers import without_slivers
from tandem_solver.routing.transfer_graph import TransferGraph
from tandem_solver.schema.job.result import Cost


@dataclass(frozen=True)
class Routed:
    """The workloads are always exact for the routes. `careful` says that no time was spared on them."""

    layout: Layout
    graphs: list[TransferGraph]
    assignments: list[Assignment]
    careful: bool = False

    @classmethod
    def along(cls, layout: Layout, routes: list[Paths], careful: bool = False) -> Self:
        graphs = graphs_of(layout)
        pairs = zip(graphs, routes, strict=True)
        return cls(
            layout,
            graphs,
            [Assignment.of(graph.arrays, graph.paths_of(one)) for graph, one in pairs],
            careful,
        )

    @cached_property
    def routes(self) -> list[Paths]:
        return [graph.routes_of(one.paths) for graph, one in zip(self.graphs, self.assignments, strict=True)]

    @cached_property
    def usages(self) -> list[Usage]:
        return [graph.usage(one) for graph, one in zip(self.graphs, self.assignments, strict=True)]

    @cached_property
    def rates(self) -> Floats:
        """By period and transfer: loads an hour, both ways together."""
        count = len(self.layout.pairs)
        return np.array(
            [sums(one.exits // 2, np.repeat(one.rate, one.stop - one.begin), count) for one in self.routes],
            float,
        )

    @property
    def used(self) -> Flags:
        return np.asarray(self.rates.any(axis=0))

    @property
    def standing(self) -> Flags:
        """The transfers that the plant has in the end."""
        return self.layout.built if self.layout.is_kept else self.used

    @cached_property
    def all_workloads(self) -> Floats:
        """By period and loop."""
        return np.array([one.workloads[: self.layout.loop_count] for one in self.assignments])

    @property
    def busiest_period(self) -> int:
        return int(self.all_workloads.max(axis=1).argmax())

    @property
    def workloads(self) -> Floats:
        return np.asarray(self.all_workloads[self.busiest_period])

    @cached_property
    def peak(self) -> float:
        return float(self.all_workloads.max())

    @cached_property
    def cost(self) -> Cost | None:
        if not (prices := self.layout.plant.instance.costs):
            return None
        vehicles, transfers = (
            prices.vehicle * self.layout.loop_count,
            prices.transfer * int(self.standing.sum()),
        )
        conveyors = prices.conveyor_per_metre * float(self.layout.lengths[self.standing].sum())
        return Cost(
            vehicles=vehicles,
            transfers=transfers,
            conveyors=conveyors,
            total=vehicles + transfers + conveyors,
        )

    def beats(self, other: "Routed") -> bool:
        """By peak, and then by total workload."""
        if abs(self.peak - other.peak) > ROUNDING * other.peak:
            return self.peak < other.peak
        return bool(self.all_workloads.sum() < other.all_workloads.sum() * (1 - ROUNDING))

    def without_unused(self) -> Self:
        if np.array_equal(self.standing, self.layout.built):
            return self
        return self.along(self.layout.building(self.used), self.routes, self.careful)

    def without_slivers(self) -> Self:
        pairs = zip(self.graphs, self.assignments, strict=True)
        return replace(self, assignments=[without_slivers(graph.arrays, one) for graph, one in pairs])

    def marked(self, careful: bool) -> Self:
        return self if careful == self.careful else replace(self, careful=careful)


def graphs_of(layout: Layout) -> list[TransferGraph]:
    return [TransferGraph(layout, period) for period in range(len(layout.plant.demands))]
