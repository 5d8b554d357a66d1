"""A stored instance with changes: stored anew, or for one job."""

import pytest

from tests.plants import AISLE_EXAMPLE
from tests.service.calls import NOBODY

FILES = {
    "stations.csv": "station,x,y\nA,0,0\nB,40,0\nC,30,30\nD,70,10\n",
    "flows.csv": "from,to,rate\nA,B,6\nB,C,3\n",
}
VEHICLE = {"speed": 2, "pickup_time": 10, "dropoff_time": 10}


def codes(holder):
    return {warning["code"] for warning in holder["warnings"]}


def changed(http, plant, **changes):
    summary = http.post(f"/v1/instances/{plant['id']}/changes", json=changes).raise_for_status().json()
    return http.get(f"/v1/instances/{summary['id']}").json()


@pytest.fixture
def imported(idle):
    return idle.post("/v1/instances/import", files=[("files", file) for file in FILES.items()]).json()


def test_a_changed_instance_keeps_what_is_still_true_of_its_reading(idle, imported):
    plant = changed(idle, imported, vehicle=VEHICLE, demand_factor=1.5, costs={"vehicle": 9})
    assert [flow["rate"] for flow in plant["instance"]["flows"]] == [9, 4.5]
    assert (plant["files"], plant["notes"]) == (sorted(FILES), imported["notes"])
    assert {"default_vehicle", "idle_stations"} <= codes(imported)
    assert codes(plant) == codes(imported) - {"default_vehicle"}
    assert "costs" not in changed(idle, plant, costs=None)["instance"]
    assert idle.get(f"/v1/instances/{imported['id']}").json()["instance"]["flows"][0]["rate"] == 6


def test_demand_is_scaled_in_every_period(idle):
    periods = [{"name": "night", "routings": [{"rate": 2, "stations": ["A", "B"]}]}]
    plant = idle.post("/v1/instances", json=AISLE_EXAMPLE | {"periods": periods}).json()
    assert changed(idle, plant, demand_factor=3)["instance"]["periods"][0]["routings"][0]["rate"] == 6


def test_aisles_are_drawn_and_taken_away(idle, imported):
    plant = changed(idle, imported, draw_aisles=True)
    assert plant["instance"]["aisles"]["drawn"]
    stored = idle.get(f"/v1/instances/{imported['id']}").json()
    assert changed(idle, plant, aisles=None)["instance"] == stored["instance"]


def test_every_aisle_gets_the_lanes(idle, imported):
    plant = changed(idle, imported, draw_aisles=True, lanes=2)
    assert {edge["lanes"] for edge in plant["instance"]["aisles"]["edges"]} == {2}
    refused = idle.post(f"/v1/instances/{imported['id']}/changes", json={"lanes": 2})
    assert (refused.status_code, "has no aisles" in refused.text) == (422, True)


def test_a_job_with_changes_has_an_instance_of_its_own_with_the_same_files(idle, imported):
    job = idle.submit(instance_id=imported["id"], changes={"name": "Faster", "vehicle": VEHICLE}).json()
    plant = idle.get(f"/v1/instances/{job['instance_id']}").json()
    assert (job["instance_name"], plant["files"]) == ("Faster", sorted(FILES))
    idle.delete(f"/v1/jobs/{job['id']}")
    assert idle.get(f"/v1/instances/{job['instance_id']}").status_code == 404
    assert idle.submit(instance_id=imported["id"], changes={}).json()["instance_id"] == imported["id"]


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"closed_edges": [5]}, "/changes/closed_edges", "no edge 5"),
        ({"closed_edges": [0]}, "/changes", "'A'"),
        ({"demand_factor": 0}, "/changes/demand_factor", "greater than 0"),
        ({"stations": AISLE_EXAMPLE["stations"][1:]}, "/changes", "Unknown station 'A'"),
    ],
)
def test_changes_that_do_not_fit_are_refused_by_name(idle, changes, pointer, words):
    plant = idle.post("/v1/instances", json=AISLE_EXAMPLE).json()
    problem = idle.submit(instance_id=plant["id"], changes=changes).json()["errors"][0]
    assert problem["pointer"].startswith(pointer)
    assert words in problem["detail"]


def test_changes_need_a_stored_instance(idle):
    assert idle.post(f"/v1/instances/{NOBODY}/changes", json={}).status_code == 404
    refusal = idle.submit(instance=AISLE_EXAMPLE, changes={"name": "Other"}).json()
    assert refusal["errors"][0]["pointer"] == "/changes"
