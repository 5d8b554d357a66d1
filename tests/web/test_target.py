"""A target on the page: the answer, both systems, and their simulations."""

import copy
from itertools import combinations
from math import dist

import pytest
from playwright.sync_api import expect

from tandem_solver.schema.job.target import Target
from tandem_solver.selection.answer import share_on_time
from tandem_solver.wording import percent
from tests.plants import AISLE_EXAMPLE
from tests.web.jobs import Job

TARGET = {"minutes": 10, "share": 0.9, "dispatch": "oldest", "stand_places": 3}
CENTRES = """(marks) => marks.map((mark) => {
    const { x, y, width } = mark.getBoundingClientRect();
    return [x + width / 2, y + width / 2, width];
})"""


@pytest.fixture(scope="module")
def proved(http):
    return Job.solve(http, AISLE_EXAMPLE, loops={"min": 2, "max": 3}, effort=0.05, target=TARGET)


def test_the_answer_comes_first_and_both_systems_can_be_watched(visitor, proved):
    result, page = proved.result(), visitor.page
    visitor.open(proved.address)
    answer = visitor.verdict.get_by_role("heading").text_content()
    assert result["summary"].startswith(answer)
    assert answer.endswith("for that.")
    for name, key in (("Tandem", "tandem"), ("Shared fleet", "shared")):
        side, card = result["verdict"][key], page.get_by_role("region", name=name, exact=True)
        expect(card).to_contain_text(f"is busy{percent(side['busy'])}")
        assert ("Fewer vehicles" in card.text_content()) == (result["verdict"]["better"] == key)
        visitor.button(f"Watch it run: {name}").click()
        running = page.get_by_role("region", name=f"{name} as it runs")
        expect(running.locator("[data-vehicle]")).to_have_count(side["vehicles"])
    expect(running).to_contain_text("of its busy time in traffic")
    sizes = [size for size in result["verdict"]["sizes"] if size["on_time"]]
    expect(page.locator(".chart > svg g.shared")).to_have_count(len(sizes))
    visitor.unfold("The slowest flows")
    assert len(visitor.rows("Slowest flows")) == len(proved.scenario()["proof"]["slowest_flows"])
    oldest = max(loop["oldest_first"] for loop in proved.scenario()["network"]["loops"])
    assert visitor.figures()["If oldest load first"] == percent(oldest)

    visitor.link("Change settings").click()
    visitor.expect_fields({"Loads must arrive within": 10, "Share that must be on time": 90})
    expect(visitor.chips.filter(has_text="The oldest load")).to_be_visible()
    visitor.open(f"/#/compare?a={proved.id}&b={proved.id}")
    answers = visitor.rows("Answers")
    assert answers["On time"][0].endswith("% within 10 minutes")
    assert answers["A shared fleet"][0].startswith(f"{result['verdict']['shared']['vehicles']} vehicle")


def test_the_answer_reads_as_well_for_a_shared_fleet_and_without_a_side(visitor, proved):
    """The service's answer is changed on its way, as no small plant gives each of these at will."""
    real = proved.result()
    count, sized = real["selection"]["loop_count"], real["verdict"]["shared"]

    def shown(*, shared=sized, selected=True, simulated=True, **changes):
        result = copy.deepcopy(real) | changes
        if result["verdict"]:
            result["verdict"]["shared"] = shared
        if not selected:
            result |= {"selection": None, "closest_loop_count": count}
        for scenario in result["scenarios"]:
            scenario["feasible"] = selected
            scenario["proof"] = scenario.get("proof") if simulated else None
        visitor.page.route("**/result?*", lambda route: route.fulfill(json=result), times=1)
        visitor.open("/#/jobs")
        expect(visitor.page.get_by_role("heading", level=1)).to_have_text("Past jobs")
        visitor.open(proved.address)
        title = visitor.verdict.get_by_role("heading").text_content()
        better = visitor.page.locator(".system.better").evaluate_all("all => all.map(one => one.ariaLabel)")
        return title.rpartition(". ")[2], better, visitor.verdict.get_attribute("class").split()[-1]

    for size, words, better in (
        (1, "needs only", ["Shared fleet"]),
        (count, "also needs", []),
        (9, "needs", ["Tandem"]),
    ):
        assert shown(shared=sized | {"vehicles": size}) == (
            f"A shared fleet {words} {size} for that.",
            better,
            "good",
        )
    assert shown(shared=None) == ("No shared fleet was found that meets the target.", ["Tandem"], "good")
    assert shown(selected=False) == ("No tandem design was found for that.", ["Shared fleet"], "warning")
    assert shown(selected=False, shared=None)[1:] == ([], "error")
    assert shown(simulated=False, verdict=None) == (f"Not simulated: {count} vehicles", [], "warning")

    shares = [0.8996, 0.9, 0.9004, 0.974, 0.9997, 1]
    worded = visitor.in_script(
        "parts/proof.js", "given.map((one) => script.onTime(one, {share: 0.9}))", shares
    )
    assert worded == [share_on_time(share, Target(**TARGET)) for share in shares]


def test_an_edit_is_simulated_by_the_target_and_proved_on_request(visitor, http, proved):
    visitor.open(proved.address)
    visitor.link("What if…").click()
    visitor.fill({"Change all demand by": 5})
    visitor.button("Apply").click()
    expect(visitor.verdict).to_contain_text("Not simulated: 2 vehicles, demand +5%")
    visitor.button("Prove it").click()
    expect(visitor.verdict).to_contain_text("Feasible: 2 vehicles, demand +5%2 vehicles deliver")

    visitor.fill({"Change all demand by": 6})
    visitor.button("Apply").click()
    expect(visitor.button("Prove it")).to_be_visible()
    visitor.button("Simulate").click()
    visitor.fill({"Measure for": 20, "Count loads that arrive within": 4})
    visitor.button("Run the simulation").click()
    simulation = http.get(f"/v1/jobs/{Job.shown_on(visitor.page, http).id}/simulation").json()
    assert [simulation["options"][key] for key in ("dispatch", "stand_places")] == ["oldest", 3]
    assert visitor.figures()["Arrive within 4 minutes"].startswith(percent(simulation["on_time"]["mean"]))
    assert visitor.rows("Vehicles")["L1"][2].startswith(percent(simulation["loops"][0]["busy"]["mean"]))


def test_vehicles_that_park_or_pass_on_two_lanes_are_drawn_apart(visitor, http):
    def vehicle(name, x, state):
        return {"id": name, "loop": None, "times": [0, 20], "x": x, "y": [0, 0], "states": [state] * 2}

    passing = [vehicle("V1", [20, 40], "empty"), vehicle("V2", [40, 20], "loaded")]
    parked = [vehicle(f"P{number}", [60, 60], "idle") for number in range(5)]
    trace = {"seconds": 20, "vehicles": passing + parked, "buffers": []}
    visitor.open_plant(http, AISLE_EXAMPLE)
    play = """(async () => {
        const view = (await import("/static/scripts/parts/floor.js")).floor();
        view.show(document.querySelector(".floor-frame > svg"));
        document.querySelector("main").replaceChildren(view.element);
        view.element.after(script.player(view, given.trace, given).element);
    })()"""
    for lanes in (1, 2):
        edges = [edge | {"lanes": lanes} for edge in AISLE_EXAMPLE["aisles"]["edges"]]
        visitor.in_script(
            "parts/player.js", play, {"trace": trace, "aisles": AISLE_EXAMPLE["aisles"] | {"edges": edges}}
        )
        visitor.field("Time").fill("10")
        marks = visitor.floor.locator("[data-vehicle] .body").evaluate_all(CENTRES)
        touching = [(a, b) for a, b in combinations(marks, 2) if dist(a[:2], b[:2]) < 0.9 * a[2]]
        assert len(touching) == 2 - lanes
        assert all(abs(y - visitor.on_screen(60, 0)[1]) > width / 2 for _, y, width in marks[2:])
