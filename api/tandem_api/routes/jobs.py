"""Jobs: submitted, followed, cancelled and deleted."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse

from tandem_api.models import PRINTABLE, JobRequest
from tandem_api.operations.submissions import submit_search
from tandem_api.responses import accepted, json_response
from tandem_api.routes.described import ACCEPTED, body, ok, problems
from tandem_api.routes.parameters import Cursor, IdempotencyKey, JobId, Limit
from tandem_api.service import JsonBody, Shared
from tandem_solver.schema.job.result import Status
from tandem_store import deleting, ending, jobs
from tandem_store.views import Job, JobSummary, Kind, Page

EVENT_STREAM = "text/event-stream"

router = APIRouter(tags=["Jobs"])


@router.post(
    "/v1/jobs",
    summary="Submit a job",
    status_code=202,
    responses=ACCEPTED | problems(404, 413, 415, 422, 429),
    openapi_extra=body(JobRequest),
)
async def create_job(service: Shared, key: IdempotencyKey, content: JsonBody) -> Response:
    """Solves one scenario for each loop count. Once this has answered 202, the job ends with one result."""
    return accepted(await service.intake.run(submit_search, content, key))


@router.get("/v1/jobs", summary="List jobs", responses=ok("Newest first.", Page[JobSummary]) | problems(422))
async def list_jobs(
    service: Shared,
    reference: Annotated[
        str | None, Query(pattern=PRINTABLE, description="Only with this reference.")
    ] = None,
    status: Annotated[Status | None, Query(description="Only with this status.")] = None,
    kind: Annotated[Kind | None, Query(description="Only of this kind.")] = None,
    instance_id: Annotated[UUID | None, Query(description="Only of this instance.")] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Response:
    page = await service.query(
        jobs.list_jobs,
        reference=reference,
        status=status,
        kind=kind,
        instance_id=str(instance_id) if instance_id else None,
        cursor=cursor,
        limit=limit,
    )
    return json_response(page)


@router.get("/v1/jobs/{job_id}", summary="Poll a job", responses=ok("Its state.", Job) | problems(404))
async def get_job(request: Request, job_id: JobId) -> Response:
    """Status and progress, without the designs. The job has ended when `finished_at` is set."""
    return json_response(await request.app.state.polls.job_json(job_id))


@router.delete(
    "/v1/jobs/{job_id}",
    summary="Delete a job",
    status_code=204,
    response_description="Deleted.",
    responses=problems(404),
)
async def delete_job(service: Shared, job_id: JobId) -> None:
    """Removes the job with its result, and stops it if it runs."""
    await service.query(deleting.delete_job, job_id)


@router.post(
    "/v1/jobs/{job_id}/cancel", summary="Cancel a job", responses=ok("Its state.", Job) | problems(404)
)
async def cancel_job(service: Shared, job_id: JobId) -> Response:
    """Waiting scenarios end now, running ones soon and with their best design. An ended job is left alone."""
    return json_response(await service.intake.run(ending.cancel_job, job_id))


@router.get(
    "/v1/jobs/{job_id}/events",
    summary="Follow a job",
    response_class=Response,
    responses=ok("Server-sent events, up to the job's end.", media_types=(EVENT_STREAM,))
    | {204: {"description": "The `end` event was received already."}}
    | problems(404, 422),
)
async def follow_job(
    service: Shared,
    request: Request,
    job_id: JobId,
    after: Annotated[int, Header(alias="Last-Event-ID", ge=0, description="Resume after this event.")] = 0,
) -> Response:
    """`progress` carries a `JobSummary`, `scenario` a `ScenarioState` that has ended, and `end` the `Job`."""
    job, events = await service.query(jobs.get_events, job_id)
    if job.ended and after >= len(events):
        return Response(status_code=204)  # tells a browser to stop reconnecting
    stream = request.app.state.streams.stream((job, events), after)
    return StreamingResponse(stream, media_type=EVENT_STREAM, headers={"X-Accel-Buffering": "no"})
