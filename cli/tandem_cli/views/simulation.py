"""A simulation: each vehicle, the delays, the slowest flows, and the buffers that need the most room."""

from collections.abc import Sequence

from rich.table import Table

from tandem_cli.terminal import out
from tandem_cli.views.tables import figures, share, show, show_columns, table, words
from tandem_solver.exports import delays
from tandem_solver.exports.operation import ran_with, standing
from tandem_solver.schema.job.result import Scenario, SharedFleet
from tandem_solver.schema.job.simulation import Estimate, SimulatedFleet, SimulatedFlow, Simulation
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import duration, percent

_BUFFERS_SHOWN = 15
_DELAYS_SHOWN = 5
_FLOWS_SHOWN = 5


def show_simulation(instance: Instance, simulation: Simulation, scenario: Scenario) -> None:
    _show_vehicles(simulation, scenario)
    if simulation.fleet:
        show("Vehicle-hours an hour", _fleet_work(simulation.fleet, simulation.period, scenario.shared_fleet))
    _show_delays(instance, simulation)
    timed = [flow for flow in simulation.flows if flow.lead_time]
    show_flows("Slowest flows", sorted(timed, key=lambda flow: -flow.lead_time.mean if flow.lead_time else 0))

    fullest = sorted(simulation.stations + simulation.transfers, key=lambda buffer: -buffer.places)
    buffers = table(words("Buffer"), words("Loop"), *map(figures, ["Places", "Most in use", "Wait (s)"]))
    for buffer in fullest[:_BUFFERS_SHOWN]:
        buffers.add_row(
            buffer.id, buffer.loop, str(buffer.places), str(buffer.most_places), _estimate(buffer.wait, 0)
        )
    show("Buffer places needed for 95% of loads", buffers)
    if rest := fullest[_BUFFERS_SHOWN:]:
        out.print(f"The other {len(rest)} need at most {rest[0].places} each. --json lists all.")
    if simulation.trace:
        out.print("--json prints the trace.")
    out.print()
    out.print(simulation.summary, style="bold", soft_wrap=True)


def _show_vehicles(simulation: Simulation, scenario: Scenario) -> None:
    network = next((p.network for p in scenario.periods if p.name == simulation.period), scenario.network)
    workloads, fleet = {loop.id: loop.workload for loop in network.loops} if network else {}, simulation.fleet
    rows = [
        {
            "Loop": None if fleet else loop.id,
            "Workload": None if fleet else share(workloads.get(loop.id)),
            "Busy": _share(fleet.workload if fleet else loop.busy),
            "Blocked": _share(fleet.blocked) if fleet else None,
            "Loaded": None if fleet else _share(loop.loaded),
            "Trips/h": _estimate(loop.trips_per_hour, 1),
            "Wait (s)": _estimate(loop.wait, 0),
            "Verdict": standing(simulation, loop),
        }
        for loop in simulation.loops
    ]
    if rows:
        runs = f"{simulation.replications} runs of {simulation.options.hours:g} hours"
        show_columns(f"Vehicles ({runs}, with 95% confidence intervals)", rows, worded={"Loop", "Verdict"})
        out.print(ran_with(simulation), style="dim")


def _show_delays(instance: Instance, simulation: Simulation) -> None:
    rows = [
        {
            "Near": one.station,
            "x (m)": f"{one.x:,.1f}",
            "y (m)": f"{one.y:,.1f}",
            "Minutes": f"{one.minutes:,.1f}",
        }
        for one in delays.holdups(instance, simulation)[:_DELAYS_SHOWN]
    ]
    if rows:
        show_columns(f"{delays.TITLE} (in each hour, by all vehicles together)", rows, worded={"Near"})
        out.print("--output FILE.svg draws all the places.", style="dim")


def show_flows(title: str, flows: Sequence[SimulatedFlow]) -> None:
    rows = [
        {
            "From": flow.source,
            "To": flow.target,
            "Mean lead time": duration(flow.lead_time.mean) if flow.lead_time else "-",
            "On time": percent(flow.on_time.mean) if flow.on_time else None,
        }
        for flow in flows[:_FLOWS_SHOWN]
    ]
    if rows:
        show_columns(title, rows, worded={"From", "To"})


def _fleet_work(fleet: SimulatedFleet, period: str | None, model: SharedFleet | None) -> Table:
    expected = ["-", "-"]
    if model and model.period in (period, None):
        expected = [f"{model.loaded:,.2f}", f"{model.empty_least:,.2f} to {model.empty_random:,.2f}"]
    work = table(words("Work"), figures("Simulated"), figures("Model"))
    work.add_row("Loaded", _estimate(fleet.loaded, 2), expected[0])
    work.add_row("Empty", _estimate(fleet.empty, 2), expected[1])
    return work


def _share(estimate: Estimate | None) -> str | None:
    if estimate is None:
        return None
    margin = "" if estimate.high is None else f" ± {percent(estimate.high - estimate.mean)}"
    return percent(estimate.mean) + margin


def _estimate(estimate: Estimate | None, digits: int) -> str:
    if estimate is None:
        return "-"
    mean = f"{estimate.mean:,.{digits}f}"
    return mean if estimate.high is None else f"{mean} ± {estimate.high - estimate.mean:,.{digits}f}"
