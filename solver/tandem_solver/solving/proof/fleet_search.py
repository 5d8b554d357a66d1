"""The search for the smallest shared fleet that meets the target. Nothing here loads the kernels.

Short runs in the busiest period find the size, in growing strides and then by halving. Long runs in every
period must confirm it, or else the search goes on above it. The steps belong to the job's last loop count.
"""

import math
from collections.abc import Sequence
from functools import cached_property

from tandem_solver.schema.job.proof import FleetSize, FleetSizing, SizedSystem
from tandem_solver.schema.job.simulation import MAX_FLEET
from tandem_solver.search.params import ProofParams
from tandem_solver.search.step import Finished, Step
from tandem_solver.search.trial import Brief, Finding, Trial
from tandem_solver.solving.proof.trials import Trials, worst

_CURVE = (-3, -2, -1, 1)  # the sizes beside the answer that are run for the reader, in twentieths of it


class FleetSearch:
    def __init__(
        self, loop_count: int, brief: Brief, finished: Sequence[Finished], tuning: ProofParams
    ) -> None:
        self._brief, self._tuning, self._trials = brief, tuning, Trials(loop_count, finished, tuning)
        self._found = {trial: one for trial, one in self._trials.findings.items() if trial.fleet}
        self._period = brief.fleet.period if brief.fleet else None

    def steps(self) -> list[Step]:
        return [
            one for trial in self._wanted for one in self._trials.steps(trial, in_lanes=self._brief.in_lanes)
        ]

    def sizing(self) -> FleetSizing | None:
        """Once the search is over."""
        if self._wanted:
            return None
        in_lanes = self._brief.in_lanes and all(one.traffic == "lanes" for one in self._found.values())
        return FleetSizing(
            shared=self._system(self._passing) if self._passing else None,
            traffic="lanes" if in_lanes else "factor",
            two_lanes=self._brief.two_lanes,
            sizes=[self._size(size) for size in sorted({trial.fleet or 0 for trial in self._found})],
        )

    def _short(self, size: int) -> list[Trial]:
        """The reserve first, as it is what a size most often lacks."""
        return [Trial(fleet=size, period=self._period, reserve=reserve) for reserve in (True, False)]

    def _long(self, size: int) -> list[Trial]:
        return [
            Trial(fleet=size, period=period, reserve=reserve, level=self._tuning.proving_level)
            if period == self._period or not reserve
            else Trial(fleet=size, period=period, reserve=True)
            for period in self._brief.periods
            for reserve in (True, False)
        ]

    @cached_property
    def _failing(self) -> set[int]:
        return {trial.fleet or 0 for trial, one in self._found.items() if one.outcome == "missed"}

    @cached_property
    def _passing(self) -> int | None:
        """The least size that has passed its short runs, and has failed none."""
        sizes = {trial.fleet or 0 for trial in self._found} - self._failing
        return min((n for n in sizes if all(map(self._trials.decided, self._short(n)))), default=None)

    @cached_property
    def _wanted(self) -> list[Trial]:
        if not (size := self._next_size()):
            tried = sorted(self._failing)[-len(_CURVE) :]
            return self._curve(tried)
        if size != self._passing:
            return [trial for trial in self._short(size) if not self._trials.decided(trial)][:1]
        long = [trial for trial in self._long(size) if not self._trials.decided(trial)]
        return [
            *long,
            *self._curve([size + place * max(size // 20, 1) for place in _CURVE if place < 0 or not long]),
        ]

    def _next_size(self) -> int | None:
        """None if no size works."""
        if not (model := self._brief.fleet):
            return None
        # With fewer, even perfect dispatching would fall behind.
        least = max(math.ceil((model.loaded + model.empty_least) / self._brief.fleet_share - 1e-9), 1)
        failed = max((n for n in self._failing if n < (self._passing or math.inf)), default=0)
        if self._passing:
            return (max(failed, least - 1) + self._passing + 1) // 2
        times, more = self._tuning.largest_fleet
        most = min(times * model.vehicles_most + more, MAX_FLEET)
        spread = self._tuning.first_fleet * (model.vehicles_most - model.vehicles_least)
        first = min(max(round(model.vehicles_least + spread), least), most)
        if not failed:
            return first if least <= most else None
        is_jammed = failed >= model.vehicles_most and self._has_stopped_gaining()
        stride = max(failed - first, first // 20, 1)
        return None if failed >= most or is_jammed else min(failed + stride, most)

    def _has_stopped_gaining(self) -> bool:
        """Whether the last sizes fell behind alike, as they do when the aisles are full."""
        found = [self._trials.decided(self._short(size)[0]) for size in sorted(self._failing)[-3:]]
        carried = [one.throughput for one in found if one and one.outcome == "missed"]
        return len(carried) == 3 and max(carried[1:]) < carried[0] * self._tuning.jam_gain

    def _curve(self, sizes: list[int]) -> list[Trial]:
        model = self._brief.fleet
        possible = (n for n in sizes if model and model.loaded + model.empty_least < n <= MAX_FLEET)
        return [trial for size in possible if (trial := self._short(size)[1]) not in self._found]

    def _last_words(self, size: int, *, reserve: bool) -> list[Finding]:
        """For each period, the finding of its longest runs."""
        trials = (one for one in self._found if one.fleet == size and one.reserve == reserve)
        return list(
            {one.period: self._found[one] for one in sorted(trials, key=lambda t: (t.level, t.name))}.values()
        )

    def _size(self, size: int) -> FleetSize:
        found, reserves = (self._last_words(size, reserve=reserve) for reserve in (False, True))
        shown = worst(found) if found else None
        return FleetSize(
            vehicles=size,
            on_time=shown.proof.on_time if shown else None,
            met=shown.proof.met if shown else None,
            has_reserve=all(one.outcome == "met" for one in reserves) if reserves else None,
        )

    def _system(self, size: int) -> SizedSystem:
        found, price = self._last_words(size, reserve=False), self._brief.vehicle_price
        shown = worst(found)
        cost = None if price is None else size * price
        return SizedSystem.of(size, cost, shown.proof).model_copy(update={"blocked": shown.blocked})
