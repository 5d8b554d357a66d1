"""A shared fleet whose vehicles block each other in the lanes."""

import random
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from tandem_solver import InputError, evaluate, simulate
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, on_aisles
from tests.simulation.scenarios import one_loop, scaled, steps

MOTIONS = [
    {},
    {"acceleration": 0.4, "turn_rate": 45},
    {"acceleration": 0.3, "deceleration": 0.8, "loaded_speed": 0.6, "length": 2.4},
    {"turn_rate": 30, "pickup_time": 0, "dropoff_time": 0, "availability": 0.8},
]
TRACED = {"traffic": "lanes", "hours": 0.25, "warmup_hours": 0.2, "replications": 2, "trace_minutes": 15}


def grid(seed, lanes=1, limits=False, loads=150):
    """Three aisles each way, unevenly spaced, with a spur. Stations are at junctions and between them."""
    draw = random.Random(seed)
    xs, ys = (np.cumsum([draw.randint(3, 14) for _ in range(5)]).tolist() for _ in "xy")
    nodes = {f"{i}{j}": (xs[i], ys[j]) for i, j in product(range(5), repeat=2) if i % 2 == 0 or j % 2 == 0}
    pairs = [(a, b) for a, b in combinations(nodes, 2) if int(b) - int(a) in (1, 10)]
    nodes["spur"], pairs = (xs[0] - 4, ys[2]), [*pairs, ("02", "spur")]
    edges = [{"from": a, "to": b, "lanes": lanes} for a, b in pairs]
    for edge in draw.sample(edges, 4 * limits):
        edge["speed"] = draw.choice([0.3, 0.7])
    stations = {f"S{node}": node for node in {"spur", *draw.sample(sorted(nodes), 7)}}
    flows = {tuple(draw.sample(sorted(stations), 2)) for _ in range(12)}
    return on_aisles(
        nodes, edges, dict(sorted(stations.items())), [(*f, loads / len(flows)) for f in sorted(flows)]
    )


class Floor:
    """Distances along a plant's straight aisles."""

    def __init__(self, data):
        numbers = {node["id"]: number for number, node in enumerate(data["aisles"]["nodes"])}
        self.nodes = np.array([(node["x"], node["y"]) for node in data["aisles"]["nodes"]], float)
        self.edges = np.array([(numbers[e["from"]], numbers[e["to"]]) for e in data["aisles"]["edges"]])
        self.lengths = np.linalg.norm(np.subtract(*self.nodes[self.edges.T]), axis=1)
        graph = np.zeros((len(numbers),) * 2)
        graph[tuple(self.edges.T)] = self.lengths
        self.between = shortest_path(graph, directed=False)
        self.junctions = self.nodes[np.bincount(self.edges.ravel()) > 2]

    def locate(self, points):
        """Each point's edge, and the metres to that edge's two ends."""
        ends = np.linalg.norm(points[:, None, None] - self.nodes[self.edges], axis=3)
        detour = ends.sum(axis=2) - self.lengths
        assert detour.min(axis=1).max() < 0.01
        edge = detour.argmin(axis=1)
        return edge, ends[np.arange(len(points)), edge]

    def apart(self, these, those):
        (one, to_one), (other, to_other) = self.locate(these), self.locate(those)
        by_nodes = self.between[self.edges[one][:, :, None], self.edges[other][:, None, :]]
        round_nodes = (to_one[:, :, None] + by_nodes + to_other[:, None, :]).min(axis=(1, 2))
        return np.where(one == other, np.abs(to_one[:, 0] - to_other[:, 0]), round_nodes)


def sampled(vehicle, times):
    """Its positions and states."""
    points = np.column_stack([np.interp(times, vehicle.times, axis) for axis in (vehicle.x, vehicle.y)])
    return points, np.array(vehicle.states)[np.searchsorted(vehicle.times, times, "right") - 1]


def meetings(trace):
    """For each two vehicles, the positions and states of both whenever both are on the aisles."""
    times = np.arange(0.013, trace.seconds, 0.2)
    for (these, states), (those, others) in combinations([sampled(one, times) for one in trace.vehicles], 2):
        both = ~np.isin(states, ["idle", "paused"]) & ~np.isin(others, ["idle", "paused"])
        if both.any():
            yield these[both], those[both], states[both], others[both]


@pytest.mark.parametrize(("seed", "motion"), list(enumerate(MOTIONS * 2)))
def test_vehicles_on_one_lane_keep_their_distance_and_so_never_pass(seed, motion):
    data = scaled(grid(seed, limits=seed >= len(MOTIONS)), **motion)
    simulation, floor = simulate(*one_loop(data), TRACED | {"shared_fleet": 6, "seed": seed}), Floor(data)
    gap = motion.get("length", 1.5) + 1
    nearest = min(floor.apart(these, those).min() for these, those, _, _ in meetings(simulation.trace))
    assert gap - 0.12 < nearest < gap + 0.5
    assert simulation.fleet.blocked.mean > 0.02
    for vehicle in simulation.trace.vehicles:
        assert (vehicle.times[0], vehicle.times[-1]) == (0, 900)
        for state, seconds, p, q in steps(vehicle):
            assert np.linalg.norm(np.subtract(p, q)) <= seconds * (state in ("empty", "loaded")) + 0.005


@pytest.mark.parametrize(("seed", "motion"), list(enumerate(MOTIONS[:3])))
def test_on_two_lanes_vehicles_pass_but_share_no_junction_and_no_station(seed, motion):
    data = scaled(grid(seed, lanes=2), **motion)
    trace, floor = simulate(*one_loop(data), TRACED | {"shared_fleet": 6}).trace, Floor(data)
    gap, passings = motion.get("length", 1.5) + 1 - 0.12, 0
    for these, those, states, others in meetings(trace):
        near = floor.apart(these, those) < gap
        passings += near.sum()
        assert not np.isin([states[near], others[near]], ["pickup", "dropoff"]).any()
        to_junctions = [np.abs(one[:, None] - floor.junctions).sum(axis=2) for one in (these, those)]
        assert sum(to_junctions).min() > gap
    assert passings


@pytest.mark.parametrize(("seed", "motion"), list(enumerate(MOTIONS * 2)))
def test_one_vehicle_in_traffic_does_as_it_does_without(seed, motion):
    plant = one_loop(scaled(grid(seed, lanes=1 + seed % 2, limits=seed >= len(MOTIONS), loads=15), **motion))
    settings = {"shared_fleet": 1, "hours": 30, "replications": 2}
    alone, free = (
        simulate(*plant, settings | more) for more in ({"traffic": "lanes"}, {"traffic_factor": 1})
    )
    assert alone.lead_time.mean == pytest.approx(free.lead_time.mean, rel=1e-3)
    assert alone.fleet.workload.mean == pytest.approx(free.fleet.workload.mean, rel=1e-3)
    assert (alone.fleet.blocked.mean, alone.fleet.delays) == (pytest.approx(0, abs=1e-3), [])


@pytest.mark.parametrize("seed", range(3))
def test_a_lane_each_way_is_no_slower_than_one(seed):
    settings = {"shared_fleet": 5, "traffic": "lanes", "hours": 8}
    one, two = (
        simulate(*one_loop(scaled(grid(seed, lanes, loads=90), **MOTIONS[1])), settings) for lanes in (1, 2)
    )
    assert two.lead_time.mean < one.lead_time.high
    assert 0 < two.fleet.blocked.mean < one.fleet.blocked.mean


def corridor(cuts=1, **edge):
    nodes = {f"n{step}": (60 * step / cuts, 0) for step in range(cuts + 1)}
    edges = [{"from": a, "to": b} | edge for a, b in pairwise(nodes)]
    return one_loop(
        on_aisles(nodes, edges, {"A": "n0", "Idle": "n0", "B": f"n{cuts}"}, [("A", "B", 25), ("B", "A", 25)])
    )


def test_time_is_lost_where_vehicles_wait_for_a_single_lane_however_finely_it_is_cut():
    settings = {"shared_fleet": 3, "traffic": "lanes", "hours": 20}
    coarse, fine = (simulate(*corridor(cuts), settings) for cuts in (1, 97))
    assert fine.lead_time.mean == pytest.approx(coarse.lead_time.mean, rel=0.01)
    fleet = coarse.fleet
    assert {delay.x for delay in fleet.delays[:2]} == {0, 60}
    lost = fleet.blocked.mean * fleet.workload.mean * 3 * 60
    assert sum(delay.minutes for delay in fleet.delays) == pytest.approx(lost, rel=0.02)
    assert fleet.loaded.mean == pytest.approx(coarse.throughput.mean * 90 / 3600, rel=0.02)


def test_one_way_rules_bind():
    square = {"a": (0, 0), "b": (30, 0), "c": (30, 30), "d": (0, 30)}
    edges = [{"from": a, "to": b, "one_way": True, "lanes": 2} for a, b in ("ab", "bc", "cd", "da")]
    plant = one_loop(on_aisles(square, edges, {name.upper(): name for name in square}, [("B", "A", 10)]))
    simulation = simulate(*plant, {"shared_fleet": 1, "traffic": "lanes", "hours": 5, "arrivals": "even"})
    assert simulation.lead_time.mean == pytest.approx(30 + 90 + 30)


def test_a_jam_never_locks_however_many_vehicles_there_are():
    settings = {"shared_fleet": 60, "traffic": "lanes", "hours": 1, "replications": 2}
    simulation = simulate(*one_loop(grid(1, loads=1500)), settings)
    assert simulation.verdict != "keeps_up"
    assert simulation.throughput.mean > 60


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"traffic": "lanes"}, "/traffic: A loop's vehicle meets no traffic"),
        ({"shared_fleet": 2, "dispatch": "polling"}, "/dispatch: A shared fleet has no loop to poll"),
        ({"shared_fleet": 2, "stand_places": 2}, "/stand_places: A shared fleet has no transfers"),
        ({"shared_fleet": 2, "traffic": "lanes", "traffic_factor": 0.8}, "/traffic_factor: In lanes"),
        ({"shared_fleet": 2, "traffic": "lanes", "hours": 5000}, "/hours: The run is too long"),
    ],
)
def test_settings_that_contradict_each_other_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        simulate(*corridor(), settings)


def test_lanes_need_aisles_of_a_size_that_can_be_simulated():
    settings = {"shared_fleet": 2, "traffic": "lanes"}
    with pytest.raises(InputError, match="/traffic: The open floor has no lanes"):
        simulate(EXAMPLE, evaluate(EXAMPLE, EXAMPLE_DESIGN).scenario(), settings)
    with pytest.raises(InputError, match=r"/traffic: .* 400,000 places .* the limit is 40,000"):
        simulate(*corridor(length=1_000_000), settings)
