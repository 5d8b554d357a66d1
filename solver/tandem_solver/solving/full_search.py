"""The rounds of one loop count's full search. Nothing here loads the kernels.

They depend on that count's own steps alone. So a sweep searches a count just as naming it would.
"""

import math

from tandem_solver.search.step import Step
from tandem_solver.solving.counts import Count


def full_search_steps(count: Count) -> list[Step]:
    """The next round after the scout. Empty once the search is over."""
    count = count.own
    if count.closed:
        return []
    effort = 1 / count.budget.walks()
    steps = [] if count.is_out_of_time else _lowering_peak(count, effort) or _choosing(count, effort)
    return steps or [count.step("finish", effort)]


def full_search_seconds(count: Count) -> float:
    """What is left of it, if it goes all the way."""
    budget, own = count.budget, count.own
    walks = 2.0 if budget.options.objective == "cost" else 1.0 if budget.options.objective == "peak" else 1.4
    whole = budget.walk_seconds(walks) + (budget.routings() + 2) * budget.routing_seconds
    whole += (budget.walks() + 2) * budget.scoring_seconds
    spent = sum(step.seconds for step, _ in own.finished if step.kind != "scout")
    return 0.0 if own.closed else max(whole - spent, 2 * budget.routing_seconds)


def _lowering_peak(count: Count, effort: float) -> list[Step]:
    """Walks from fresh starts, and then from the best so far. A count that is out of reach gets one walk."""
    budget, options, params = count.budget, count.budget.options, count.budget.params
    explorers, explored = math.ceil(budget.walks() / 2), count.done("explore")
    wanted = explorers if count.may_reach(params.sweep.reach_of_walk) else 1
    if explored < wanted:
        has_rival = not explored and options.floor == "open" and not options.limits_moves
        rival = [count.step("rival", sources=())] if has_rival else []
        return [*count.steps("explore", wanted - explored, effort, sources=()), *rival]

    refiners, refined = budget.walks() - explorers, count.done("refine")
    has_room = options.objective == "cost" and count.is_within(params.walks.roomy_peak)
    if refined == refiners or has_room or not count.may_reach(params.sweep.reach_of_exploring):
        return []
    # With many loops, no walk improves all parts of the floor at once, so some walks follow the others.
    rounds = 2 if count.loops >= params.sweep.many_loops else 1
    return count.steps("refine", min(math.ceil(refiners / rounds), refiners - refined), effort)


def _choosing(count: Count, effort: float) -> list[Step]:
    """Careful routings of the best designs. For another objective than the peak, also walks towards that."""
    budget, objective, tuning = count.budget, count.budget.options.objective, count.budget.params.budget
    if not count.is_within(budget.params.sweep.reach_of_exploring):
        return []
    saving, routed, improved = objective == "cost" and count.works, count.done("route"), count.done("improve")
    if not routed and not saving:
        return count.steps("route", budget.routings())
    if objective == "peak" or not count.works:
        return []

    share, rounds = (tuning.saving_walks, tuning.saving_rounds) if saving else (0.5, tuning.balancing_rounds)
    if improved < (walks := max(math.ceil(share * budget.walks()), 2)):
        effort *= tuning.saving_length if saving else 1
        return count.steps("improve", min(math.ceil(walks / rounds), walks - improved), effort)
    if saving and not any(step.kind == "route" and step.to_beat is None for step, _ in count.finished):
        return [step.model_copy(update={"to_beat": None}) for step in count.steps("route", budget.routings())]
    return []
