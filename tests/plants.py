"""Instances for tests."""

import json
import os
import random
from pathlib import Path

import pytest

from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance

DATA = Path(__file__).with_name("data")


def plant_of(positions, flows=(), **more):
    """An instance as plain data, from {id: (x, y)} and (from, to, rate) rows."""
    return {
        "vehicle": {"speed": 1.0, "pickup_time": 15, "dropoff_time": 15},
        "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in positions.items()],
        "flows": [{"from": a, "to": b, "rate": rate} for a, b, rate in flows],
        **more,
    }


# The worked example of docs/model.md, as plain data, and its design.
EXAMPLE = plant_of(
    {"A": (0, 0), "B": (40, 0), "C": (30, 30), "D": (70, 10), "E": (90, 40)},
    [("A", "B", 6), ("B", "C", 3), ("C", "D", 4), ("D", "E", 5), ("E", "A", 2)],
)
EXAMPLE_DESIGN = {"loops": [["A", "B", "C"], ["D", "E"]]}


def on_aisles(nodes, edges, stations, flows, **more):
    """An instance as plain data, from {node: (x, y)}, edges as (from, to) or dicts, and {station: node}."""
    data = plant_of({name: nodes[node] for name, node in stations.items()}, flows, **more)
    for station in data["stations"]:
        station["node"] = stations[station["id"]]
    data["aisles"] = {
        "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in nodes.items()],
        "edges": [edge if isinstance(edge, dict) else {"from": edge[0], "to": edge[1]} for edge in edges],
    }
    return data


# The worked example of docs/aisles.md, and its design.
AISLE_EXAMPLE = on_aisles(
    {"a": (0, 0), "b": (20, 0), "c": (40, 0), "d": (60, 0), "e": (80, 0), "f": (20, 15)},
    ["ab", "bc", "cd", "de", "bf"],
    {"A": "a", "B": "f", "C": "c", "D": "d", "E": "e"},
    [("A", "B", 6), ("B", "C", 3), ("C", "D", 4), ("D", "E", 5), ("E", "A", 2)],
)
AISLE_EXAMPLE_DESIGN = EXAMPLE_DESIGN | {"nodes": [["a", "b", "c", "f"], ["d", "e"]]}


def load(name):
    """A stored instance as plain data. Other people's are looked for where two settings say."""
    settings = "TANDEM_TEST_INSTANCES", "TANDEM_TEST_AISLES"
    for folder in filter(None, (DATA / "instances", DATA / "aisles", *map(os.environ.get, settings))):
        if (path := Path(folder, f"{name}.json")).exists():
            return json.loads(path.read_text())
    pytest.skip(f"{name} is not part of the project: name its folder in {' or '.join(settings)}")


def instance_of(data):
    return parse(Instance, data)


def scattered(seed, stations, grid=None, rate=1.0):
    """A random plant as plain data. On a small `grid`, stations tie, line up and share spots."""
    rng = random.Random(seed)

    def coordinate():
        return 10 * rng.randrange(grid) if grid else rng.uniform(0, 100)

    positions = {f"S{number}": (coordinate(), coordinate()) for number in range(stations)}
    pairs = [(a, b) for a in positions for b in positions if a != b and rng.random() < 0.3]
    flows = [(a, b, rate * rng.randint(1, 10) / 10) for a, b in pairs]
    return plant_of(positions, flows, metric=rng.choice(["rectilinear", "euclidean"]))


def tangled_aisles(seed, side=4, stations=9, keep=0.75, rate=1.0):
    """A random part of a grid that holds together, with some slow, bent and closed edges."""
    rng = random.Random(seed)
    nodes = {f"n{x}.{y}": (12.0 * x, 9.0 * y) for x in range(side) for y in range(side)}
    steps = [
        (f"n{x}.{y}", f"n{x + dx}.{y + 1 - dx}") for x in range(side) for y in range(side) for dx in (0, 1)
    ]
    steps = [step for step in rng.sample(steps, len(steps)) if step[1] in nodes]
    piece, edges = {name: {name} for name in nodes}, []
    for a, b in steps:
        if piece[a] is not piece[b] or rng.random() < keep - 0.5:
            extra = rng.choice([{}, {}, {}, {"speed": 0.5}, {"length": 20}, {"transfers": False}])
            edges.append({"from": a, "to": b, **extra})
            joined = piece[a] | piece[b]
            piece |= dict.fromkeys(joined, joined)
    at = {f"S{number}": node for number, node in enumerate(rng.sample(sorted(nodes), stations))}
    flows = [(a, b, rate * rng.randint(1, 10) / 10) for a in at for b in at if a != b and rng.random() < 0.3]
    return on_aisles(nodes, edges, at, flows)


def gridded_hall(kind, steps, seed, side=10, stations=30):
    """Stations on aisles 10 m apart. A "grid" has `steps` times as many, and "divided" ones as many edges."""
    rng, last = random.Random(f"floor-{seed}"), (side - 1) * steps
    cells = rng.sample([(i, j) for i in range(side) for j in range(side)], stations)
    lines = range(0, last + 1, 1 if kind == "grid" else steps)
    pieces = [((i, j), (i + 1, j)) for j in lines for i in range(last)]
    pieces += [(one[::-1], other[::-1]) for one, other in pieces]
    nodes = {f"n{i}-{j}": (10 * i / steps, 10 * j / steps) for piece in pieces for i, j in piece}
    flows = []
    for k, (i, j) in enumerate(cells):
        nearest = sorted(range(stations), key=lambda to: abs(cells[to][0] - i) + abs(cells[to][1] - j))
        flows += [(f"S{k}", f"S{to}", round(rng.uniform(0.5, 2.5), 2)) for to in rng.sample(nearest[1:9], 2)]
    at = {f"S{k}": f"n{i * steps}-{j * steps}" for k, (i, j) in enumerate(cells)}
    return on_aisles(nodes, [[f"n{i}-{j}" for i, j in piece] for piece in pieces], at, flows)


PRICES = {"vehicle": 60_000, "transfer": 8_000, "conveyor_per_metre": 2_000}
MOTION = {"loaded_speed": 0.8, "acceleration": 0.3, "deceleration": 0.5, "turn_rate": 40}


def with_features(data, features, seed=0):
    """The plant with any of "costs", "periods", "docks", "availability", "motion" and "handling" added."""
    rng, data = random.Random(seed), json.loads(json.dumps(data))
    if "docks" in features:
        docks = {station["id"]: station for station in rng.sample(data["stations"], 3)}
        for station in docks.values():
            station["dock_of"] = "Store"
        for flow in data["flows"]:
            flow |= {end: "Store" for end in ("from", "to") if flow[end] in docks}
    if "periods" in features:
        flows = data["flows"]
        data["flows"] = flows[::3]
        data["periods"] = [
            {"name": name, "flows": rng.sample(flows, len(flows) // 2)} for name in ("day", "night")
        ]
    if "availability" in features:
        data["vehicle"]["availability"] = 0.85
    if "motion" in features:
        data["vehicle"] |= MOTION
    for station in data["stations"] if "handling" in features else []:
        station |= {
            key: rng.choice([0, 5, 60]) for key in ("pickup_time", "dropoff_time") if rng.random() < 0.5
        }
    return data | ({"costs": PRICES} if "costs" in features else {})
