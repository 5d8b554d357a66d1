"""What a reader must know beside a simulation's verdict."""

from collections.abc import Iterator

from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import ResolvedSimulationOptions, Trace
from tandem_solver.schema.notice import Notice
from tandem_solver.simulation.trace import MAX_KEYFRAMES
from tandem_solver.simulation.workload_limit import Excess
from tandem_solver.wording import percent, setting_percent


def cautions(
    scenario: Scenario, options: ResolvedSimulationOptions, excess: Excess | None, trace: Trace | None
) -> Iterator[Notice]:
    if excess:
        message = _over_limit(excess, bool(options.shared_fleet))
        yield Notice(code="over_limit", message=message, loops=list(excess.workloads))
    unsaid = [one for one in scenario.violations if not (excess and one.code == "overloaded")]
    if unsaid and not options.shared_fleet:
        message = f"Whatever this run shows, the design is not feasible. {unsaid[0].message}"
        yield Notice(code="not_feasible", message=message, loops=unsaid[0].loops, stations=unsaid[0].stations)
    if trace and trace.seconds < (options.trace_minutes or 0) * 60 - 0.01:
        measured = trace.seconds > options.hours * 3600 - 0.01
        why = "the run ends there" if measured else f"it may hold {MAX_KEYFRAMES:,} keyframes"
        yield Notice(code="short_trace", message=f"The trace ends after {trace.seconds:,.0f} s: {why}.")


def _over_limit(excess: Excess, is_fleet: bool) -> str:
    name, peak = max(excess.workloads.items(), key=lambda item: item[1])
    finding = (
        f"{'The shared fleet' if is_fleet else f'Loop {name}'} has a workload of "
        f"{percent(peak, excess.limit)}, and the limit is {setting_percent(excess.limit)}."
    )
    if is_fleet:
        return f"{finding} To compare it with a feasible tandem design, add vehicles until it is within that."
    if peak >= 1:
        return f"{finding} From 100% on, its queues grow without end in a run that is long enough."
    return (
        f"{finding} It keeps up with this steady demand, and would fall behind with {percent(1 / peak - 1)} "
        "more. Rush hours, blocked buffers and unplanned stops are not simulated, and need that reserve."
    )
