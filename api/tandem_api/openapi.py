"""The OpenAPI schema. `python -m tandem_api.openapi > docs/openapi.json` rewrites the committed file."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from tandem_api.models import EvaluationRequest, ImportForm, JobRequest, SimulationRequest
from tandem_api.problems import PROBLEM_JSON, ProblemDetails
from tandem_api.routes.api import router
from tandem_api.routes.described import SCHEMAS
from tandem_solver.version import VERSION

_DESCRIPTION = (
    "Designs tandem AGV systems. Units are metres, seconds and loads per hour. "
    "If the service has keys, send one as `Authorization: Bearer KEY`. "
    f"Every error is `{PROBLEM_JSON}`, in the shape `ProblemDetails`."
)
_TAGS = {
    "Instances": "An instance is a plant: its stations, its flows and its vehicle.",
    "Jobs": "A job solves, evaluates or simulates on the workers.",
    "Results": "A result has one scenario for each loop count, and selects one.",
    "Designs": "A design says which stations share a loop.",
    "Health": "For whoever operates the service.",
}
_REQUESTS: list[type[BaseModel]] = [JobRequest, EvaluationRequest, SimulationRequest, ImportForm]


@cache
def openapi_schema() -> dict[str, Any]:
    tags = [{"name": name, "description": description} for name, description in _TAGS.items()]
    inferred = get_openapi(
        title="Tandem", version=VERSION, description=_DESCRIPTION, routes=router.routes, tags=tags
    )
    # Pydantic calls a page of jobs `Page_JobSummary_`, which generated clients would take over.
    schema: dict[str, Any] = json.loads(re.sub(r"Page[_\[](\w+?)[_\]]", r"\1Page", json.dumps(inferred)))
    schema["components"] = {
        "schemas": _shapes(schema["components"]["schemas"]),
        "securitySchemes": {"key": {"type": "http", "scheme": "bearer"}},
    }
    examples = json.loads(files("tandem_api").joinpath("openapi_examples.json").read_bytes())
    for methods in schema["paths"].values():
        for operation in methods.values():
            _complete(operation, examples)
    return schema


def _shapes(answers: dict[str, Any]) -> dict[str, Any]:
    """A shape that goes both ways is described as it may be sent, which covers how it is answered."""
    _, sent = models_json_schema(
        [*((model, "validation") for model in _REQUESTS), (ProblemDetails, "serialization")],
        ref_template=SCHEMAS + "{model}",
    )
    shapes = answers | sent["$defs"]
    return {name: shapes[name] for name in sorted(shapes) if not name.endswith("ValidationError")}


def _complete(operation: dict[str, Any], examples: dict[str, Any]) -> None:
    # FastAPI adds its own 422 to any route with a parameter, also where no value can be invalid.
    responses = {
        status: response
        for status, response in sorted(operation["responses"].items())
        if status != "422" or PROBLEM_JSON in response["content"]
    }
    operation["responses"] = responses
    # Keys are the operator's choice, hence the empty alternative.
    operation["security"] = [{"key": []}, {}] if "401" in responses else []
    for part in (operation.get("requestBody", {}), *responses.values()):
        for media in part.get("content", {}).values():
            described = media.get("schema", {})
            shape = described.get("anyOf", [described])[0].get("$ref", "").removeprefix(SCHEMAS)
            if shape in examples and (shape != "ProblemDetails" or part is responses.get("422")):
                media["examples"] = examples[shape]


if __name__ == "__main__":
    print(json.dumps(openapi_schema(), indent=1))
