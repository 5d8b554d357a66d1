"""One design: its loops, periods and transfers, and the rules that it breaks."""

from tandem_cli.terminal import out
from tandem_cli.views.tables import Cell, Names, share, show_columns
from tandem_solver.exports import time_use
from tandem_solver.exports.formatting import amount, headroom
from tandem_solver.exports.operation import OLDEST_FIRST
from tandem_solver.exports.trips import direction, handed_over
from tandem_solver.exports.work import NOTHING, TITLE, work_of
from tandem_solver.schema.job.changes import Change
from tandem_solver.schema.job.result import Network, Result, Scenario
from tandem_solver.wording import counted, percent

_VIOLATIONS_SHOWN = 10


def show_design(result: Result, scenario: Scenario, title: str) -> None:
    if not scenario.loops:
        return
    _show_loops(result, scenario, title)
    _show_time_use(scenario.network)
    if len(scenario.periods) > 1:
        _show_periods(scenario, result.options.max_workload)
    if scenario.network and scenario.network.transfers:
        _show_transfers(scenario, scenario.network)
        _show_stoppages(scenario.network)
    if (changes := work_of(scenario)) is not None:
        _show_changes(changes)
    if scenario.violations:
        out.print()
    for violation in scenario.violations[:_VIOLATIONS_SHOWN]:
        out.print(f"Violation: {violation.message}", style="red", soft_wrap=True)
    if (more := len(scenario.violations) - _VIOLATIONS_SHOWN) > 0:
        out.print(f"There are {more} more. --json lists them all.")


def _show_loops(result: Result, scenario: Scenario, title: str) -> None:
    limit, on_open_floor = result.options.max_workload, result.options.floor == "open"
    built = {loop.id: loop for loop in scenario.network.loops} if scenario.network else {}
    oldest = {name: loop.oldest_first for name, loop in built.items() if loop.oldest_first is not None}
    stations = "Stations in route order" if on_open_floor else "Stations"
    rows: list[dict[str, Cell]] = [
        {
            "Loop": loop.id,
            "With transit": share(built[loop.id].workload, limit) if built else None,
            "Zone": share(loop.workload, limit) if on_open_floor else None,
            "Oldest first": share(oldest[loop.id]) if oldest else None,
            "Lap (m)": f"{loop.length:,.0f}" if built or on_open_floor else None,
            stations: Names(loop.stations),
        }
        for loop in scenario.loops
    ]
    period = result.options.period or scenario.busiest_period
    workloads = "its workload" if scenario.loop_count == 1 else "their workloads"
    heading = f"{title}: {counted(scenario.loop_count, 'loop')}"
    if built or on_open_floor:
        heading += f" and {workloads}" + (f" in the period {period}" if period else "")
    show_columns(heading, rows, worded={"Loop", stations})
    if oldest:
        out.print(OLDEST_FIRST, style="dim")


def _show_time_use(network: Network | None) -> None:
    if times := time_use.shares(network):
        rows = [
            {"Loop": loop} | {time_use.NAMES[key]: percent(part) for key, part in time.items()}
            for loop, time in times.items()
        ]
        show_columns(time_use.TITLE, rows, worded={"Loop"})
        out.print(time_use.note(times), style="dim")


def _show_periods(scenario: Scenario, limit: float) -> None:
    rows = [
        {
            "Period": period.name,
            "Busiest loop": max(period.network.loops, key=lambda loop: loop.workload).id,
            "Peak": share(period.network.peak, limit),
            "Headroom": headroom(period.network.headroom),
        }
        for period in scenario.periods
    ]
    show_columns("Periods", rows, worded={"Period", "Busiest loop"})


def _show_transfers(scenario: Scenario, network: Network) -> None:
    loop_of = {station: loop.id for loop in scenario.loops for station in loop.stations}
    networks = [period.network for period in scenario.periods] or [network]
    handed = [handed_over(one, loop_of) for one in networks]
    rows = [
        {
            "Transfer": transfer.id,
            "Loads go": direction(transfer, handed),
            "Stand": f"{amount(transfer.at or 0)} m along {' to '.join(transfer.edge)}"
            if transfer.edge
            else None,
            "Conveyor (m)": None if transfer.edge else f"{transfer.length:,.1f}",
            "Loads/h": f"{transfer.rate:,.1f}",
        }
        for transfer in network.transfers
    ]
    title = f"Transfers ({network.handovers_per_load:.2f} handovers per load)"
    show_columns(title, rows, worded={"Transfer", "Loads go", "Stand"})


def _show_stoppages(network: Network) -> None:
    rows = [
        {
            "Loop": loop.id,
            "Start or end in it": f"{loop.own_loads:,.1f}",
            "Passing through, with no other way": f"{loop.stranded_loads or 0:,.1f}",
        }
        for loop in network.loops
        if loop.own_loads is not None
    ]
    if rows:
        show_columns("Loads per hour that stop if a vehicle stops", rows, worded={"Loop"})


def _show_changes(changes: list[Change]) -> None:
    out.print(f"\n{TITLE}", style="bold")
    for sentence in [change.message for change in changes] or [NOTHING]:
        out.print(f"  {sentence}", soft_wrap=True)
