"""What every request passes: the access check, safe headers, errors as problem details, a log line."""

import logging
import time
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tandem_api.access import Access
from tandem_api.failures import as_api_error
from tandem_api.responses import problem_response

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "
        "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_RAW_HEADERS = Headers(_HEADERS).raw
_PROBES = ("/healthz", "/readyz", "/metrics")

log = logging.getLogger(__name__)


class Gate:
    def __init__(self, app: ASGIApp, access: Access, registry: CollectorRegistry) -> None:
        self._app = app
        self._access = access
        self._requests = Counter(
            "tandem_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "tandem_http_request_seconds", "Time until the answer began.", ["route"], registry=registry
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began = time.perf_counter()
        answering = False

        async def send_safely(message: Message) -> None:
            nonlocal answering
            if message["type"] == "http.response.start":
                answering = True
                own = message.get("headers", [])
                headers = dict(own)
                message["headers"] = [*own, *(pair for pair in _RAW_HEADERS if pair[0] not in headers)]
                self._record(scope, message["status"], headers, time.perf_counter() - began)
            await send(message)

        try:
            self._access.check(Request(scope))
            await self._app(scope, receive, send_safely)
        except Exception as error:
            if answering:
                raise
            await problem_response(as_api_error(error))(scope, receive, send_safely)

    def _record(self, scope: Scope, status: int, headers: dict[bytes, bytes], seconds: float) -> None:
        # Labels come from closed lists, so that callers cannot make the metrics grow.
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)

        fields = {
            "method": method,
            "path": scope["path"][:200],
            "status": status,
            "seconds": round(seconds, 4),
        }
        new_job = headers.get(b"location", b"").decode("latin-1").partition("/v1/jobs/")[2]
        if job_id := new_job or scope.get("path_params", {}).get("job_id"):
            fields["job_id"] = job_id[:80]
        log.log(
            logging.DEBUG if route in _PROBES and status == 200 else logging.INFO, "Request", extra=fields
        )
