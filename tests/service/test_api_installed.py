"""What-if on an installed design, as the web page asks for it."""

import json

import pytest

from tandem_cli.client import Client
from tandem_solver import evaluate
from tests.plants import AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN


@pytest.fixture(scope="module")
def installed(kernels):
    return evaluate(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN).scenario()


def test_the_downloads_of_an_edit_give_its_figures_and_the_report_names_it(http, installed):
    plant = http.post("/v1/instances", json=AISLE_EXAMPLE).json()
    body = {
        "instance_id": plant["id"],
        "changes": {
            "demand_factor": 1.05,
            "moved_stations": [{"id": "B", "x": 70, "y": 2}, {"id": "A", "node": "b"}],
        },
        "design": installed.model_dump(),
        "options": {"keep_layout": True, "edits": ["Demand <+5%>"]},
    }
    (scenario,) = http.post("/v1/evaluations", json=body).raise_for_status().json()["scenarios"]
    files = {
        name: http.post(f"/v1/evaluations?format={name}", json=body).text
        for name in ("plant", "design", "html")
    }
    moved = {one["id"]: (one["x"], one["y"], one["node"]) for one in json.loads(files["plant"])["stations"]}
    assert (moved["A"], moved["B"]) == ((20, 0, "b"), (70, 2, "at B"))
    assert scenario["changes"][0]["message"] == "Reassign station B from loop L1 to loop L2."
    assert "<li>Demand &lt;+5%&gt;</li>" in files["html"]
    assert all(f"<li>{change['message']}</li>" in files["html"] for change in scenario["changes"])
    again = evaluate(json.loads(files["plant"]), json.loads(files["design"])).scenario()
    assert (again.peak, again.changes) == (pytest.approx(scenario["peak"], rel=1e-12), [])


def test_a_job_keeps_the_layout_too_and_may_lose_a_loop(http, installed):
    stations = [*AISLE_EXAMPLE["stations"][:3], {"id": "N", "x": 20, "y": 0, "node": "b"}]
    plant = AISLE_EXAMPLE | {"stations": stations, "flows": AISLE_EXAMPLE["flows"][:2]}
    body = {"instance": plant, "design": installed.model_dump(), "options": {"keep_layout": True}}
    job = http.post("/v1/simulations", json=body | {"simulation": {"hours": 1, "replications": 2}}).json()
    with Client(http.url) as client:
        assert client.wait(job["id"]).status == "succeeded"
        changes = client.result(job["id"]).scenario(1).changes
        assert changes == client.evaluate(plant, installed, {"keep_layout": True}).scenario(1).changes
    assert changes[0].kind == "loop_removed"


@pytest.mark.parametrize(
    ("move", "pointer", "words"),
    [
        ({"id": "Z", "node": "a"}, "/id", "Unknown station 'Z'"),
        ({"id": "A", "node": "q"}, "/node", "Unknown node 'q'"),
        ({"id": "A", "x": 1}, "", "Give both"),
    ],
)
def test_a_move_that_does_not_fit_is_refused_by_name(idle, move, pointer, words):
    plant = idle.post("/v1/instances", json=AISLE_EXAMPLE).json()
    (problem,) = idle.submit(instance_id=plant["id"], changes={"moved_stations": [move]}).json()["errors"]
    assert (problem["pointer"], words in problem["detail"]) == (f"/changes/moved_stations/0{pointer}", True)
