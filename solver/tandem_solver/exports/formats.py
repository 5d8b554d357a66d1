"""Every file that a result can be written as."""

import json
from collections.abc import Callable
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.exports import tables
from tandem_solver.exports.drawing.design_drawing import draw_design
from tandem_solver.exports.dxf import write_dxf
from tandem_solver.exports.lif import write_lif
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.report.report import write_report
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.result import Result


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
    "dxf": Format("image/vnd.dxf", ".dxf"),
    "lif": Format("application/json", ".lif.json"),
    "design": Format("application/json", ".design.json"),
    "json": Format("application/json", ".json"),
}


def export(instance: Instance | Plain, result: Result, format: str, loop_count: int | None = None) -> bytes:
    """The result as a file in one of `FORMATS`.

    It shows the design with `loop_count` loops: by default the selected one, or else the closest to feasible.
    `json` is always the whole result. Raises `InputError` for an unknown format, and if the result has no
    such design or is for another instance.
    """
    if format not in FORMATS:
        hint = did_you_mean(format, FORMATS)
        raise InputError(Problem("", f"Unknown format {format!r}.{hint} Formats: {', '.join(FORMATS)}."))
    if format == "json":
        return result.model_dump_json().encode() + b"\n"
    instance = parse(Instance, instance)
    if format == "html":
        return write_report(instance, result, loop_count).encode()
    return _WRITERS[format](Plan(instance, result, loop_count))


def _write_design(plan: Plan) -> bytes:
    loops = [{"id": loop.id, "stations": loop.stations} for loop in plan.scenario.loops]
    return json.dumps({"loops": loops}, indent=2, ensure_ascii=False).encode() + b"\n"


_WRITERS: dict[str, Callable[[Plan], bytes]] = {
    "svg": lambda plan: draw_design(plan).encode(),
    "xlsx": tables.write_xlsx,
    "csv": lambda plan: tables.write_csv(tables.stations(plan)),
    "workloads-csv": lambda plan: tables.write_csv(tables.workloads(plan)),
    "transfers-csv": lambda plan: tables.write_csv(tables.transfers(plan)),
    "routes-csv": lambda plan: tables.write_csv(tables.routes(plan)),
    "dxf": write_dxf,
    "lif": write_lif,
    "design": _write_design,
}
