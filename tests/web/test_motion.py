"""A real vehicle on the page."""

import pytest
from playwright.sync_api import expect

from tandem_solver.exports import time_use
from tandem_solver.schema.job.result import Network
from tandem_solver.wording import percent
from tests.plants import AISLE_EXAMPLE
from tests.simulation.scenarios import scaled
from tests.web.jobs import Job


def test_the_page_says_where_the_time_goes_in_the_reports_words(visitor, http):
    job = Job.solve(http, scaled(AISLE_EXAMPLE, acceleration=0.4, turn_rate=45), loops=2, effort=0.05)
    network = job.scenario()["network"]
    times = time_use.shares(Network.model_validate(network))
    visitor.open(job.address)
    visitor.unfold(time_use.TITLE)
    table = visitor.page.get_by_role("table", name=time_use.TITLE)
    expect(table.locator("thead th")).to_have_text(["Loop", "Workload", *time_use.NAMES.values()])
    cells = [cell for time in times.values() for cell in ("", *map(percent, time.values()))]
    expect(table.locator("td")).to_have_text(cells)
    expect(visitor.page.get_by_text(time_use.note(times))).to_be_visible()

    older = {"loops": [{key: value for key, value in network["loops"][0].items() if key != "time"}]}
    shown = visitor.in_script("parts/time-use.js", "script.timeUse(given).textContent", older)
    assert shown == "This is not known for this design."


def test_the_lane_and_the_running_vehicle_keep_their_true_size_under_the_zoom(visitor, http):
    visitor.open_plant(http, AISLE_EXAMPLE)
    visitor.fill({"Vehicle length": 2, "Vehicle width": 1.2})
    visitor.design(2, 2)
    visitor.wait_for_design(2)
    visitor.button("Watch it run").click()
    body = visitor.floor.locator(".to-scale").first
    expect(body).to_have_css("opacity", "1")
    visitor.button("Zoom in").click()
    metre = visitor.on_screen(1, 0)[0] - visitor.on_screen(0, 0)[0]
    pixels = """(part, keys) => keys.map((key) => {
        const { a, b } = part.getScreenCTM();
        return parseFloat(getComputedStyle(part)[key]) * Math.hypot(a, b);
    })"""
    shown = body.locator(".body").evaluate(pixels, ["width", "height"])
    shown += visitor.floor.locator("[data-lane]").first.evaluate(pixels, ["strokeWidth"])
    assert shown == pytest.approx([2 * metre, 1.2 * metre, 1.2 * metre], rel=0.01)


def test_a_vehicle_faces_its_way_and_turns_while_it_stands_but_not_in_a_pause(visitor):
    vehicle = {
        "times": [0, 10, 11, 50, 53, 60],
        "x": [10, 0, 0, 0, 0, 0],
        "y": [0, 0, 0, 0, 0, -7],
        "states": ["empty", "empty", "paused", "empty", "empty", "empty"],
    }
    along = "(values) => values[i] + share * (values[i + 1] - values[i])"
    place = f"(i, share, at = {along}) => ({{ x: at(given.x), y: at(given.y) }})"
    visitor.open("/")
    asked = f"[0, 1, 2, 3, 4, 5].map((index) => script.headings(given, {place})(index, 0.5))"
    degrees = [heading % 360 for heading in visitor.in_script("parts/headings.js", asked, vehicle)]
    assert degrees == pytest.approx([180, 191.25, 202.5, 236.25, 270, 270])
