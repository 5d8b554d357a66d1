"""Neighbours, transfers and the figures of a network."""

import math
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from shapely import Point, shortest_line

from tests.plants import EXAMPLE, EXAMPLE_DESIGN, load, plant_of, scattered
from tests.solver.networks import Built, cut_up

ROW = plant_of(
    {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (50, 0), "E": (80, 0), "F": (90, 0)}, [("A", "F", 6)]
)
ROW_LOOPS = [["A", "B"], ["C", "D"], ["E", "F"]]


def ends_of(network):
    return [[(end.loop, end.offset, end.x, end.y) for end in t.ends] for t in network.transfers]


@pytest.mark.parametrize("careful", [False, True])
def test_the_worked_example_has_one_transfer_from_b_to_d(careful):
    network = Built(EXAMPLE, EXAMPLE_DESIGN["loops"]).network(careful)
    assert ends_of(network) == [[("L1", 100, 40, 0), ("L2", 0, 70, 10)]]
    assert [loop.workload for loop in network.loops] == pytest.approx([1310 / 3600, 830 / 3600])
    assert (network.transfers[0].length, network.transfers[0].rate) == pytest.approx((math.hypot(30, 10), 6))
    assert network.handovers_per_load == pytest.approx(6 / 20)
    assert network.headroom == pytest.approx(0.7 * 3600 / 1310 - 1)


def test_a_loop_in_between_carries_the_load_as_transit_and_drives_back_empty():
    network = Built(ROW, ROW_LOOPS).network()
    shares = [(loop.own, loop.transit, loop.empty) for loop in network.loops]
    seconds = [(240, 0, 60), (0, 360, 180), (240, 0, 60)]
    assert shares == [pytest.approx([part / 3600 for part in row]) for row in seconds]
    assert [route.via for route in network.routes] == [["T1", "T2"]]


@pytest.mark.parametrize(("flow", "direction"), [(("A", "B"), "forward"), (("B", "A"), "backward")])
def test_the_vehicle_polls_the_short_way_back_to_the_pickup(flow, direction):
    network = Built(
        EXAMPLE | {"flows": [{"from": flow[0], "to": flow[1], "rate": 9}]}, EXAMPLE_DESIGN["loops"]
    ).network()
    assert (network.loops[0].direction, network.loops[0].empty) == (direction, pytest.approx(9 * 40 / 3600))


def test_parallel_legs_are_joined_in_the_middle_of_the_whole_stretch_and_on_the_way_out():
    lower = {f"a{x}": (x + 500_000, 0) for x in (0, 10, 20, 70)}
    upper = {f"b{x}": (x + 500_000, 8) for x in (4, 15, 30, 90)}
    network = Built(plant_of(lower | upper, [("a0", "b90", 1)]), [list(lower), list(upper)]).network()
    assert ends_of(network) == [[("L1", 37, 500_037, 0), ("L2", 33, 500_037, 8)]]


def test_equally_close_corners_are_not_joined_across_the_notch_between_them():
    notched = {"A": (0, 10), "B": (10, 11), "C": (20, 10), "D": (20, 40), "E": (0, 40)}
    built = Built(
        plant_of(notched | {"F": (0, 0), "G": (20, 0)}, [("F", "D", 1)]), [list(notched), ["F", "G"]]
    )
    assert built.network().transfers[0].length == 10


def test_loops_across_a_corner_of_a_grid_are_not_neighbours():
    square = plant_of({"A": (0, 0), "B": (0, 10), "C": (10, 0), "D": (10, 10)}, [("A", "D", 1)])
    network = Built(square, [["A"], ["B"], ["C"], ["D"]], max_singletons=4).network()
    assert {len(route.via) for route in network.routes} == {2}


def test_loops_a_hair_apart_do_not_shut_each_other_off_from_a_third():
    data = plant_of({"A": (0, 0), "B": (0, 0.0001), "C": (100, 0.00005)}, [("A", "C", 1)])
    assert Built(data, [["A"], ["B"], ["C"]], max_singletons=3).network().peak == pytest.approx(30 / 3600)


def test_a_design_that_the_conveyor_limit_cuts_in_two_names_the_loops_and_the_length_needed():
    violation = Built(ROW, ROW_LOOPS, max_conveyor_length=29.9).network()
    assert (violation.code, violation.loops) == ("disconnected", ["L3"])
    assert "max_conveyor_length of 30 m" in violation.message
    assert Built(ROW, ROW_LOOPS, max_conveyor_length=30).network().transfers[1].length == 30


def test_loads_go_round_a_conveyor_that_is_too_long():
    data = plant_of({"A": (0, 0), "B": (20, 0), "C": (10, 12)}, [("A", "B", 1)])
    networks = [
        Built(data, [["A"], ["B"], ["C"]], max_singletons=3, max_conveyor_length=m).network()
        for m in (20, 19)
    ]
    assert [network.handovers_per_load for network in networks] == [1, 2]


@pytest.mark.parametrize("careful", [False, True])
def test_without_flow_nothing_is_built(careful):
    network = Built(ROW | {"flows": []}, ROW_LOOPS).network(careful)
    assert (network.peak, network.transfers, network.routes, network.headroom) == (0, [], [], None)


@pytest.mark.parametrize("seed", range(12))
def test_every_pair_of_neighbours_is_found(seed):
    data = scattered(seed, 40)
    built = Built(data, cut_up(data, 4 + seed, seed))
    shapes = [loop.shape for loop in built.reference_loops()]
    expected = set()
    for a, b in combinations(range(len(shapes)), 2):
        line = shortest_line(shapes[a], shapes[b])
        others = (shape for number, shape in enumerate(shapes) if number not in (a, b))
        if all(shape.distance(line.centroid) > line.length / 2 for shape in others):
            expected.add((a, b))
    given = np.argsort([route[0] for route in built.routes])
    assert set(map(tuple, np.sort(given[built.layout.pairs]).tolist())) == expected


@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    st.integers(0, 10**6),
    st.integers(3, 22),
    st.integers(2, 10),
    st.sampled_from([None, 2, 3, 5]),
    st.booleans(),
)
def test_any_network_agrees_with_the_model(seed, stations, loop_count, grid, careful):
    data = scattered(seed, stations, grid)
    loops = cut_up(data, loop_count, seed)
    assume(len(loops) > 1)
    built = Built(data, loops)
    network = built.network(careful)
    assert built.faults(network) == []

    carried = Counter()
    for route in network.routes:
        assert route.rate > 0
        for name in route.via:
            carried[name] += route.rate
    assert {transfer.id: transfer.rate for transfer in network.transfers} == pytest.approx(carried)
    for loop in network.loops:
        assert loop.workload == pytest.approx(loop.own + loop.transit + loop.empty)
    loops = dict(zip(built.ids, built.reference_loops(), strict=True))
    for end in (end for transfer in network.transfers for end in transfer.ends):
        assert loops[end.loop].point_at(end.offset).distance(Point(end.x, end.y)) < 1e-6


@pytest.mark.parametrize("name", ["shop-100-1", "nug12", "nug30", "ste36a", "sko100a", "fab42"])
def test_networks_of_stored_instances_agree_with_the_model(name):
    data = load(name)
    built = Built(data, cut_up(data, len(data["stations"]) // 4))
    assert built.faults(built.network(careful=False)) == []


@pytest.mark.parametrize("grid", [None, 5])
def test_the_order_of_loops_and_rows_changes_nothing(grid):
    data = scattered(3, 24, grid)
    loops = cut_up(data, 7)
    given_order = Built(data, loops).network()
    rng = random.Random(1)
    shuffled = data | {key: rng.sample(data[key], len(data[key])) for key in ("stations", "flows")}
    reverse = Built(shuffled, loops[::-1], [loop.id for loop in given_order.loops[::-1]]).network()
    reverse.loops.reverse()
    assert reverse == given_order
