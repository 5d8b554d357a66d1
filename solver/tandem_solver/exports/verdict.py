"""What a design amounts to, in the words that every export carries."""

from tandem_solver.exports.plan import Plan
from tandem_solver.schema.result import Result, Scenario
from tandem_solver.wording import counted, percent, setting_percent

_REASONS = {
    "overloaded": "a workload is above the limit",
    "overlap": "loops overlap",
    "clearance": "loops are closer than the clearance",
    "singletons": "too many loops have one station",
    "together": "stations that must share a loop do not",
    "apart": "stations that must be apart share a loop",
    "disconnected": "some loads cannot reach their loop",
    "no_design": "no design was found",
}


def headline(plan: Plan) -> str:
    parts = [counted(len(plan.workloads), "vehicle"), counted(len(plan.loop_of), "station")]
    if plan.scenario.network:
        parts.append(counted(len(plan.transfers), "transfer"))
    peak = percent(max(plan.workloads.values()), plan.limit)
    basis = (
        "with transit"
        if plan.with_transit
        else "by the zone estimate, which leaves out loads passing through"
    )
    return f"{', '.join(parts)}. Peak workload {peak} {basis}; the limit is {setting_percent(plan.limit)}."


def alarms(plan: Plan) -> list[str]:
    """What nobody should miss who sees this design without its report."""
    found = []
    if not plan.scenario.feasible:
        found.append(f"Not feasible: {_reasons(plan.scenario)}.")
    network = plan.scenario.network
    if network and not plan.with_transit and network.peak > plan.limit:
        found.append(f"With transit the peak is {percent(network.peak, plan.limit)}, above the limit.")
    return found


def standing(result: Result, scenario: Scenario) -> str:
    """A scenario's verdict, for a table of them all."""
    if not scenario.loops:
        return {"queued": "Waiting", "succeeded": "No design found"}.get(
            scenario.status, scenario.status.title()
        )
    if not scenario.feasible:
        verdict = f"Not feasible: {_reasons(scenario)}"
    elif result.selection and result.selection.loop_count == scenario.loop_count:
        verdict = "Recommended" if len(result.scenarios) > 1 else "Feasible"
    else:
        verdict = "Feasible"
    return f"{verdict} (search cut short)" if scenario.stopped_early else verdict


def peaks(scenario: Scenario) -> tuple[float | None, float | None]:
    """The peak with transit, and that by the zone estimate."""
    return scenario.network.peak if scenario.network else None, scenario.peak


def _reasons(scenario: Scenario) -> str:
    return "; ".join(dict.fromkeys(_REASONS[violation.code] for violation in scenario.violations))
