"""Drawings and files."""

import re
from dataclasses import dataclass, replace

from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.formats import FORMATS, export
from tandem_solver.readers.template import template_workbook
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.plant.instance import Instance
from tandem_store.errors import ConflictError
from tandem_store.instances import load_instance
from tandem_store.jobs import get_job
from tandem_store.results import load_result, load_scenario, simulation_json
from tandem_store.store import Store


@dataclass(frozen=True)
class Download:
    content: bytes
    media_type: str
    file_name: str


@dataclass(frozen=True)
class ExportChoice:
    format: str
    period: str | None
    simulation_id: str | None


def floor_drawing(store: Store, instance_id: str, period: str | None) -> Download:
    instance = load_instance(store, instance_id)
    return _download(draw(instance, period=period).encode(), "svg", f"{instance.name or 'tandem'} flows")


def template(_: Store) -> Download:
    return _download(template_workbook(), "xlsx", "tandem template")


def scenario_json(store: Store, job_id: str, loop_count: int) -> bytes:
    return load_scenario(store, job_id, loop_count)[0].model_dump_json().encode()


def scenario_export(
    store: Store, job_id: str, loop_count: int, choice: ExportChoice, alpha: float | None
) -> Download:
    result = load_result(store, job_id, alpha=alpha, loop_count=loop_count)
    scenario = result.scenario(loop_count)
    if not scenario.loops:
        raise ConflictError(f"This scenario has no design to export. Its status is {scenario.status!r}.")
    job = get_job(store, job_id)
    if (job.kind, job.status) == ("simulate", "succeeded") and not (choice.simulation_id or choice.period):
        choice = replace(choice, simulation_id=job.id)
    return exported(store, load_instance(store, job.instance_id), result, choice, loop_count)


def exported(
    store: Store, instance: Instance, result: Result, choice: ExportChoice, loop_count: int
) -> Download:
    simulation = None
    if choice.simulation_id is not None:
        simulation = Simulation.model_validate_json(simulation_json(store, choice.simulation_id))
    content = export(instance, result, choice.format, loop_count, period=choice.period, simulation=simulation)
    title = f"{(instance.name or 'tandem')[:60]} {loop_count} loops {choice.period or ''}"
    return _download(content, choice.format, title)


def _download(content: bytes, format: str, title: str) -> Download:
    stem = "-".join(re.findall(r"\w+", title.lower()))[:80]
    return Download(content, FORMATS[format].media_type, stem + FORMATS[format].suffix)
