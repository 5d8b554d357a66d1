"""The seam between the two floors.

Above it, a loop is its stops in polling order and the time between any two, and a transfer has a number and
two stops. `Floor` and `Layout` are all that a new kind of floor must supply, with the annealer's compiled
hooks in `kernels/annealing/floors.py`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from typing import Any, Protocol, Self

import numpy as np

from tandem_solver.kernels.annealing.floors import FloorArrays
from tandem_solver.kernels.arrays import Flags, Floats, Ints, Records
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Loop
from tandem_solver.schema.notice import Violation

CLOSE_METRES = 1.0  # loops that come nearer than this get a warning
NO_TRANSFER = -1

LayoutArrays = dict[str, np.ndarray | list[np.ndarray]]


@dataclass(frozen=True)
class Sketch:
    """A design as the annealer takes it: each station's loop, and whatever else the floor needs to say."""

    home: Ints
    owner: Ints


@dataclass(frozen=True)
class Usage:
    """What one period's routes ask of a layout. A trip goes from a stop to another of the same loop."""

    starts: Ints
    ends: Ints
    rates: Floats
    loaded: Floats  # by loop
    empty: Floats
    forward: Ints


@dataclass(frozen=True)
class Layout(ABC):
    """One design on its floor. Loops are numbered in order of their first stations.

    Stops are the stations, and then the two ends of each transfer that could be built.
    """

    plant: Plant
    home: Ints
    pairs: Ints  # [transfer]: its two loops
    lengths: Floats  # [transfer]: metres of conveyor
    built: Flags
    turns: Floats  # [period, stop]: rises along the polling order. One row serves all periods
    # A layout that is installed keeps its transfers and aisles, whatever the routes make of them.
    is_kept: bool = field(default=False, kw_only=True)

    @property
    def loop_count(self) -> int:
        return int(self.home.max()) + 1

    @property
    def loop_of(self) -> Ints:
        """By stop."""
        return np.append(self.home, self.pairs)

    def polling(self, period: int) -> list[Ints]:
        """Each loop's stations and built transfers, in polling order."""
        stops = np.flatnonzero(np.append(np.ones(self.home.size, bool), np.repeat(self.built, 2)))
        loops, across = (
            self.loop_of[stops],
            np.append(np.full(self.home.size, self.home.size), self.pairs[:, ::-1]),
        )
        order = np.lexsort((-across[stops], self.turns[period % len(self.turns), stops], loops))
        return np.split(stops[order], np.cumsum(np.bincount(loops))[:-1])

    def building(self, built: Flags) -> Self:
        return replace(self, built=built)

    def arrays(self) -> LayoutArrays:
        """All that `Floor.restored` needs to make this layout again."""
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray | list)}

    def laden(self, stops: Ints) -> Floats:
        """The hours of the loaded trips between some stops of one loop, less the vehicle's usual handling."""
        return self.hours(stops, loaded=True) + self.plant.timing.own_handling(stops[:, None], stops)

    @abstractmethod
    def hours(self, stops: Ints, *, loaded: bool = False) -> Floats:
        """The drives between some stops of one loop, slowed by the vehicle's availability."""

    @abstractmethod
    def delays(self, stops: Ints, *, loaded: bool) -> Floats:
        """The part of `hours` that speeding up, braking and turning add."""

    @abstractmethod
    def tuned(self, usages: list[Usage]) -> Self:
        """The layout that suits these routes best, where the floor leaves a choice.

        Otherwise this very one.
        """

    @abstractmethod
    def as_driven(self, usages: list[Usage]) -> Self:
        """Without whatever these routes leave unused."""

    @abstractmethod
    def violations(self, ids: list[str], options: ResolvedOptions) -> list[Violation]:
        """Where the loops are in each other's way, with the transfers that are built."""

    def lasting_violations(self, ids: list[str], options: ResolvedOptions) -> list[Violation]:
        """The violations that no choice of transfers and routes can mend."""
        return self.violations(ids, options)

    @abstractmethod
    def close_loops(self) -> list[tuple[int, int]]:
        """The pairs of loops that come within `CLOSE_METRES` of each other."""

    @abstractmethod
    def describe_loops(self, ids: list[str], period: int, usage: Usage | None, limit: float) -> list[Loop]:
        """The result's loops, with the figures of one period."""

    @abstractmethod
    def describe_transfer(self, transfer: int, period: int) -> tuple[Floats, dict[str, Any]]:
        """The x, y and offset of both ends, and any further keys of the result's transfer."""

    @abstractmethod
    def why_cut_off(self, loops: list[str], options: ResolvedOptions) -> str:
        """Why no transfer that may be built joins these loops to those that they have flows with."""


class Floor(Protocol):
    """One plant's floor, under one job's options."""

    # Whether `home` alone fixes a design. If not, the search also has the floor's own choices to make.
    is_fixed_by_stations: bool
    # The hours that every loaded trip adds to its handling, however short it is.
    starts: float

    def least_hours(self) -> Floats:
        """From each station to each: no loop's vehicle is quicker, `starts` aside."""

    def fleet_hours(self, *, loaded: bool) -> Floats:
        """From each station to each, for a vehicle that may drive anywhere, but keeps to one-way rules."""

    def lay_out(self, home: Ints, design: Design | None = None, *, transfers: bool = True) -> Layout:
        """The design with every transfer that it could have. `design` may give more than the stations."""

    def restored(self, arrays: LayoutArrays) -> Layout:
        """The layout that gave these arrays."""

    def match(self, layout: Layout, design: Design) -> tuple[Layout, dict[str, int]]:
        """The layout nearest to the design's network, and the numbers of its transfers by id."""

    def annealing_arrays(self, sketch: Sketch, previous: FloorArrays | None) -> tuple[FloorArrays, int]:
        """What the kernels walk on, and the design's faults. They may take over the caches of `previous`."""

    def read(self, sketch: Sketch, ends: Records, turns: Ints) -> tuple[Layout, Ints]:
        """The layout of a design that the annealer has met, from its live network's ends and polling turns.

        Also each live end's number among the layout's ends, or NO_TRANSFER.
        """


def in_order_of_stations(home: Ints) -> Ints:
    """Each loop's number once they are sorted by their first stations.

    So their given order decides no tie.
    """
    return np.argsort(np.argsort(np.unique(home, return_index=True)[1]))


def transfer_prices(plant: Plant, options: ResolvedOptions) -> tuple[float, float]:
    """The prices of a transfer and of a metre of conveyor, as far as the search should count them."""
    costs = plant.instance.costs
    return (costs.transfer, costs.conveyor_per_metre) if costs and options.objective == "cost" else (0.0, 0.0)
