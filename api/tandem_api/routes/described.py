"""Pieces of the OpenAPI description. Routes take bodies as bytes, so FastAPI cannot infer these."""

from typing import Any

from pydantic import BaseModel

from tandem_api.problems import PROBLEM_JSON
from tandem_solver.exports.formats import FORMATS
from tandem_store.views import InstanceSummary, Job

Responses = dict[int | str, dict[str, Any]]

SCHEMAS = "#/components/schemas/"
_MEANINGS = {
    401: "The API key is missing or wrong.",
    403: "The service has no keys, and the request names a foreign host or origin.",
    404: "No such instance, job or scenario.",
    409: "Not possible in the present state.",
    413: "The body is larger than a limit allows.",
    415: "The body has the wrong `Content-Type`.",
    422: "Bad input. `errors` lists each fault.",
    429: "The queue is full. Try again after `Retry-After` seconds.",
    503: "The database cannot be reached, or the API is busy. Try again after `Retry-After` seconds.",
}
_LOCATION = {"Location": {"description": "Where to get it.", "required": True, "schema": {"type": "string"}}}

CREATED: Responses = {201: {"model": InstanceSummary, "description": "Stored.", "headers": _LOCATION}}
ACCEPTED: Responses = {202: {"model": Job, "description": "The job is safely queued.", "headers": _LOCATION}}


def body(model: type[BaseModel], media_type: str = "application/json") -> dict[str, Any]:
    content = {media_type: {"schema": {"$ref": SCHEMAS + model.__name__}}}
    return {"requestBody": {"required": True, "content": content}}


def ok(description: str, model: Any = None, media_types: tuple[str, ...] = ()) -> Responses:
    answer = {"description": description, "content": {media_type: {} for media_type in media_types}}
    return {200: answer | ({"model": model} if model else {})}


def problems(*statuses: int) -> Responses:
    content = {PROBLEM_JSON: {"schema": {"$ref": SCHEMAS + "ProblemDetails"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def media_types(*formats: str) -> tuple[str, ...]:
    return tuple(FORMATS[name].media_type.partition(";")[0] for name in formats or FORMATS)
