"""Drawings and files."""

import re
from dataclasses import dataclass

from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.formats import FORMATS, export
from tandem_solver.readers.template import template_workbook
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.result import Result
from tandem_store.errors import ConflictError
from tandem_store.instances import load_instance
from tandem_store.jobs import get_job
from tandem_store.results import load_result, load_scenario
from tandem_store.store import Store


@dataclass(frozen=True)
class Download:
    content: bytes
    media_type: str
    file_name: str


def floor_drawing(store: Store, instance_id: str) -> Download:
    instance = load_instance(store, instance_id)
    return _download(draw(instance).encode(), "svg", f"{instance.name or 'tandem'} flows")


def template(_: Store) -> Download:
    return _download(template_workbook(), "xlsx", "tandem template")


def scenario_json(store: Store, job_id: str, loop_count: int) -> bytes:
    return load_scenario(store, job_id, loop_count)[0].model_dump_json().encode()


def scenario_export(store: Store, job_id: str, loop_count: int, format: str, alpha: float | None) -> Download:
    result = load_result(store, job_id, alpha=alpha, loop_count=loop_count)
    scenario = result.scenario(loop_count)
    if not scenario.loops:
        raise ConflictError(f"This scenario has no design to export. Its status is {scenario.status!r}.")
    return exported(load_instance(store, get_job(store, job_id).instance_id), result, format, loop_count)


def exported(instance: Instance, result: Result, format: str, loop_count: int) -> Download:
    content = export(instance, result, format, loop_count)
    return _download(content, format, f"{(instance.name or 'tandem')[:60]} {loop_count} loops")


def _download(content: bytes, format: str, title: str) -> Download:
    stem = "-".join(re.findall(r"\w+", title.lower()))[:80]
    return Download(content, FORMATS[format].media_type, stem + FORMATS[format].suffix)
