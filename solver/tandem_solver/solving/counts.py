"""What the finished steps say about each loop count, and the making of its next steps.

Nothing here loads the kernels.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, get_args

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.budget import Budget
from tandem_solver.search.params import Params
from tandem_solver.search.step import Finished, Kind, PlantSize, Standing, Step
from tandem_solver.solving.proof.judgement import Judgement
from tandem_solver.solving.settling import best_scored

# The search that a count gets when it is named alone. These steps never see another count's designs.
_OWN: tuple[Kind, ...] = ("scout", "rival", "explore", "refine", "route", "improve", "finish")
_KINDS = {kind: place for place, kind in enumerate(get_args(Kind))}


@dataclass(frozen=True, eq=False)
class Count:
    """`finished` are the steps of its search, in order of their kinds and indexes. `tests` are the others."""

    budget: Budget
    finished: Sequence[Finished]
    tests: Sequence[Finished] = ()

    @property
    def loops(self) -> int:
        return self.budget.loop_count

    @cached_property
    def own(self) -> "Count":
        """The count as if it had been named alone."""
        return Count(self.budget, [one for one in self.finished if one.step.kind in _OWN])

    def done(self, kind: Kind) -> int:
        """How many walks or routings of this kind the count has finished."""
        return sum(step.parts for step, _ in self.finished if step.kind == kind)

    @cached_property
    def peak(self) -> float:
        """The least among its valid designs. Infinite without one."""
        return min((report.peak for _, report in self.finished if report.peak is not None), default=math.inf)

    @property
    def source(self) -> str:
        """The key of the step that found the design with the least peak."""
        return next(step.key for step, report in self.finished if report.peak == self.peak)

    @cached_property
    def value(self) -> float | None:
        """The objective of its best feasible design."""
        return min((one.value for one in self._standings if one.feasible), default=None)

    @property
    def works(self) -> bool:
        return self.value is not None

    @cached_property
    def judgement(self) -> Judgement:
        return Judgement(self.loops, [*self.finished, *self.tests], self.budget.params.proof)

    @property
    def is_late(self) -> bool:
        """Whether it works by its workloads, but misses the target."""
        return bool(self.works and self.tests and self.judgement.has_missed)

    @property
    def serves(self) -> bool:
        return self.works and not self.is_late

    @cached_property
    def best(self) -> Finished | None:
        """The step whose scenario it would get now."""
        return self.judgement.choice or best_scored(self.finished)

    def is_within(self, reach: float) -> bool:
        """Whether its peak is at most this multiple of the limit."""
        return self.peak <= reach * self.budget.options.max_workload

    def may_reach(self, reach: float) -> bool:
        """The same, but also true while it has no valid design to judge by."""
        return self.peak == math.inf or self.is_within(reach)

    @cached_property
    def failed(self) -> bool:
        return any(report.error for _, report in (*self.finished, *self.tests))

    @property
    def closed(self) -> bool:
        """Whether its own search is over."""
        return self.failed or any(report.closed for _, report in self.finished)

    @property
    def is_out_of_time(self) -> bool:
        return any(report.cut_short for _, report in self.finished)

    @property
    def _standings(self) -> list[Standing]:
        return [report.standing for _, report in self.finished if report.standing]

    def step(self, kind: Kind, effort: float = 0.0, parts: int = 1, **fields: Any) -> Step:
        """The next of this kind, which goes on from all that the count has found."""
        budget = self.budget
        each = budget.routing_seconds if kind == "route" else budget.walk_seconds(effort)
        seconds = budget.scoring_seconds + parts * each + (kind == "finish") * 2 * budget.routing_seconds
        sources = tuple(step.key for step, _ in self.finished)
        usual = {"index": self.done(kind), "sources": sources, "seconds": seconds}
        return Step(loop_count=self.loops, kind=kind, effort=effort, parts=parts, **usual | fields)

    def steps(self, kind: Kind, parts: int, effort: float = 0.0, **fields: Any) -> list[Step]:
        """`parts` parts of the count's full search, in as many steps as are worth storing and starting."""
        whole = self.step(kind, effort, parts)
        count = int(min(max(whole.seconds / self.budget.params.budget.least_step_seconds, 1), parts))
        to_beat = (
            None
            if kind == "improve"
            else min((one.peak for one in self._standings if not one.broken), default=None)
        )
        return [
            self.step(kind, effort, last - first, index=whole.index + first, to_beat=to_beat, **fields)
            for first, last in pairwise(parts * cut // count for cut in range(count + 1))
        ]

    def with_shares(self, steps: Sequence[Step], seconds_later: float) -> list[Step]:
        """These steps of one round, each with its share of the count's progress and of its time limit."""
        left = 1 - sum(step.share for step, _ in (*self.finished, *self.tests))
        seconds = sum(step.seconds for step in steps) + seconds_later
        time_limit = self.budget.options.time_limit
        if time_limit and self.finished:
            # One share is kept back for the finish.
            timed = [step for step in steps if not step.trial]
            shares = (
                len(timed) + any(step.kind not in ("finish", "follow", "lead", "choose") for step in timed)
                or 1
            )
            time_limit = max(time_limit - sum(report.seconds for _, report in self.finished), 0.0) / shares
        return [
            step.model_copy(update={"share": left * step.seconds / seconds, "time_limit": time_limit})
            for step in steps
        ]


class Sweep:
    """All that a job's finished steps say."""

    def __init__(
        self, size: PlantSize, options: ResolvedOptions, finished: Sequence[Finished], params: Params
    ) -> None:
        self.options, self.tuning, self.proof_tuning = options, params.sweep, params.proof
        self.brief = next((report.brief for _, report in finished if report.brief), None)
        size = next((report.size for _, report in finished if report.size), size)
        self._is_tiny = size.stations <= params.most_enumerated_stations
        by_count: dict[int, list[Finished]] = {loops: [] for loops in options.loop_counts}
        for one in sorted(finished, key=lambda one: (_KINDS[one.step.kind], one.step.index)):
            by_count[one.step.loop_count].append(one)
        self.counts = {
            loops: Count(
                Budget(size, options, loops, params),
                [one for one in steps if one.step.searches],
                [one for one in steps if not one.step.searches],
            )
            for loops, steps in by_count.items()
        }
        self.last = self.counts[options.loops.max]
        self.usable = [count for count in self.counts.values() if not count.failed]
        self.valid = [count for count in self.usable if count.peak < math.inf]

    @property
    def searches_all(self) -> bool:
        """Whether every count gets the full search. With `max_moves`, most of them end at once."""
        few = self.options.loops.max - self.options.loops.min < self.tuning.few_counts
        return few or self._is_tiny or self.options.limits_moves

    @cached_property
    def fewest(self) -> Count | None:
        """The first count that serves."""
        return next((count for count in self.usable if count.serves), None)

    @cached_property
    def centre(self) -> Count | None:
        """The first count that works, or else the one that comes nearest."""
        working = next((count for count in self.usable if count.works), None)
        return working or min(self.valid, key=lambda count: count.peak, default=None)

    @cached_property
    def has_many_loops(self) -> bool:
        return not self.searches_all and bool(self.centre and self.centre.loops >= self.tuning.many_loops)

    def is_settled(self, count: Count) -> bool:
        """Whether a count that has no step in this round will get none later."""
        if count.failed:
            return True
        if self.options.target:
            # Any other may yet be simulated, and the last one has the shared fleet's steps.
            return count.closed and count.works and bool(count.judgement.finding) and count is not self.last
        if self.has_many_loops:
            return False
        if count.closed and (count.works or count.peak == math.inf):
            return True
        # Without alpha, no count above the fewest that work becomes a contender, as those can only fall.
        above = self.fewest and count.loops > self.fewest.loops and not self.options.alpha
        return bool(above and count.done("follow"))
