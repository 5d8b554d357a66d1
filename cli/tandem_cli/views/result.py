"""A result: the scenarios, the selected design, and what other weights would select."""

from math import ceil

from tandem_cli.terminal import out
from tandem_cli.views.design import show_design
from tandem_cli.views.proof import show_proof
from tandem_cli.views.tables import figures, share, show, show_columns, table
from tandem_solver.exports.comparison import (
    LIGHT,
    QUICK,
    against_shared_fleet,
    figures_of,
    shortcut_notes,
    shortcuts,
)
from tandem_solver.exports.formatting import headroom
from tandem_solver.exports.proof.sizes import on_time_of
from tandem_solver.exports.proof.words import NO_TARGET
from tandem_solver.schema.job.result import Result, Scenario, Selection
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.selection.standing import shortfall
from tandem_solver.wording import money, setting_percent

_MARKS = {LIGHT: "*", QUICK: "^"}


def show_result(instance: Instance, result: Result) -> None:
    if result.options.target:
        show_proof(instance, result, result.options.target)
    show_scenarios(result)
    if result.selection:
        show_design(result, result.scenario(), "Selected design")
        if len(result.scenarios) > 1:
            show_choices(result, result.selection)
    elif result.closest_loop_count:
        show_design(result, result.scenario(), "Closest design, not feasible")
    show_summary(result)


def show_scenarios(result: Result) -> None:
    options, limit = result.options, result.options.max_workload
    selected = result.selection.loop_count if result.selection else None
    rows, styles = [], []
    for scenario in result.scenarios:
        found = figures_of(result, scenario)
        row: dict[str, str | None] = {"Vehicles": str(scenario.loop_count)}
        row["Cost"] = None if found.cost is None else money(found.cost, None)
        if options.objective in ("mse", "mad"):
            row[options.objective.upper()] = _value(result, scenario)
        if options.transit:
            row["Peak"] = share(found.peak, limit)
            row["Headroom"] = None if found.headroom is None else headroom(found.headroom)
        else:
            row |= {"With transit": share(found.peak, limit), "Zone peak": share(found.zone_peak, limit)}
        row["On time"] = on_time_of(scenario)
        row["Transfers"] = None if found.transfers is None else str(found.transfers)
        if options.transit:
            row["Conveyors"] = None if found.conveyor_metres is None else f"{found.conveyor_metres:,.0f} m"
        row["Verdict"] = _verdict(result, scenario, scenario.loop_count == selected)
        rows.append(row)
        styles.append("bold" if scenario.loop_count == selected else None if scenario.feasible else "dim")
    estimate = "with transit" if options.transit else "by the zone estimate"
    currency = next((f"; cost in {s.currency}" for s in result.scenarios if s.cost and s.currency), "")
    title = f"Scenarios (workload limit {setting_percent(limit)}, {estimate}{currency})"
    show_columns(title, rows, worded={"Verdict"}, styles=styles)
    for name, note in shortcut_notes(result).items():
        out.print(f"{_MARKS[name]} {note}", style="dim")


def show_choices(result: Result, selection: Selection) -> None:
    objective = result.options.objective
    heading = objective.title() if objective in ("peak", "cost") else objective.upper()
    choices = table(figures("From alpha"), figures("Vehicles"), figures(heading))
    for choice in selection.choices:
        # Rounded up, so that the alpha shown does select this scenario.
        alpha = ceil(choice.from_alpha * 10_000) / 10_000
        choices.add_row(
            f"{alpha:.4f}", str(choice.loop_count), _value(result, result.scenario(choice.loop_count))
        )
    show(f"What another --alpha would select (0 is the fewest vehicles, 1 the lowest {objective})", choices)


def show_summary(result: Result) -> None:
    out.print()
    for warning in result.warnings:
        out.print(f"Warning: {warning.message}", style="yellow", soft_wrap=True)
    selected = result.scenario() if result.selection else None
    if not result.verdict and (fleet := against_shared_fleet(result, selected)):
        out.print(" ".join(fleet), soft_wrap=True)
    if result.selection and not result.options.target:
        out.print(f"{NO_TARGET} Use --within MINUTES.", soft_wrap=True)
    out.print(result.summary, style="bold", soft_wrap=True)


def _value(result: Result, scenario: Scenario) -> str:
    if scenario.value is None or result.options.objective == "peak":
        return share(scenario.value, result.options.max_workload)
    return money(scenario.value, None) if result.options.objective == "cost" else f"{scenario.value:.2e}"


def _verdict(result: Result, scenario: Scenario, selected: bool) -> str:
    remarks = [violation.code.replace("_", " ") for violation in scenario.violations]
    if with_transit := shortfall(scenario, result.options.max_workload):
        remarks.append(with_transit.lower())
    elif scenario.feasible and not selected:
        remarks.append("feasible")
    if result.options.target and scenario.feasible and not scenario.proof:
        remarks.append("not simulated")
    if scenario.status != "succeeded":
        remarks.append(scenario.status)
    elif scenario.stopped_early:
        remarks.append("out of time")
    if scenario.optimal:
        remarks.append("optimal")
    if selected:
        remarks.append("selected")
    marks = "".join(_MARKS[name] for name in shortcuts(result, scenario))
    return f"{', '.join(dict.fromkeys(remarks))} {marks}".rstrip()
