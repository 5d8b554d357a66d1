"""What a job has found."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from tandem_api.operations.downloads import ExportChoice, scenario_export, scenario_json
from tandem_api.responses import JSON, download_headers, download_response, json_response
from tandem_api.routes.described import media_types, ok, problems
from tandem_api.routes.parameters import Alpha, FormatName, JobId, LoopCount, PeriodName, SimulationId
from tandem_api.service import Shared
from tandem_solver.schema.job.result import Result, Scenario
from tandem_store.results import result_json

router = APIRouter(tags=["Results"])


@router.get(
    "/v1/jobs/{job_id}/result",
    summary="Get a result",
    responses=ok("Partial while the job runs.", Result) | problems(404, 422),
)
async def get_result(
    service: Shared,
    job_id: JobId,
    alpha: Alpha = None,
    routes: Annotated[
        bool,
        Query(description="False leaves each `network.routes` empty, which makes the answer much smaller."),
    ] = True,
) -> Response:
    """Another `alpha` selects again from the same scenarios, without solving."""
    pieces = await service.query(result_json, job_id, alpha=alpha, routes=routes)
    return StreamingResponse(pieces, media_type=JSON)


@router.get(
    "/v1/jobs/{job_id}/scenarios/{loop_count}",
    summary="Get a scenario",
    responses=ok("As in the result.", Scenario) | problems(404, 422),
)
async def get_scenario(service: Shared, job_id: JobId, loop_count: LoopCount) -> Response:
    return json_response(await service.workshop.run(scenario_json, job_id, loop_count))


@router.get(
    "/v1/jobs/{job_id}/scenarios/{loop_count}/export",
    summary="Export a scenario",
    response_class=Response,
    responses=ok("A drawing or a file.", media_types=media_types()) | problems(404, 409, 422),
)
async def export_scenario(
    service: Shared,
    job_id: JobId,
    loop_count: LoopCount,
    format: Annotated[FormatName, Query(description="The kind of file.")] = "svg",
    alpha: Alpha = None,
    period: PeriodName = None,
    simulation: SimulationId = None,
) -> Response:
    """Refused with 409 while the scenario has no design. The format `json` is the job's whole result."""
    if format == "json":
        await service.workshop.run(scenario_json, job_id, loop_count)  # for its 404
        response = await get_result(service, job_id, alpha)
        response.headers.update(download_headers("tandem-result.json"))
        return response
    choice = ExportChoice(format, period, simulation)
    return download_response(await service.workshop.run(scenario_export, job_id, loop_count, choice, alpha))
