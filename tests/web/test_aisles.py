"""From a floor plan to a report, and the editor that draws the aisles on the way."""

import io
import json
import random
import re
from base64 import b64decode
from itertools import pairwise
from math import dist

import ezdxf
import pytest
import shapely
from playwright.sync_api import expect

from tandem_solver.wording import percent
from tests.plants import AISLE_EXAMPLE, EXAMPLE
from tests.web.jobs import Job
from tests.web.visitor import text_file

FLOWS = text_file("flows.csv", "from,to,loads per hour\nA,B,6\nB,C,3\nC,D,4\nD,A,5\n")
PLACES = {"A": (20, 20), "B": (20, 80), "C": (180, 80), "D": (180, 20)}
RING = [*PLACES.values(), PLACES["A"]]
PLAN = """(type) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 400, height: 200 });
    canvas.getContext("2d").strokeRect(4, 4, 392, 192);
    return canvas.toDataURL(type);
}"""


def plan_of(visitor, kind):
    """A picture that is twice as wide as high, as its file and as its data URI."""
    uri = visitor.page.evaluate(PLAN, f"image/{kind}")
    return text_file(f"hall.{kind}", b64decode(uri.partition(",")[2])), uri


def dxf_of(layers):
    """Each layer is a list of polylines, in metres."""
    drawing = ezdxf.new(units=ezdxf.units.M)
    for layer, lines in layers.items():
        for line in lines:
            drawing.modelspace().add_lwpolyline(line, dxfattribs={"layer": layer})
    text = io.StringIO()
    drawing.write(text)
    return text_file("hall.dxf", text.getvalue())


def legs(aisles):
    at = {node["id"]: (node["x"], node["y"]) for node in aisles["nodes"]}
    return [(at[edge["from"]], at[edge["to"]]) for edge in aisles["edges"]]


def report_on_aisles(visitor, http):
    visitor.design(2, 2)
    job = Job.shown_on(visitor.page, http)
    assert job.result()["options"]["floor"] == "aisles"
    visitor.expect_workloads(job.scenario(), limit=0.7)
    expect(visitor.floor.locator("[data-backdrop]")).to_be_visible()
    report = visitor.export("html")[1].decode()
    assert percent(job.scenario()["network"]["peak"], 0.7) in report
    assert "flows.csv" in report
    return report


def test_a_picture_and_a_table_of_flows_become_a_report(visitor, http):
    visitor.open("/")
    plan, uri = plan_of(visitor, "png")
    visitor.choose_files(plan)
    expect(visitor.page.get_by_text("Now add the table of flows")).to_be_visible()
    visitor.choose_files(FLOWS)
    visitor.button("Use this floor").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("Set the plan's scale first")

    visitor.click_floor((10, 25), (90, 25))
    visitor.fill({"That distance is": 160})
    visitor.button("Set the scale").click()
    visitor.click_floor(PLACES["A"], PLACES["B"], PLACES["C"])
    visitor.button("Use this floor").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("Place D first")
    visitor.click_floor((100, 50))
    visitor.drag_on_floor((100, 50), PLACES["D"])
    visitor.click_floor(*RING)
    visitor.button("Use this floor").click()

    plant = visitor.stored_plant(http)
    assert plant["backdrop"]["picture"]["width"] == pytest.approx(200, rel=0.005)
    assert {station["id"]: (station["x"], station["y"]) for station in plant["stations"]} == PLACES
    assert legs(plant["aisles"]) == list(pairwise(RING))
    report = report_on_aisles(visitor, http)
    assert uri in report
    assert "lined up" not in report


def test_a_dxf_and_a_table_of_flows_become_a_report(visitor, http):
    visitor.allow_refusal(422)
    layers = {"Plan A": [RING], "Plan B": [RING[:4]], "Walls": [[(0, 0), (200, 0), (200, 100), (0, 100)]]}
    visitor.open("/")
    visitor.choose_files([dxf_of(layers), FLOWS])
    visitor.field("Layer with the aisles").select_option("Plan B")
    visitor.button("Read with these options").click()
    expect(visitor.field("Station to place")).to_have_value("A")
    visitor.click_floor(*PLACES.values())
    visitor.button("Use this floor").click()

    plant = visitor.stored_plant(http)
    assert sum(len(edge.get("points", ())) + 1 for edge in plant["aisles"]["edges"]) == 3
    assert {station["id"]: (station["x"], station["y"]) for station in plant["stations"]} == PLACES
    assert "hall.dxf" in report_on_aisles(visitor, http)


def test_existing_aisles_are_changed_closed_to_stands_and_undone(visitor, http):
    visitor.open_plant(http, AISLE_EXAMPLE, "/aisles")
    visitor.click_floor((20.3, 14.8), (70.2, 15.3), (69.9, 0.4))
    visitor.button("No stands").click()
    visitor.click_floor((50, 0))
    visitor.button("Two lanes everywhere").click()
    expect(visitor.button("One lane everywhere")).to_be_visible()
    visitor.button("Two lanes").click()
    visitor.click_floor((10, 0))
    visitor.button("Erase").click()
    visitor.click_floor((30, 0), (20, 8))
    expect(visitor.page.get_by_text("They are in 2 pieces")).to_be_visible()
    visitor.page.keyboard.press("Control+Z")
    visitor.button("Use this floor").click()

    aisles = visitor.stored_plant(http)["aisles"]
    stands = dict(zip(legs(aisles), (edge.get("transfers", True) for edge in aisles["edges"]), strict=True))
    assert stands == {
        ((0, 0), (20, 0)): True,
        ((40, 0), (60, 0)): False,
        ((60, 0), (70, 0)): True,
        ((70, 0), (80, 0)): True,
        ((20, 0), (20, 15)): True,
        ((20, 15), (70, 15)): True,
        ((70, 15), (70, 0)): True,
    }
    assert [edge.get("lanes", 1) for edge in aisles["edges"]] == [1, 2, 2, 2, 2, 2, 2]


def test_speed_limits_and_one_way_aisles_are_set_shown_and_saved(visitor, http):
    visitor.open_plant(http, AISLE_EXAMPLE, "/aisles")
    visitor.button("Speed limit").click()
    visitor.fill({"Limit": "slow"})
    visitor.click_floor((10, 0))
    expect(visitor.alert).to_contain_text("is not a number")
    visitor.fill({"Limit": "0,3"})
    visitor.click_floor((10, 0), (20, 8), (20, 8))
    visitor.button("One way").click()
    visitor.click_floor((10, 0), (10, 0), (10, 0))
    visitor.field("The whole aisle, from fork to fork").check()
    visitor.click_floor((50, 0), (50, 0))
    expect(visitor.floor.locator(".limit")).to_have_text(["0.3 m/s"])
    expect(visitor.floor.locator(".arrows")).to_have_attribute("d", re.compile("^(M[^M]+){3}$"))
    visitor.button("Use this floor").click()

    edges = visitor.stored_plant(http)["aisles"]["edges"]
    assert [({edge["from"], edge["to"]}, edge["speed"]) for edge in edges if "speed" in edge] == [
        ({"a", "b"}, 0.3)
    ]
    assert [edge["from"] + edge["to"] for edge in edges if edge.get("one_way")] == ["cb", "dc", "ed"]


def test_a_rule_holds_for_both_edges_of_an_aisle_that_has_one_for_each_direction(visitor):
    nodes = [{"id": name, "x": x, "y": 0} for name, x in zip("abc", (0, 5, 9), strict=True)]
    edges = [{"from": a, "to": b, "one_way": True} for a, b in ("ba", "ab", "cb", "bc")]
    visitor.open("/")
    slow, directed = visitor.in_script(
        "editor/rules.js",
        "[script.toggleSpeed, script.nextDirection]"
        ".map((set) => set(given, script.stretchAt(given, 0, true), 2))",
        {"nodes": nodes, "edges": edges},
    )
    assert [edge["speed"] for edge in slow["edges"]] == [2] * 4
    assert [(edge["from"] + edge["to"], edge["one_way"]) for edge in directed["edges"]] == [
        ("ab", True),
        ("bc", True),
    ]


def test_the_keyboard_alone_draws_an_aisle(visitor, http):
    visitor.open_plant(http, AISLE_EXAMPLE, "/aisles")
    keyboard = visitor.page.keyboard
    for axis, metres in (("x", "40"), ("y", "0")):
        visitor.tab_to(visitor.field(axis))
        keyboard.type(metres)
    keyboard.press("Enter")
    visitor.tab_to(visitor.page.locator(".floor-frame"))
    for key in ("Shift+ArrowUp", "ArrowUp", "Enter", "Escape", "ArrowRight", "Enter"):
        keyboard.press(key)
    visitor.press(visitor.button("Use this floor"))
    *_, (start, (x, y)) = drawn = legs(visitor.stored_plant(http)["aisles"])
    assert (len(drawn), start, x) == (6, (40, 0), 40)
    assert y > 5


def test_one_button_draws_aisles_under_which_a_plan_can_be_laid(visitor, http):
    visitor.open_plant(http, EXAMPLE, "/aisles")
    for name, content, why in (
        ("scan.png", bytes(5 * 2**20), "has 5.0 MB. The limit for a picture is 4 MB"),
        ("notes.jpg", b"\xff\xd8\xff and no more", "is not a PNG or JPEG picture"),
    ):
        visitor.choose_files(text_file(name, content), "Load a plan")
        expect(visitor.page.get_by_role("alert")).to_contain_text(f"{name} {why}")
    visitor.choose_files(dxf_of({"Walls": [[(-5, -5), (95, -5)]]}), "Load a plan")
    expect(visitor.button("Remove it")).to_be_enabled()
    visitor.choose_files(plan_of(visitor, "jpeg")[0], "Load a plan")
    visitor.button("Draw them for me").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("scale")
    visitor.click_floor((0, 20), (80, 20))
    visitor.fill({"That distance is": 88})
    visitor.button("Set the scale").click()
    visitor.button("Draw them for me").click()
    expect(visitor.button("Erase all")).to_be_enabled()
    visitor.button("Use this floor").click()

    plant = visitor.stored_plant(http)
    assert plant["aisles"]["drawn"]
    assert [(s["x"], s["y"]) for s in plant["stations"]] == [(s["x"], s["y"]) for s in EXAMPLE["stations"]]
    assert plant["backdrop"]["picture"]["data"].startswith("data:image/jpeg")
    assert plant["backdrop"]["lines"] == [[[-5, -5], [95, -5]]]


def test_aisles_drawn_and_dragged_in_any_order_meet_at_nodes_and_are_never_doubled(visitor):
    generator = random.Random(1)
    spots = [(10 * x, 10 * y) for x in range(5) for y in range(4)]
    drawings = [[generator.sample(spots, 2) for _ in range(8)] for _ in range(40)]
    visitor.open("/")
    drafts = visitor.in_script(
        "editor/draft.js",
        """JSON.parse(given).map((lines) => {
            const add = (draft, ends) => script.addAisle(draft, ...ends.map(([x, y]) => ({ x, y })));
            const drawn = lines.reduce(add, script.draftOf({ stations: [] }));
            const [x, y] = lines.at(-1)[0];
            return [drawn, script.moveNode(drawn, drawn.nodes[0].id, { x: 45 - x, y: 30 - y })];
        })""",
        json.dumps(drawings),
    )
    for lines, (drawn, dragged) in zip(drawings, drafts, strict=True):
        noded = shapely.union_all(shapely.linestrings(lines), grid_size=1e-6)
        assert sum(dist(*leg) for leg in legs(drawn)) == pytest.approx(noded.length, abs=0.01)
        for draft in (drawn, dragged):
            assert shapely.multilinestrings(legs(draft)).is_simple
            assert len({(node["x"], node["y"]) for node in draft["nodes"]}) == len(draft["nodes"])


def test_back_reopens_the_floor_that_was_saved_and_discarding_asks_first(visitor, http):
    visitor.open_plant(http, AISLE_EXAMPLE, "/aisles")
    visitor.click_floor((20, 15), (40, 15))
    visitor.button("Use this floor").click()
    expect(visitor.field("Speed")).to_be_visible()
    visitor.page.go_back()
    expect(visitor.page.get_by_text("in 6 sections")).to_be_visible()
    visitor.click_floor((40, 15), (60, 15))
    visitor.button("Discard").click()
    visitor.button("Keep it").click()
    visitor.page.go_forward()
    visitor.link("Use or discard them").click()
    visitor.button("Use this floor").click()
    assert legs(visitor.stored_plant(http)["aisles"])[-2:] == [((20, 15), (40, 15)), ((40, 15), (60, 15))]

    visitor.link("Edit the aisles").click()
    visitor.button("Erase all").click()
    visitor.button("Discard").click()
    visitor.button("Discard it").click()
    assert len(visitor.stored_plant(http)["aisles"]["edges"]) == 7


def test_a_gap_in_the_aisles_is_named_by_its_place_and_marked(visitor, http):
    visitor.allow_refusal(422)
    visitor.open_plant(http, AISLE_EXAMPLE, "/aisles")
    visitor.button("Erase").click()
    visitor.click_floor((30, 0))
    visitor.button("Use this floor").click()
    expect(visitor.alert).to_contain_text("Join the pieces: at the point (x 20, y 0) they are 20 m apart")
    assert not re.search(r"node|/", visitor.alert.inner_text())
    ring = visitor.floor.locator(".pointed circle").last.bounding_box()
    middle = [ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2]
    assert middle == pytest.approx(visitor.on_screen(20, 0), abs=2)
