"""The answer to a target: both systems side by side, their sizes, the slowest flows and the assumptions."""

from rich.table import Table

from tandem_cli.terminal import out
from tandem_cli.views.simulation import show_flows
from tandem_cli.views.tables import show, show_columns
from tandem_solver.exports.comparison import against_shared_fleet
from tandem_solver.exports.proof.sizes import SHARED, TANDEM, Size, on_time, side_by_side, sizes
from tandem_solver.exports.proof.terms import FIGURES, terms
from tandem_solver.exports.proof.words import split_summary
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import counted, minutes, percent, setting_percent


def show_proof(instance: Instance, result: Result, target: Target) -> None:
    out.print()
    out.print(split_summary(result)[0] or result.summary, style="bold", soft_wrap=True)
    if systems := side_by_side(result):
        rows = [
            {"System": system, **figures, "Vehicles": figures["Vehicles"] or "none works"}
            for system, figures in systems.items()
        ]
        show_columns("Both systems, sized by the same test", rows, worded={"System"})
        out.print(FIGURES, style="dim")
    if result.verdict and (verdict := against_shared_fleet(result, None)):
        out.print(" ".join(verdict).strip(), soft_wrap=True)
    if not (simulated := sizes(result)):
        return
    _show_sizes(simulated, target)
    shown = result.scenario() if result.selection or result.closest_loop_count else None
    if shown and shown.proof:
        show_flows(f"Slowest flows with {counted(shown.loop_count, 'loop')}", shown.proof.slowest_flows)
    topics = Table.grid(padding=(0, 2))
    for topic, text in terms(instance, result):
        topics.add_row(topic, text)
    show("What the test assumes", topics)


def _show_sizes(simulated: list[Size], target: Target) -> None:
    cells = {(size.vehicles, size.system): _cell(size, target) for size in simulated}
    rows = [
        {"Vehicles": str(count)} | {system: cells.get((count, system)) for system in (TANDEM, SHARED)}
        for count in sorted({size.vehicles for size in simulated})
    ]
    title = f"Loads within {minutes(target.minutes)} (target {setting_percent(target.share)})"
    show_columns(title, rows, worded={TANDEM, SHARED})


def _cell(size: Size, target: Target) -> str:
    parts = []
    if share := size.on_time:
        margin = "" if share.low is None else f" ± {percent(share.mean - share.low)}"
        parts.append(on_time(share.mean, target) + margin)
    if size.met is False:
        parts.append("late")
    if size.has_reserve is False:
        parts.append("over limit" if size.system == TANDEM else "no reserve")
    return ", ".join(parts + ["chosen"] * size.in_verdict)
