"""Editing a design. The plant has three clusters, so that any search finds the same loops."""

import json
import re

import pytest
from playwright.sync_api import expect

from tandem_solver import evaluate
from tandem_solver.wording import percent
from tests.plants import plant_of
from tests.web.jobs import Job

CORNERS = {"1": (0, 0), "2": (20, 5), "3": (5, 20)}
PLACES = {
    f"{cluster}{corner}": (left + x, y)
    for cluster, left in (("A", 0), ("B", 60), ("C", 120))
    for corner, (x, y) in CORNERS.items()
}
ROUNDS = [(f"{cluster}{a}", f"{cluster}{b}", 10) for cluster in "ABC" for a, b in ("12", "23", "31")]
FLOWS = [*ROUNDS, ("A2", "C1", 2)]
PLANT = plant_of(PLACES, FLOWS, name="Three cells")
LOOPS = [[f"{cluster}{corner}" for corner in CORNERS] for cluster in "ABC"]
MOVED = [["A1", "A3"], ["A2", *LOOPS[1]], LOOPS[2]]
ON_THEIR_LOOPS = """(vehicles) => vehicles.map((vehicle, index) => {
    const { e: x, f: y } = vehicle.transform.baseVal[0].matrix;
    const loop = document.querySelector(`[data-loop="L${index + 1}"] > polygon`);
    return [loop.isPointInStroke({ x, y }), vehicle.dataset.state, `${x} ${y}`];
})"""
COVERED_NAMES = """(floor) => {
    const all = (selector) => [...floor.querySelectorAll(selector)];
    const box = (element) => element.getBoundingClientRect();
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    for (const queue of all("[data-queue]")) queue.style.display = "";
    const isCovered = (name) => all("[data-queue] rect").some((badge) => meet(box(badge), box(name)));
    return all("[data-station] text").filter(isCovered).map((name) => name.textContent);
}"""


def scored(loops, demand=1):
    plant = plant_of(PLACES, [(a, b, rate * demand) for a, b, rate in FLOWS])
    return evaluate(plant, {"loops": loops}).scenario().model_dump()


@pytest.fixture(scope="module")
def cells(http):
    return Job.solve(http, PLANT, loops=3, effort=0.05)


@pytest.fixture
def editor(visitor, cells):
    visitor.open(cells.address)
    visitor.link("What if…").click()
    expect(visitor.verdict).to_contain_text("Feasible: 3 vehicles")
    return visitor


def move(editor, station, loop):
    editor.field("Station").select_option(station)
    editor.field("To loop").select_option(loop)
    editor.button("Move").click()


def test_a_dragged_station_changes_the_workloads_until_it_is_undone(editor):
    editor.station("A2").drag_to(editor.floor.locator('[data-workload="L2"]'))
    expect(editor.verdict).to_contain_text("3 vehicles, 1 station moved")
    editor.expect_workloads(scored(MOVED), limit=0.7)
    before, after = (scored(loops)["network"]["loops"][1]["workload"] for loops in (LOOPS, MOVED))
    expect(editor.page.locator('[data-bar="L2"] .change')).to_have_text(f"+{100 * (after - before):.1f}")

    editor.button("Undo").click()
    editor.expect_workloads(scored(LOOPS), limit=0.7)
    editor.page.keyboard.press("Control+Shift+Z")
    editor.expect_workloads(scored(MOVED), limit=0.7)
    editor.page.reload()
    editor.expect_workloads(scored(MOVED), limit=0.7)
    assert editor.export("csv")[1].decode().count(",L2,") == 4

    editor.page.get_by_role("link", name="Three cells").click()
    editor.link("What if…").click()
    expect(editor.verdict).to_contain_text("3 vehicles, 1 station moved")


def test_a_move_across_another_loop_shows_the_violation(editor):
    move(editor, "A2", "L3")
    expect(editor.verdict).to_contain_text("Not feasible")
    expect(editor.verdict).to_contain_text(re.compile("(L2 and L3|L3 and L2) touch or overlap"))
    expect(editor.button("Simulate")).to_be_disabled()


def test_demand_can_grow_as_far_as_the_page_says(editor):
    room = int(editor.figures()["Demand can grow by"].rstrip("%"))
    for growth, verdict in ((room, "Feasible"), (room + 1, "Not feasible")):
        editor.fill({"Change all demand by": growth})
        editor.button("Apply").click()
        expect(editor.verdict).to_contain_text(f"{verdict}: 3 vehicles, demand +{growth}%")
        editor.expect_workloads(scored(LOOPS, 1 + growth / 100), limit=0.7)
    assert f"Three cells, demand +{growth}%" in editor.export("html")[1].decode()
    expect(editor.page.get_by_role("region", name="Work to be done")).to_contain_text("None.")
    with editor.page.expect_request("**/v1/evaluations") as scoring:
        editor.field("Lay out the loops and transfers again").check()
    assert scoring.value.post_data_json["options"]["keep_layout"] is False
    expect(editor.verdict).to_contain_text(re.compile("easible: 3 vehicles, laid out again"))


def test_optimising_starts_from_the_edited_design_and_demand(editor, http):
    move(editor, "A2", "L2")
    editor.fill({"Change all demand by": 10})
    editor.button("Apply").click()
    editor.button("Optimise from here").click()
    editor.fill({"Stations that may change loop": 1})
    editor.field("Keep the stations that I moved in their loops: A2").uncheck()
    editor.button("Optimise").click()
    assert Job.shown_on(editor.page, http).result()["options"]["max_moves"] == 1
    expect(editor.page.get_by_role("heading", level=1)).to_have_text("Three cells, demand +10%")
    editor.expect_workloads(scored(LOOPS, 1.1), limit=0.7)
    work = editor.page.get_by_role("region", name="Work to be done")
    expect(work).to_contain_text("Reassign station A2 from loop L2 to loop L1.")


def test_the_edited_design_is_simulated_for_waits_and_buffers(editor, http):
    move(editor, "A2", "L2")
    editor.button("Simulate").click()
    editor.fill({"Measure for": 40})
    editor.button("Run the simulation").click()
    simulation = http.get(f"/v1/jobs/{Job.shown_on(editor.page, http).id}/simulation").json()
    expect(editor.verdict).to_contain_text(simulation["summary"])
    assert editor.figures()["Loads delivered an hour"].startswith(f"{simulation['throughput']['mean']:.1f}")

    vehicles, stations = editor.rows("Vehicles"), editor.rows("Stations")
    assert stations["A2"][0] == "L2"
    for loop in simulation["loops"]:
        assert vehicles[loop["id"]][1].startswith(percent(loop["loaded"]["mean"]))
    for station in simulation["stations"]:
        _, places, most, wait, *_ = stations[station["id"]]
        seconds = station["wait"]["mean"]
        assert places.startswith(str(station["places"]))
        assert most == str(station["most_places"])
        assert wait.startswith((f"{seconds:.1f} s", f"{seconds / 60:.1f} min"))
    assert json.loads(editor.download(editor.button("Download as JSON"))[1]) == simulation

    assert "Simulation: buffer sizes" in editor.download(editor.button("Report"))[1].decode()

    editor.page.get_by_role("link", name="Three cells").click()
    editor.expect_workloads(scored(MOVED), limit=0.7)


def test_a_design_over_the_limit_that_keeps_up_is_not_shown_in_green(editor):
    peak = scored(LOOPS)["network"]["peak"]
    editor.fill({"Change all demand by": round(100 * (0.75 / peak - 1))})
    editor.button("Apply").click()
    expect(editor.verdict).to_contain_text("Not feasible")
    editor.button("Simulate").click()
    editor.fill({"Measure for": 30})
    editor.field("Loads appear").select_option("even")
    editor.button("Run the simulation").click()
    expect(editor.verdict).to_contain_text("Keeps up, but over the limit: 3 vehicles")
    expect(editor.verdict).to_contain_class("warning")


def test_the_vehicles_can_be_watched_on_their_loops(editor):
    editor.press(editor.button("Watch it run"))
    expect(editor.button("Pause")).to_be_focused()
    expect(editor.page.locator(".clock")).not_to_contain_text("0:00 of")
    vehicles = editor.floor.locator("[data-vehicle]")
    expect(vehicles).to_have_count(3)
    seen = []
    for second in range(0, 600, 40):
        editor.field("Time").fill(str(second))
        seen += vehicles.evaluate_all(ON_THEIR_LOOPS)
    assert all(is_on_loop for is_on_loop, *_ in seen)
    assert {"empty", "loaded"} <= {state for _, state, _ in seen}
    assert len({place for *_, place in seen}) > 20
    assert editor.floor.evaluate(COVERED_NAMES) == []
    editor.button("Close").click()
    expect(vehicles).to_have_count(0)
