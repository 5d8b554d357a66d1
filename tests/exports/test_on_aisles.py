"""The drawing and the files of a design on aisles."""

import json
import re
from functools import cache
from math import dist
from xml.etree.ElementTree import fromstring

import pytest

from tandem_solver.errors import InputError
from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.formats import FORMATS, export
from tandem_solver.exports.geometry import cut
from tandem_solver.readers.reading import read_files
from tandem_solver.schema.aisles.graph import length_of
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.solving.evaluation import evaluate
from tests.exports.results import (
    SVG,
    Page,
    check_against_the_lif_schema,
    corners,
    csv_rows,
    dxf_of,
    evaluated,
    groups,
    layout_of,
    spots,
    words,
)
from tests.plants import AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN, instance_of, on_aisles

ONE_LOOP = {"loops": [list("ABCDE")]}
BLOCKED = {"loops": [["A", "C", "E"], ["B", "D"]]}
SHARING_A_NODE = AISLE_EXAMPLE_DESIGN | {"nodes": [list("abcf"), list("cde")]}
IN_PIECES = AISLE_EXAMPLE_DESIGN | {"nodes": [list("acf"), list("de")]}


@cache
def example():
    return evaluated(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN)


@cache
def with_every_kind_of_edge():
    """Its stand must lie on the bent aisle, which is said to be twice as long as it is drawn."""
    nodes = {"a": (0, 0), "b^": (20, 0), "Tür 1": (40, 20), "d": (60, 20), "T1.L1": (0, 30), "far": (60, 50)}
    edges = [
        {"id": "one way", "from": "a", "to": "b^", "one_way": True, "transfers": False},
        {"id": "bent", "from": "Tür 1", "to": "b^", "points": [[40, 0]], "length": 80},
        {"id": "slow", "from": "Tür 1", "to": "d", "speed": 0.5, "back_id": "wols"},
        {"id": "unused", "from": "a", "to": "T1.L1"},
        {"id": "unused back", "from": "far", "to": "d", "one_way": True},
    ]
    plant = on_aisles(
        nodes, edges, {"A": "a", "B": "b^", "C": "Tür 1", "D": "d"}, [("A", "D", 3), ("C", "B", 1)]
    )
    plant["stations"][0]["y"] = -3
    return evaluated(plant, {"loops": [["A", "B"], ["C", "D"]]})


def metres(drawing, points):
    scale, _, _, _, x0, y0 = map(float, next(iter(groups(drawing, "floor"))).split())
    return [(round((x - x0) / scale, 1), round((y0 - y) / scale, 1)) for x, y in points]


def lines_of(drawing, loop):
    path = groups(drawing, "loop")[loop].find(f"{SVG}path").get("d")
    return [metres(drawing, corners({"points": line})) for line in path.split("M")[1:]]


def test_all_aisles_are_grey_and_each_loops_are_in_its_colour_up_to_its_stand():
    instance, result = example()
    drawing, (stand,) = draw(instance, result), result.scenarios[0].network.transfers
    aisles = {row: metres(drawing, corners(line)) for row, line in groups(drawing, "edge").items()}
    assert (len(aisles), aisles["4"]) == (5, [(20, 0), (20, 15)])
    at = round(stand.ends[0].x, 1), 0
    assert sorted(lines_of(drawing, "L1")) == [
        [(0, 0), (20, 0)],
        [(20, 0), (20, 15)],
        [(20, 0), (40, 0)],
        [(40, 0), at],
    ]
    assert sorted(lines_of(drawing, "L2")) == [[(60, 0), at], [(60, 0), (80, 0)]]
    mark = groups(drawing, "transfer")["T1"].find("*[@data-pin]").get("data-pin")
    assert metres(drawing, [map(float, mark.split())]) == [at]
    assert "onveyor" not in words(drawing) + Page(instance, result).text.replace(result.summary, "")


def test_a_stand_lies_at_its_share_of_a_bent_aisle_and_a_station_is_joined_to_its_node():
    instance, result = with_every_kind_of_edge()
    drawing, (stand,) = draw(instance, result), result.scenarios[0].network.transfers
    from_first_loop = stand.at if stand.ends[0].loop == "L1" else 80 - stand.at
    assert length_of(lines_of(drawing, "L1")[-1]) == pytest.approx(from_first_loop / 2, abs=0.1)
    assert dist(lines_of(drawing, "L2")[-1][-1], (stand.ends[0].x, stand.ends[0].y)) < 0.1
    (join,) = groups(drawing, "join").values()
    ends = [(float(join.get(f"x{end}")), float(join.get(f"y{end}"))) for end in "12"]
    assert (metres(drawing, ends), ends[1]) == ([(0, 0), (0, -3)], spots(drawing)["A"])


@pytest.mark.parametrize("share", [0, 0.1, 0.25, 0.5, 0.99, 1])
def test_a_line_is_cut_at_a_share_of_its_length(share):
    line = [(0, 0), (10, 0), (10, 0), (10, 30)]
    near, far = cut(line, share)
    assert (near[0], near[-1], far[-1]) == (line[0], far[0], line[-1])
    assert [length_of(near), length_of(far)] == pytest.approx([40 * share, 40 - 40 * share])


def test_the_flows_and_a_design_for_the_open_floor_are_drawn_over_the_aisles():
    assert len(groups(draw(AISLE_EXAMPLE), "edge")) == 5
    drawing = draw(*evaluated(AISLE_EXAMPLE, {"loops": AISLE_EXAMPLE_DESIGN["loops"]}, floor="open"))
    assert len(groups(drawing, "edge")) == 5
    assert "Conveyor" in words(drawing)


@pytest.mark.parametrize("design", [ONE_LOOP, BLOCKED, SHARING_A_NODE, IN_PIECES])
def test_every_format_takes_one_loop_and_designs_that_cannot_be_built(design):
    instance, result = evaluated(AISLE_EXAMPLE, design)
    assert all(export(instance, result, format) for format in FORMATS)
    drawing = draw(instance, result)
    assert len(spots(drawing)) == 5
    badges = " ".join(words(badge) for badge in groups(drawing, "workload").values())
    assert re.fullmatch(r"L1 \d+%" if design is ONE_LOOP else "L1 L2", badges)
    assert ("Not feasible" in words(drawing)) == (design is not ONE_LOOP)


def test_the_tables_give_nodes_stands_and_polling_orders_but_no_zone_estimate():
    instance, result = example()
    scenario, (stand,) = result.scenarios[0], result.scenarios[0].network.transfers
    stations = csv_rows(instance, result, "csv")
    assert {row["station"]: row["node"] for row in stations} == {s.id: s.node for s in instance.stations}
    assert [float(row["offset (m)"]) for row in stations] == pytest.approx(
        [offset for loop in scenario.loops for offset in loop.offsets]
    )
    (row,) = csv_rows(instance, result, "transfers-csv")
    assert [row["node 1"], row["node 2"], float(row["from node 1 (m)"])] == [*stand.edge, stand.at]
    row = csv_rows(instance, result, "workloads-csv")[1]
    assert sorted(row["stops in polling order"].split(" > ")) == ["D", "E", "T1"]
    assert (float(row["length (m)"]), row["zone workload"]) == (pytest.approx(scenario.loops[1].length), "")


def test_the_design_file_keeps_the_nodes():
    instance, result = example()
    design = json.loads(export(instance, result, "design"))
    assert [sorted(loop["nodes"]) for loop in design["loops"]] == AISLE_EXAMPLE_DESIGN["nodes"]
    assert evaluate(instance, design).scenarios[0].peak == pytest.approx(result.scenarios[0].peak)


def test_in_lif_each_vehicle_reaches_its_stations_and_its_stand_and_nothing_else():
    layout = layout_of(*with_every_kind_of_edge())
    assert len({edge["edgeId"] for edge in layout["edges"]}) == len(layout["edges"])
    driven = {
        (edge["startNodeId"], edge["endNodeId"]): kind
        for edge in layout["edges"]
        for kind in edge["vehicleTypeEdgeProperties"]
        if kind["vehicleTypeId"] != "Tandem.aisles"
    }
    expected = {("a", "b^"): "L1", ("b^", "T1.L1 (2)"): "L1", ("Tür 1", "T1.L2"): "L2", ("Tür 1", "d"): "L2"}
    assert {ends: kind["vehicleTypeId"][-2:] for ends, kind in driven.items()} == expected | {
        (b, a): loop for (a, b), loop in expected.items()
    }
    assert driven["d", "Tür 1"]["maxSpeed"] == 0.5


def test_lif_on_aisles_passes_the_official_schema():
    check_against_the_lif_schema(*with_every_kind_of_edge())


def test_the_dxf_has_the_aisles_apart_from_the_design():
    space = dxf_of(*example()).modelspace()
    lengths = dict.fromkeys(("AISLES", "L1", "L2"), 0.0)
    for line in space.query("LWPOLYLINE"):
        lengths[line.dxf.layer] += length_of(line.get_points("xy"))
    assert [lengths["AISLES"], lengths["L1"] + lengths["L2"]] == pytest.approx([95, 95])
    assert sorted(text.dxf.text for text in space.query("TEXT[layer=='NODES']")) == list("abcdef")
    assert len(space.query("CIRCLE[layer=='TRANSFERS']")) == 1


@pytest.mark.parametrize("format", ["lif", "dxf"])
def test_the_file_reads_back_with_the_same_aisles(format):
    instance, result = with_every_kind_of_edge()
    files = [
        (f"plant{FORMATS[format].suffix}", export(instance, result, format)),
        ("flows.csv", b"from,to,rate\nA,D,3\nC,B,1\n"),
    ]
    again = read_files(files, ReadOptions(read_aisles=True)).instance
    # The way back along "unused" needed an id other than "unused back", and LIF gives that back.
    made_up = {"edges": {3: {"back_id"}}}
    assert again.aisles.model_dump(exclude=made_up) == instance.aisles.model_dump(exclude=made_up)
    assert again.stations == instance.stations


def changed(nodes=(), edges=(), **more):
    plant = json.loads(json.dumps(AISLE_EXAMPLE)) | more
    for part, changes in ("nodes", nodes), ("edges", edges):
        for row, change in dict(changes).items():
            plant["aisles"][part][row] |= change
    return plant


@pytest.mark.parametrize(
    ("plant", "cause"),
    [
        (changed(nodes={1: {"y": 5}}), "takes other times"),
        (changed(edges={3: {"speed": 0.5}}), "takes other times"),
        (changed(vehicle=AISLE_EXAMPLE["vehicle"] | {"pickup_time": 20}), "takes other times"),
        (changed(edges={2: {"transfers": False}}), "stand 'T1' has no such aisle"),
        (changed(edges={2: {"from": "b"}}), "stand 'T1' has no such aisle"),
        (
            changed(nodes={1: {"id": "z"}}, edges={0: {"to": "z"}, 1: {"from": "z"}, 4: {"from": "z"}}),
            "node 'b'",
        ),
    ],
)
def test_a_result_for_other_aisles_or_another_vehicle_is_refused(plant, cause):
    with pytest.raises(InputError, match=f"not for this instance: .*{cause}"):
        draw(instance_of(plant), example()[1])


def sized(**size):
    return evaluated(AISLE_EXAMPLE | {"vehicle": AISLE_EXAMPLE["vehicle"] | size}, AISLE_EXAMPLE_DESIGN)


@pytest.mark.parametrize("size", [{}, {"length": 1.5}, {"width": 1}, {"length": 1, "width": 1}])
def test_an_opentcs_model_is_read_back_with_the_size_that_was_given_and_no_other(size):
    model = export(*sized(**size), "opentcs")
    files = [("model.xml", model), ("flows.csv", b"From,To,Loads/h\nA,B,1\nB,C,1")]
    vehicle = read_files(files, ReadOptions()).instance.vehicle
    assert vehicle.model_dump(include={"length", "width"}) == size
    boxes = {(box.get("length"), box.get("width")) for box in fromstring(model).iterfind(".//*[@height]")}
    assert boxes == {(f"{1000 * size.get('length', 1):.0f}", "1000")}


def test_lanes_are_as_wide_as_the_vehicle():
    picture = fromstring(draw(*sized(width=1.2)))
    scale = float(picture.find(".//*[@data-floor]").get("data-floor").split()[0])
    widths = [float(lane.get("stroke-width")) / scale for lane in picture.iterfind(".//*[@data-lane]")]
    assert widths == pytest.approx([1.2, 1.2], abs=0.01)
    assert "data-lane" not in draw(*example())
