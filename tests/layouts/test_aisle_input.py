"""What validating an instance with aisles completes, refuses and warns of."""

import base64
import random
import struct
import zlib
from pathlib import Path

import pytest
import shapely

from tandem_solver import InputError, Instance
from tandem_solver.plant.example import example_instance
from tandem_solver.schema.parsing import parse

SQUARE = {"a": (0, 0), "b": (20, 0), "c": (20, 20), "d": (0, 20)}
STATIONS = {"A": (0, 1), "B": (21, -1), "C": (20, 20)}


def plant(edges=("ab", "bc", "cd"), nodes=SQUARE, stations=STATIONS, **keys):
    """An edge is two letters, or those and its other keys."""
    edges = [(edge, {}) if isinstance(edge, str) else edge for edge in edges]
    return {
        "vehicle": {"speed": 1, "pickup_time": 15, "dropoff_time": 15},
        "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in stations.items()],
        "flows": [{"from": "A", "to": "B", "rate": 1}],
        "aisles": {
            "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in nodes.items()],
            "edges": [{"from": ends[0], "to": ends[1], **more} for ends, more in edges],
        },
    } | keys


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse(Instance, data)
    return str(caught.value)


def warnings(data):
    notices = parse(Instance, data).warnings()
    return {notice.code: notice.message for notice in notices if notice.code != "no_acceleration"}


def test_a_split_edge_keeps_its_attributes_and_shares_out_its_length():
    keys = {"speed": 0.5, "one_way": True, "transfers": False}
    edge = ("ca", {"id": "E", "points": [[20, 0]], "length": 80, **keys})
    found = Instance(**plant([edge], stations={"A": (5, 2), "B": (22, 10), "C": (5, -2)}))
    assert [station.node for station in found.stations] == ["at A", "at B", "at A"]
    assert found.model_dump()["aisles"]["edges"] == [
        {"id": "E.1", "from": "c", "to": "at B", "length": 20, **keys},
        {"id": "E.2", "from": "at B", "to": "at A", "points": [(20, 0)], "length": 50, **keys},
        {"id": "E.3", "from": "at A", "to": "a", "length": 10, **keys},
    ]


def test_an_aisle_written_once_for_each_direction_is_split_twice():
    edges = [(ends, {"one_way": True}) for ends in ("ab", "ba")]
    found = parse(Instance, plant(edges, stations={"A": (0, 0), "B": (8, 1), "C": (20, 0)}))
    assert set(found.aisles.quickest_ways(1)) == {("a", "at B"), ("at B", "b")}
    assert [notice.code for notice in found.warnings()] == ["no_acceleration"]


def test_a_new_node_takes_no_id_that_is_in_use_or_too_long():
    stations = {"A": (5, 0), "B": (9, 0), "C" * 200: (12, 0)}
    found = parse(Instance, plant(["ab"], SQUARE | {"at A": (50, 50)}, stations))
    assert found.stations[0].node == "at A (2)"
    assert parse(Instance, found.model_dump()) == found


@pytest.mark.parametrize("seed", range(20))
def test_joining_finds_the_nearest_point_whatever_the_order_and_only_once(seed):
    rng = random.Random(seed)

    def spot():
        return rng.randrange(12), rng.randrange(12)  # a small grid, for many ties

    nodes = {name: spot() for name in "abcdefg"}
    pairs = ["ab", "bc", "cd", "de", "ef", "fg", "ga", "ad"]
    edges = [(pair, {"points": [spot() for _ in range(rng.randrange(3))]}) for pair in pairs]
    stations = {name: spot() for name in "ABCDEFGH"}
    found = parse(Instance, plant(edges, nodes, stations))
    lines = shapely.MultiLineString([[nodes[a], *more["points"], nodes[b]] for (a, b), more in edges])
    at = {node.id: shapely.Point(node.x, node.y) for node in found.aisles.nodes}
    for station in found.stations:
        point = shapely.Point(station.x, station.y)
        assert point.distance(at[station.node]) == pytest.approx(point.distance(lines), abs=1e-5)
    assert sum(way.length for way in found.aisles.ways(1)) == pytest.approx(lines.length, abs=1e-4)
    assert Instance.model_validate_json(found.model_dump_json(exclude_unset=True)) == found

    turned = [(pair[::-1], {"points": more["points"][::-1]}) for pair, more in reversed(edges)]
    other = parse(Instance, plant(turned, dict(reversed(nodes.items())), dict(reversed(stations.items()))))
    assert (set(other.stations), set(other.aisles.nodes)) == (set(found.stations), set(found.aisles.nodes))
    assert other.warnings() == found.warnings()


APART = ["ab", "cd"]
ACROSS = [{"from": "A", "to": "C", "rate": 1}]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (plant(["ax"]), "/aisles/edges/0/to: Unknown node 'x'"),
        (plant([("ab", {"length": 0})]), "/aisles/edges/0/length: The edge from 'a' to 'b' has the length 0"),
        (plant([("ab", {"length": -2})]), "has the length -2"),
        (
            plant(APART, flows=ACROSS),
            "/flows/0: No aisle leads from 'A' to 'C'. They are on two separate pieces of the aisles, one",
        ),
        (
            plant(APART, flows=ACROSS),
            "'c' (x 20, y 20). Join the pieces: at node 'a' (x 0, y 0) they are 20 m",
        ),
        (plant(APART, periods=[{"name": "night", "flows": ACROSS}]), "/periods/0/flows/0: No aisle"),
        (plant(APART, routings=[{"rate": 1, "stations": list("ABC")}]), "/routings/0/stations/2: No aisle"),
        (plant(["ab"] * 100_001), "/aisles/edges: Too many edges: 100,001. The limit is 100,000."),
        (plant(aisles={"nodes": [{}] * 100_001, "edges": []}), "Too many nodes: 100,001"),
        (plant([("ab", {"points": [[1, 1]] * 200_001})]), "Too many corner points: 200,001"),
    ],
)
def test_a_bad_graph_is_refused_by_name(data, words):
    assert words in refusal(data)


def test_pieces_are_fine_while_each_flow_stays_in_one():
    assert warnings(plant(APART, flows=[*plant()["flows"], ACROSS[0] | {"rate": 0}])) == {}
    docks = [{"id": f"Dock {y}", "x": 10, "y": y, "dock_of": "Hub"} for y in (0, 20)]
    data = plant(APART, flows=[{"from": "Hub", "to": name, "rate": 1} for name in "AC"])
    assert warnings(data | {"stations": data["stations"] + docks}) == {}
    assert "from 'Hub' to 'C'" in refusal(data | {"stations": data["stations"] + docks[:1]})


@pytest.mark.parametrize(
    ("edge", "node", "code", "words"),
    [
        (("da", {"one_way": True}), None, "one_way_aisles", "(1): 'd' to 'a'"),
        (("da", {"length": 15}), None, "short_edges", "(1): 'a'-'d'"),
        ("dd", None, "edges_to_themselves", "'d'"),
        ("ba", None, "doubled_aisles", "'a'-'b'"),
        ("ae", (8, 0), "doubled_aisles", "'a'-'b' along 'a'-'e'"),
        ("de", (8, -5), "crossing_aisles", "'a'-'b' with 'd'-'e' (x 6.4, y 0)"),
        ("de", (8, 0), "crossing_aisles", "'a'-'b' with 'd'-'e'"),
        ("de", (0, 20), "nodes_at_one_spot", "'d' with 'e'"),
        ("ae", (0.0001, 20), "nodes_at_one_spot", "'d' with 'e'"),
    ],
)
def test_each_oddity_gets_its_one_warning(edge, node, code, words):
    data = plant(["ab", "bc", "cd", edge], SQUARE | ({"e": node} if node else {}), STATIONS | {"A": (0, 0)})
    found = warnings(data)
    assert list(found) == [code]
    assert words in found[code]


def test_drawn_aisles_say_so():
    data = plant()
    data["aisles"]["drawn"] = True
    assert "not measured" in warnings(data)["aisles_drawn"]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda x, y: (x * 1000, y * 1000), "the stations seem to be in millimetres"),
        (lambda x, y: (x / 0.3048, y / 0.3048), "the stations seem to be in feet"),
        (lambda x, y: (x, -y), "y points down"),
        (
            lambda x, y: (x + 500, y - 200),
            "the origins differ. The stations fit when moved by about (-500, 200)",
        ),
        (lambda x, y: (x, y + 30 * (x == 0)), "same units and the same origin, that y points up"),
    ],
)
def test_stations_far_from_the_aisles_get_the_likely_cause_even_once_joined(mistake, cause):
    data = example_instance("gearbox-hall").model_dump()
    data["stations"] = [
        dict(zip(("id", "x", "y"), (one["id"], *mistake(one["x"], one["y"])), strict=True))
        for one in data["stations"]
    ]
    assert cause in warnings(parse(Instance, data).model_dump())["far_from_aisles"]


def test_the_hall_is_the_gearbox_plant_with_aisles_and_nothing_odd():
    hall, plain = example_instance("gearbox-hall"), example_instance()
    real = example_instance("gearbox-hall", real_vehicle=True)
    assert (real.warnings(), hall.rates(), hall.costs) == ([], plain.rates(), None)
    assert real.vehicle.model_dump() == hall.vehicle.model_dump() | {"acceleration": 0.4, "turn_rate": 45}
    kept = Path(__file__).parents[2] / "examples" / "gearbox-hall.json"
    assert Instance.model_validate_json(kept.read_bytes()) == hall


def png(width=1, height=1):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    head = chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT" + zlib.compress(b"\0\0")) + chunk(b"IEND")


JPEG = b"\xff\xd8\xff\xe0\0\4ab\xff\xc0\0\x0b\x08\0\2\0\3\1\1\x11\0\xff\xd9"


def pictured(data, kind="png", tail=""):
    uri = f"data:image/{kind};base64,{base64.b64encode(data).decode()}{tail}"
    return plant(backdrop={"picture": {"data": uri, "x": 0, "y": 0, "width": 20, "height": 20}})


def test_a_backdrop_is_kept_as_given():
    for data in (pictured(png()), pictured(JPEG, "jpeg"), plant(backdrop={"lines": [[(0, 0), (1, 1)]]})):
        assert parse(Instance, data).model_dump()["backdrop"] == data["backdrop"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (pictured(b"<svg/>", "svg+xml"), "Give a PNG or JPEG"),
        (pictured(b"<svg/>"), "not a whole PNG"),
        (pictured(png(), "jpeg"), "not a whole JPEG"),
        (pictured(png()[:40]), "not a whole PNG"),
        (pictured(png(), tail='"'), "not valid base64"),
        (pictured(png(10_000, 10_000)), "100,000,000 pixels"),
        (pictured(png() + bytes(4 * 2**20)), "The limit is 4 MB"),
        (plant(backdrop={"lines": [[[0, 0]] * 200_001]}), "Too many points"),
        (plant(backdrop={"lines": [[[0, 0]]]}), "/backdrop/lines/0"),
    ],
)
def test_a_bad_backdrop_is_refused(data, words):
    assert words in refusal(data)
