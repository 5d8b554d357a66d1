"""Storing, importing, listing and drawing instances."""

from io import BytesIO
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from tests.plants import EXAMPLE, instance_of
from tests.service.calls import NOBODY, faults_of, problem

STATIONS = "Station;X;Y\nA;0;0\nB;40000;0\nC;30000;30000\n"
FLOWS = "From;To;Loads per hour\nA;B;6\nB;C;1,5\n"


def parts(**texts):
    return [("files", (f"{name}.csv", text.encode())) for name, text in texts.items()]


def test_a_stored_instance_reads_back_until_it_is_deleted(idle):
    created = idle.post("/v1/instances", json=EXAMPLE)
    assert created.status_code == 201
    location = created.headers["location"]
    stored = idle.get(location).json()
    assert (stored["id"], stored["station_count"], stored["flow_count"]) == (created.json()["id"], 5, 5)
    assert instance_of(stored["instance"]) == instance_of(EXAMPLE)
    assert idle.delete(location).status_code == 204
    problem(idle.get(location), 404)
    problem(idle.delete(location), 404)


def test_an_instance_cannot_be_deleted_from_under_a_job(idle):
    created = idle.post("/v1/instances", json=EXAMPLE)
    job = idle.submit(instance_id=created.json()["id"])
    problem(idle.delete(created.headers["location"]), 409)
    idle.delete(job.headers["location"])
    assert idle.delete(created.headers["location"]).status_code == 204


def test_instances_are_paged_newest_first(idle):
    ids = [idle.post("/v1/instances", json=EXAMPLE).json()["id"] for _ in range(3)]
    first = idle.get("/v1/instances", params={"limit": 2}).json()
    second = idle.get("/v1/instances", params={"limit": 1, "cursor": first["next_cursor"]}).json()
    assert [item["id"] for item in first["items"] + second["items"]] == ids[::-1]


@pytest.mark.parametrize(
    "name", ["工場 🏭", "<b>&\"'", "\u202eright to left", "e\u0301", "a\\u0000b", "'; --"]
)
def test_odd_names_are_stored_whole(idle, name):
    job = idle.submit(instance=EXAMPLE | {"name": name}, reference=name).json()
    assert idle.get(f"/v1/instances/{job['instance_id']}").json()["instance"]["name"] == name
    assert [found["id"] for found in idle.get("/v1/jobs", params={"reference": name}).json()["items"]] == [
        job["id"]
    ]


@pytest.mark.parametrize("escape", ["\\u0000", "\\ud800", "\\r\\n"])
@pytest.mark.parametrize(
    ("path", "key"), [("instances", "name"), ("jobs", "reference"), ("jobs", "callback_url")]
)
def test_text_that_cannot_be_stored_is_refused_at_its_place(idle, path, key, escape):
    content = f'{{"{key}": "a{escape}"}}'
    response = idle.post(f"/v1/{path}", content=content, headers={"Content-Type": "application/json"})
    assert f"/{key}" in faults_of(response)


def test_tables_are_imported_with_the_form_s_units_and_vehicle(idle):
    form = {"length_unit": "mm", "speed": "1.5", "name": "2024", "layout": ""}
    created = idle.post("/v1/instances/import", files=parts(flows=FLOWS, stations=STATIONS), data=form)
    assert created.status_code == 201, created.text
    assert any("stations.csv" in note for note in created.json()["notes"])
    instance = instance_of(idle.get(created.headers["location"]).json()["instance"])
    assert (instance.name, instance.vehicle.speed, instance.stations[1].x) == ("2024", 1.5, 40)
    assert instance.rates() == {("A", "B"): 6, ("B", "C"): 1.5}


def test_a_wrong_cell_is_named_by_its_file_and_row(idle):
    files = parts(stations=STATIONS, flows=FLOWS.replace(";6", ";six"))
    [place] = faults_of(idle.post("/v1/instances/import", files=files))
    assert "flows.csv" in place and "2" in place


def test_a_wrong_form_is_refused_at_its_field(idle):
    def refused(**request):
        return faults_of(idle.post("/v1/instances/import", **request))

    files = parts(stations=STATIONS, flows=FLOWS)
    assert "/speed" in refused(files=files, data={"speed": "fast"})
    assert "length_unit" in refused(files=files, data={"lenght_unit": "mm"})["/lenght_unit"]
    assert "/files" in refused(files={"files": (None, "stations.csv")})
    assert "Too many files" in refused(files=files * 51)[""]
    assert "" in refused(content=b"junk", headers={"Content-Type": "multipart/form-data; boundary=x"})


def test_the_example_is_an_instance_that_can_be_stored_and_drawn(idle):
    example = idle.get("/v1/example").json()
    drawing = idle.get(idle.post("/v1/instances", json=example).headers["location"] + "/drawing")
    assert drawing.headers["content-type"] == "image/svg+xml"
    drawn = {element.get("data-station") for element in ElementTree.fromstring(drawing.content).iter()}
    assert drawn - {None} == {station["id"] for station in example["stations"]}


def test_the_template_imports_once_it_is_filled_in(idle):
    template = idle.get("/v1/template")
    assert template.headers["content-disposition"] == 'attachment; filename="tandem-template.xlsx"'
    workbook, filled = load_workbook(BytesIO(template.content)), BytesIO()
    for row in (("A", 0, 0), ("B", 40, 0), ("C", 30, 30)):
        workbook["Stations"].append(row)
    workbook["Flows"].append(("A", "B", 6))
    workbook.save(filled)
    imported = idle.post("/v1/instances/import", files={"files": ("plant.xlsx", filled.getvalue())})
    assert imported.status_code == 201, imported.text


@pytest.mark.parametrize("name", [NOBODY, "nonsense", "%00"])
def test_an_unknown_id_is_not_found_on_every_route(idle, name):
    paths = idle.get("/openapi.json").json()["paths"]
    calls = [(method, path) for path, methods in paths.items() if "{" in path for method in methods]
    assert len(calls) > 8
    for method, path in calls:
        problem(idle.request(method, path.format(instance_id=name, job_id=name, loop_count=2)), 404)
