"""The commands that write files, and `tandem simulate`."""

import json
from pathlib import Path

import pytest

from tandem_solver.exports.formats import FORMATS
from tandem_solver.plant.example import example_instance
from tandem_solver.plant.generator import generate
from tandem_solver.schema.plant.instance import Instance
from tests.plants import EXAMPLE

SHORT = ("--hours", "40", "--replications", "3")


def test_the_example_workbook_converts_back_to_the_example(tandem):
    assert tandem("example", "-o", "example.xlsx").status == 0
    run = tandem("convert", "example.xlsx")
    converted, example = Instance.model_validate(run.json), example_instance()
    assert (converted.stations, converted.vehicle) == (example.stations, example.vehicle)
    assert converted.rates() == pytest.approx(example.rates())
    assert "24 stations" in run.err


def test_reading_flags_reach_the_reader(tandem):
    Path("stations.csv").write_text("id,x,y\nA,0,0\nB,40000,0\nC,30000,30000\n")
    Path("flows.csv").write_text("from,to,rate\nA,B,48\n")
    units = ["--length-unit", "mm", "--rate-unit", "day", "--hours-per-day", "8"]
    vehicle = ["--speed", "2", "--pickup-time", "0", "--dropoff-time", "5"]
    plant = tandem("convert", "flows.csv", "stations.csv", *units, *vehicle).json
    assert plant["stations"][1] == {"id": "B", "x": 40, "y": 0}
    assert plant["flows"] == [{"from": "A", "to": "B", "rate": 6}]
    assert plant["vehicle"] == {"speed": 2, "pickup_time": 0, "dropoff_time": 5}


@pytest.mark.usefixtures("kernels")
def test_a_result_carries_the_warnings_from_reading(tandem):
    Path("stations.csv").write_text("id,x,y\nA,0,0\nB,40000,0\nC,30000,30000\nD,70000,10000\nE,90000,40000\n")
    Path("flows.csv").write_text("from,to,rate\nA,B,6\n")
    run = tandem("evaluate", "stations.csv", "flows.csv", "--design", "design.json", "--json")
    assert any("millimetres" in warning["message"] for warning in run.json["warnings"])


def test_the_template_never_replaces_a_workbook(tandem):
    assert tandem("template").status == 0
    assert Path("plant.xlsx").read_bytes().startswith(b"PK")
    Path("plant.xlsx").write_text("may hold your data")
    assert tandem("template").status == 2
    assert Path("plant.xlsx").read_text() == "may hold your data"


def test_generate_prints_the_generators_plant(tandem):
    run = tandem("generate", "--stations", "12", "--density", "0.5", "--seed", "7")
    assert Instance.model_validate(run.json) == generate(12, 0.5, 7)


def test_export_without_a_design_draws_the_flows(tandem):
    assert tandem("export", "plant.json", "-o", "floor.svg").status == 0
    assert 'data-station="E"' in Path("floor.svg").read_text()


@pytest.mark.usefixtures("kernels")
def test_each_suffix_writes_its_format_from_a_saved_result(tandem):
    tandem("evaluate", "plant.json", "--design", "design.json", "-o", "saved.json", "-o", "direct.SVG")
    outputs = [f"--output=out{format.suffix}" for format in FORMATS.values()]
    assert tandem("export", "plant.json", "--result", "saved.json", *outputs).status == 0
    assert len({path.read_bytes() for path in Path().glob("out.*")}) == len(FORMATS)
    assert Path("out.svg").read_text() == Path("direct.SVG").read_text()
    assert "layouts" in json.loads(Path("out.lif.json").read_text())


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize(
    "change",
    [
        {"flows": EXAMPLE["flows"][1:]},
        {"vehicle": EXAMPLE["vehicle"] | {"speed": 0.5}},
        {"metric": "euclidean"},
        {"stations": [*EXAMPLE["stations"], {"id": "F", "x": 1, "y": 1}]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_result_is_not_exported_for_a_plant_that_has_changed(tandem, change):
    tandem("evaluate", "plant.json", "--design", "design.json", "-o", "saved.json")
    Path("plant.json").write_text(json.dumps(EXAMPLE | change))
    run = tandem("export", "plant.json", "--result", "saved.json", "-o", "report.html")
    assert run.status == 2
    assert "the plant has changed" in run.err
    assert not Path("report.html").exists()


@pytest.mark.usefixtures("kernels")
def test_simulate_sees_the_worked_examples_loaded_share(tandem):
    run = tandem("simulate", "plant.json", "--design", "design.json", "--arrivals", "even", *SHORT, "--json")
    assert (run.status, run.json["verdict"], run.json["replications"]) == (0, "keeps_up", 3)
    assert run.json["loops"][0]["loaded"]["mean"] == pytest.approx(15 * (40 + 30) / 3600, rel=0.01)


@pytest.mark.usefixtures("kernels")
def test_a_design_that_falls_behind_ends_with_status_3(tandem):
    run = tandem("simulate", "plant.json", "--design", "design.json", "--speed", "0.1", *SHORT)
    assert run.status == 3
    assert [line for line in run.out.splitlines() if line.startswith("L1 ") and "falls behind" in line]


def test_convert_prints_the_hall_with_a_line_for_each_node_and_edge(tandem):
    assert tandem("example", "--aisles", "-o", "hall.json").status == 0
    run = tandem("convert", "hall.json")
    assert Instance.model_validate(run.json) == example_instance("gearbox-hall")
    assert '\n      {"id": "Saw", "x": 18.0, "y": 4.0},\n' in run.out


def test_convert_joins_stations_to_their_aisles_and_warns_of_one_that_is_far(tandem):
    plant = example_instance("gearbox-hall").model_dump()
    plant["stations"][0] = {"id": "Goods in", "x": 5, "y": 36}
    Path("hall.json").write_text(json.dumps(plant))
    run = tandem("convert", "hall.json")
    assert run.json["stations"][0]["node"] == "at Goods in"
    assert "over 5 m from the nearest aisle" in " ".join(run.err.split())
