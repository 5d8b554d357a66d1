import math
import random
from itertools import pairwise

import numpy as np
import pytest

from tandem_solver.kernels.open.pool import count_faults, design_of, routes_of, zone_shares
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options
from tests import reference
from tests.plants import instance_of, scattered


def random_design(plant, rng, loops):
    """Stations go to the nearest of some centres, give or take, so that designs are often nearly valid."""
    centres = rng.sample(range(plant.size), loops)
    noise = rng.choice([0, 10, 30])
    home = [
        min(range(loops), key=lambda k: math.dist(point, plant.points[centres[k]]) + rng.uniform(0, noise))
        for point in plant.points
    ]
    return np.unique(home, return_inverse=True)[1]


@pytest.mark.parametrize("grid", [None, 3, 5, 8])
def test_routes_workloads_and_validity_agree_with_the_plain_reference(grid):
    verdicts = set()
    for seed in range(60):
        rng = random.Random(seed)
        data = scattered(seed, rng.randint(5, 24), grid)
        plant, floor = Plant(instance_of(data)), reference.Floor(data)
        options = {"clearance": rng.choice([0, 0, 5, 10]), "max_singletons": rng.randint(0, 2)}
        pool = plant.new_pool(Options(**options), capacity=16)
        for _ in range(3):
            design = design_of(pool, random_design(plant, rng, rng.randint(2, 5)))
            loops = [reference.Loop(floor, plant.named(route)) for route in routes_of(pool, design)]
            for row, loop in zip(design, loops, strict=True):
                expected = loop.workload(loop.zone_trips())
                assert loop.shape.is_valid
                assert loop.is_model_route()
                assert zone_shares(pool, row) == pytest.approx(expected, rel=1e-9, abs=1e-12)
                assert pool.loops[row]["workload"] == pytest.approx(sum(expected), rel=1e-9, abs=1e-12)
            valid = not list(reference.violations(floor, dict(enumerate(loops)), options))
            assert (count_faults(pool, design) == 0) == valid
            verdicts.add(valid)
    assert verdicts == {True, False}


def shortest_lap(points):
    gaps = np.linalg.norm(points[:, None] - points, axis=2)
    best = np.full((1 << len(points), len(points)), np.inf)
    best[1, 0] = 0
    for seen in range(1, len(best), 2):
        onward = (best[seen][:, None] + gaps).min(axis=0)
        for spot in range(len(points)):
            if not seen >> spot & 1:
                best[seen | 1 << spot, spot] = onward[spot]
    return (best[-1] + gaps[0]).min()


def test_long_routes_are_nearly_always_the_shortest():
    hits = 0
    for seed in range(30):
        plant = Plant(instance_of(scattered(seed, 11 + seed % 3)))
        pool = plant.new_pool(Options())
        (route,) = routes_of(pool, design_of(pool, np.zeros(plant.size, int)))
        lap = sum(math.dist(*plant.points[[a, b]]) for a, b in pairwise([*route, route[0]]))
        hits += lap <= shortest_lap(plant.points) + 1e-6
    assert hits >= 29


@pytest.mark.parametrize("grid", [None, 5, 7, 12])
def test_long_routes_never_touch_themselves(grid):
    for seed in range(60):
        data = scattered(seed, 12 + seed, grid)
        plant = Plant(instance_of(data))
        pool = plant.new_pool(Options())
        (route,) = routes_of(pool, design_of(pool, np.zeros(plant.size, int)))
        assert sorted(route) == list(range(plant.size))
        assert reference.Loop(reference.Floor(data), plant.named(route)).shape.is_valid
