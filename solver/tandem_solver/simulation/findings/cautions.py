"""What a reader must know beside a simulation's verdict."""

from collections.abc import Iterator
from itertools import pairwise

from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import ResolvedSimulationOptions, Trace
from tandem_solver.schema.notice import Notice
from tandem_solver.simulation.findings.findings import Findings
from tandem_solver.simulation.findings.workload_limit import Excess
from tandem_solver.simulation.places.gridlock import on_circles
from tandem_solver.simulation.tracing.recorder import MAX_KEYFRAMES
from tandem_solver.wording import counted, listed, percent, setting_percent


def cautions(
    scenario: Scenario,
    options: ResolvedSimulationOptions,
    findings: Findings | None,
    excess: Excess | None,
    trace: Trace | None,
) -> Iterator[Notice]:
    if findings and (gridlock := gridlock_warning(findings)):
        yield gridlock
    if excess:
        message = _over_limit(excess, bool(options.shared_fleet))
        yield Notice(code="over_limit", message=message, loops=list(excess.workloads))
    unsaid = [one for one in scenario.violations if not (excess and one.code == "overloaded")]
    if unsaid and not options.shared_fleet:
        message = f"The design is not feasible, even if this simulation looks good. {unsaid[0].message}"
        yield Notice(code="not_feasible", message=message, loops=unsaid[0].loops, stations=unsaid[0].stations)
    if trace and trace.seconds < (options.trace_minutes or 0) * 60 - 0.01:
        measured = trace.seconds > options.hours * 3600 - 0.01
        why = "the run ends there" if measured else f"it may hold {MAX_KEYFRAMES:,} keyframes"
        yield Notice(code="short_trace", message=f"The trace ends after {trace.seconds:,.0f} s: {why}.")


def gridlock_warning(findings: Findings) -> Notice | None:
    """Where it happened, or else where the routes would let it happen in a longer run."""
    plan, places = findings.plan, findings.options.stand_places
    if not places:
        return None
    waits = {(one.start, after.start) for stream in plan.streams for one, after in pairwise(stream.trips)}
    if not (sites := findings.locked or [plan.sites[site] for site in on_circles(waits)]):
        return None
    transfers = listed(list(dict.fromkeys(site.stop.id for site in sites)), most=12)
    loops = list(dict.fromkeys(plan.tracks[site.track].id for site in sites))
    remedy = f"Give them more than {counted(places, 'place')} in each direction."
    if findings.locked:
        message = (
            f"Transfers {transfers} were all full and waited for each other, so no load left them. {remedy}"
        )
        return Notice(code="gridlock", message=message, loops=loops)
    message = (
        f"Loads pass the transfers {transfers} in a circle. If these transfers are ever all full, they can "
        "block each other. That did not happen in this simulation, but plan a spare place."
    )
    return Notice(code="gridlock_possible", message=message, loops=loops)


def _over_limit(excess: Excess, is_fleet: bool) -> str:
    name, peak = max(excess.workloads.items(), key=lambda item: item[1])
    finding = (
        f"{'The shared fleet' if is_fleet else f'Loop {name}'} has a workload of "
        f"{percent(peak, excess.limit)}, and the limit is {setting_percent(excess.limit)}."
    )
    if is_fleet:
        return (
            f"{finding} To compare it with a feasible tandem design, add vehicles until it is within the "
            "limit."
        )
    if peak >= 1:
        return f"{finding} At 100% or more, its queues keep growing, even if a short run does not show it."
    return (
        f"{finding} It keeps up with this steady demand, but would fall behind with {percent(1 / peak - 1)} "
        "more demand. The limit keeps a reserve for rush hours and unplanned stops, which are not "
        "simulated."
    )
