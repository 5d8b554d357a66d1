"""A result: the scenarios, the selected design, and what other weights would select."""

from math import ceil

from tandem_cli.terminal import out
from tandem_cli.views.tables import Names, figures, share, show, table, words
from tandem_solver.schema.result import Network, Result, Scenario, Selection
from tandem_solver.wording import setting_percent

_VIOLATIONS_SHOWN = 10


def show_result(result: Result) -> None:
    show_scenarios(result)
    if result.selection:
        _show_design(result, result.scenario(), "Selected design")
        if len(result.scenarios) > 1:
            show_choices(result, result.selection)
    elif result.closest_loop_count:
        _show_design(result, result.scenario(), "Closest design, not feasible")
    show_summary(result)


def show_scenarios(result: Result) -> None:
    limit = result.options.max_workload
    objective = [] if result.options.objective == "peak" else [result.options.objective.upper()]
    headers = ["Vehicles", *objective, "Peak with transit", "Zone peak", "Seconds"]
    scenarios = table(*map(figures, headers), words("Verdict"))
    for scenario in result.scenarios:
        selected = result.selection is not None and scenario.loop_count == result.selection.loop_count
        scenarios.add_row(
            str(scenario.loop_count),
            *(_value(result, scenario) for _ in objective),
            share(scenario.network.peak if scenario.network else None, limit),
            share(scenario.peak, limit),
            f"{scenario.seconds:.1f}",
            _verdict(scenario, selected),
            style="bold" if selected else None if scenario.feasible else "dim",
        )
    estimate = "with transit" if result.options.transit else "by the zone estimate"
    show(f"Scenarios (workload limit {setting_percent(limit)}, {estimate})", scenarios)


def show_choices(result: Result, selection: Selection) -> None:
    objective = result.options.objective
    heading = "Peak" if objective == "peak" else objective.upper()
    choices = table(figures("From alpha"), figures("Vehicles"), figures(heading))
    for choice in selection.choices:
        # Rounded up, so that the alpha shown does select this scenario.
        alpha = ceil(choice.from_alpha * 10_000) / 10_000
        choices.add_row(
            f"{alpha:.4f}", str(choice.loop_count), _value(result, result.scenario(choice.loop_count))
        )
    show(f"What other weights would select (--alpha: 0 is fewest vehicles, 1 lowest {objective})", choices)


def show_summary(result: Result) -> None:
    out.print()
    for warning in result.warnings:
        out.print(f"Warning: {warning.message}", style="yellow", soft_wrap=True)
    out.print(result.summary, style="bold", soft_wrap=True)


def _show_design(result: Result, scenario: Scenario, title: str) -> None:
    if not scenario.loops:
        return
    limit = result.options.max_workload
    built = {loop.id: loop for loop in scenario.network.loops} if scenario.network else {}
    headers = ["With transit", "Zone", "Lap (m)"]
    loops = table(words("Loop"), *map(figures, headers), words("Stations in route order"))
    for loop in scenario.loops:
        with_transit = share(built[loop.id].workload if loop.id in built else None, limit)
        loops.add_row(
            loop.id,
            with_transit,
            share(loop.workload, limit),
            f"{loop.length:,.0f}",
            Names(loop.stations),
        )
    show(f"{title}: {scenario.loop_count} loops and their workloads", loops)
    if scenario.network and scenario.network.transfers:
        _show_transfers(scenario.network)
    if result.options.start:
        _show_moves(scenario)
    if scenario.violations:
        out.print()
    for violation in scenario.violations[:_VIOLATIONS_SHOWN]:
        out.print(f"Violation: {violation.message}", style="red", soft_wrap=True)
    if (more := len(scenario.violations) - _VIOLATIONS_SHOWN) > 0:
        out.print(f"There are {more} more, which --json lists.")


def _show_transfers(network: Network) -> None:
    transfers = table(words("Transfer"), words("Between"), figures("Conveyor (m)"), figures("Loads/h"))
    for transfer in network.transfers:
        between = " and ".join(end.loop for end in transfer.ends)
        transfers.add_row(transfer.id, between, f"{transfer.length:,.1f}", f"{transfer.rate:,.1f}")
    show(f"Transfers ({network.handovers_per_load:.2f} hand-overs a load)", transfers)


def _show_moves(scenario: Scenario) -> None:
    moves = table(words("Station"), words("From"), words("To"))
    for move in [*scenario.moves, *scenario.added, *scenario.removed]:
        moves.add_row(move.station, move.from_loop or "(new)", move.to_loop or "(removed)")
    if moves.row_count:
        show("Changes to the start", moves)
    else:
        out.print("\nNo station changes loop.")


def _value(result: Result, scenario: Scenario) -> str:
    if scenario.value is None or result.options.objective == "peak":
        return share(scenario.value, result.options.max_workload)
    return f"{scenario.value:.2e}"


def _verdict(scenario: Scenario, selected: bool) -> str:
    remarks = ["feasible"] if scenario.feasible else [v.code.replace("_", " ") for v in scenario.violations]
    if scenario.status != "succeeded":
        remarks.append(scenario.status)
    elif scenario.stopped_early:
        remarks.append("out of time")
    if scenario.optimal:
        remarks.append("optimal")
    if selected:
        remarks.append("selected")
    return ", ".join(dict.fromkeys(remarks))
