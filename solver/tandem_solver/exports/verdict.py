"""What a design amounts to, in the words that every export carries."""

from tandem_solver.exports.comparison import shortcuts
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.selection.standing import shortfall
from tandem_solver.wording import counted, listed, money, percent, setting_percent

_REASONS = {
    "overloaded": "a workload is above the limit",
    "overlap": "loops overlap",
    "unreachable": "a loop's aisles do not join its stations",
    "clearance": "loops are closer than the clearance",
    "stand_room": "a stand is too near a fork or another stop",
    "singletons": "too many loops have one station",
    "together": "stations that must share a loop are in different loops",
    "apart": "stations that must be apart share a loop",
    "disconnected": "some loads cannot reach their loop",
    "late": "too many loads arrive late",
    "no_design": "no design was found",
}


def headline(plan: Plan) -> str:
    parts = [counted(plan.scenario.loop_count, "vehicle"), counted(len(plan.loop_of), "station")]
    if plan.network:
        parts.append(counted(len(plan.transfers), "transfer"))
    if not plan.workloads:
        return f"{', '.join(parts)}. There are no workloads, as the loads could not be routed."
    peak = percent(max(plan.workloads.values()), plan.limit)
    basis = (
        "with transit"
        if plan.with_transit
        else "by the zone estimate, which leaves out loads passing through"
    )
    when = f" in {period_name(plan)}" if plan.period else ""
    return (
        f"{', '.join(parts)}. Peak workload {peak}{when} {basis}; the limit is {setting_percent(plan.limit)}."
    )


def period_name(plan: Plan) -> str:
    busiest = plan.period == plan.scenario.busiest_period and len(plan.networks) > 1
    return f"the busiest period ({plan.period})" if busiest else f"the period {plan.period}"


def alarms(plan: Plan) -> list[str]:
    """What nobody should miss who sees this design without its report."""
    found, busiest = [], plan.scenario.busiest_period
    if not plan.scenario.feasible:
        elsewhen = f" The busiest period is {busiest}." if busiest and busiest != plan.period else ""
        found.append(f"Not feasible: {_reasons(plan.scenario)}.{elsewhen}")
    if plan.network and not plan.with_transit and plan.network.peak > plan.limit:
        found.append(f"With transit the peak is {percent(plan.network.peak, plan.limit)}, above the limit.")
    return found


def cost_in_parts(plan: Plan) -> str | None:
    if not (cost := plan.scenario.cost):
        return None
    parts = {"vehicles": cost.vehicles, "transfers": cost.transfers, "conveyors": cost.conveyors}
    each = listed([f"{money(part, None)} for {what}" for what, part in parts.items() if part])
    return f"{money(cost.total, plan.scenario.currency)}: {each}."


def standing(result: Result, scenario: Scenario) -> str:
    """A scenario's verdict, for a table of them all."""
    if not scenario.loops:
        return {"queued": "Waiting", "succeeded": "No design found"}.get(
            scenario.status, scenario.status.title()
        )
    if not scenario.feasible:
        verdict = f"Not feasible: {_reasons(scenario)}"
    elif with_transit := shortfall(scenario, result.options.max_workload):
        verdict = with_transit
    elif result.selection and result.selection.loop_count == scenario.loop_count:
        verdict = "Recommended" if len(result.scenarios) > 1 else "Feasible"
    else:
        verdict = "Feasible"
    remarks = ["search stopped early"] * scenario.stopped_early + shortcuts(result, scenario)
    if result.options.target and scenario.feasible and not scenario.proof:
        remarks.append("not simulated")
    return f"{verdict} ({', '.join(remarks)})" if remarks else verdict


def _reasons(scenario: Scenario) -> str:
    return "; ".join(dict.fromkeys(_REASONS[violation.code] for violation in scenario.violations))
