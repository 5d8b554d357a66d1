"""Liveness, readiness and metrics."""

from dataclasses import dataclass

from fastapi import APIRouter, Request, Response
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric

from tandem_api.models import Health
from tandem_api.problems import RETRY_SOON, ApiError
from tandem_api.responses import json_response
from tandem_api.routes.described import ok, problems
from tandem_api.service import Shared
from tandem_solver.errors import Problem
from tandem_solver.version import VERSION
from tandem_store.errors import UnavailableError
from tandem_store.metrics import read_metrics
from tandem_store.readiness import Readiness, check_readiness

router = APIRouter(tags=["Health"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", summary="Liveness", responses=ok("The process answers.", Health) | problems(403))
async def get_health() -> Response:
    """Needs no key, and asks neither the database nor the broker."""
    return json_response(Health(version=VERSION))


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz",
    summary="Readiness",
    responses=ok("The database, its migration and the broker are in order.", Readiness) | problems(403, 503),
)
async def get_readiness(service: Shared) -> Response:
    """Needs no key. With 503, `errors` names each part that is not ready."""
    readiness = await service.query(check_readiness)
    if faults := [Problem(part, state) for part, state in readiness if state != "ok"]:
        raise ApiError(503, "not_ready", " ".join(fault.detail for fault in faults), faults, RETRY_SOON)
    return json_response(readiness)


@router.get(
    "/metrics",
    summary="Metrics",
    response_class=Response,
    responses=ok("In the text format of Prometheus.", media_types=("text/plain",)) | problems(401, 403),
)
async def get_metrics(service: Shared, request: Request) -> Response:
    """Without the database, `tandem_database_up` is 0 and only the HTTP metrics follow."""
    try:
        stored = await service.query(read_metrics)
    except UnavailableError:
        stored = []
    up = GaugeMetricFamily("tandem_database_up", "Whether the database answers.", float(bool(stored)))
    text = generate_latest(_Collected([up, *stored, *request.app.state.registry.collect()]))
    return Response(text, media_type="text/plain; version=0.0.4")


@dataclass
class _Collected:
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics
