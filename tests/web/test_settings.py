"""What was typed is kept, is in sight, and means what it says."""

from playwright.sync_api import expect

from tests.plants import AISLE_EXAMPLE, EXAMPLE
from tests.web.jobs import Job

AMBIGUOUS = "two ways"
NUMBERS = {
    "1,5": 1.5,
    "1.5": 1.5,
    ",5": 0.5,
    "0,125": 0.125,
    "60000": 60_000,
    "1234,567": 1234.567,
    "60 000": 60_000,
    "60'000": 60_000,
    "1.234,5": 1234.5,
    "1,234.5": 1234.5,
    "1.200.000": 1_200_000,
    "\N{MINUS SIGN}3": -3,
    " 2 m ": 2,
    "\N{FULLWIDTH DIGIT SEVEN}": 7,
    "1e-7": 1e-7,
    "1.2500": 1.25,
    "60.000": AMBIGUOUS,
    "1,250": AMBIGUOUS,
    **dict.fromkeys(("1,2,3", "1.2,5", "1 5", "12abc", "-", ".", "0x10", "Infinity", "2 ft"), "not a number"),
}


def test_numbers_are_read_with_either_decimal_mark(visitor):
    visitor.open("/")
    read = "given.map((text) => script.readNumber(text, { min: -9, unit: 'm' }))"
    for (text, meant), found in zip(
        NUMBERS.items(), visitor.in_script("numbers.js", read, [*NUMBERS]), strict=True
    ):
        assert meant in found["problem"] if isinstance(meant, str) else found == {"value": meant}, text

    values = [1.125, 60.001, 1125, 0.125, 1e-7]
    again = "given.map((value) => script.readNumber(script.writeNumber(value, {}), {}).value)"
    assert visitor.in_script("numbers.js", again, values) == values


def test_a_comma_is_a_decimal_mark_and_an_ambiguous_price_is_asked_about(visitor, http):
    visitor.open_plant(http, EXAMPLE)
    visitor.field("Speed").fill("")
    visitor.field("Speed").press_sequentially("1,5")
    visitor.fill({"Vehicle price": "60.000"})
    visitor.design(2, 2)
    expect(visitor.alert).to_contain_text(f"Vehicle price: “60.000” can be read in {AMBIGUOUS}")
    visitor.button("60000").click()
    visitor.button("Design the loops").click()
    instance = Job.shown_on(visitor.page, http).instance()
    assert (instance["vehicle"]["speed"], instance["costs"]["vehicle"]) == (1.5, 60_000)


def test_a_vehicle_is_assumed_only_while_none_is_typed(visitor, http):
    def is_assumed():
        visitor.button("Design the loops").click()
        warnings = Job.shown_on(visitor.page, http).result()["warnings"]
        return "default_vehicle" in [warning["code"] for warning in warnings]

    visitor.open_plant(http, EXAMPLE | {"vehicle": None})
    assert is_assumed()
    visitor.link("Change settings").click()
    expect(visitor.page.locator(".notice.warning")).to_contain_text("one is assumed")
    visitor.fill({"Speed": 1, "Picking up": 15, "Dropping off": 15})
    expect(visitor.page.locator(".notice.warning")).to_have_count(0)
    assert not is_assumed()


def test_a_range_that_equals_the_usual_one_is_kept_also_by_a_browser_that_did_not_start_the_job(
    visitor, http
):
    light = EXAMPLE | {"name": "Shop, demand +50%", "vehicle": EXAMPLE["vehicle"] | {"speed": 3}}
    asked = Job.solve(http, light, loops={"min": 2, "max": 2}, effort=0.05)
    visitor.open(asked.address)
    visitor.link("Change settings").click()
    visitor.expect_fields({"Plant name": light["name"], "Expected growth": ""})
    visitor.button("Design the loops").click()
    expect(visitor.verdict).to_contain_text("Use 2 vehicles")
    assert Job.shown_on(visitor.page, http).instance() == asked.instance()

    visitor.link("Change settings").click()
    visitor.design("", 2)
    expect(visitor.verdict).to_contain_text("Use 1 vehicle")


def test_a_hidden_price_does_not_block_the_form_and_clear_all_clears_the_metric(visitor, http):
    priced = {"metric": "euclidean", "costs": {"vehicle": 9, "conveyor_per_metre": 2}}
    visitor.open_plant(http, AISLE_EXAMPLE | priced)
    expect(visitor.field("Conveyor price per metre")).to_have_attribute("placeholder", "Not used")
    visitor.unfold("More options")
    visitor.fill({"Vehicle price": "", "Random seed": 3})
    expect(visitor.chips).to_contain_text(["In straight lines", "Random seed: 3"])
    visitor.button("Clear all").click()
    visitor.fill({"Effort": 0.05})
    visitor.button("Design the loops").click()
    instance = Job.shown_on(visitor.page, http).instance()
    assert (instance["metric"], instance.get("costs")) == ("rectilinear", None)


def test_the_motion_and_the_stations_own_times_are_shown_and_can_be_changed(visitor, http):
    first, second, *others = EXAMPLE["stations"]
    visitor.open_plant(http, EXAMPLE | {"stations": [first | {"pickup_time": 120}, second, *others]})
    visitor.expect_fields({f"Picking up at {first['id']}": 120})
    visitor.field("Stations with their own times: Station to add").select_option(second["id"])
    visitor.button("Add the station's own times").click()
    visitor.fill({f"Dropping off at {second['id']}": "long", "Deceleration": "0,6"})
    visitor.design(2, 2)
    expect(visitor.alert).to_contain_text(f"Stations with their own times: {second['id']}: “long” is not")

    visitor.fill({f"Dropping off at {second['id']}": "7,5"})
    visitor.button(f"Remove the own times of {first['id']}").click()
    visitor.button("Design the loops").click()
    expect(visitor.page.get_by_text("Real vehicles need more time")).to_have_count(1)
    job = http.get(f"/v1/jobs/{visitor.page.url.partition('/jobs/')[2].partition('?')[0]}").json()
    plant = http.get(f"/v1/instances/{job['instance_id']}").json()["instance"]
    assert plant["vehicle"]["deceleration"] == 0.6
    times = [(one.get("pickup_time"), one.get("dropoff_time")) for one in plant["stations"][:2]]
    assert times == [(None, None), (None, 7.5)]
