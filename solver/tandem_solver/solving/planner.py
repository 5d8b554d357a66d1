"""The control flow of a job: which steps come next. Nothing here loads the kernels.

A job is rounds of steps. A round depends on the plant, the options and the reports of the rounds before it,
and never on the workers or on the order in which steps ended.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.step import Finished, PlantSize, Step
from tandem_solver.solving.contenders import Sweep
from tandem_solver.solving.counts import Count
from tandem_solver.solving.full_search import full_search_seconds, full_search_steps


@dataclass(frozen=True)
class Round:
    """Steps that may all run at once, the most urgent first. Without any, the job is over."""

    steps: list[Step]
    settled: list[int]  # every count that will get no more steps
    seconds_later: float  # of CPU, as expected of the rounds after this one


def next_round(
    size: PlantSize, options: ResolvedOptions, finished: Sequence[Finished], params: Params = PARAMS
) -> Round:
    """Call it at the start, and whenever a round has ended. Of `size`, only the stations must be exact."""
    sweep = Sweep(size, options, finished, params)
    if not options.is_full_model:
        steps = [] if finished else [_whole(count) for count in sweep.counts.values()]
        return _round(sweep, steps, {})
    if not finished:
        return _round(sweep, _scouts(sweep), _expected_after_scouts(sweep))

    steps = sweep.lead_steps()
    steps += [step for count in sweep.contenders for step in full_search_steps(count)]
    steps += sweep.follow_steps(steps)
    # Longest first, so that the workers end the round together.
    steps.sort(key=lambda step: -step.seconds)
    return _round(sweep, steps, _expected_later(sweep, steps))


def _whole(count: Count) -> Step:
    return count.step("whole", settles=True, seconds=count.budget.seconds_without_transit)


def _scouts(sweep: Sweep) -> list[Step]:
    """A coarse ladder of counts first and then ever finer ones, so that an early cancel has some answer."""
    counts = enumerate(sweep.counts.values())
    ladder = sorted(counts, key=lambda rung: -(rung[0] & -rung[0]) if rung[0] else -len(sweep.counts))
    return [
        count.step("scout", count.budget.light(sweep.tuning.scout_effort), thorough=False)
        for _, count in ladder
    ]


def _round(sweep: Sweep, steps: list[Step], later: dict[int, float]) -> Round:
    by_count: dict[int, list[Step]] = {}
    for step in steps:
        by_count.setdefault(step.loop_count, []).append(step)
    shared = {
        step.key: step
        for loops, own in by_count.items()
        for step in sweep.counts[loops].with_shares(own, later.get(loops, 0.0))
    }
    idle = (count for loops, count in sweep.counts.items() if loops not in by_count)
    settled = [count.loops for count in idle if not steps or sweep.is_settled(count)]
    return Round([shared[step.key] for step in steps], settled, sum(later.values()) if steps else 0.0)


def _expected_after_scouts(sweep: Sweep) -> dict[int, float]:
    """Seconds by count. It is not yet known which will get the full search, so each has its odds."""
    odds = 1.0 if sweep.searches_all else min(2.0 / len(sweep.counts), 1.0)
    return {
        loops: odds * full_search_seconds(count)
        + (1 - odds) * 0.7 * count.budget.walk_seconds(count.budget.light(sweep.tuning.follow_effort))
        for loops, count in sweep.counts.items()
    }


def _expected_later(sweep: Sweep, steps: list[Step]) -> dict[int, float]:
    later = {count.loops: full_search_seconds(count) for count in sweep.contenders}
    for count in sweep.to_follow:
        later[count.loops] = later.get(count.loops, 0.0) + sweep.follow(count).seconds
    for step in steps:
        later[step.loop_count] = max(later.get(step.loop_count, 0.0) - step.seconds, 0.0)
    return later
