"""A simulation: each vehicle, and the buffers that need the most room."""

from tandem_cli.terminal import out
from tandem_cli.views.tables import figures, share, show, table, words
from tandem_solver.schema.result import Scenario
from tandem_solver.schema.simulation import Estimate, Simulation
from tandem_solver.wording import percent

_BUFFERS_SHOWN = 15


def show_simulation(simulation: Simulation, scenario: Scenario) -> None:
    workloads = {loop.id: loop.workload for loop in scenario.network.loops} if scenario.network else {}
    headers = ["Workload", "Loaded share", "Trips/h", "Wait (s)"]
    loops = table(words("Loop"), *map(figures, headers), words("Verdict"))
    for loop in simulation.loops:
        seen = [_share(loop.loaded), _estimate(loop.trips_per_hour, 1), _estimate(loop.wait, 0)]
        loops.add_row(loop.id, share(workloads.get(loop.id)), *seen, loop.verdict.replace("_", " "))
    runs = f"{simulation.replications} runs of {simulation.options.hours:g} hours"
    show(f"Vehicles ({runs}, with 95% confidence intervals)", loops)

    fullest = sorted(simulation.stations + simulation.transfers, key=lambda buffer: -buffer.places)
    buffers = table(words("Buffer"), words("Loop"), *map(figures, ["Places", "Most seen", "Wait (s)"]))
    for buffer in fullest[:_BUFFERS_SHOWN]:
        buffers.add_row(
            buffer.id, buffer.loop, str(buffer.places), str(buffer.most_places), _estimate(buffer.wait, 0)
        )
    show("Buffer places that 95% of loads find room in", buffers)
    if rest := fullest[_BUFFERS_SHOWN:]:
        out.print(f"The other {len(rest)} need at most {rest[0].places} each. --json lists all.")
    out.print()
    out.print(simulation.summary, style="bold", soft_wrap=True)


def _share(estimate: Estimate) -> str:
    margin = "" if estimate.high is None else f" ± {percent(estimate.high - estimate.mean)}"
    return percent(estimate.mean) + margin


def _estimate(estimate: Estimate | None, digits: int) -> str:
    if estimate is None:
        return "-"
    mean = f"{estimate.mean:,.{digits}f}"
    return mean if estimate.high is None else f"{mean} ± {estimate.high - estimate.mean:,.{digits}f}"
