"""The OpenAPI schema: committed, true to the service, and readable without the internet."""

import json
import os
import re
from pathlib import Path

import jsonschema
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.service.calls import PLANT

COMMITTED = json.loads((Path(__file__).parents[2] / "docs" / "openapi.json").read_text())
OPERATIONS = {
    (method.upper(), path): operation
    for path, methods in COMMITTED["paths"].items()
    for method, operation in methods.items()
}
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


def examples_of(part):
    for media in part.get("content", {}).values():
        for example in media.get("examples", {}).values():
            yield media["schema"], example["value"]


@pytest.fixture(scope="module")
def schema():
    return schemathesis.openapi.from_dict(COMMITTED)


def test_the_committed_schema_is_the_one_served(idle):
    assert idle.get("/openapi.json").json() == COMMITTED, "python -m tandem_api.openapi > docs/openapi.json"


def test_every_example_fits_its_schema():
    parts = [
        part for op in OPERATIONS.values() for part in (op.get("requestBody", {}), *op["responses"].values())
    ]
    examples = [example for part in parts for example in examples_of(part)]
    assert len(examples) > 20
    for shape, value in examples:
        shape = shape.get("anyOf", [shape])[0]
        jsonschema.validate(
            value, shape | {"components": COMMITTED["components"]}, jsonschema.Draft202012Validator
        )


@pytest.mark.parametrize("path", ["/v1/instances", "/v1/jobs", "/v1/evaluations", "/v1/simulations"])
def test_the_examples_of_requests_are_accepted(http, path):
    examples = [value for _, value in examples_of(OPERATIONS["POST", path]["requestBody"])]
    assert examples
    for value in examples:
        assert http.post(path, json=value).is_success


def test_the_reference_page_shows_every_route_and_loads_only_from_the_service(idle):
    page = idle.get("/docs").text
    assert all(f"<code>{path}</code>" in page for _, path in OPERATIONS)
    assert "<script" not in page
    anchors = set(re.findall(r'id="([^"]+)"', page))
    for target in set(re.findall(r'(?:href|src)="([^"]+)"', page)) - {"data:,"}:
        assert "//" not in target
        assert target[1:] in anchors if target.startswith("#") else idle.get(target).is_success


@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_generated_requests_get_no_server_error_and_no_answer_outside_the_schema(
    http, solved, schema, method, path
):
    """Half the requests name real things, to get past the 404s. The service allows no callback host."""
    real = {"job_id": solved["id"], "instance_id": solved["instance_id"], "loop_count": 7}
    cases = st.one_of(schema[path][method].as_strategy(mode) for mode in schemathesis.GenerationMode)

    @given(case=cases, aimed=st.booleans())
    @settings(
        max_examples=int(os.environ.get("TANDEM_TEST_EXAMPLES", 8)),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    def call(case, aimed):
        if aimed and method != "DELETE":
            case.path_parameters = {name: real[name] for name in case.path_parameters or ()}
            if path in ("/v1/jobs", "/v1/evaluations", "/v1/simulations") and isinstance(case.body, dict):
                case.body = aimed_body(path, case.body, real)
        response = case.call_and_validate(base_url=http.url, checks=CHECKS, timeout=120)
        if response.status_code == 202:
            http.delete(response.headers["location"][0])

    call()


def aimed_body(path, body, real):
    if path == "/v1/simulations":
        return {"job_id": real["job_id"], "simulation": body.get("simulation", {})}
    ids = [station["id"] for station in PLANT["stations"]]
    design = {"design": {"loops": [ids[:12], ids[12:]]}} if path == "/v1/evaluations" else {}
    return {"instance_id": real["instance_id"], "options": body.get("options", {}), **design}
