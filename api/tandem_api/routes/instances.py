"""Plants: stored, imported, listed and drawn."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from tandem_api.models import ImportForm, InstanceChanges, StoredInstance
from tandem_api.operations import downloads
from tandem_api.operations.instances import add_changed, add_from_files, add_from_json, stored_instance_json
from tandem_api.operations.reading import ImportedInstance
from tandem_api.responses import created, download_response, json_response
from tandem_api.routes.described import CREATED, body, media_types, ok, problems
from tandem_api.routes.parameters import Cursor, InstanceId, Limit, PeriodName
from tandem_api.service import FormBody, JsonBody, Shared
from tandem_solver.plant.example import example_instance
from tandem_solver.schema.plant.instance import Instance
from tandem_store import instances
from tandem_store.views import InstanceSummary, Page

router = APIRouter(tags=["Instances"])


@router.post(
    "/v1/instances",
    summary="Store an instance",
    status_code=201,
    responses=CREATED | problems(413, 415, 422),
    openapi_extra=body(Instance),
)
async def create_instance(service: Shared, content: JsonBody) -> Response:
    """A stored instance never changes, and any number of jobs can use it."""
    return created(await service.intake.run(add_from_json, content))


@router.post(
    "/v1/instances/import",
    summary="Import files",
    status_code=201,
    responses={201: CREATED[201] | {"model": ImportedInstance}} | problems(413, 415, 422),
    openapi_extra=body(ImportForm, "multipart/form-data"),
)
async def import_instance(service: Shared, request: Request, content: FormBody) -> Response:
    """Reads tables, workbooks and layouts as one instance, and stores it. `notes` says what was read.

    A refusal with 422 has `tables` and `roles` too, since another role for a column may correct it.
    """
    return created(await service.workshop.run(add_from_files, request.headers["content-type"], content))


async def _must_exist(service: Shared, instance_id: InstanceId) -> None:
    """Before a large body is read."""
    await service.query(instances.get_instance, instance_id)


@router.post(
    "/v1/instances/{instance_id}/changes",
    dependencies=[Depends(_must_exist)],
    summary="Store a changed instance",
    status_code=201,
    responses=CREATED | problems(404, 413, 415, 422),
    openapi_extra=body(InstanceChanges),
)
async def change_instance(service: Shared, instance_id: InstanceId, content: JsonBody) -> Response:
    """Stores a copy with these changes. It keeps the `files`, `notes` and `warnings` of the reading."""
    return created(await service.workshop.run(add_changed, instance_id, content))


@router.get(
    "/v1/instances",
    summary="List instances",
    responses=ok("Newest first.", Page[InstanceSummary]) | problems(422),
)
async def list_instances(service: Shared, cursor: Cursor = None, limit: Limit = 50) -> Response:
    """Instances that came inside a job's request are not listed."""
    return json_response(await service.query(instances.list_instances, cursor=cursor, limit=limit))


@router.get(
    "/v1/instances/{instance_id}",
    summary="Get an instance",
    responses=ok("The instance, and what is known of it.", StoredInstance) | problems(404),
)
async def get_instance(service: Shared, instance_id: InstanceId) -> Response:
    return json_response(await service.workshop.run(stored_instance_json, instance_id))


@router.delete(
    "/v1/instances/{instance_id}",
    summary="Delete an instance",
    status_code=204,
    response_description="Deleted.",
    responses=problems(404, 409),
)
async def delete_instance(service: Shared, instance_id: InstanceId) -> None:
    """Refused with 409 while a job uses it."""
    await service.query(instances.delete_instance, instance_id)


@router.get(
    "/v1/instances/{instance_id}/drawing",
    summary="Draw an instance",
    response_class=Response,
    responses=ok("The floor with its flows.", media_types=media_types("svg")) | problems(404, 422),
)
async def draw_instance(service: Shared, instance_id: InstanceId, period: PeriodName = None) -> Response:
    drawing = await service.workshop.run(downloads.floor_drawing, instance_id, period)
    return download_response(drawing, "inline")


@router.get(
    "/v1/example",
    summary="Get the example plant",
    responses=ok("An invented factory.", Instance) | problems(422),
)
def get_example(
    aisles: Annotated[bool, Query(description="In its hall, with aisles.")] = False,
    real_vehicle: Annotated[bool, Query(description="With an acceleration and a turn rate.")] = False,
) -> Response:
    example = example_instance("gearbox-hall" if aisles else "gearbox", real_vehicle)
    return json_response(example.model_dump_json(exclude_unset=True))


@router.get(
    "/v1/template",
    summary="Get the workbook template",
    response_class=Response,
    responses=ok("A workbook to fill in and import.", media_types=media_types("xlsx")),
)
async def get_template(service: Shared) -> Response:
    return download_response(await service.workshop.run(downloads.template))
