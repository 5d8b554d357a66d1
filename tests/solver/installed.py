"""Small installed systems, and the things that happen to them."""

import json
import random
from functools import cache

import shapely
from shapely.ops import substring

from tandem_solver import InputError, export, solve
from tests.plants import instance_of, scattered, tangled_aisles, with_features

QUICK = {"effort": 0.03, "max_workload": 1}


@cache
def installed(floor, seed, features=(), loops=3):
    """A plant, and its design as the design file has it."""
    data = tangled_aisles(seed, side=5, stations=10, keep=0.95) if floor == "aisles" else scattered(seed, 11)
    data = with_features(data, features, seed)
    result = solve(data, QUICK | {"loops": loops}, threads=1)
    return data, json.loads(export(data, result, "design")), result.scenario()


def demands(data):
    return [data, *data.get("periods", [])]


def scaled(data, factor):
    """`factor` is a number, or gives one for each flow."""
    data = json.loads(json.dumps(data))
    for demand in demands(data):
        for row in (*demand.get("flows", []), *demand.get("routings", [])):
            row["rate"] *= factor() if callable(factor) else factor
    return data


def with_station_in(loops, station, loop):
    """As the web page sends them: just ids and stations."""
    members = {one["id"]: [name for name in one["stations"] if name != station] for one in loops}
    members.setdefault(loop, []).append(station)
    return {"loops": [{"id": name, "stations": own} for name, own in members.items() if own]}


def built(scenario, without=frozenset()):
    """All that is built, worked out without `changes`. `without` are pairs of a loop and a node."""
    transfers = scenario.network.transfers
    return (
        {
            loop.id: (
                set(loop.stations),
                {node for node in loop.nodes or [] if (loop.id, node) not in without},
            )
            for loop in scenario.loops
        },
        {
            loop.id: [round(metres, 3) for metres in (*loop.offsets, loop.length)]
            for loop in scenario.loops
            if not loop.nodes
        },
        {one.id: {(round(end.x, 3), round(end.y, 3)) for end in one.ends} for one in transfers},
    )


def is_built_alike(data, before, plant, after):
    """A node that only cuts a loop's old track for a station is nothing built."""
    if "aisles" not in data:
        return built(after) == built(before)
    aisles, without = instance_of(data).aisles, set()
    points = {node.id: shapely.Point(node.x, node.y) for node in instance_of(plant).aisles.nodes}
    stands = {
        frozenset(one.edge): shapely.Point(one.ends[0].x, one.ends[0].y) for one in before.network.transfers
    }
    for loop in before.loops:
        lines = []
        for way in aisles.quickest_ways(1).values():
            line, ends = shapely.LineString(way.line), (way.edge.source, way.edge.target)
            own = [end in loop.nodes for end in ends]
            if all(own):
                lines.append(line)
            elif any(own) and (stand := stands.get(frozenset(ends))):
                lines.append(substring(line, 0 if own[0] else line.length, line.project(stand)))
        on_track = {node for node, point in points.items() if any(point.distance(x) < 1e-3 for x in lines)}
        without |= {(loop.id, node) for node in on_track - set(loop.nodes) if node.startswith("at ")}
    return built(after, without) == built(before)


EDITS = ["demand", "move", "new", "remove", "reassign", "close"]


def edited(data, design, edit, seed):
    """The plant and its loops after one random edit. None if that leaves a flow no aisle."""
    rng = random.Random(f"{edit}{seed}")
    data, loops = scaled(data, lambda: rng.choice([0, 0.5, 1, 2]) if edit == "demand" else 1), design
    station = rng.choice([one for one in data["stations"] if "dock_of" not in one])
    spot = {axis: station[axis] + rng.uniform(-20, 20) for axis in "xy"} | {"node": None}
    if "aisles" in data and rng.random() < 0.5:
        node = rng.choice(data["aisles"]["nodes"])
        spot = {"x": node["x"], "y": node["y"], "node": node["id"]}
    if edit == "move":
        station |= spot
    elif edit == "new":
        data["stations"].append({"id": "New"} | spot)
        data["flows"].append({"from": "New", "to": station["id"], "rate": 1})
    elif edit == "remove":
        data["stations"].remove(station)
        for demand in demands(data):
            demand["flows"] = [
                one for one in demand["flows"] if station["id"] not in (one["from"], one["to"])
            ]
    elif edit == "reassign":
        loops = with_station_in(design["loops"], station["id"], rng.choice(["L1", "L2", "L3", "L4"]))
    elif edit == "close" and "aisles" in data:
        data["aisles"]["edges"].remove(rng.choice(data["aisles"]["edges"]))
    try:
        return instance_of(data).model_dump(mode="json", exclude_none=True), loops
    except InputError:
        return None
