"""The second light search of a count, from the best design nearby. Nothing here loads the kernels."""

import math
from collections.abc import Sequence

from tandem_solver.search.step import Step
from tandem_solver.solving.counts import Count, Sweep


def follow_steps(sweep: Sweep, contenders: Sequence[Count]) -> list[Step]:
    """For every count that has had none, and may gain by it."""
    if sweep.searches_all or not sweep.centre:
        return []
    centre, waiting = (
        sweep.centre,
        (one for one in sweep.usable if not (one.done("follow") or one.is_out_of_time)),
    )
    if sweep.has_many_loops:
        low, high = (centre.loops * reach for reach in sweep.tuning.lead_reach)
        near = (one for one in waiting if low <= one.loops <= high and not (one.done("lead") or one.closed))
        return [_from_lead(sweep, count, centre) for count in near]
    return [
        _from_neighbour(sweep, count, count in contenders)
        for count in waiting
        if _may_gain(sweep, count, centre, count in contenders)
    ]


def must_wait(follow: Step, others: Sequence[Step]) -> bool:
    """Whether other steps of the round may yet find it a better start."""
    return any(
        step.kind == "lead"
        or (step.kind in ("explore", "refine") and abs(step.loop_count - follow.loop_count) <= 1)
        for step in others
    )


def _may_gain(sweep: Sweep, count: Count, centre: Count, contends: bool) -> bool:
    within_reach = count.is_within(sweep.tuning.reach_of_exploring)
    if contends:
        # A full search that is just over the limit may yet get there from a neighbour's design.
        return within_reach and not count.works
    if sweep.options.objective == "cost" and count.value is not None:
        cheapest = min(math.inf if one.value is None else one.value for one in sweep.usable)
        if count.value > sweep.tuning.dearer * cheapest:
            return False
    return not count.closed and (count.loops > centre.loops or within_reach)


def _from_neighbour(sweep: Sweep, count: Count, contends: bool) -> Step:
    """A contender has walked from its own design already, so it takes the design of the count above."""
    near = [one for one in sweep.valid if abs(one.loops - count.loops) <= 1]
    above = [one for one in near if one.loops > count.loops]
    lender = above[0] if contends and above else _best_lender(count, near, sweep.tuning.slope, joining=1)
    return _follow(count, lender, _effort(sweep, count), thorough=False, polishing=lender is count)


def _from_lead(sweep: Sweep, count: Count, centre: Count) -> Step:
    near = [one for one in sweep.valid if abs(one.loops - count.loops) <= 1 or one.done("lead")]
    # Among many loops, joining two makes a peak that a short walk cannot spread.
    lender = _best_lender(count, near, sweep.tuning.slope, joining=3)
    compared = 0 < count.loops - centre.loops <= sweep.tuning.most_contenders
    effort = sweep.tuning.near_effort if compared else _effort(sweep, count)
    return _follow(count, lender, effort, thorough=compared, polishing=True)


def _best_lender(count: Count, near: Sequence[Count], slope: float, joining: float) -> Count:
    """The count whose best design should do best here, which may be this count itself.

    Splitting a loop gains half of what the slope promises, and joining two loses `joining` times that.
    """

    def expected(other: Count) -> float:
        power = slope * (0.5 if count.loops > other.loops else joining)
        return float(other.peak * (other.loops / count.loops) ** power)

    return min(near, key=expected, default=count)


def _effort(sweep: Sweep, count: Count) -> float:
    return max(count.budget.light(sweep.tuning.follow_effort), sweep.tuning.least_follow_effort)


def _follow(count: Count, lender: Count, effort: float, *, thorough: bool, polishing: bool) -> Step:
    step = count.step("follow", effort, thorough=thorough, polishing=polishing)
    return step if lender is count else step.model_copy(update={"sources": (*step.sources, lender.source)})
