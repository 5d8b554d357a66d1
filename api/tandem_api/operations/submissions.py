"""Checking a request for work, and then doing it or putting it on the queue."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from tandem_api.models import EvaluationRequest, InstanceChanges, JobRequest, SimulationRequest, WorkRequest
from tandem_api.operations.changes import changed_instance
from tandem_api.operations.downloads import Download, ExportChoice, exported
from tandem_api.operations.reading import json_data, pointing_into
from tandem_api.problems import ApiError
from tandem_solver.errors import InputError, Problem
from tandem_solver.plant.option_checks import check_design, resolve_for_design, resolve_options
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.settings import resolve_simulation
from tandem_solver.solving.evaluation_time import can_evaluate_at_once
from tandem_solver.solving.warmup import needs_compiling
from tandem_store.errors import NotFoundError
from tandem_store.instances import NewInstance
from tandem_store.jobs import get_job
from tandem_store.results import load_scenario
from tandem_store.store import Store
from tandem_store.submitting import Idempotency, Work, find_submitted, submit_job
from tandem_store.views import Job
from tandem_store.webhooks import check_callback_url

Asked = TypeVar("Asked", bound=WorkRequest)


def submit_search(store: Store, body: bytes, key: str | None) -> Job:
    request, idempotency = _read(store, JobRequest, body, key)
    if isinstance(request, Job):
        return request
    plant = _plant(store, request)
    with pointing_into("options"):
        options = resolve_options(plant.instance, request.options)
    return _submit(store, request, _kept(request, plant), Work(options), idempotency)


def evaluate_or_submit(
    store: Store, body: bytes, key: str | None, choice: ExportChoice | None
) -> Job | Download | bytes:
    """The result's JSON or its export if that is quick, and otherwise a job."""
    request, idempotency = _read(store, EvaluationRequest, body, key)
    if isinstance(request, Job):
        return request
    plant = _plant(store, request)
    instance = plant.instance
    options = _options_for_design(instance, request.design, request)
    if needs_compiling() or not can_evaluate_at_once(instance, request.design, options):
        return _submit(store, request, _kept(request, plant), Work(options, request.design), idempotency)
    result = _evaluate(plant, request)
    if choice:
        return exported(store, instance, result, choice, options.loops.min)
    return result.model_dump_json().encode()


def submit_simulation(store: Store, body: bytes, key: str | None) -> Job:
    request, idempotency = _read(store, SimulationRequest, body, key)
    if isinstance(request, Job):
        return request
    settings = request.simulation or SimulationOptions()
    if request.design:
        plant = _plant(store, request)
        options = _options_for_design(plant.instance, request.design, request)
        work = Work(options, request.design, simulation=settings)
        return _submit(store, request, _kept(request, plant), work, idempotency)
    with _named_by("job_id"):
        job = get_job(store, request.job_id or "")
    work = _scenario_simulation(store, job, request.loop_count, settings)
    return _submit(store, request, job.instance_id, work, idempotency)


def _read(
    store: Store, model: type[Asked], body: bytes, key: str | None
) -> tuple[Asked | Job, Idempotency | None]:
    """The request, or the job that it has made already."""
    data = json_data(body)
    request = parse(model, data)
    idempotency = None
    if key is not None:
        # Of the data and not the bytes: a client may order keys or space them otherwise when it retries.
        canonical = json.dumps([model.__name__, data], sort_keys=True)
        idempotency = Idempotency(key, hashlib.sha256(canonical.encode()).hexdigest())
        if earlier := find_submitted(store, idempotency):
            return earlier, idempotency
    if request.callback_url is not None:
        check_callback_url(store.settings, request.callback_url)
    return request, idempotency


def _plant(store: Store, request: WorkRequest) -> NewInstance:
    if request.instance:
        return NewInstance(request.instance)
    with _named_by("instance_id"), pointing_into("changes"):
        return changed_instance(store, request.instance_id or "", request.changes or InstanceChanges())


def _kept(request: WorkRequest, plant: NewInstance) -> NewInstance | str:
    """The stored instance's id where it is unchanged. Any other is kept as long as the job is."""
    is_changed = request.changes and request.changes.model_fields_set
    return request.instance_id if request.instance_id and not is_changed else plant


def _options_for_design(instance: Instance, design: Design, request: WorkRequest) -> ResolvedOptions:
    with pointing_into("design"):
        check_design(instance, design, request.options)
    with pointing_into("options"):
        return resolve_for_design(instance, design, request.options)


def _evaluate(plant: NewInstance, request: EvaluationRequest) -> Result:
    from tandem_solver.solving.evaluation import evaluate  # loads numba, which no other request needs

    result = evaluate(plant.instance, request.design, request.options)
    result.warnings = [*plant.warnings] + [
        notice for notice in result.warnings if notice not in plant.warnings
    ]
    result.source_files = list(plant.files)
    return result


def _scenario_simulation(store: Store, job: Job, loop_count: int | None, settings: SimulationOptions) -> Work:
    loop_count = loop_count or job.selected_loop_count
    if loop_count is None:
        raise InputError(Problem("/job_id", "This job has selected no scenario. Give a 'loop_count'."))
    with _named_by("loop_count"):
        scenario, options = load_scenario(store, job.id, loop_count)
    if scenario.network is None:
        raise InputError(Problem("/loop_count", "This scenario has no design with transfers to simulate."))
    with pointing_into("simulation"):
        resolve_simulation(scenario, settings)
    return Work(options, scenario=scenario, simulation=settings)


def _submit(
    store: Store, request: WorkRequest, plant: NewInstance | str, work: Work, idempotency: Idempotency | None
) -> Job:
    return submit_job(
        store,
        plant,
        work,
        reference=request.reference,
        callback_url=request.callback_url,
        idempotency=idempotency,
    )


@contextmanager
def _named_by(key: str) -> Iterator[None]:
    try:
        yield
    except NotFoundError as error:
        raise ApiError(404, "not_found", str(error), [Problem(f"/{key}", str(error))]) from None
