"""Every file that a result can be written as."""

from collections.abc import Callable
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.exports.design_file import write_design, write_plant
from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.dxf import write_dxf
from tandem_solver.exports.lif import write_lif
from tandem_solver.exports.opentcs import write_opentcs
from tandem_solver.exports.plan import Plan, check_period
from tandem_solver.exports.report.report import report_without_design, write_report
from tandem_solver.exports.simulated import check_simulation, parse_simulation
from tandem_solver.exports.tables import design
from tandem_solver.exports.tables.files import write_csv, write_xlsx
from tandem_solver.exports.tables.proof import proof_table
from tandem_solver.exports.tables.routing import routing_table
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance


class Format(NamedTuple):
    media_type: str
    suffix: str


# No two share a suffix, so the longest one that a file's name ends in tells its format.
FORMATS = {
    "html": Format("text/html", ".html"),
    "svg": Format("image/svg+xml", ".svg"),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx"),
    "csv": Format("text/csv", ".csv"),
    "workloads-csv": Format("text/csv", ".workloads.csv"),
    "transfers-csv": Format("text/csv", ".transfers.csv"),
    "routes-csv": Format("text/csv", ".routes.csv"),
    "changes-csv": Format("text/csv", ".changes.csv"),
    "proof-csv": Format("text/csv", ".proof.csv"),
    "routing-table": Format("text/csv", ".routing.csv"),
    "dxf": Format("image/vnd.dxf", ".dxf"),
    "lif": Format("application/json", ".lif.json"),
    "opentcs": Format("application/xml", ".xml"),
    "design": Format("application/json", ".design.json"),
    "plant": Format("application/json", ".plant.json"),
    "json": Format("application/json", ".json"),
}


def export(
    instance: Instance | Plain,
    result: Result,
    format: str,
    loop_count: int | None = None,
    *,
    period: str | None = None,
    simulation: Simulation | Plain | None = None,
) -> bytes:
    """The result as a file in one of `FORMATS`.

    It shows the design with `loop_count` loops: by default the selected one, or else the closest to feasible.
    Its figures are those of `period`: by default the simulated one, or else the busiest. The report and the
    workbook take in a `simulation` of that design, and `svg` takes one as `draw` does. `json` is always the
    whole result. Raises `InputError` for an unknown format, and if the result has no such design or period,
    or is for another instance.
    """
    if format not in FORMATS:
        hint = did_you_mean(format, FORMATS)
        raise InputError(Problem("", f"Unknown format {format!r}.{hint} Formats: {', '.join(FORMATS)}."))
    if format == "json":
        return result.model_dump_json().encode() + b"\n"
    instance = parse(Instance, instance)
    if format == "svg":
        return draw(instance, result, loop_count, period=period, simulation=simulation).encode()
    simulated = parse_simulation(simulation) if format in ("html", "xlsx") else None
    if format == "html" and loop_count is None and not any(scenario.loops for scenario in result.scenarios):
        if period is not None:
            check_period(instance, period)
        return report_without_design(instance, result, period).encode()
    if period is None and simulated:
        period = simulated.period
    plan = Plan(instance, result, loop_count, period)
    if simulated:
        check_simulation(plan, simulated)
    if format == "html":
        return write_report(plan, simulated).encode()
    return write_xlsx(plan, simulated) if format == "xlsx" else _WRITERS[format](plan)


_WRITERS: dict[str, Callable[[Plan], bytes]] = {
    "csv": lambda plan: write_csv(design.stations(plan)),
    "workloads-csv": lambda plan: write_csv(design.workloads(plan)),
    "transfers-csv": lambda plan: write_csv(design.transfers(plan)),
    "routes-csv": lambda plan: write_csv(design.routes(plan)),
    "changes-csv": lambda plan: write_csv(design.changes(plan)),
    "proof-csv": lambda plan: write_csv(proof_table(plan.result)),
    "routing-table": lambda plan: write_csv(routing_table(plan)),
    "dxf": write_dxf,
    "lif": write_lif,
    "opentcs": write_opentcs,
    "design": write_design,
    "plant": lambda plan: write_plant(plan.instance),
}
