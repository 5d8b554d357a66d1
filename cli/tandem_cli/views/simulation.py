"""A simulation: each vehicle, and the buffers that need the most room."""

from rich.table import Table

from tandem_cli.terminal import out
from tandem_cli.views.tables import figures, share, show, table, words
from tandem_solver.schema.job.result import Scenario, SharedFleet
from tandem_solver.schema.job.simulation import Estimate, SimulatedFleet, Simulation
from tandem_solver.wording import percent

_BUFFERS_SHOWN = 15


def show_simulation(simulation: Simulation, scenario: Scenario) -> None:
    runs = f"{simulation.replications} runs of {simulation.options.hours:g} hours"
    show(f"Vehicles ({runs}, with 95% confidence intervals)", _vehicles(simulation, scenario))
    if simulation.fleet:
        show("Vehicle-hours an hour", _fleet_work(simulation.fleet, simulation.period, scenario.shared_fleet))

    fullest = sorted(simulation.stations + simulation.transfers, key=lambda buffer: -buffer.places)
    buffers = table(words("Buffer"), words("Loop"), *map(figures, ["Places", "Most seen", "Wait (s)"]))
    for buffer in fullest[:_BUFFERS_SHOWN]:
        buffers.add_row(
            buffer.id, buffer.loop, str(buffer.places), str(buffer.most_places), _estimate(buffer.wait, 0)
        )
    show("Buffer places that 95% of loads find room in", buffers)
    if rest := fullest[_BUFFERS_SHOWN:]:
        out.print(f"The other {len(rest)} need at most {rest[0].places} each. --json lists all.")
    if simulation.trace:
        out.print("--json prints the trace.")
    out.print()
    out.print(simulation.summary, style="bold", soft_wrap=True)


def _vehicles(simulation: Simulation, scenario: Scenario) -> Table:
    network = next((p.network for p in scenario.periods if p.name == simulation.period), scenario.network)
    workloads = {loop.id: loop.workload for loop in network.loops} if network else {}
    headers = ["Workload", "Loaded share", "Trips/h", "Wait (s)"]
    loops = table(words("Loop"), *map(figures, headers), words("Verdict"))
    for loop in simulation.loops:
        workload = _share(simulation.fleet.workload) if simulation.fleet else share(workloads.get(loop.id))
        seen = [_share(loop.loaded), _estimate(loop.trips_per_hour, 1), _estimate(loop.wait, 0)]
        is_over = loop.verdict == "keeps_up" and loop.id in simulation.over_limit
        loops.add_row(loop.id, workload, *seen, loop.verdict.replace("_", " ") + ", over limit" * is_over)
    return loops


def _fleet_work(fleet: SimulatedFleet, period: str | None, model: SharedFleet | None) -> Table:
    expected = ["-", "-"]
    if model and model.period in (period, None):
        expected = [f"{model.loaded:,.2f}", f"{model.empty_least:,.2f} to {model.empty_random:,.2f}"]
    work = table(words("Work"), figures("Simulated"), figures("Model"))
    work.add_row("Loaded", _estimate(fleet.loaded, 2), expected[0])
    work.add_row("Empty", _estimate(fleet.empty, 2), expected[1])
    return work


def _share(estimate: Estimate) -> str:
    margin = "" if estimate.high is None else f" ± {percent(estimate.high - estimate.mean)}"
    return percent(estimate.mean) + margin


def _estimate(estimate: Estimate | None, digits: int) -> str:
    if estimate is None:
        return "-"
    mean = f"{estimate.mean:,.{digits}f}"
    return mean if estimate.high is None else f"{mean} ± {estimate.high - estimate.mean:,.{digits}f}"
