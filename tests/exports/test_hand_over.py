"""The files that go to a fleet manager or to CAD, as other programs see them."""

import json
import math
import re
import shutil
import subprocess
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise, permutations
from xml.etree import ElementTree

import pytest
import shapely
from vdma_lif.parser import LIFParser

from tandem_solver import export, solve
from tandem_solver.plant.example import example_instance
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles
from tandem_solver.schema.job.result import FlowRoute
from tests.exports.controller import Controller
from tests.exports.results import evaluated, layout_of, three_in_a_row
from tests.layouts.files import reading
from tests.plants import instance_of, on_aisles, plant_of, scattered
from tests.solver.networks import cut_up

VEHICLE = {"speed": 1.5, "pickup_time": 0, "dropoff_time": 25, "loaded_speed": 1.2, "acceleration": 0.4}
VEHICLE |= {"turn_rate": 45, "length": 0.8, "width": 0.6}


@cache
def on_the_open_floor():
    plant = scattered(3, 14) | {"vehicle": VEHICLE}
    return evaluated(plant, {"loops": cut_up(plant, 4)})


@cache
def on_drawn_aisles():
    instance = drawn_aisles(example_instance())
    return instance, solve(instance, {"loops": 5, "effort": 0.01})


@cache
def with_clashing_names():
    """Stations are called like nodes, like the ends of the stand, and like the ids that would be made up."""
    names = ["a", "T1:L1", "a node", "T1.L2", "a-b", "Vehicle L1"]
    nodes = {name: (20 * number, 0) for number, name in enumerate(["a", "b", "c", "T1:L2", "e", "f"])}
    edges = [{"from": a, "to": b} for a, b in pairwise(nodes)]
    edges[1]["id"] = "aisle"
    plant = on_aisles(nodes, edges, dict(zip(names, nodes, strict=True)), [("a", "a-b", 3)])
    return evaluated(plant, {"loops": [names[:3], names[3:]]})


@cache
def with_unused_transfers():
    instance, result = three_in_a_row()
    result = result.model_copy(deep=True)
    network = result.scenarios[0].network
    network.routes = [FlowRoute("A", "B", 10, [])]
    for transfer in network.transfers:
        transfer.rate = 0.0
    return instance_of(plant_of({s.id: (s.x, s.y) for s in instance.stations}, [("A", "B", 10)])), result


DESIGNS = [on_the_open_floor, on_drawn_aisles, with_clashing_names, with_unused_transfers]


def properties(element):
    return {one.get("name"): one.get("value") for one in element.iterfind("property")}


def model_of(instance, result):
    return ElementTree.fromstring(export(instance, result, "opentcs"))


def reachable(start, steps):
    reached, waiting = {start}, [start]
    while waiting:
        waiting += (new := steps[waiting.pop()] - reached)
        reached |= new
    return reached


@pytest.mark.parametrize("design", DESIGNS)
def test_in_opentcs_every_leg_from_any_station_to_any_other_is_within_one_vehicles_paths(design):
    model, controller = model_of(*design()), Controller(*design())
    assert max(Counter(one.get("name") for one in model if one.tag != "property").values()) == 1
    paths = defaultdict(set)
    for path in model.iterfind("path[@locked='false']"):
        paths[path.get("sourcePoint")].add(path.get("destinationPoint"))
    vehicles = [properties(vehicle) for vehicle in model.iter("vehicle")]
    own = {one["tandem:loop"]: reachable(one["loopback:initialPosition"], paths) for one in vehicles}
    assert sum(map(len, own.values())) == len(set().union(*own.values()))
    points = {}
    for location in model.iter("location"):
        (link,), about = location.iterfind("link"), properties(location)
        end = (about["tandem:loop"], about["tandem:transfer"]) if about else None
        points[end or location.get("name")] = link.get("point")
    legs = set()
    for origin, destination in permutations(controller.docks, 2):
        for (loop, kind, at), row, _ in controller.steps(None, controller.start(origin), destination, origin):
            places = (kind, at), (row["go to kind"], row["go to"])
            legs.add((loop, *(points[name if kind == "station" else (loop, name)] for kind, name in places)))
    assert {loop for loop, *_ in legs} == set(own)
    for loop, start, end in legs:
        assert start in own[loop]
        assert end in reachable(start, paths)


def test_the_vehicles_of_opentcs_have_the_plants_figures():
    for vehicle in model_of(*on_the_open_floor()).iter("vehicle"):
        box, given = vehicle.find("boundingBox"), properties(vehicle)
        assert (vehicle.get("maxVelocity"), box.get("length"), box.get("width")) == ("1500", "800", "600")
        keys = ("operatingTime", "acceleration", "deceleration")
        assert [given[f"loopback:{key}"] for key in keys] == ["12500", "400", "-400"]


def test_opentcs_gives_the_vehicle_back_but_for_what_was_edited():
    written = export(*on_the_open_floor(), "opentcs").decode()
    rest = "rest.json", on_the_open_floor()[0].model_dump_json(include={"flows"})
    assert reading(("model.xml", written), rest).instance.vehicle == on_the_open_floor()[0].vehicle
    edited = reading(("model.xml", written.replace('"12500"', '"9000"')), rest).instance.vehicle
    assert (edited.pickup_time, edited.dropoff_time, edited.turn_rate) == (9, 9, 45)


@pytest.mark.parametrize("format", ["lif", "opentcs"])
@pytest.mark.parametrize("design", DESIGNS)
def test_read_back_the_ends_of_transfers_are_no_stations(design, format):
    instance, result = design()
    first, second = result.scenario().loops[0].stations[:2]
    rest = "rest.json", json.dumps({"flows": [{"from": first, "to": second, "rate": 1}]})
    has_aisles = bool(instance.aisles)
    found = reading(
        ("design", export(instance, result, format)), rest, read_aisles=has_aisles, idle_stations="keep"
    )
    assert {one.id for one in found.instance.stations} == {one.id for one in instance.stations}
    if not has_aisles:
        at = {one.id: (one.x, one.y) for one in instance.stations}
        assert max(math.dist(at[one.id], (one.x, one.y)) for one in found.instance.stations) < 0.001
        assert not found.instance.aisles
    elif format == "lif":
        assert found.instance.aisles.nodes == instance.aisles.nodes
        assert set(found.instance.stations) == set(instance.stations)


@pytest.mark.parametrize("design", DESIGNS)
def test_vdmas_format_is_read_by_another_parser_with_every_id_once(design):
    instance, result = design()
    (layout,) = LIFParser.from_json(export(instance, result, "lif").decode()).layouts
    types = {n.node_id: [one.vehicle_type_id for one in n.vehicle_type_node_properties] for n in layout.nodes}
    ids = [*(n.node_id for n in layout.nodes), *(e.edge_id for e in layout.edges)]
    assert max(Counter([*ids, *(one.station_id for one in layout.stations)]).values()) == 1
    assert {end for edge in layout.edges for end in (edge.start_node_id, edge.end_node_id)} <= set(types)
    scenario = result.scenario()
    loops = {name: loop.id for loop in scenario.loops for name in loop.stations}
    loops |= {f"{one.id} at {end.loop}": end.loop for one in scenario.network.transfers for end in one.ends}
    served = {one.station_name: types[one.interaction_node_ids[0]][0] for one in layout.stations}
    assert served == {name: f"Tandem.{loop}" for name, loop in loops.items()}


def test_in_lif_only_a_node_with_a_stations_id_loses_its_own():
    layout = layout_of(*with_clashing_names())
    assert [node["nodeId"] for node in layout["nodes"][:6]] == [
        "a node (2)",
        "b",
        "c",
        "T1:L2 node",
        "e",
        "f",
    ]
    assert "aisle" in {edge["edgeId"] for edge in layout["edges"]}
    assert [(one["stationId"], one["stationName"]) for one in layout["stations"][6:]] == [
        ("T1:L1 (2)", "T1 at L1"),
        ("T1:L2", "T1 at L2"),
    ]


def test_lif_has_the_vehicles_speeds_and_turn_rate():
    layout = layout_of(*on_the_open_floor())
    kinds = [kind for edge in layout["edges"] for kind in edge["vehicleTypeEdgeProperties"]]
    limits = {(one["loadRestriction"]["unloaded"], one["maxSpeed"], one["maxRotationSpeed"]) for one in kinds}
    assert limits == {(True, 1.5, math.pi / 4), (False, 1.2, math.pi / 4)}
    assert "acceleration 0.4 m/s², turn rate 45 °/s, length 0.8 m" in layout["layoutDescription"]


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL's ogrinfo is not installed")
@pytest.mark.parametrize("design", [on_the_open_floor, on_drawn_aisles])
def test_gdal_reads_the_dxf_with_every_name_on_its_layer_and_the_lines_at_their_lengths(design, tmp_path):
    instance, result = design()
    (file := tmp_path / "design.dxf").write_bytes(export(instance, result, "dxf"))
    done = subprocess.run(["ogrinfo", "-ro", "-al", file], capture_output=True, text=True, check=True)
    assert not done.stderr
    texts, metres = defaultdict(set), Counter()
    for feature in done.stdout.split("OGRFeature")[1:]:
        fields = dict(re.findall(r"(\w+) \(String\) = (.*)", feature))
        texts[fields["Layer"]].add(fields.get("Text"))
        if "AcDbPolyline" in fields["SubClasses"]:
            metres[fields["Layer"]] += shapely.from_wkt(feature.strip().splitlines()[-1]).length
    scenario = result.scenario()
    assert all(set(loop.stations) <= texts[loop.id] for loop in scenario.loops)
    assert {one.id for one in scenario.network.transfers} <= texts["TRANSFERS"]
    if instance.aisles:
        assert metres["AISLES"] == pytest.approx(sum(way.length for way in instance.aisles.ways(1)))
    else:
        assert metres == pytest.approx({loop.id: loop.length for loop in scenario.loops})
