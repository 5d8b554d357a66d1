"""From files to a job."""

import pytest
from playwright.sync_api import expect

from tandem_solver.wording import percent
from tests.web.jobs import EXAMPLES, GEARBOX, Job
from tests.web.visitor import text_file

STATIONS = "station,x,y\nA,0,0\nB,40,0\nC,30,30\nD,70,10\nE,90,40\n"
FLOWS = "from,to,rate\nA,B,6\nB,C,3\nC,D,4\nD,E,5\nE,A,2\n"
DROP = """(zone, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_workbook_becomes_a_report(visitor, http):
    visitor.open("/")
    visitor.choose_files(EXAMPLES / "gearbox.xlsx")
    reading = visitor.page.get_by_role("region", name="What was read")
    expect(reading).to_contain_text("24 stations on 116 m")
    expect(reading).to_contain_text("sheet 'Stations'")
    expect(visitor.floor.locator("[data-station]")).to_have_count(24)
    expect(visitor.field("Speed")).to_have_value(str(GEARBOX["vehicle"]["speed"]))

    visitor.fill({"Speed": 1.5, "Picking up": 12, "Highest workload for a vehicle": 82})
    visitor.design(7, 8)
    job = Job.shown_on(visitor.page, http)
    assert job.instance()["vehicle"] == GEARBOX["vehicle"] | {"speed": 1.5, "pickup_time": 12}
    assert job.result()["options"]["max_workload"] == 0.82
    peak = percent(job.scenario()["network"]["peak"], 0.82)
    expect(visitor.verdict).to_contain_text("Use 7 vehicles")
    expect(visitor.verdict).to_contain_text(f"{peak} with transit, within the limit of 82%")

    name, report = visitor.export("html")
    assert name.endswith(".html")
    assert report == job.export("html")
    assert peak in report.decode()
    assert "gearbox.xlsx" in report.decode()


def test_a_bad_file_is_refused_at_its_cell_and_its_mended_copy_replaces_it(visitor):
    visitor.allow_refusal(422)
    visitor.open("/")
    bad = text_file("stations.csv", STATIONS.replace("40,0", "forty,0"))
    visitor.choose_files([bad, text_file("flows.csv", FLOWS)])
    expect(visitor.page.get_by_role("alert")).to_contain_text("stations.csv, row 3, column B")
    expect(visitor.page.get_by_role("alert")).to_contain_text("forty")

    visitor.choose_files(text_file("stations.csv", STATIONS))
    expect(visitor.page.locator(".reading h2")).to_contain_text("5 stations on 90 m")
    expect(visitor.page.locator(".reading h2")).to_contain_text("5 flows")


def test_dropped_tables_show_their_warnings_and_can_be_read_in_other_units(visitor, http):
    visitor.open("/")
    visitor.page.locator(".drop-zone").evaluate(DROP, {"stations.csv": STATIONS, "flows.csv": FLOWS})
    expect(visitor.page.locator(".notice.warning", has_text="vehicle")).to_be_visible()

    expect(visitor.page.get_by_role("heading", level=1)).to_have_text("flows and stations")
    visitor.unfold("Units and reading options")
    visitor.field("Length unit").select_option("Feet")
    visitor.fill({"Speed": 2, "Hours per day": "7,5"})
    visitor.button("Design the loops").click()
    expect(visitor.alert).to_contain_text("Choose Read again first")
    visitor.button("Read again").click()
    expect(visitor.page.locator(".reading h2")).to_contain_text("5 stations on 27.4 m")

    expect(visitor.page.locator(".notice.warning")).to_contain_text("The option “Hours per day” is not used")
    visitor.design(2, 2)
    instance = Job.shown_on(visitor.page, http).instance()
    assert (instance["name"], instance["vehicle"]["speed"]) == ("flows and stations", 2)
    assert max(station["x"] for station in instance["stations"]) == pytest.approx(90 * 0.3048)


def test_a_column_is_shown_with_its_role_and_can_be_given_another(visitor, http):
    flows = "from,to,rate,Batch\n" + "".join(f"{row},2\n" for row in FLOWS.splitlines()[1:])
    visitor.open("/")
    visitor.choose_files(
        [text_file("stations.csv", STATIONS), text_file("flows.csv", flows.replace("Batch", "Zork"))]
    )
    expect(visitor.field("Role of rate")).to_have_value("rate")
    expect(visitor.field("Role of Zork")).to_have_value("ignore")
    expect(visitor.page.locator(".doubtful")).to_contain_text("Zork")
    assert visitor.rows("flows.csv, cells A1:D6")["A"] == ["B", "6", "2"]

    visitor.field("Role of Zork").select_option("units_per_load")
    visitor.button("Read again").click()
    expect(visitor.page.locator(".doubtful")).to_have_count(0)
    expect(visitor.field("Role of Zork")).to_have_value("units_per_load")
    assert visitor.stored_plant(http)["flows"][0] == {"from": "A", "to": "B", "rate": 3}


def test_refused_files_are_mended_by_naming_their_columns(visitor):
    visitor.allow_refusal(422)
    visitor.open("/")
    flows = FLOWS.replace("from,to,rate", "Zork,Quux,rate")
    visitor.choose_files([text_file("stations.csv", STATIONS), text_file("flows.csv", flows)])
    visitor.field("Role of Zork").select_option("to")
    visitor.field("Role of Quux").select_option("from")
    visitor.page.get_by_role("button", name="Read ").click()
    expect(visitor.floor.locator("title", has_text="B to A: 6 loads/h")).to_have_count(1)


def test_a_columns_role_can_be_taken_back_and_does_not_outlive_its_column(visitor):
    visitor.allow_refusal(422)
    visitor.open("/")
    flows = text_file("flows.csv", FLOWS.replace("rate", "rate,Zork").replace("A,B,6", "A,Z,6,2"))
    visitor.choose_files([text_file("stations.csv", STATIONS), flows])
    expect(visitor.alert).to_contain_text("'Z'")
    visitor.field("Role of Zork").select_option("units_per_load")
    visitor.field("Role of rate").select_option("x")
    visitor.button("Role of rate: x ✕").click()
    expect(visitor.field("Role of rate")).to_have_value("rate")
    visitor.choose_files(text_file("flows.csv", FLOWS))
    expect(visitor.page.locator(".reading h2")).to_contain_text("5 flows")


def test_a_logs_shifts_and_time_zone_are_refused_at_their_fields_and_kept(visitor):
    visitor.allow_refusal(422)
    moves = "".join(f"A,B,2026-07-06T0{hour}:00:00Z\n" for hour in range(4, 10))
    visitor.open("/")
    visitor.unfold("Units and reading options")
    visitor.fill({"Shifts of a log": "04:00-05:30", "Time zone of the plant": "Europe/Berlin"})
    visitor.choose_files(
        [text_file("stations.csv", STATIONS), text_file("log.csv", f"from,to,time\n{moves}")]
    )
    expect(visitor.alert).to_contain_text("Shifts of a log: None of these shifts holds a move")
    expect(visitor.field("Shifts of a log")).to_have_attribute("aria-invalid", "true")

    visitor.fill({"Shifts of a log": "06:00-12:00"})
    visitor.button("Read with these options").click()
    expect(visitor.page.locator(".reading h2")).to_contain_text("1 flow")
    expect(visitor.button("Time zone of the plant: Europe/Berlin ✕")).to_be_visible()


def test_the_template_can_be_saved(visitor):
    visitor.open("/")
    name, workbook = visitor.download(visitor.button("Get the template"))
    assert name.endswith(".xlsx")
    assert workbook.startswith(b"PK")


def test_a_refused_option_is_named_as_its_field_is(visitor):
    visitor.allow_refusal(422)
    visitor.open("/")
    visitor.button("Without aisles").click()
    visitor.design(4, 20)
    expect(visitor.page.get_by_role("alert")).to_contain_text("Most vehicles to try: 20 loops do not fit")
    expect(visitor.page.get_by_role("alert")).to_contain_text("Loops with one station")
    expect(visitor.field("Most vehicles to try")).to_have_attribute("aria-invalid", "true")


def test_folded_options_reach_the_job_and_come_back_to_the_form(visitor, http):
    visitor.open("/")
    visitor.button("Without aisles").click()
    visitor.unfold("More options")
    visitor.fill({"Space between loops": 1.5, "Random seed": 7, "Effort": 0.05})
    visitor.fill({"Fewest vehicles to try": 8, "Most vehicles to try": 8})
    visitor.field("Loads passing through").select_option("Leave them out")
    for words, station in (("Start a group", "Mill 1"), ("Another station", "Mill 2")):
        visitor.field(f"Must share a loop: {words}").select_option(station)
        visitor.button("Add to must share a loop").first.click()
    visitor.button("Design the loops").click()
    options = Job.shown_on(visitor.page, http).result()["options"]
    asked = {"clearance": 1.5, "seed": 7, "transit": False, "together": [["Mill 1", "Mill 2"]]}
    assert {key: options[key] for key in asked} == asked

    visitor.link("Change settings").click()
    visitor.button("Design the loops").click()
    assert Job.shown_on(visitor.page, http).result()["options"] == options


def test_leaving_an_option_does_not_move_the_button_that_is_being_pressed(visitor):
    visitor.open("/")
    visitor.button("Without aisles").click()
    visitor.unfold("More options")
    visitor.fill({"Effort": 2})
    expect(visitor.button("Effort: 2 ✕")).to_be_visible()
    submit = visitor.button("Design the loops")
    before = submit.evaluate("button => button.offsetTop")
    visitor.field("Effort").blur()
    assert submit.evaluate("button => button.offsetTop") == before


def test_what_an_earlier_job_left_set_is_in_sight_and_trying_more_vehicles_drops_its_range(visitor, http):
    ids = [station["id"] for station in GEARBOX["stations"]]
    earlier = {"start": {"loops": [ids[:12], ids[12:]]}, "max_moves": 3, "loops": {"min": 2, "max": 3}}
    job = Job.solve(http, GEARBOX, **earlier, max_conveyor_length=90, effort=0.02)
    chips = visitor.chips
    visitor.open(job.address)
    visitor.link("Change settings").click()
    expect(chips).to_have_count(5)
    expect(visitor.field("Effort")).to_be_hidden()
    kept = ["Longest conveyor: 90 m ✕", "Effort: 0.02 ✕"]
    limits = [
        "Most vehicles to try: 3 ✕",
        "Stations that may change loop: 3 ✕",
        "Installed design: 2 loops ✕",
    ]
    assert {chip.inner_text() for chip in chips.all() if chip.is_visible()} == {*kept, *limits}

    visitor.open(job.address)
    visitor.link("Try more than 3 vehicles").click()
    expect(chips).to_have_text(kept)
    chips.first.click()
    visitor.button("Design the loops").click()
    options = Job.shown_on(visitor.page, http).result()["options"]
    assert (options["loops"], options["start"], options["max_conveyor_length"]) == (
        {"min": 2, "max": 12},
        None,
        None,
    )
