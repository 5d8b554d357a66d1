"""A result in plain words."""

from collections.abc import Iterator

from tandem_solver.schema.notice import Notice
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.wording import counted, listed, percent, setting_percent


def judged_peak(options: ResolvedOptions, scenario: Scenario) -> float:
    """The peak by the estimate that `transit` chose, where there is one."""
    return scenario.network.peak if options.transit and scenario.network else scenario.peak or 0.0


def recommendation(options: ResolvedOptions, scenarios: list[Scenario], selected: Scenario) -> str:
    limit, count = options.max_workload, selected.loop_count
    opening = f"{'So far, use' if _unfinished(scenarios) else 'Use'} {count} vehicles:"
    if len(scenarios) == 1:
        opening = f"With {count} vehicles,"
    estimate = "with transit" if options.transit else "by the zone estimate"
    workload = f"{percent(judged_peak(options, selected), limit)} {estimate}"
    sentences = [
        f"{opening} the busiest has a workload of {workload}, within the limit of {setting_percent(limit)}."
    ]
    if overload := _transit_overload(options, selected):
        sentences.append(overload.message)
    fewer = [s for s in scenarios if s.loop_count < selected.loop_count]
    if working := [s for s in fewer if s.feasible]:
        preference = f"alpha {options.alpha:g} prefers a lower {options.objective}"
        sentences.append(f"{working[0].loop_count} would do, but {preference}.")
    elif fewer and all(s.status == "succeeded" for s in fewer):
        tried = "Fewer" if fewer[0].loop_count == 2 else "The lower counts that were tried"
        proven = all(_proven_overloaded(options, s) for s in fewer)
        sentences.append(f"{tried} cannot work." if proven else "No design with fewer was found to work.")
    elif not fewer and count > 2 and len(scenarios) > 1:
        sentences.append("Fewer were not tried.")
    return " ".join(sentences)


def why_nothing_works(options: ResolvedOptions, scenarios: list[Scenario], closest: Scenario | None) -> str:
    if _unfinished(scenarios):
        return "No feasible design yet: the search is not finished."
    if closest is None:
        reasons = [violation.message for scenario in scenarios for violation in scenario.violations]
        return " ".join(["No design was found.", *reasons[:1]])
    why = " ".join(violation.message for violation in closest.violations[:2])
    if len(scenarios) == 1:
        return f"This design with {closest.loop_count} vehicles is not feasible. {why}"
    proven = all(_proven_overloaded(options, scenario) for scenario in scenarios)
    verdict = "No loop count that was tried can work" if proven else "No feasible design was found"
    return f"{verdict}. The closest has {closest.loop_count} vehicles. {why}"


def caveats(
    options: ResolvedOptions, scenarios: list[Scenario], selected: Scenario | None, closest: Scenario | None
) -> Iterator[Notice]:
    if selected and (overload := _transit_overload(options, selected)):
        yield overload
    if not selected and not _unfinished(scenarios):
        yield Notice(code="nothing_feasible", message=f"Nothing is feasible. {_what_to_try(closest)}")
    for status, verb in (("failed", "failed"), ("cancelled", "was cancelled")):
        if counts := [str(s.loop_count) for s in scenarios if s.status == status]:
            message = (
                f"The search {verb} for {listed(counts)} loops, so a better design may have been missed."
            )
            yield Notice(code="incomplete", message=message)
    if late := [s for s in scenarios if s.stopped_early and s.status == "succeeded"]:
        message = f"The time limit cut {counted(len(late), 'scenario')} short, so another run may differ."
        yield Notice(code="time_limit", message=message)


def _unfinished(scenarios: list[Scenario]) -> bool:
    return any(scenario.status in ("queued", "running") for scenario in scenarios)


def _proven_overloaded(options: ResolvedOptions, scenario: Scenario) -> bool:
    return (scenario.lower_bound or 0.0) > options.max_workload


def _transit_overload(options: ResolvedOptions, scenario: Scenario) -> Notice | None:
    network, limit = scenario.network, options.max_workload
    if not network or network.peak <= limit:
        return None
    outcome = "it cannot keep up" if network.peak >= 1 else "it is over the limit"
    message = (
        f"Once loads that pass through are counted, the busiest vehicle has {percent(network.peak, limit)}: "
        f"{outcome}. Solve with the algorithm auto and transit before you buy."
    )
    loops = [loop.id for loop in network.loops if loop.workload > limit]
    return Notice(code="transit_overload", message=message, loops=loops)


def _what_to_try(closest: Scenario | None) -> str:
    codes = {violation.code for violation in closest.violations} if closest else set()
    if codes == {"overloaded"}:
        return "Try other loop counts, a higher max_workload, a faster vehicle, or more units in a load."
    if "disconnected" in codes:
        return "Try a higher max_conveyor_length, or other loop counts."
    return "Try other loop counts, fewer constraints, or more effort with the algorithm auto."
