"""Prices, periods, the shared fleet, and what-if on aisles."""

import json

import pytest
from playwright.sync_api import expect

from tandem_solver.exports.formatting import amount
from tandem_solver.wording import percent
from tests.plants import AISLE_EXAMPLE, EXAMPLE
from tests.web.jobs import Job
from tests.web.visitor import text_file

NIGHT = [{"from": "E", "to": "D", "rate": 4}]
SHIFTS = AISLE_EXAMPLE | {
    "flows": [],
    "periods": [{"name": "day", "flows": AISLE_EXAMPLE["flows"]}, {"name": "night", "flows": NIGHT}],
}
# A way round, so that an aisle can be closed.
BYPASS = {"from": "f", "to": "c", "points": [[40, 15]]}
RING = AISLE_EXAMPLE | {
    "aisles": AISLE_EXAMPLE["aisles"] | {"edges": [*AISLE_EXAMPLE["aisles"]["edges"], BYPASS]}
}


def test_the_example_is_designed_on_its_aisles(visitor, http):
    visitor.open("/")
    visitor.button("Try the example").click()
    visitor.expect_fields({"Loads must arrive within": 15})
    visitor.design(8, 8, further={"Loads must arrive within": ""})
    scenario = Job.shown_on(visitor.page, http).scenario(8)
    visitor.expect_workloads(scenario, limit=0.7)
    assert visitor.figures()["Stands"] == str(len(scenario["network"]["transfers"]))

    visitor.unfold("If a vehicle stops")
    assert {name: row[:2] for name, row in visitor.rows("Stoppages").items()} == {
        loop["id"]: [amount(loop["own_loads"]), amount(loop["stranded_loads"])]
        for loop in scenario["network"]["loops"]
    }


def test_prices_availability_and_growth_reach_the_job_and_come_back(visitor, http):
    visitor.open("/")
    visitor.choose_files(text_file("shop.json", json.dumps(EXAMPLE | {"name": "Shop"})))
    visitor.fill({"Transfer price": 8000})
    visitor.button("Design the loops").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("Vehicle price: Give this too")
    visitor.fill({"Vehicle price": 60000, "Conveyor price per metre": 2000, "Currency": "EUR"})
    visitor.fill({"Availability": 90, "Expected growth": 50})
    visitor.button("Design the loops").click()

    job = Job.shown_on(visitor.page, http)
    instance, result, scenario = job.instance(), job.result(), job.scenario()
    assert instance["costs"] == {
        "vehicle": 60000,
        "transfer": 8000,
        "conveyor_per_metre": 2000,
        "currency": "EUR",
    }
    assert (instance["name"], instance["vehicle"]["availability"]) == ("Shop, demand +50%", 0.9)
    assert [flow["rate"] for flow in instance["flows"]] == [1.5 * flow["rate"] for flow in EXAMPLE["flows"]]
    assert (result["options"]["objective"], result["options"]["alpha"]) == ("cost", 1)
    cost = f"{scenario['cost']['total']:,.0f} EUR"
    expect(visitor.verdict).to_contain_text(f"for {cost}")
    expect(visitor.page.locator('.point[aria-pressed="true"]')).to_contain_text(f"cost {cost}")
    fleet = visitor.page.get_by_role("region", name="A shared fleet")
    expect(fleet).to_contain_text(f"{60000 * result['shared_fleet']['vehicles_most']:,} EUR")

    visitor.link("Change settings").click()
    expect(visitor.field("Expected growth")).to_have_value("50")
    expect(visitor.chips).to_have_count(0)
    visitor.fill({"Speed": 5, "Expected growth": ""})
    visitor.fill(dict.fromkeys(("Vehicle price", "Transfer price", "Conveyor price per metre"), ""))
    visitor.button("Design the loops").click()
    plain = Job.shown_on(visitor.page, http)
    assert (plain.instance()["name"], plain.result()["options"]["objective"]) == ("Shop", "peak")
    assert plain.instance()["flows"][0]["rate"] == pytest.approx(EXAMPLE["flows"][0]["rate"])
    expect(visitor.verdict.get_by_role("heading")).to_have_text("Use 1 vehicle")


def test_each_period_is_shown_exported_and_simulated_and_so_is_a_shared_fleet(visitor, http):
    job = Job.solve(http, SHIFTS, loops=2, effort=0.05)
    scenario = job.scenario()
    visitor.open(job.address)
    visitor.expect_workloads(scenario, limit=0.7)
    expect(visitor.verdict).to_contain_text("busiest period (day)")
    visitor.field("Period").select_option("night")
    night = scenario["periods"][1]["network"]
    visitor.expect_workloads(scenario | {"network": night}, limit=0.7)
    expect(visitor.floor).to_contain_text(percent(night["peak"]))
    assert b"\nA," not in visitor.export("routes-csv")[1]

    visitor.button("Simulate").click()
    visitor.field("Simulate").select_option("One shared fleet")
    visitor.fill({"Vehicles in the fleet": 3, "Measure for": 20})
    visitor.button("Run the simulation").click()
    expect(visitor.verdict).to_contain_text("Keeps up: a shared fleet of 3 vehicles")
    simulation = http.get(f"/v1/jobs/{Job.shown_on(visitor.page, http).id}/simulation").json()
    assert (simulation["period"], simulation["fleet"]["vehicles"]) == ("night", 3)
    assert visitor.figures()["Busy time lost in traffic"].startswith(
        percent(simulation["fleet"]["blocked"]["mean"])
    )
    expect(visitor.floor.locator("[data-delay]").first).to_be_attached()
    expect(visitor.floor.locator("[data-vehicle]")).to_have_count(3)
    assert "Simulation of a shared fleet" in visitor.download(visitor.button("Report"))[1].decode()
    assert visitor.download(visitor.button("Workbook"))[1].startswith(b"PK")

    visitor.page.go_back()
    visitor.link("What if…").click()
    expect(visitor.field("Period")).to_have_value("night")
    visitor.page.go_back()
    visitor.button("Simulate").click()
    visitor.expect_fields({"Vehicles in the fleet": 3, "Measure for": 20, "In the period": "night"})


@pytest.fixture
def ring(visitor, http):
    job = Job.solve(http, RING, start={"loops": [["A", "B", "C"], ["D", "E"]]}, max_moves=0, effort=0.05)
    visitor.open(f"{job.address}/what-if?vehicles=2")
    visitor.expect_workloads(job.scenario(), limit=0.7)
    return job


def evaluated(http, instance, design, **options):
    body = {"instance": instance, "design": design, "options": options}
    return http.post("/v1/evaluations", json=body).json()["scenarios"][0]


def test_a_closed_aisle_changes_the_workloads_and_one_without_a_way_round_is_refused(visitor, http, ring):
    visitor.click_floor((20, 7))
    visitor.button("Close it").click()
    expect(visitor.verdict).to_contain_text("2 vehicles, 1 aisle closed")
    edges = [edge for edge in RING["aisles"]["edges"] if {edge["from"], edge["to"]} != {"b", "f"}]
    detour = evaluated(
        http, RING | {"aisles": RING["aisles"] | {"edges": edges}}, ring.scenario(), keep_layout=True
    )
    assert detour["network"]["peak"] > ring.scenario()["network"]["peak"]
    visitor.expect_workloads(detour, limit=0.7)

    visitor.allow_refusal(422)
    visitor.field("Aisle").select_option("Near A, at x 10, y 0")
    visitor.press(visitor.button("Close it"))
    expect(visitor.page.get_by_role("alert")).to_contain_text("'A'")
    visitor.button("Undo that").click()
    visitor.expect_workloads(detour, limit=0.7)


def test_a_station_on_aisles_moves_or_the_stations_in_its_way_are_named(visitor, http, ring):
    def move(station, loop):
        visitor.field("Station").select_option(station)
        visitor.field("To loop").select_option(loop)
        visitor.button("Move").click()

    def kept(first, second):
        loops = [{"id": "L1", "stations": list(first)}, {"id": "L2", "stations": list(second)}]
        return evaluated(http, RING, {"loops": loops}, keep_layout=True, start=ring.scenario())

    move("C", "L2")
    visitor.expect_workloads(kept("AB", "CDE"), limit=0.7)
    move("E", "L1")
    blocked = kept("ABE", "CD")
    expect(visitor.verdict).to_contain_text(blocked["violations"][0]["message"])
    expect(visitor.button("Watch it run")).to_be_disabled()
    assert visitor.figures() == {"Peak with transit": "\N{EN DASH}"}
    expect(visitor.page.locator("main")).not_to_contain_text("0.0%")


def test_a_station_gets_a_new_place_and_the_downloads_give_the_pages_figures(visitor, http, ring):
    visitor.button("Move to a place").click()
    visitor.drag_on_floor((40, 0), (70, 3))
    expect(visitor.verdict).to_contain_text("1 station in a new place")
    visitor.field("Station").select_option("C")
    assert float(visitor.field("x").input_value()) == pytest.approx(70, abs=0.3)
    visitor.fill({"x": "70,5", "y": 2, "Change all demand by": 4})
    visitor.button("Move").click()
    visitor.page.reload()
    edits = ["C stands at x 70.5 m, y 2 m.", "Demand is 4% higher."]
    expect(visitor.page.get_by_role("list", name="Edits").locator("li")).to_have_text(edits)

    plant, design = (json.loads(visitor.export(name)[1]) for name in ("plant", "design"))
    again = evaluated(http, plant, design, start=ring.scenario())
    visitor.expect_workloads(again, limit=0.7)
    work = visitor.page.get_by_role("region", name="Work to be done").locator("li")
    expect(work).to_have_text([change["message"] for change in again["changes"]])
    expect(work.first).to_contain_text("station C from loop L1 to loop L2")
    assert again["changes"][0]["message"] in visitor.export("changes-csv")[1].decode()
    report = visitor.export("html")[1].decode()
    assert all(edit in report for edit in edits)

    visitor.button("Optimise from here").click()
    visitor.expect_fields({"Stations that may change loop": 0})
    visitor.button("Optimise").click()
    options = Job.shown_on(visitor.page, http).result()["options"]
    assert (options["hold"], options["max_moves"], options["edits"]) == (["C"], 0, edits)
    assert options["start"] == design
