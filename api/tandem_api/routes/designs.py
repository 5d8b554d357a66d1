"""Designs that the caller brings: scored and simulated."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from tandem_api.models import EvaluationRequest, SimulationRequest
from tandem_api.operations.downloads import Download, ExportChoice
from tandem_api.operations.submissions import evaluate_or_submit, submit_simulation
from tandem_api.responses import accepted, download_response, json_response
from tandem_api.routes.described import ACCEPTED, body, media_types, ok, problems
from tandem_api.routes.parameters import FormatName, IdempotencyKey, JobId, PeriodName, SimulationId
from tandem_api.service import JsonBody, Shared
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation
from tandem_store.results import simulation_json
from tandem_store.views import Job

router = APIRouter(tags=["Designs"])


@router.post(
    "/v1/evaluations",
    summary="Score a design",
    responses=ok("A result with one scenario, or its export.", Result | dict[str, Any], media_types())
    | ACCEPTED
    | problems(404, 409, 413, 415, 422, 429),
    openapi_extra=body(EvaluationRequest),
)
async def evaluate_design(
    service: Shared,
    key: IdempotencyKey,
    content: JsonBody,
    format: Annotated[FormatName | None, Query(description="Answer with this export instead.")] = None,
    period: PeriodName = None,
    simulation: SimulationId = None,
) -> Response:
    """Answers 202 with a job if scoring would take over about a second, or the solver is not yet compiled."""
    choice = ExportChoice(format, period, simulation) if format else None
    answer = await service.workshop.run(evaluate_or_submit, content, key, choice)
    if isinstance(answer, Job):
        return accepted(answer)
    return download_response(answer) if isinstance(answer, Download) else json_response(answer)


@router.post(
    "/v1/simulations",
    summary="Simulate a design",
    status_code=202,
    responses=ACCEPTED | problems(404, 413, 415, 422, 429),
    openapi_extra=body(SimulationRequest),
)
async def create_simulation(service: Shared, key: IdempotencyKey, content: JsonBody) -> Response:
    """Queues a job that finds waits, lead times and buffer sizes."""
    return accepted(await service.intake.run(submit_simulation, content, key))


@router.get(
    "/v1/jobs/{job_id}/simulation",
    summary="Get a simulation",
    responses=ok("What the simulation saw.", Simulation) | problems(404, 409),
)
async def get_simulation(service: Shared, job_id: JobId) -> Response:
    """Refused with 409 until the job has ended, or if it failed."""
    return json_response(await service.query(simulation_json, job_id))
