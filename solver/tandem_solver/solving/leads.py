"""The lead of a plant with many loops: one design, improved in rounds and moved to where it just works.

Nothing here loads the kernels.
"""

import math

from tandem_solver.search.step import Step
from tandem_solver.solving.counts import Count, Sweep


def lead_steps(sweep: Sweep) -> list[Step]:
    """Walks from the best design of all, at a few counts. They go on while each round saves a vehicle."""
    if not sweep.has_many_loops or not sweep.centre:
        return []
    tuning = sweep.tuning
    led = [one for count in sweep.usable for one in count.finished if one.step.kind == "lead"]
    rounds = 1 + max((step.index for step, _ in led), default=-1)
    working = [
        (step.loop_count, step.index) for step, report in led if report.standing and report.standing.feasible
    ]
    stalled = working and min(working)[1] < rounds - 1 and rounds > len(tuning.lead_gains)
    if stalled or rounds >= tuning.lead_rounds:
        return []

    leads = [count for count in sweep.valid if count.done("lead")] or [sweep.centre]
    best, early = (
        min(leads, key=lambda count: count.peak * count.loops**tuning.slope),
        rounds < len(tuning.lead_gains),
    )
    aim = _where_it_just_works(sweep, best, tuning.lead_gains[rounds] if early else 1.0)
    aim = min(aim, sweep.centre.loops - 1) if working else aim
    effort, each_side = tuning.early_leads if early else tuning.late_leads
    apart = max(round(tuning.lead_spacing * aim), 1)
    wanted = range(aim - each_side * apart, aim + each_side * apart + 1, apart)
    return [
        count.step("lead", effort, index=rounds, sources=(best.source,), thorough=rounds > 0)
        for count in sweep.usable
        if count.loops in wanted and not count.is_out_of_time
    ]


def is_far_ahead(sweep: Sweep, leads: list[Step]) -> bool:
    """Whether the lead aims so far below the fewest that work that no count is worth a full search yet."""
    if not leads or not sweep.centre:
        return False
    return not sweep.centre.done("lead") or max(step.loop_count for step in leads) < sweep.centre.loops - 1


def lead_seconds_later(steps: list[Step], sweep: Sweep) -> float:
    """The seconds expected for the lead's later rounds, and for the full search that follows them."""
    if not (lead := next((step for step in steps if step.kind == "lead"), None)):
        return 0.0
    tuning, budget = sweep.tuning, sweep.counts[lead.loop_count].budget
    # As a rule one late round saves a vehicle, and the next does not.
    rounds = range(lead.index + 1, len(tuning.lead_gains) + 2)
    shapes = (tuning.early_leads if one < len(tuning.lead_gains) else tuning.late_leads for one in rounds)
    return budget.walk_seconds(1 + sum(effort * (2 * each_side + 1) for effort, each_side in shapes))


def _where_it_just_works(sweep: Sweep, best: Count, gain: float) -> int:
    """The count at which the best design should have the limit as its peak, once it is better by `gain`."""
    loops = math.ceil(
        best.loops * (best.peak / gain / sweep.options.max_workload) ** (1 / sweep.tuning.slope)
    )
    return min(max(loops, min(sweep.counts)), max(sweep.counts))
