"""Instances for tests."""

import json
import os
import random
from pathlib import Path

import pytest

from tandem_solver.schema.instance import Instance
from tandem_solver.schema.parsing import parse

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


def load(name):
    """A stored instance as plain data. Other people's are looked for in TANDEM_TEST_INSTANCES."""
    for folder in filter(None, (DATA / "instances", os.environ.get("TANDEM_TEST_INSTANCES"))):
        if (path := Path(folder, f"{name}.json")).exists():
            return json.loads(path.read_text())
    pytest.skip(f"{name} is not part of the project: name its folder in TANDEM_TEST_INSTANCES")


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
