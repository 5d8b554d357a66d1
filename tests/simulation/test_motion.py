"""A vehicle that speeds up, brakes and turns."""

import json
import random
from itertools import pairwise, permutations, product
from math import dist, inf, sqrt

import numpy as np
import pytest

from tandem_solver import simulate
from tandem_solver.schema.plant.vehicle import Vehicle
from tandem_solver.simulation.motion import turning
from tandem_solver.simulation.motion.aisle_ways import AisleWays
from tandem_solver.simulation.motion.arcs import Arc, path_along
from tandem_solver.simulation.motion.kinematics import Motion
from tests.plants import AISLE_EXAMPLE, DATA, on_aisles
from tests.simulation.scenarios import loaded_shares, one_loop, scaled, steps, worked_example

# Timed by Open-RMF's rmf_traffic library (commit d5de7f3), at unlimited angular acceleration.
DRIVES = json.loads((DATA / "drives.json").read_text())
EVENLY = {"hours": 10, "replications": 2, "arrivals": "even"}
TRACED = {"hours": 0.25, "warmup_hours": 1, "replications": 2, "trace_minutes": 15}
# A start and a stop cost 3 s at 1 m/s, and a right angle 2 s.
REAL = {"acceleration": 0.25, "deceleration": 0.5, "turn_rate": 45}
MOTION = Motion(1.0, 0.25, 0.5, 45)


def arc(start, end, line, motion=MOTION, limit=inf):
    return Arc(start, end, line, sum(map(dist, line, line[1:])), 0.0, limit).at_speed(motion.speed)


def ways_over(spots, arcs, motion=MOTION):
    return AisleWays([(spot, spot[:2]) for spot in spots], [a for b in arcs for a in b.both_ways()], motion)


def straight(line, motion=MOTION):
    """A third number tells apart nodes at one spot."""
    return [arc(p, q, [p[:2], q[:2]], motion) for p, q in pairwise(line)]


@pytest.mark.parametrize("drive", DRIVES)
def test_every_drive_takes_what_open_rmf_says_as_nodes_or_as_one_edges_points(drive):
    motion = Motion.of(Vehicle(**drive["vehicle"], pickup_time=0, dropoff_time=0), loaded=True)
    line = list(map(tuple, drive["line"]))
    for arcs in straight(line, motion), [arc(line[0], line[-1], line, motion)]:
        ways = ways_over([line[0], line[-1]], arcs, motion)
        timed = ways.seconds(0, 1), ways.seconds(1, 0), ways.path(0, 1).seconds
        assert timed == pytest.approx([drive["seconds"]] * 3, rel=0.001)


@pytest.mark.parametrize(
    ("line", "seconds"),
    [
        ([(0, 0), (10, 0), (22, 5)], 23 + 3),  # a bend of 23 degrees
        ([(0, 0), (10, 0), (10, 0, 1), (10, 0, 2), (10, 10)], 20 + 6 + 2),
        ([(0, 0), (10, 0), (10, 0, 1), (20, 0)], 20 + 3),
        ([(0, 0), (0, 0, 1), (0, 10)], 10 + 3),
        ([(0, 0), (0, 0, 1)], 0),
    ],
)
def test_gentle_bends_are_driven_through_and_nodes_at_one_spot_hide_no_corner(line, seconds):
    ways = ways_over([line[0], line[-1]], straight(line))
    assert (ways.seconds(0, 1), ways.path(0, 1).seconds) == pytest.approx((seconds, seconds))


def all_ways(arcs, here, goal, passed=()):
    if here == goal:
        yield []
        return
    for step in arcs:
        if step.start == here and step.end not in passed:
            yield from ([step, *rest] for rest in all_ways(arcs, step.end, goal, (*passed, here)))


def uneven_grid(seed):
    rng = random.Random(seed)
    at = {
        (i, j): (4 * i + rng.uniform(-1.5, 1.5), 4 * j + rng.uniform(-1.5, 1.5)) for i, j in np.ndindex(3, 3)
    }
    limits = [inf, inf, 0.5, 0.8] if seed % 2 else [inf]
    pairs = [(at[a], at[b]) for a, b in product(at, at) if a < b and dist(a, b) == 1]
    return rng.sample(list(at.values()), 3), [arc(p, q, [p, q], limit=rng.choice(limits)) for p, q in pairs]


@pytest.mark.parametrize("seed", range(8))
def test_the_drive_is_the_quickest_of_all_ways(seed):
    stops, arcs = uneven_grid(seed)
    ways = ways_over(stops, arcs)
    pieces = [piece for one in arcs for way in one.both_ways() for piece in way.straight_pieces()]
    for start, end in permutations(range(3), 2):
        least = min(path_along(way, MOTION).seconds for way in all_ways(pieces, stops[start], stops[end]))
        assert (ways.seconds(start, end), ways.path(start, end).seconds) == pytest.approx((least, least))


def test_aisles_with_too_many_runs_to_list_still_get_the_true_time_of_their_way(monkeypatch):
    monkeypatch.setattr(turning, "_MOST_RUNS", 0)
    p, q, r = (0, 0), (10, 0), (20, 0)
    ways = ways_over([p, r], [arc(p, q, [p, q]), arc(q, r, [q, r], limit=0.25)])
    assert ways.seconds(0, 1) == pytest.approx(50 + 0.4 * 3)


@pytest.mark.parametrize(
    ("vehicle", "drive"),
    [
        ({"loaded_speed": 0.5}, 70),
        ({"loaded_speed": 2}, 17.5),
        ({"acceleration": 0.25}, 35 + 4),
        ({"deceleration": 0.25}, 35 + 2),
        ({"acceleration": 0.01}, sqrt(2 * 35 * 200)),
        ({"turn_rate": 10}, 35 + 9),
        (REAL, 35 + 6 + 2),
        (REAL | {"loaded_speed": 0.5}, 70 + 3 + 2),
    ],
)
@pytest.mark.parametrize("fleet", [{}, {"shared_fleet": 1, "traffic_factor": 1}])
def test_each_key_changes_a_trip_round_one_corner(vehicle, drive, fleet):
    nodes = {"a": (0, 0), "b": (20, 0), "c": (20, 15)}
    data = scaled(on_aisles(nodes, ["ab", "bc"], {"A": "a", "B": "b", "C": "c"}, [("A", "C", 10)]), **vehicle)
    simulation = simulate(*one_loop(data), EVENLY | fleet)
    assert 3600 * simulation.loops[0].loaded.mean == pytest.approx(10 * (drive + 30), rel=0.01)


def test_a_station_has_its_own_handling_times_and_a_transfer_the_vehicles():
    own = {"A": {"pickup_time": 45, "dropoff_time": 0}, "D": {"dropoff_time": 60}}
    data = AISLE_EXAMPLE | {"stations": [s | own.get(s["id"], {}) for s in AISLE_EXAMPLE["stations"]]}
    shares = {"L1": (905 + 6 * 30 - 2 * 15) / 3600, "L2": (530 + 4 * 45) / 3600}
    assert loaded_shares(simulate(*worked_example(data), EVENLY)) == pytest.approx(shares, rel=0.02)


@pytest.mark.parametrize("fleet", [{}, {"shared_fleet": 2, "traffic_factor": 1}])
def test_a_traced_vehicle_speeds_up_and_brakes_as_it_can_and_stands_to_turn(fleet):
    plant = worked_example(scaled(AISLE_EXAMPLE, 1.5, **REAL, loaded_speed=0.8))
    turns = set()
    for vehicle in simulate(*plant, TRACED | fleet).trace.vehicles:
        driven = list(steps(vehicle))[1:-1]
        speeds = np.array([dist(p, q) / seconds for _, seconds, p, q in driven])
        middles = np.convolve([seconds for _, seconds, _, _ in driven], [0.5, 0.5], "valid")
        changes = np.diff(speeds) / middles
        assert (changes.min(), changes.max()) == pytest.approx((-0.5, 0.25), rel=0.03)
        for state, top in ("empty", 1), ("loaded", 0.8):
            assert speeds[[step[0] == state for step in driven]].max() == pytest.approx(top, rel=0.01)
        turns |= {(p, round(s, 2)) for state, s, p, q in driven if p == q and state in ("empty", "loaded")}
    assert turns == {((20, 0), 2)}
