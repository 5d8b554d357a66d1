"""Aisles drawn for a plant that has none."""

import random

import pytest
import shapely

from tandem_solver import Instance, generate
from tandem_solver.plant.example import example_instance
from tandem_solver.readers.layouts.drawn.aisles import detour, drawn_aisles

SHAPES = {
    "scattered": lambda rng, k: (rng.uniform(0, 100), rng.uniform(0, 60)),
    "on a grid, some at one spot": lambda rng, k: (10 * rng.randrange(6), 10 * rng.randrange(4)),
    "in a row": lambda rng, k: (7 * k, 0),
    "nearly in two rows": lambda rng, k: (4 * k, 20 * (k % 2) + rng.uniform(-1, 1)),
    "on a diagonal": lambda rng, k: (5 * k, 5 * k),
    "in far clusters": lambda rng, k: (500 * (k % 3) + rng.gauss(0, 3), 300 * (k % 2) + rng.gauss(0, 3)),
}


def plant_at(points, rng):
    names = [f"S{k}" for k in range(len(points))]
    flows = [{"from": name, "to": rng.choice(names), "rate": rng.paretovariate(1)} for name in names * 2]
    stations = [{"id": name, "x": x, "y": y} for name, (x, y) in zip(names, points, strict=True)]
    return Instance(stations=stations, flows=flows, vehicle=example_instance().vehicle)


def check_grid(drawn):
    assert len(drawn.aisles.nodes) <= 12 * len(drawn.stations)
    assert len(set(drawn.aisles.pieces().values())) == 1
    assert all(p[0] == q[0] or p[1] == q[1] for p, q in (way.line for way in drawn.aisles.ways(1)))
    assert [notice.code for notice in drawn.warnings()] == ["no_acceleration", "aisles_drawn"]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("count", [3, 8, 40])
def test_a_sparse_grid_runs_through_the_stations_with_little_detour(shape, count):
    rng = random.Random(count)
    plant = plant_at([SHAPES[shape](rng, k) for k in range(count)], rng)
    drawn = drawn_aisles(plant)
    check_grid(drawn)
    at = {node.id: (node.x, node.y) for node in drawn.aisles.nodes}
    assert all(at[one.node] == pytest.approx((one.x, one.y), abs=1e-6) for one in drawn.stations)
    assert -1e-6 <= detour(drawn) <= 0.15
    turned = plant.model_copy(update={"stations": plant.stations[::-1], "flows": plant.flows[::-1]})
    assert drawn_aisles(turned).aisles == drawn.aisles


def test_the_detour_is_the_flows_share_over_right_angled_distances():
    corners = {"A": (0, 0), "B": (0, 10), "C": (20, 10), "D": (20, 0)}
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in corners.items()]
    flows = [{"from": "A", "to": "D", "rate": 1}, {"from": "B", "to": "A", "rate": 3}]
    edges = [{"from": a, "to": b} for a, b in ("AB", "BC", "CD")]
    plant = Instance(stations=nodes, flows=flows, aisles={"nodes": nodes, "edges": edges})
    assert detour(plant) == pytest.approx((40 + 3 * 10) / (20 + 3 * 10) - 1)


def test_a_plant_with_flows_between_all_stations_keeps_to_the_bounds():
    drawn = drawn_aisles(generate(60, 1.0, 0))
    check_grid(drawn)
    assert detour(drawn) <= 0.15


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("sizes", [(10, 10), (3, 9), (4, 16)], ids=["touching", "apart", "overlapping"])
def test_aisles_keep_to_the_borders_of_rectangles(seed, sizes):
    rng = random.Random(seed)
    points = [(10 * x, 10 * y) for x in range(5) for y in range(4)]
    rectangles = {}
    for k, (x, y) in enumerate(points[:-2]):
        wide, high = (rng.randint(*sizes) / 2 for _ in range(2))
        rectangles[f"S{k}"] = x - wide, y - high, x + wide, y + high
    drawn = drawn_aisles(plant_at(points, rng), rectangles)
    check_grid(drawn)
    lines = shapely.MultiLineString([way.line for way in drawn.aisles.ways(1)])
    assert not any(shapely.box(*box).buffer(-1e-6).intersects(lines) for box in rectangles.values())
    if sizes[1] <= 10:
        at = {node.id: shapely.Point(node.x, node.y) for node in drawn.aisles.nodes}
        assert all(shapely.box(*rectangles[one.id]).touches(at[one.node]) for one in drawn.stations[:-2])
        assert len({one.node for one in drawn.stations}) == len(points)
        assert detour(drawn) <= 0.15
