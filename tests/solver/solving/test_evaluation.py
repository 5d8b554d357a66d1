import random

import pytest

from tandem_solver import InputError, evaluate, solve
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, load, plant_of, scattered
from tests.reference import faults


def codes(scenario):
    return {violation.code for violation in scenario.violations}


def test_the_worked_example_by_the_zone_estimate():
    scenario = evaluate(EXAMPLE, EXAMPLE_DESIGN, {"transit": False}).scenario()
    figures = [(loop.length, 3600 * loop.loaded, 3600 * loop.empty) for loop in scenario.loops]
    assert figures == [pytest.approx((140, 1010, 300)), pytest.approx((100, 730, 150))]
    assert [loop.stations for loop in scenario.loops] == [["A", "C", "B"], ["D", "E"]]
    assert scenario.loops[0].offsets == [0, 60, 100]
    assert scenario.value == pytest.approx(0.363889, abs=1e-6)
    assert (scenario.mse, scenario.mad) == pytest.approx(((215 / 3600) ** 2, 215 / 3600))


def test_the_worked_example_with_transit():
    network = evaluate(EXAMPLE, EXAMPLE_DESIGN).scenario().network
    assert [loop.workload for loop in network.loops] == pytest.approx([0.363889, 0.230556], abs=1e-6)
    assert [(end.x, end.y) for end in network.transfers[0].ends] == [(40, 0), (70, 10)]


def test_routings_add_to_flows_and_a_flow_to_itself_is_left_out():
    routed = EXAMPLE | {
        "flows": [
            *EXAMPLE["flows"][2:],
            {"from": "A", "to": "B", "rate": 3},
            {"from": "A", "to": "A", "rate": 9},
        ],
        "routings": [{"rate": 30, "units_per_load": 10, "stations": ["A", "B", "B", "C"]}],
    }
    assert (
        evaluate(routed, EXAMPLE_DESIGN).scenario().loops
        == evaluate(EXAMPLE, EXAMPLE_DESIGN).scenario().loops
    )


@pytest.mark.parametrize("grid", [None, 6])
def test_shuffling_the_rows_changes_no_figure(grid):
    rng = random.Random(1)
    for seed in range(4):
        data = scattered(seed, 18, grid, rate=0.2)
        found = solve(data, {"algorithm": "ots", "loops": 4}).scenario()
        design = [
            {"id": loop.id, "stations": rng.sample(loop.stations, len(loop.stations))} for loop in found.loops
        ]
        shuffled = data | {key: rng.sample(data[key], len(data[key])) for key in ("stations", "flows")}
        before, after = (
            evaluate(data, found).scenario(),
            evaluate(shuffled, {"loops": design[::-1]}).scenario(),
        )
        assert before.loops == after.loops[::-1] == found.loops
        assert (before.peak, before.mse, before.mad) == (after.peak, after.mse, after.mad)
        assert before.value == pytest.approx(after.value, rel=1e-12)


@pytest.mark.parametrize("shift", [-1234.5, 5_000_000.125])
def test_moving_the_floor_changes_no_figure(shift):
    data = load("shop-24-1")
    found = solve(data, {"algorithm": "ots", "loops": 5}).scenario()
    moved = data | {"stations": [s | {"x": s["x"] + shift, "y": s["y"] + shift} for s in data["stations"]]}
    result = evaluate(moved, found, {"transit": False})
    assert [loop.workload for loop in result.scenario().loops] == pytest.approx(
        [x.workload for x in found.loops]
    )
    assert not list(faults(moved, result.model_dump()))


@pytest.mark.parametrize(
    ("loops", "options", "code", "concerned"),
    [
        (["ACE", "BD"], {"max_workload": 0.1}, "overloaded", ["L1", "L2"]),
        (["AD", "BCE"], {}, "overlap", ["L1", "L2"]),
        (["ABC", "DE"], {"clearance": 32}, "clearance", ["L1", "L2"]),
        (["ABC", "D", "E"], {}, "singletons", ["L2", "L3"]),
        (["ABC", "DE"], {"together": [["B", "D"]]}, "together", ["L1", "L2"]),
        (["ABC", "DE"], {"apart": [["A", "D", "E"]]}, "apart", ["L2"]),
    ],
)
def test_a_broken_rule_is_named_with_its_loops(loops, options, code, concerned):
    result = evaluate(EXAMPLE, {"loops": [list(loop) for loop in loops]}, options)
    (violation,) = result.scenario().violations
    assert (violation.code, sorted(violation.loops)) == (code, concerned)
    assert result.selection is None
    assert violation.message in result.summary
    assert not list(faults(EXAMPLE, result.model_dump()))


def test_loops_exactly_the_clearance_apart_are_valid():
    data = plant_of({"A": (0, 0), "B": (0, 9), "C": (0.3, 0), "D": (0.3, 9)}, [("A", "C", 1)])
    design = {"loops": [["A", "B"], ["C", "D"]]}
    assert codes(evaluate(data, design, {"clearance": 0.1 + 0.2}).scenario()) == set()
    assert codes(evaluate(data, design, {"clearance": 0.3001}).scenario()) == {"clearance"}


def test_a_loop_inside_another_overlaps_it():
    corners = {"A": (0, 0), "B": (9, 0), "C": (9, 9), "D": (0, 9), "E": (4, 4), "F": (5, 5)}
    assert codes(evaluate(plant_of(corners), {"loops": [list("ABCD"), list("EF")]}).scenario()) == {"overlap"}


@pytest.mark.parametrize(
    ("loops", "words"),
    [
        (["ABC", "D"], "No loop holds E"),
        (["ABC", "DEe"], "/loops/1/2: Unknown station 'e'. Did you mean 'E'?"),
        (["ABC", "CDE"], "'C' is listed more than once"),
        ([], "at least 1"),
    ],
)
def test_a_design_must_hold_every_station_once(loops, words):
    with pytest.raises(InputError) as refusal:
        evaluate(EXAMPLE, {"loops": [list(loop) for loop in loops]})
    assert words in str(refusal.value)


@pytest.mark.parametrize("transit", [False, True])
def test_a_workload_that_is_just_the_limit_is_within_it(transit):
    positions = {"A": (0, 0), "B": (3, 0), "C": (0, 50), "D": (3, 50)}
    for rate in range(1, 45):
        # A load takes 33 s, and the empty way back 3 s more.
        options = {"transit": transit, "max_workload": rate / 100}
        data = plant_of(positions, [("A", "B", rate)])
        scenario = evaluate(data, {"loops": [["A", "B"], ["C", "D"]]}, options).scenario()
        assert (scenario.feasible, scenario.value, scenario.network.headroom) == (True, rate / 100, 0)
