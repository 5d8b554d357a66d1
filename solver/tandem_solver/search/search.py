"""What every algorithm is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tandem_solver.floors.choice import floor_of
from tandem_solver.floors.floor import Floor, Layout
from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.routed import Routed
from tandem_solver.routing.router import Router
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.budget import Budget
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.step import PlantSize


def size_of(plant: Plant) -> PlantSize:
    return PlantSize(stations=plant.size, flows=plant.flow_count, periods=len(plant.demands))


@dataclass(frozen=True)
class Search:
    """One scenario's question. `report` takes the share of the work done and the best value so far."""

    plant: Plant
    options: ResolvedOptions
    loop_count: int
    peak_bound: float
    clock: Clock
    report: Callable[[float, float | None], None]
    params: Params = PARAMS
    stream: tuple[int, ...] = ()  # tells the random numbers of a count's steps apart
    every_aisle: bool = False  # a floor with very many forks is otherwise thinned

    @cached_property
    def budget(self) -> Budget:
        return Budget(size_of(self.plant), self.options, self.loop_count, self.params)

    @cached_property
    def floor(self) -> Floor:
        return floor_of(self.plant, self.options, every_aisle=self.every_aisle)

    @cached_property
    def router(self) -> Router:
        return Router(self.plant, self.floor, self.options, self.clock)

    @property
    def hopeless(self) -> bool:
        """Whether no design can be feasible, so that any one is enough to show why."""
        return self.peak_bound > self.options.max_workload

    def random(self) -> np.random.Generator:
        """A fresh stream that depends on the seed, the loop count and `stream` alone."""
        return np.random.default_rng([self.options.seed, self.loop_count, *self.stream])


@dataclass(frozen=True)
class Outcome:
    """`loop_of` gives each station's loop, from 0. Without a design it is None and `reason` says why.

    A search may have laid its design out, or routed it too. A `far_off` design is so far over the limit that
    it is not worth a careful routing.
    """

    loop_of: Ints | None
    reason: str = ""
    optimal: bool = False
    peak_bound: float = 0.0
    far_off: bool = False
    layout: Layout | None = None
    routed: Routed | None = None
