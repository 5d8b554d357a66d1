"""A result in plain words."""

from collections.abc import Iterator

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.proof import Comparison
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.notice import Notice
from tandem_solver.selection.answer import delivery, share_on_time, verdict_sentences
from tandem_solver.selection.standing import standing_of
from tandem_solver.wording import counted, money, percent, setting_percent


def judged_peak(options: ResolvedOptions, scenario: Scenario) -> float:
    """The peak by the estimate that `transit` chose, where there is one."""
    return scenario.network.peak if options.transit and scenario.network else scenario.peak or 0.0


def broken_rules(scenario: Scenario) -> int:
    """How many violations it has other than a workload over the limit, or late loads."""
    return sum(violation.code not in ("overloaded", "late") for violation in scenario.violations)


def is_only_late(scenario: Scenario) -> bool:
    return {violation.code for violation in scenario.violations} == {"late"}


def recommendation(
    options: ResolvedOptions, scenarios: list[Scenario], selected: Scenario, verdict: Comparison | None = None
) -> str:
    limit, vehicles = options.max_workload, counted(selected.loop_count, "vehicle")
    opening = f"{'So far, use' if is_unfinished(scenarios) else 'Use'} {vehicles}:"
    if len(scenarios) == 1:
        opening = f"With {vehicles},"
    answer = []
    if selected.proof and options.target:
        delivers = delivery(selected.loop_count, selected.proof)
        answer.append(f"So far, {delivers}." if is_unfinished(scenarios) else f"{delivers}.")
        answer += verdict_sentences(verdict, options.target, selected.currency) if verdict else []
    estimate = "with transit" if options.transit else "by the zone estimate"
    when = f" in period {selected.busiest_period}" if selected.periods[1:] else ""
    workload = f"{percent(judged_peak(options, selected), limit)} {estimate}{when}"
    subject = "the busiest" if selected.loop_count > 1 else "the loop"
    if answer:
        opening, subject = "The", "busiest loop" if selected.loop_count > 1 else "loop"
    sentences = [
        *answer,
        f"{opening} {subject} has a workload of {workload}, within the limit of {setting_percent(limit)}.",
    ]
    if overload := transit_overload(options, selected):
        sentences.append(overload.message)
    return " ".join(
        [*sentences, *_what_it_takes(options, selected), *_why_not_fewer(options, scenarios, selected)]
    )


def _what_it_takes(options: ResolvedOptions, selected: Scenario) -> Iterator[str]:
    if not (network := selected.network):
        return
    if network.headroom is not None and network.headroom >= 0:
        yield f"The demand can grow by {percent(network.headroom)} before the limit is reached."
    metres = sum(transfer.length for transfer in network.transfers)
    built = counted(len(network.transfers), "transfer") if network.transfers else "no transfer"
    if network.transfers:
        built += (
            " on stands and no conveyor"
            if options.floor == "aisles"
            else f" with {metres:,.{1 if metres < 100 else 0}f} m of conveyor"
        )
    if selected.cost:
        yield f"The design needs {built}, and costs {money(selected.cost.total, selected.currency)} in all."
    else:
        yield f"The design needs {built}.{' Give prices to see what it costs.' if network.transfers else ''}"


def _why_not_fewer(options: ResolvedOptions, scenarios: list[Scenario], selected: Scenario) -> Iterator[str]:
    fewer = [s for s in scenarios if s.loop_count < selected.loop_count]
    if working := [s for s in fewer if s.feasible]:
        cheapest = options.objective == "cost" and options.alpha == 1
        why = "it costs more" if cheapest else f"alpha {options.alpha:g} prefers a lower {options.objective}"
        yield f"A design with {counted(working[0].loop_count, 'vehicle')} also works, but {why}."
    elif fewer and is_only_late(fewer[-1]) and (proof := fewer[-1].proof):
        share = share_on_time(proof.on_time.mean, proof.target)
        outcome = (
            f"only {share} of loads arrive in time"
            if proof.keeps_up
            else "the loops fall behind in the simulation"
        )
        yield f"With {counted(fewer[-1].loop_count, 'vehicle')}, {outcome}."
    elif fewer and all(s.status == "succeeded" for s in fewer):
        tried = (
            "Fewer vehicles" if fewer[0].loop_count <= 2 else "The lower numbers of vehicles that were tried"
        )
        proven = all(_proven_overloaded(options, s) for s in fewer)
        yield f"{tried} cannot work." if proven else "No design with fewer vehicles was found to work."
    elif not fewer and selected.loop_count > 2 and len(scenarios) > 1:
        yield "Designs with fewer vehicles were not tried."


def why_nothing_works(options: ResolvedOptions, scenarios: list[Scenario], closest: Scenario | None) -> str:
    if is_unfinished(scenarios):
        return "No feasible design yet: the search is not finished."
    if was_cancelled(scenarios):
        return "The search was cancelled before it found a feasible design."
    if closest is None:
        reasons = [violation.message for scenario in scenarios for violation in scenario.violations]
        return " ".join(["No design was found.", *reasons[:1]])
    why = " ".join(violation.message for violation in closest.violations[:2])
    if len(scenarios) == 1:
        return f"This design with {counted(closest.loop_count, 'vehicle')} is not feasible. {why}"
    proven = all(_proven_overloaded(options, scenario) for scenario in scenarios)
    verdict = "No loop count that was tried can work" if proven else "No feasible design was found"
    return f"{verdict}. The closest design has {counted(closest.loop_count, 'vehicle')}. {why}"


def is_unfinished(scenarios: list[Scenario]) -> bool:
    return any(scenario.status in ("queued", "running") for scenario in scenarios)


def was_cancelled(scenarios: list[Scenario]) -> bool:
    return any(scenario.status == "cancelled" for scenario in scenarios)


def _proven_overloaded(options: ResolvedOptions, scenario: Scenario) -> bool:
    return (scenario.lower_bound or 0.0) > options.max_workload


def transit_overload(options: ResolvedOptions, scenario: Scenario) -> Notice | None:
    network, limit = scenario.network, options.max_workload
    if not network or (standing := standing_of(network.peak, limit)) == "keeps_up":
        return None
    outcome = "it cannot keep up" if standing == "falls_behind" else "it is over the limit"
    message = (
        "When loads that pass through are counted, the busiest vehicle has a workload of "
        f"{percent(network.peak, limit)}: {outcome}. Solve with the algorithm auto and transit before you "
        "buy."
    )
    loops = [loop.id for loop in network.loops if loop.workload > limit]
    return Notice(code="transit_overload", message=message, loops=loops)
