"""A design on the open floor. A loop is a ring, and its stops lie at offsets along it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely

from tandem_solver.floors.floor import CLOSE_METRES, Layout, Usage
from tandem_solver.floors.open.validity import near_pairs, shapes_of, too_near
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.pool import design_of, zone_shares
from tandem_solver.kernels.plant import SECONDS_PER_HOUR
from tandem_solver.plant.reach import cut_off
from tandem_solver.schema.job.options import Options, ResolvedOptions
from tandem_solver.schema.job.result import Loop
from tandem_solver.schema.notice import Violation
from tandem_solver.selection.objectives import met_limit
from tandem_solver.wording import listed


@dataclass(frozen=True)
class OpenLayout(Layout):
    """A stop's turn is its offset."""

    routes: list[Ints]
    laps: Floats
    ends: Floats  # [transfer, side]: x, y and offset

    def hours(self, stops: Ints, *, loaded: bool = False) -> Floats:
        offsets, arrays = self.turns[0, stops], self.plant.arrays
        loop = (
            self.home[stops[0]] if stops[0] < self.home.size else self.pairs.flat[stops[0] - self.home.size]
        )
        way = np.abs(offsets[:, None] - offsets)
        way = np.minimum(way, self.laps[loop] - way)
        speed = arrays.loaded_speed if loaded else arrays.speed
        hours: Floats = np.where(way > arrays.eps, way, 0.0) / (speed * SECONDS_PER_HOUR)
        return hours + self.delays(stops, loaded=True) if loaded else hours

    def delays(self, stops: Ints, *, loaded: bool) -> Floats:
        """A loaded trip also pays for the run that fetches it."""
        return np.full((stops.size, stops.size), self.plant.timing.open_floor_starts if loaded else 0.0)

    def tuned(self, usages: list[Usage]) -> Self:
        return self

    def as_driven(self, usages: list[Usage]) -> Self:
        return self

    @cached_property
    def _shapes(self) -> shapely.STRtree:
        return shapes_of(self.plant, self.routes)

    def violations(self, ids: list[str], options: ResolvedOptions) -> list[Violation]:
        return list(too_near(self.plant, self._shapes, ids, options.clearance))

    def close_loops(self) -> list[tuple[int, int]]:
        return [(a, b) for a, b, _ in near_pairs(self._shapes, CLOSE_METRES - self.plant.arrays.eps)]

    def describe_loops(self, ids: list[str], period: int, usage: Usage | None, limit: float) -> list[Loop]:
        """By the zone estimate."""
        plant = self.plant.in_period(self.plant.demands[period].period)
        pool = plant.new_pool(Options(), capacity=0)
        shares = (zone_shares(pool, loop) for loop in design_of(pool, self.home))
        return [
            Loop(
                id=name,
                stations=plant.named(route),
                offsets=self.turns[0, route].tolist(),
                length=lap,
                loaded=loaded,
                empty=empty,
                workload=met_limit(loaded + empty, limit),
            )
            for name, route, lap, (loaded, empty) in zip(
                ids, self.routes, self.laps.tolist(), shares, strict=True
            )
        ]

    def describe_transfer(self, transfer: int, period: int) -> tuple[Floats, dict[str, Any]]:
        return self.ends[transfer] + (*self.plant.corner, 0.0), {}

    def why_cut_off(self, loops: list[str], options: ResolvedOptions) -> str:
        lengths = np.sort(self.lengths)
        low, high = 0, lengths.size - 1
        while low < high:
            middle = (low + high) // 2
            joined = not cut_off(self.plant, self.home, self.pairs[self.lengths <= lengths[middle]]).size
            low, high = (low, middle) if joined else (middle + 1, high)
        enough = np.ceil((lengths[low] - self.plant.arrays.eps) * 100) / 100
        return (
            f"No conveyor of at most {options.max_conveyor_length:g} "
            f"m joins {listed(loops)} to the other loops. "
            f"This design needs a max_conveyor_length of {enough:.12g} m."
        )
