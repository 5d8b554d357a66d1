"""The SVG drawing."""

import re
from itertools import combinations
from math import dist
from xml.etree import ElementTree

import pytest
import shapely

from tandem_solver.exports.drawing.colours import PALETTE, loop_colours
from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.drawing.svg import text_width
from tandem_solver.wording import percent
from tests.exports.floors import laid_out, tangled_routes
from tests.exports.results import (
    ODD_LOOPS,
    ODD_NAMES,
    PICTURE,
    SVG,
    corners,
    evaluated,
    groups,
    oddly_named,
    overlapping,
    spots,
    three_in_a_row,
    words,
    worked_example,
)
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of, load, plant_of


def test_a_design_shows_its_stations_transfers_and_workloads():
    drawing = draw(*worked_example())
    assert {name: words(group) for name, group in groups(drawing, "station").items()} == {
        s: s for s in "ABCDE"
    }
    assert list(groups(drawing, "loop")) == ["L1", "L2"]
    assert list(groups(drawing, "transfer")) == ["T1"]
    assert [words(badge) for badge in groups(drawing, "workload").values()] == ["L1 36%", "L2 23%"]
    assert "Peak workload 36.4% with transit; the limit is 70%." in words(drawing)


def test_the_floor_is_drawn_with_y_upward_and_to_the_scale_of_its_bar():
    drawing = draw(instance_of(load("shop-100-1")))
    at, (first, second, *_) = spots(drawing), load("shop-100-1")["stations"]
    ((metres, bar),) = groups(drawing, "scale").items()
    ticks = corners(bar.find(f"{SVG}polyline"))
    zoom = float(
        ElementTree.fromstring(drawing).find(".//*[@data-scale]/..").get("transform").split("scale(")[1][:-1]
    )
    scale = zoom * dist(ticks[0], ticks[-1]) / float(metres)
    assert words(bar) == f"{metres} m"
    assert at[second["id"]][0] - at[first["id"]][0] == pytest.approx(
        scale * (second["x"] - first["x"]), rel=1e-3
    )
    assert at[second["id"]][1] - at[first["id"]][1] == pytest.approx(
        scale * (first["y"] - second["y"]), rel=1e-3
    )


@pytest.mark.parametrize(("flow", "heading"), [(("B", "A"), 1), (("A", "B"), -1)])
def test_arrows_point_the_way_that_the_empty_vehicle_goes(flow, heading):
    positions = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (0, 30), "E": (90, 0), "F": (90, 30)}
    drawing = draw(*evaluated(plant_of(positions, [(*flow, 5)]), {"loops": [list("ABCD"), list("EF")]}))
    _, *arrows = groups(drawing, "loop")["L1"].findall(f"{SVG}polygon")
    ((tip, _, tail, _),) = [c for c in map(corners, arrows) if c[0][1] == spots(drawing)["A"][1]]
    assert heading * (tip[0] - tail[0]) > 0


def test_a_design_judged_by_zones_says_so_and_warns_of_its_transit():
    text = words(draw(*three_in_a_row(transit=False)))
    assert "by the zone estimate" in text
    assert "L2 0%" in text
    assert "With transit the peak is" in text


def test_an_overloaded_loop_is_marked_by_more_than_colour():
    drawing = draw(*worked_example(max_workload=0.3))
    assert [words(badge) for badge in groups(drawing, "workload").values()] == ["L1 36% !", "L2 23%"]
    assert "Not feasible: a workload is above the limit." in words(drawing)


def test_an_invalid_design_is_drawn_dashed_and_without_a_network():
    drawing = draw(*overlapping())
    assert all(
        group.find(f"{SVG}polygon").get("stroke-dasharray") for group in groups(drawing, "loop").values()
    )
    assert not groups(drawing, "transfer")
    assert "Not feasible: loops overlap" in words(drawing)
    assert "with transit" not in words(drawing)


@pytest.mark.parametrize(
    ("share", "limit", "text"),
    [
        (0.7004, 0.7, "70.04%"),
        (0.6999, 0.7, "70%"),
        (0.7, 0.7, "70%"),
        (0.6551, 0.6555, "65.5%"),
        (0.57, 0.57, "57%"),
    ],
)
def test_rounding_never_puts_a_workload_on_the_wrong_side_of_the_limit(share, limit, text):
    assert percent(share, limit, digits=0) == text


def test_without_a_result_the_floor_shows_its_flows():
    drawing = draw(instance_of(EXAMPLE))
    assert "5 stations, 5 flows, 20 loads an hour." in words(drawing)
    assert len(ElementTree.fromstring(drawing).findall(f".//{SVG}path/../{SVG}title")) == 5
    assert not groups(drawing, "loop")


def test_names_stay_text_and_nothing_needs_a_style_sheet():
    for drawing in draw(*oddly_named()), draw(oddly_named()[0]):
        assert [words(group) for group in groups(drawing, "station").values()] == ODD_NAMES
        elements = list(ElementTree.fromstring(drawing).iter())
        assert not {element.tag.removeprefix(SVG) for element in elements} & {"b", "i", "script", "style"}
        assert not any("style" in element.attrib for element in elements)
    assert list(groups(draw(*oddly_named()), "loop")) == ODD_LOOPS


@pytest.mark.parametrize("name", ["random-50-0.25-1", "shop-500-1"])
def test_every_name_is_shown_clear_of_the_others_and_of_the_stations(name):
    drawing = draw(instance_of(load(name)))
    boxes = []
    for station, group in groups(drawing, "station").items():
        text = group.find(f"{SVG}text")
        x, y, half = float(text.get("x")), float(text.get("y")), text_width(station, 12) / 2
        boxes.append(shapely.box(x - half, y - 9, x + half, y + 1))
    everything = shapely.STRtree([*boxes, *shapely.points(list(spots(drawing).values()))])
    assert everything.query(boxes, "intersects").shape[1] == len(boxes)


def test_names_that_find_no_room_are_counted():
    drawing = draw(instance_of(plant_of({f"Station {n}": (5, 5) for n in range(60)})))
    missing = sum(not words(group) for group in groups(drawing, "station").values())
    assert f"No room for {missing} station names" in words(drawing)


def test_singletons_lines_and_shared_spots_are_all_drawn():
    positions = {"A": (0, 0), "B": (0, 0), "C": (20, 0), "D": (30, 0), "E": (40, 0), "F": (20, 20)}
    plant = plant_of(positions, [("A", "F", 2), ("C", "E", 1)])
    drawing = draw(*evaluated(plant, {"loops": [list("AB"), list("CDE"), ["F"]]}))
    assert [words(group) for group in groups(drawing, "station").values()] == list("ABCDEF")
    assert [group[1].tag.removeprefix(SVG) for group in groups(drawing, "loop").values()] == [
        "circle",
        "polygon",
        "circle",
    ]


def test_survey_coordinates_give_the_same_picture():
    moved = [s | {"x": s["x"] + 512_000, "y": s["y"] + 5_403_000} for s in EXAMPLE["stations"]]
    far = evaluated(EXAMPLE | {"name": "Worked example", "stations": moved}, EXAMPLE_DESIGN)
    pictures = {re.sub('data-floor="[^"]*"', "", draw(*case)) for case in (far, worked_example())}
    assert len(pictures) == 1


@pytest.mark.parametrize("seed", range(3))
def test_neighbouring_loops_differ_in_colour(seed):
    floor, loops, transfers = laid_out(tangled_routes(seed, 70))
    links = [(t.ends[0].loop, t.ends[1].loop) for t in transfers]
    colours = loop_colours({loop.id: [floor.at[s] for s in loop.stations] for loop in loops}, links)
    assert len(loops) > len(PALETTE)
    assert all(colours[a] != colours[b] for a, b in links)


def test_a_hub_differs_from_more_neighbours_than_there_are_colours():
    spots = {f"L{n}": [(n, 10)] for n in range(12)} | {"hub": [(0, 0), (11, 0)]}
    colours = loop_colours(spots, [pair for pair in combinations(spots, 2) if "hub" in pair])
    assert list(colours.values()).count(colours["hub"]) == 1


def test_the_floors_matrix_takes_metres_to_the_picture():
    drawing = draw(instance_of(EXAMPLE))
    (matrix,) = groups(drawing, "floor")
    a, b, c, d, e, f = map(float, matrix.split())
    assert spots(drawing) == {
        s["id"]: pytest.approx((a * s["x"] + c * s["y"] + e, b * s["x"] + d * s["y"] + f), abs=0.01)
        for s in EXAMPLE["stations"]
    }


@pytest.mark.parametrize(("flows", "headings"), [(["AF"], [1]), (["FA"], [-1]), (["AF", "FA"], [1, -1])])
def test_a_conveyors_arrows_show_the_ways_that_it_carries_loads(flows, headings):
    plant = plant_of({"A": (0, 0), "B": (10, 0), "E": (40, 0), "F": (50, 0)}, [(*flow, 3) for flow in flows])
    conveyor = groups(draw(*evaluated(plant, {"loops": [["A", "B"], ["E", "F"]]})), "transfer")["T1"]
    arrows = map(corners, conveyor.findall(f"{SVG}polygon"))
    assert [1 if tip[0] > tail[0] else -1 for tip, _, tail, _ in arrows] == headings
    assert conveyor.get("data-rates") == f"{3 * ('AF' in flows)} {3 * ('FA' in flows)}"


def test_a_backdrop_lies_under_the_design_and_what_is_far_off_does_not_shrink_it():
    wall, title_block = [[-5, -5], [95, -5], [95, 45]], [[9000, 9000], [9100, 9000]]
    backdrop = {"lines": [wall, title_block], "picture": PICTURE}
    drawing = draw(*evaluated(EXAMPLE | {"backdrop": backdrop}, EXAMPLE_DESIGN))
    (floor,) = groups(drawing, "floor").values()
    image, lines = floor[0]
    (ax, ay), scale = spots(drawing)["A"], float(floor.get("data-floor").split()[0])
    assert scale > 7
    assert image.get("href") == PICTURE["data"]
    placed = [float(image.get(key)) for key in ("x", "y", "width", "height")]
    assert placed == pytest.approx([ax - 10 * scale, ay - 50 * scale, 110 * scale, 60 * scale], abs=0.02)
    assert [float(n) for n in re.findall(r"[\d.]+", lines.get("d"))] == pytest.approx(
        [value for x, y in wall for value in (ax + x * scale, ay - y * scale)], abs=0.02
    )
