"""Puts the routes and the gate together."""

import mimetypes
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from prometheus_client import CollectorRegistry
from starlette.exceptions import HTTPException
from starlette.routing import compile_path

from tandem_api.access import Access
from tandem_api.events import JobStreams
from tandem_api.gate import Gate
from tandem_api.openapi import openapi_schema
from tandem_api.polls import Polls, PollShortcut
from tandem_api.problems import ApiError, invalid_input
from tandem_api.responses import problem_response
from tandem_api.routes import api, pages
from tandem_api.service import Service
from tandem_solver.errors import InputError, Problem


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return openapi_schema()


def create_app(service: Service) -> FastAPI:
    # FastAPI's own docs pages load their scripts from the internet.
    app = _App(docs_url=None, redoc_url=None, redirect_slashes=False)
    app.state.service = service
    app.state.streams = JobStreams(service)
    app.state.polls = Polls(service)
    app.state.registry = CollectorRegistry()
    app.include_router(api.router)
    app.include_router(pages.router)
    mimetypes.add_type("text/javascript", ".js")  # a browser runs no module that the host's table mislabels
    app.mount("/static", pages.PageFiles(directory=pages.WEB_FOLDER, check_dir=False))
    # The quickest level, since results repeat themselves.
    app.add_middleware(GZipMiddleware, minimum_size=32_768, compresslevel=1)
    app.add_middleware(PollShortcut)
    app.add_middleware(Gate, access=Access(service.store.settings.api_keys), registry=app.state.registry)
    # FastAPI would answer these two in its own format before the gate saw them.
    app.exception_handler(RequestValidationError)(_bad_parameters)
    app.exception_handler(HTTPException)(_no_route)
    return app


async def _bad_parameters(_: Request, error: RequestValidationError) -> Response:
    problems = (
        Problem(str(fault["loc"][1]), fault["msg"].removeprefix("Value error, ") + ".")
        for fault in error.errors()
    )
    return problem_response(invalid_input(InputError(*problems)))


async def _no_route(request: Request, error: HTTPException) -> Response:
    path = request.scope["path"]
    if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
        allowed = _allowed_methods(path)
        detail = f"This route takes {allowed}."
        return problem_response(ApiError(405, "method_not_allowed", detail, headers={"Allow": allowed}))
    return problem_response(
        ApiError(404, "not_found", f"Nothing is at {path[:200]!r}. /docs lists the routes.")
    )


def _allowed_methods(path: str) -> str:
    """The router knows only of the first route that matched the path."""
    for template, methods in openapi_schema()["paths"].items():
        if compile_path(template)[0].match(path):
            return ", ".join(map(str.upper, methods))
    return "GET"
