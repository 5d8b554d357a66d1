"""The control flow of a job: which steps come next. Nothing here loads the kernels.

A job is rounds of steps. A round depends on the plant, the options and the reports of the rounds before it,
and never on the workers or on the order in which steps ended.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.step import Finished, PlantSize, Step
from tandem_solver.solving.contenders import contenders
from tandem_solver.solving.counts import Count, Sweep
from tandem_solver.solving.follows import follow_steps, must_wait
from tandem_solver.solving.full_search import full_search_seconds, full_search_steps
from tandem_solver.solving.leads import is_far_ahead, lead_seconds_later, lead_steps
from tandem_solver.solving.proof.design_steps import proving_steps, screening_steps
from tandem_solver.solving.proof.fleet_search import FleetSearch


@dataclass(frozen=True)
class Round:
    """Steps that may all run at once, the most urgent first. Without any, the job is over."""

    steps: list[Step]
    settled: list[int]  # every count that will get no more steps
    seconds_later: float  # of CPU, as expected of the rounds after this one


def next_round(
    size: PlantSize,
    options: ResolvedOptions,
    finished: Sequence[Finished],
    params: Params = PARAMS,
    *,
    evaluates: bool = False,
) -> Round:
    """Call it at the start, and whenever a round has ended. Of `size`, only the stations must be exact."""
    sweep = Sweep(size, options, finished, params)
    has_steps = options.is_full_model and not evaluates
    if not finished and has_steps:
        return _round(sweep, _scouts(sweep), _expected_after_scouts(sweep))
    if not finished:
        return _round(sweep, [_whole(count) for count in sweep.counts.values()], {})

    screening = screening_steps(sweep) if options.target else []
    steps, later = _searching(sweep) if has_steps and not screening else ([], {})
    leading = lead_seconds_later(steps, sweep)
    if options.target:
        steps = [*(screening or steps or proving_steps(sweep)), *_sizing_fleet(sweep)]
    # Longest first, so that the workers end the round together.
    return _round(sweep, sorted(steps, key=lambda step: -step.seconds), later, leading)


def _searching(sweep: Sweep) -> tuple[list[Step], dict[int, float]]:
    """The search's next steps, and by count the seconds that are known to come after them."""
    steps = lead_steps(sweep)
    contending = [] if is_far_ahead(sweep, steps) else contenders(sweep)
    steps += [step for count in contending for step in full_search_steps(count)]
    follows = follow_steps(sweep, contending)
    steps += [follow for follow in follows if not must_wait(follow, steps)]
    return steps, _expected_later(steps, contending, follows)


def _sizing_fleet(sweep: Sweep) -> list[Step]:
    """It needs no design, so it goes on beside the search."""
    if not sweep.brief or sweep.last.failed:
        return []
    return FleetSearch(sweep.last.loops, sweep.brief, sweep.last.tests, sweep.proof_tuning).steps()


def _whole(count: Count) -> Step:
    settles = not count.budget.options.target
    return count.step("whole", settles=settles, seconds=count.budget.seconds_without_transit)


def _scouts(sweep: Sweep) -> list[Step]:
    """A coarse ladder of counts first and then ever finer ones, so that an early cancel has some answer."""
    counts = enumerate(sweep.counts.values())
    ladder = sorted(counts, key=lambda rung: -(rung[0] & -rung[0]) if rung[0] else -len(sweep.counts))
    return [
        count.step("scout", count.budget.light(sweep.tuning.scout_effort), thorough=False)
        for _, count in ladder
    ]


def _round(sweep: Sweep, steps: list[Step], later: dict[int, float], leading: float = 0.0) -> Round:
    """`later` has the seconds to come by count, and `leading` those of a lead, whose counts are not known."""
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
    seconds_later = sum(later.values()) + leading + _proving_seconds_later(sweep, steps)
    return Round([shared[step.key] for step in steps], settled, seconds_later if steps else 0.0)


def _proving_seconds_later(sweep: Sweep, steps: list[Step]) -> float:
    if not sweep.options.target:
        return 0.0
    tuning = sweep.proof_tuning
    usual = tuning.usual_seconds_on_aisles if sweep.options.floor == "aisles" else tuning.usual_seconds
    planned = [*steps, *(step for count in sweep.usable for step, _ in count.tests)]
    return max(usual - sum(step.seconds for step in planned if not step.searches), usual / 10)


def _expected_after_scouts(sweep: Sweep) -> dict[int, float]:
    """Seconds by count. As a rule two get the full search, and two in three of the others a follow-up."""
    full = 1.0 if sweep.searches_all else min(2 / len(sweep.counts), 1.0)

    def expected(count: Count) -> float:
        follow = count.budget.walk_seconds(count.budget.light(sweep.tuning.follow_effort))
        return full * full_search_seconds(count) + (1 - full) * follow * 2 / 3

    return {loops: expected(count) for loops, count in sweep.counts.items()}


def _expected_later(steps: list[Step], contending: list[Count], follows: list[Step]) -> dict[int, float]:
    """Seconds by count, of the work that is known to come after these steps."""
    later = {count.loops: full_search_seconds(count) for count in contending}
    for follow in follows:
        later[follow.loop_count] = later.get(follow.loop_count, 0.0) + follow.seconds
    for step in steps:
        later[step.loop_count] = max(later.get(step.loop_count, 0.0) - step.seconds, 0.0)
    return later
