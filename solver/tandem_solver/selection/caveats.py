"""What a reader should know about a result, and what to try when nothing is feasible."""

from collections.abc import Iterator
from itertools import pairwise

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.notice import Notice, Violation
from tandem_solver.selection.summary import is_unfinished, judged_peak, transit_overload, was_cancelled
from tandem_solver.wording import counted, listed

NOTABLE_RISE = 1.005
LESS_ROOM = "less_room"  # the code of a scenario's warning, which the advice takes up
_RULES = {code: code for code in ("together", "apart", "clearance", "stand_room")} | {
    "singletons": "max_singletons"
}


def caveats(
    options: ResolvedOptions, scenarios: list[Scenario], selected: Scenario | None, closest: Scenario | None
) -> Iterator[Notice]:
    if selected and (overload := transit_overload(options, selected)):
        yield overload
    if not selected and not is_unfinished(scenarios) and not was_cancelled(scenarios):
        yield Notice(
            code="nothing_feasible",
            message=f"Nothing is feasible. {_what_to_try(options, scenarios, closest)}",
        )
    for status, verb in (("failed", "failed"), ("cancelled", "was cancelled")):
        if counts := [str(s.loop_count) for s in scenarios if s.status == status]:
            message = (
                f"The search {verb} for {listed(counts)} loops, so a better design may have been missed."
            )
            yield Notice(code="incomplete", message=message)
    if late := [s for s in scenarios if s.stopped_early and s.status == "succeeded"]:
        message = (
            f"The time limit stopped {counted(len(late), 'scenario')} early, so another run may give "
            "another result."
        )
        yield Notice(code="time_limit", message=message)
    if selected and options.target and not selected.proof and not is_unfinished(scenarios):
        message = (
            f"The design with {counted(selected.loop_count, 'vehicle')} was not simulated, so it may miss "
            "the target. Solve for only that number of loops before you buy."
        )
        yield Notice(code="not_simulated", message=message)
    if selected and selected.search == "light" and not is_unfinished(scenarios):
        message = (
            f"The design with {selected.loop_count} loops comes from a light search. "
            "Solve for only that number of loops before you buy."
        )
        yield Notice(code="light_search", message=message)
    if options.is_full_model and options.objective == "peak" and (rises := _rises(options, scenarios)):
        message = " ".join(
            f"The peak found is higher with {listed(counts)} vehicles than with one fewer. {cause}"
            for cause, counts in rises.items()
        )
        yield Notice(code="peak_rises", message=message)


def _rises(options: ResolvedOptions, scenarios: list[Scenario]) -> dict[str, list[str]]:
    """The loop counts whose peak is above that of the count before, by cause."""
    rises: dict[str, list[str]] = {}
    for fewer, more in pairwise(scenarios):
        notable = NOTABLE_RISE * judged_peak(options, fewer)
        if fewer.feasible and more.network and judged_peak(options, more) > notable:
            rises.setdefault(_why_it_rises(fewer, more), []).append(str(more.loop_count))
    return rises


def _why_it_rises(fewer: Scenario, more: Scenario) -> str:
    if more.search == "light":
        return (
            "The search there was only a light one. For a better design, solve for only that number of loops."
        )
    if more.stopped_early:
        return "The search there was stopped early. For a better design, give it more time."
    if _handovers_add_more(fewer, more):
        cause = "Loads are handed over more often there, and each handover is work for two vehicles."
    else:
        cause = "More loops leave fewer ways to group the stations."
    return f"{cause} Choose fewer vehicles, or search again with a higher effort."


def _handovers_add_more(fewer: Scenario, more: Scenario) -> bool:
    """By the networks' totals alone, since the service does not load their loops for this."""
    before, after = fewer.network, more.network
    if not before or not after or after.handovers_per_load <= before.handovers_per_load:
        return False
    # The zone estimate has no loads that pass through. If it rises as much, the grouping is to blame.
    return (more.peak or 0.0) - (fewer.peak or 0.0) < after.peak - before.peak


def _what_to_try(options: ResolvedOptions, scenarios: list[Scenario], closest: Scenario | None) -> str:
    """Only remedies that can help against what blocks."""
    violations = closest.violations if closest else [one for s in scenarios for one in s.violations]
    codes = {violation.code for violation in violations}
    if too_busy := [name for one in violations if one.code == "overloaded" for name in one.stations]:
        return (
            f"No number of loops can handle the loads of {listed(too_busy, most=4)}. Give "
            f"{'each' if too_busy[1:] else 'it'} several docks (dock_of), or try shorter pickup and "
            "drop-off times, or more units in a load."
        )
    if codes == {"late"} and (target := options.target):
        remedies = ["a longer target time", "a lower target share", "a faster vehicle"]
        remedies += ["more stand_places"] * bool(target.stand_places)
        remedies += ["the dispatching 'nearest'"] * (target.dispatch != "nearest")
        return f"Too many loads are late. Try {', '.join(remedies[:-1])}, or {remedies[-1]}."
    codes.discard("late")
    if advice := _less_room(scenarios):
        return advice
    if _conveyor_limit_blocks(options, scenarios, closest):
        return (
            f"Conveyors of at most {options.max_conveyor_length:g} m join too few loops. "
            "Raise max_conveyor_length."
        )
    room = " or ".join(name for name in ("clearance", "stand_room") if getattr(options, name))
    if "disconnected" in codes:
        return (
            f"Lower {room}, or allow transfers on more edges."
            if room
            else "Allow transfers on more edges, or try other loops."
        )
    if codes & {"overlap", "unreachable"}:
        return "Put the stations that are in each other's way in one loop, or let the search group them."
    finest = next((scenario for scenario in reversed(scenarios) if scenario.loops), None)
    crowded = any(_needs_more_singletons(options, one) for one in (closest, finest) if one)
    if codes & _RULES.keys():
        rules = [name for code, name in _RULES.items() if code in codes or (crowded and code == "singletons")]
        kept = {name: f"{name} to {metres:g} m" for name, metres in _values_kept(violations).items()}
        return f"Relax {' or '.join(kept.get(name, name) for name in rules)}, or try other loop counts."
    if codes != {"overloaded"}:
        if options.max_moves is not None:
            return "Raise max_moves."
        return "Try other loop counts, a higher max_singletons, or fewer constraints."
    remedies = ["a higher max_workload"] * (options.max_workload < 1) + [
        "a faster vehicle",
        "more units in a load",
    ]
    if options.max_moves is not None:
        remedies.insert(0, "a higher max_moves")
    if closest and closest.loop_count == scenarios[-1].loop_count:
        remedies.insert(0, "more loops with a higher max_singletons" if crowded else "more loops")
    elif crowded:
        remedies.insert(0, "a higher max_singletons")
    return f"Try {', '.join(remedies[:-1])}, or {remedies[-1]}."


def _less_room(scenarios: list[Scenario]) -> str | None:
    """Where a search with less room has worked, or a design breaks the rules on room and no others."""
    if tried := [one.message for s in scenarios for one in s.warnings if one.code == LESS_ROOM]:
        return tried[0]
    blocked = [s for s in scenarios if s.violations and all(v.passes_at is not None for v in s.violations)]
    if within_limit := [s for s in blocked if s.value is not None]:
        best = max(within_limit, key=lambda s: min(_values_kept(s.violations).values()))
        return less_room_advice(_values_kept(best.violations), best.loop_count)
    return None


def less_room_advice(values: dict[str, float], loop_count: int) -> str:
    relaxed = " and ".join(f"{name} to {metres:g} m" for name, metres in values.items())
    return (
        f"There is too little room. Lower {relaxed}, or make more room on the floor. "
        f"A design with {counted(loop_count, 'vehicle')} is feasible then, but check that your vehicle fits."
    )


def _values_kept(violations: list[Violation]) -> dict[str, float]:
    return {one.code: one.passes_at for one in violations if one.passes_at is not None}


def _needs_more_singletons(options: ResolvedOptions, scenario: Scenario) -> bool:
    """Whether mending this design may take a further loop of one station, which is not allowed.

    It may if a faulty loop is too small to split in another way, or all allowed one-station loops are in use.
    """
    sizes = {loop.id: len(loop.stations) for loop in scenario.loops}
    at_fault = [sizes[name] for one in scenario.violations for name in one.loops if sizes.get(name, 0) > 1]
    used_up = sum(size == 1 for size in sizes.values()) >= options.max_singletons
    return bool(at_fault) and (used_up or min(at_fault) <= 3)


def _conveyor_limit_blocks(
    options: ResolvedOptions, scenarios: list[Scenario], closest: Scenario | None
) -> bool:
    """It does if it cuts the closest design in two, or those with more loops, which would be less busy."""
    if not options.max_conveyor_length or options.floor != "open":
        return False
    later = [s for s in scenarios if not closest or s.loop_count >= closest.loop_count]
    return any(violation.code == "disconnected" for scenario in later for violation in scenario.violations)
