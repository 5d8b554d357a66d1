"""What every algorithm is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.options import ResolvedOptions


@dataclass(frozen=True)
class Search:
    """One scenario's question. `report` takes the share of the work done and the best value so far."""

    plant: Plant
    options: ResolvedOptions
    loop_count: int
    peak_bound: float
    clock: Clock
    report: Callable[[float, float | None], None]

    @property
    def hopeless(self) -> bool:
        """Whether no design can be feasible, so that a rough one is enough to show why."""
        return self.peak_bound > self.options.max_workload

    def random(self) -> np.random.Generator:
        """A fresh stream that depends on the seed and the loop count alone."""
        return np.random.default_rng([self.options.seed, self.loop_count])


@dataclass(frozen=True)
class Outcome:
    """`loop_of` gives each station's loop, from 0. Without a design it is None and `reason` says why.

    A `rough` design is so far over the limit that it is not worth a careful routing.
    """

    loop_of: Ints | None
    reason: str = ""
    optimal: bool = False
    peak_bound: float = 0.0
    rough: bool = False
