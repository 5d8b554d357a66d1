"""Keys, odd names, the keyboard, a tablet and a large plant."""

import json

from playwright.sync_api import expect

from tests.plants import DATA, plant_of
from tests.service.calls import KEYS
from tests.web.jobs import Job
from tests.web.visitor import text_file


def test_a_wrong_key_is_asked_for_again_and_the_right_one_is_kept(visit, deployment):
    visitor = visit(deployment.start_api(api_keys=KEYS[0]).url)
    visitor.allow_refusal(401)
    visitor.open("/")
    for key in ("not-the-key", KEYS[0]):
        visitor.fill({"API key": key})
        visitor.button("Continue").click()
        if key != KEYS[0]:
            expect(visitor.page.get_by_role("alert")).to_contain_text("did not accept that key")
    assert visitor.download(visitor.button("Get the template"))[0].endswith(".xlsx")
    visitor.button("Try the example").click()
    expect(visitor.floor).to_be_visible()
    visitor.page.reload()
    expect(visitor.floor).to_be_visible()
    assert KEYS[0] not in visitor.page.url

    visitor.button("Forget API key").click()
    expect(visitor.field("API key")).to_be_visible()


def test_names_stay_text(visitor):
    names = ["<b id=odd>A</b>", "<img id=odd>", '"] & \\', "__proto__", "Ölbad 炉"]
    places = dict(zip(names, [(0, 0), (40, 0), (30, 30), (70, 10), (90, 40)], strict=True))
    plant = plant_of(places, [(names[0], name, 3) for name in names[1:]], name="<i id=odd>Plant</i>")
    odd = visitor.page.locator("#odd")
    visitor.open("/")
    visitor.choose_files(text_file("<u id=odd>.json", json.dumps(plant)))
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text(plant["name"])
    expect(odd).to_have_count(0)

    visitor.link("Draw the aisles").click()
    expect(visitor.floor.locator("[data-station]")).to_have_text(names)
    expect(odd).to_have_count(0)
    visitor.button("Discard").click()
    visitor.design(2, 2)
    visitor.link("What if…").click()
    for name in names:
        visitor.field("Station").select_option(name)
        expect(visitor.floor.locator(".marked")).to_contain_text(name)
    expect(odd).to_have_count(0)
    visitor.button("Simulate").click()
    visitor.fill({"Measure for": 10})
    visitor.button("Run the simulation").click()
    assert set(visitor.rows("Stations")) == set(names)
    expect(odd).to_have_count(0)


def test_the_page_and_the_reference_have_a_strict_policy(visitor):
    page = visitor.open("/")
    with visitor.page.expect_response("**/docs") as reference:
        visitor.link("API").click()
    expect(visitor.page.get_by_role("heading", name="Submit a job")).to_be_visible()
    for response in (page, reference.value):
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy


def test_the_keyboard_alone_chooses_and_edits_a_design(visitor, solved):
    keyboard, count = visitor.page.keyboard, solved.state["selected_loop_count"]
    visitor.open(solved.address)
    visitor.wait_for_design(count)
    visitor.tab_to(visitor.page.locator('.point[aria-pressed="true"]'))
    keyboard.press("ArrowRight")
    visitor.wait_for_design(count + 1)

    visitor.tab_to(visitor.link("What if…"))
    keyboard.press("Enter")
    visitor.tab_to(visitor.field("Station"))
    keyboard.type("Saw")
    visitor.tab_to(visitor.button("Move"))
    keyboard.press("Enter")
    expect(visitor.verdict.get_by_role("heading")).to_contain_text("1 station moved")
    keyboard.press("Control+Z")
    visitor.expect_workloads(solved.scenario(count + 1), limit=0.8)


def test_a_tablet_fits_each_screen_and_moves_a_station_by_two_taps(tablet, visit, service, solved):
    visitor = visit(service.url, tablet)
    screens = {
        "/#/": ".job-list",
        "/#/jobs": ".job-list .link",
        f"/#/plants/{solved.state['instance_id']}": ".reading",
        solved.address: ".bars",
        f"{solved.address}/what-if?vehicles=9": ".editing .figures",
    }
    for address, last_part in screens.items():
        visitor.open(address)
        expect(visitor.page.locator(last_part).first).to_be_visible()
        assert not visitor.scrolls_sideways(), address

    home, other, *_ = solved.scenario(9)["loops"]
    visitor.station(home["stations"][0]).tap()
    visitor.floor.locator(f'[data-workload="{other["id"]}"]').tap()
    expect(visitor.page.locator(".moves")).to_have_text(
        f"{home['stations'][0]} is moved from loop {home['id']} to loop {other['id']}."
    )


def test_a_phone_fits_each_screen_and_shows_whole_names(phone, visit, service, solved):
    visitor = visit(service.url, phone)
    plant = f"/#/plants/{solved.state['instance_id']}"
    screens = {
        plant: ".reading",
        f"{plant}/aisles": ".drafting svg",
        solved.address: ".bars",
        f"/#/compare?a={solved.id}&b={solved.id}": ".compared",
        "/#/jobs": ".job-list .link",
    }
    for address, last_part in screens.items():
        visitor.open(address)
        expect(visitor.page.locator(last_part).first).to_be_visible()
        assert not visitor.scrolls_sideways(), address
    assert visitor.page.locator(".job-list li > div").first.bounding_box()["width"] > 250


def test_500_stations_can_be_designed_and_edited(visitor, http):
    visitor.open("/")
    visitor.choose_files(DATA / "instances" / "shop-500-1.json")
    expect(visitor.floor.locator("[data-station]")).to_have_count(500)
    visitor.design(60, 60, effort=0.01)
    scenario = Job.shown_on(visitor.page, http).scenario(60)
    visitor.wait_for_design(60)
    busiest = max(loop["workload"] for loop in scenario["network"]["loops"])
    assert (
        float(visitor.page.locator(".bars .figure").first.text_content().split("%")[0]) > 100 * busiest - 0.2
    )

    visitor.link("What if…").click()
    home, *_, farthest = scenario["loops"]
    visitor.field("Station").select_option(home["stations"][0])
    expect(visitor.floor.locator(".marked")).to_be_in_viewport()
    expect(visitor.page.locator(".floor-frame")).to_contain_class("zoomed")
    visitor.field("To loop").select_option(farthest["id"])
    visitor.button("Move").click()
    expect(visitor.verdict).to_contain_text("touch or overlap")
    expect(visitor.button("Download")).to_be_enabled()
