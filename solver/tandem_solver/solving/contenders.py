"""Which counts of a sweep may be its answer, and what each can learn from the others.

Nothing here loads the kernels.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, get_args

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.budget import Budget
from tandem_solver.search.params import Params
from tandem_solver.search.step import Finished, Kind, PlantSize, Step
from tandem_solver.selection.choice import scores
from tandem_solver.solving.counts import Count

_KINDS = {kind: place for place, kind in enumerate(get_args(Kind))}


class Sweep:
    """All that a job's finished steps say."""

    def __init__(
        self, size: PlantSize, options: ResolvedOptions, finished: Sequence[Finished], params: Params
    ) -> None:
        self.options, self.tuning = options, params.sweep
        size = next((report.size for _, report in finished if report.size), size)
        self._is_tiny = size.stations <= params.most_enumerated_stations
        by_count: dict[int, list[Finished]] = {loops: [] for loops in options.loop_counts}
        for one in sorted(finished, key=lambda one: (_KINDS[one.step.kind], one.step.index)):
            by_count[one.step.loop_count].append(one)
        self.counts = {n: Count(Budget(size, options, n, params), steps) for n, steps in by_count.items()}
        self._open = [count for count in self.counts.values() if not count.failed]
        self._valid = [count for count in self._open if count.peak < math.inf]

    @property
    def searches_all(self) -> bool:
        """Whether every count gets the full search. With `max_moves`, most of them end at once."""
        few = self.options.loops.max - self.options.loops.min < self.tuning.few_counts
        return few or self._is_tiny or self.options.max_moves is not None

    @cached_property
    def fewest(self) -> Count | None:
        """The first count that works."""
        return next((count for count in self._open if count.works), None)

    @cached_property
    def centre(self) -> Count | None:
        """The first count that works, or else the one that comes nearest."""
        return self.fewest or min(self._valid, key=lambda count: count.peak, default=None)

    @cached_property
    def has_many_loops(self) -> bool:
        return not self.searches_all and bool(self.centre and self.centre.loops >= self.tuning.many_loops)

    @cached_property
    def contenders(self) -> list[Count]:
        """The counts that get the full search: those that may be selected, and the one below each."""
        if self.searches_all:
            return self._open
        tuning, fewest = self.tuning, self.fewest
        if self.has_many_loops and self.centre and not self.centre.done("lead") and self.lead_steps():
            return []
        if not fewest:
            untried = [count for count in self._open if count.peak < math.inf or not count.closed]
            ranked = sorted(untried, key=lambda count: count.peak)[: tuning.most_contenders]
            near = (
                count
                for count in ranked
                if count.peak == math.inf or count.is_within(tuning.reach_of_exploring)
            )
            return ranked[:1] + (
                [] if self.has_many_loops else [count for count in near if count is not ranked[0]]
            )
        chosen = self._likely_choices()
        wanted = {fewest.loops - 1, chosen[0] - 1}
        if fewest.done("explore"):
            # Its design may be that of a search under way, which only the finish makes its scenario.
            wanted.add(fewest.loops)
        if not self.has_many_loops:
            below = [one for one in reversed(self._valid) if one.loops < fewest.loops][
                : tuning.most_contenders
            ]
            wanted |= {fewest.loops, *chosen}
            wanted |= {one.loops for one in below if one.is_within(tuning.reach_of_exploring)}
            wanted |= {one.loops - 1 for one in below if one.is_within(tuning.likely)}
        return [count for count in self._open if count.loops in wanted]

    def _likely_choices(self) -> list[int]:
        """The counts that alpha may select, the likeliest first."""
        alpha, values = (
            self.options.alpha,
            {one.loops: one.value for one in self._open if one.value is not None},
        )
        ranked = scores(values, alpha)
        best = sorted(values, key=lambda loops: round(ranked[loops], 12))
        if alpha and self.options.objective in ("mse", "mad"):
            # A light search says little about the balance that a count can reach.
            return best
        margin = ranked[best[0]] + alpha * (self.tuning.reach_of_exploring - 1)
        return [loops for loops in best[: self.tuning.most_contenders] if ranked[loops] <= margin]

    def lead_steps(self) -> list[Step]:
        """With many loops: walks from the best design of all, at the counts where it should just work."""
        if not self.has_many_loops or not self.centre:
            return []
        tuning, limit, centre = self.tuning, self.options.max_workload, self.centre
        led = [one for count in self._open for one in count.finished if one.step.kind == "lead"]
        rounds = 1 + max((step.index for step, _ in led), default=-1)
        working = [
            (step.loop_count, step.index)
            for step, report in led
            if report.standing and report.standing.feasible
        ]
        # It goes on while each round saves a vehicle.
        stalled = working and min(working)[1] < rounds - 1 and rounds > len(tuning.lead_gains)
        if stalled or rounds >= tuning.lead_rounds:
            return []
        near = [count for count in self._valid if count.done("lead")] or [centre]
        best = min(near, key=lambda count: count.peak * count.loops**tuning.slope)
        gain = tuning.lead_gains[rounds] if rounds < len(tuning.lead_gains) else 1.0
        aim = math.ceil(best.loops * (best.peak / gain / limit) ** (1 / tuning.slope))
        aim = min(max(aim, min(self.counts)), centre.loops - 1 if working else max(self.counts))
        apart = max(round(tuning.lead_spacing * aim), 1)
        effort, each_side = tuning.early_leads if rounds < len(tuning.lead_gains) else tuning.late_leads
        wanted = range(aim - each_side * apart, aim + each_side * apart + 1, apart)
        return [
            one.step("lead", effort, index=rounds, sources=(best.source,), thorough=rounds > 0)
            for one in self._open
            if one.loops in wanted and not one.is_out_of_time
        ]

    def follow_steps(self, others: Sequence[Step]) -> list[Step]:
        """One more light search for each count that may work, from the best design nearby.

        A count waits while it or a neighbour has walks among the round's `others`, which give a better start.
        """
        walking = {step.loop_count for step in others if step.kind in ("explore", "refine")}
        if any(step.kind == "lead" for step in others):
            return []
        waiting = set() if self.has_many_loops else {n + side for n in walking for side in (-1, 0, 1)}
        return [self.follow(count) for count in self.to_follow if count.loops not in waiting]

    @cached_property
    def to_follow(self) -> list[Count]:
        if self.searches_all or not self.centre:
            return []
        tuning, centre, contending = self.tuning, self.centre, {count.loops for count in self.contenders}
        cheapest = min((one.value for one in self._open if one.value is not None), default=math.inf)

        def may_gain(count: Count) -> bool:
            if self.has_many_loops:
                low, high = (centre.loops * reach for reach in tuning.lead_reach)
                return low <= count.loops <= high and not (count.done("lead") or count.closed)
            if count.loops in contending:
                # A full search that is just over the limit may yet get there from a neighbour's design.
                return not count.works and count.is_within(tuning.reach_of_exploring)
            if count.closed or (
                self.options.objective == "cost" and (count.value or 0) > tuning.dearer * cheapest
            ):
                return False
            return count.loops > centre.loops or count.is_within(tuning.reach_of_exploring)

        return [one for one in self._open if not (one.done("follow") or one.is_out_of_time) and may_gain(one)]

    def follow(self, count: Count) -> Step:
        effort = max(count.budget.light(self.tuning.follow_effort), self.tuning.least_follow_effort)
        lender = self._lender(count)
        if self.has_many_loops and self.centre:
            near = 0 < count.loops - self.centre.loops <= self.tuning.most_contenders
            effort = self.tuning.near_effort if near else effort
            return self._borrowing(count, lender, "follow", effort, thorough=near, polishing=True)
        if count in self.contenders and (above := self.counts.get(count.loops + 1)) in self._valid:
            lender = above or lender
        return self._borrowing(count, lender, "follow", effort, thorough=False, polishing=lender is count)

    def _lender(self, count: Count) -> Count:
        """The count whose best design should do best at this one, which may be that count itself."""
        slope = self.tuning.slope

        def expected(other: Count) -> float:
            # Splitting a loop does no harm, but joining two makes a peak that takes long to spread.
            power = slope / 2 if count.loops > other.loops else slope * (3 if self.has_many_loops else 1)
            return float(other.peak * (other.loops / count.loops) ** power)

        reach = [one for one in self._valid if abs(one.loops - count.loops) <= 1 or one.done("lead")]
        return min(reach, key=expected, default=count)

    @staticmethod
    def _borrowing(count: Count, lender: Count, kind: Kind, effort: float, **fields: Any) -> Step:
        step = count.step(kind, effort, **fields)
        return (
            step if lender is count else step.model_copy(update={"sources": (*step.sources, lender.source)})
        )

    def is_settled(self, count: Count) -> bool:
        """Whether a count that has no step in this round will get none later."""
        if count.failed or (
            count.closed and (count.works or count.peak == math.inf) and not self.has_many_loops
        ):
            return True
        if self.options.alpha or self.searches_all or self.has_many_loops or not self.fewest:
            return False
        # The fewest that work can only fall, so no count above them becomes a contender.
        return count.loops > self.fewest.loops and bool(count.done("follow"))
