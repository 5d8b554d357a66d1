"""Designs for a vehicle that speeds up, brakes and turns, and for stations with their own handling times."""

from itertools import pairwise

import pytest

from tandem_solver import InputError, evaluate, export, solve
from tests.plants import (
    AISLE_EXAMPLE,
    AISLE_EXAMPLE_DESIGN,
    EXAMPLE,
    EXAMPLE_DESIGN,
    MOTION,
    on_aisles,
    plant_of,
    scattered,
    tangled_aisles,
    with_features,
)
from tests.reference import faults

QUICK = {"loops": 3, "effort": 0.01, "max_workload": 1}


def with_vehicle(plant, **keys):
    return plant | {"vehicle": plant["vehicle"] | keys}


def plant_on(floor, seed):
    return tangled_aisles(seed) if floor == "aisles" else scattered(seed, 9, rate=0.5)


@pytest.mark.parametrize("floor", ["open", "aisles"])
@pytest.mark.parametrize(("seed", "key"), list(enumerate(MOTION)))
def test_each_key_alone_gives_the_models_figures(floor, seed, key):
    plant = with_vehicle(plant_on(floor, seed), **{key: MOTION[key]})
    assert not list(faults(plant, solve(plant, QUICK).model_dump()))


@pytest.mark.parametrize("floor", ["open", "aisles"])
@pytest.mark.parametrize(
    "features",
    [
        ("handling",),
        ("motion", "handling", "availability"),
        ("motion", "handling", "periods", "docks", "costs"),
    ],
    ids="+".join,
)
def test_all_keys_together_give_the_models_figures(floor, features):
    plant = with_features(plant_on(floor, len(features)), features)
    result = solve(plant, QUICK)
    assert all(loop.time for loop in result.scenario().network.loops)
    assert not list(faults(plant, result.model_dump()))


@pytest.mark.parametrize("algorithm", ["ots", "partition"])
def test_the_papers_algorithms_count_the_motion(algorithm):
    plant = with_features(scattered(1, 8, rate=0.5), ["motion", "handling"])
    result = solve(plant, {"loops": 3, "algorithm": algorithm, "max_workload": 1})
    assert not list(faults(plant, result.model_dump()))


def test_a_bound_allows_for_partners_that_handle_quickly():
    plant = plant_of({"A": (0, 0), "B": (1, 0), "C": (0, 1), "D": (50, 0)}, [("A", "B", 9), ("C", "A", 9)])
    plant["stations"][1]["dropoff_time"] = plant["stations"][2]["pickup_time"] = 0
    scenario = evaluate(plant, {"loops": [["A", "B", "C"], ["D"]]}).scenario()
    assert scenario.lower_bound == pytest.approx(18 * 15 / 3600)
    assert scenario.lower_bound < scenario.value < 18 * 20 / 3600


def test_where_the_time_goes_on_the_open_floor():
    plain = evaluate(EXAMPLE, EXAMPLE_DESIGN).scenario().loops[0]
    assert round(3600 * plain.loaded) == 1010
    plant = with_vehicle(EXAMPLE, acceleration=0.5, turn_rate=45)
    result = evaluate(plant, EXAMPLE_DESIGN)
    # The loop makes 15 trips an hour, and each has two runs that lose 2 s.
    assert 3600 * result.scenario().loops[0].loaded == pytest.approx(1010 + 60)
    time = result.scenario().network.loops[0].time
    assert (3600 * time.handling, 3600 * time.starts_and_turns) == pytest.approx((450, 60))
    (warning,) = (one for one in result.warnings if one.code == "turn_rate_ignored")
    assert "--draw-aisles" in warning.message
    assert "the vehicle's turn rate is ignored" in warning.message


def test_without_motion_no_time_goes_on_starts_and_turns():
    for loop in evaluate(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN).scenario().network.loops:
        assert loop.time.starts_and_turns == 0
        assert sum(loop.time.model_dump().values()) == pytest.approx(loop.workload)


def test_a_vehicle_that_turns_slowly_takes_the_longer_way_with_fewer_corners():
    stairs = {"a": (0, 0), "b": (10, 0), "c": (10, 10), "d": (20, 10), "e": (20, 20)}
    plant = on_aisles(
        stairs | {"f": (-4, 20)},
        [*pairwise(stairs), "af", "fe"],
        {"A": "a", "E": "e", "F": "e"},
        [("A", "E", 5)],
    )
    design = {"loops": [["A", "E", "F"]]}
    assert sorted(evaluate(plant, design).scenario().loops[0].nodes) == list("abcde")
    turning = evaluate(with_vehicle(plant, turn_rate=20), design)
    assert sorted(turning.scenario().loops[0].nodes) == list("aef")
    assert "turn_rate_ignored" not in [warning.code for warning in turning.warnings]


def test_an_export_refuses_a_result_of_another_motion():
    plant = with_features(AISLE_EXAMPLE, ["motion", "handling"])
    result = evaluate(plant, AISLE_EXAMPLE_DESIGN)
    assert export(plant, result, "svg")
    with pytest.raises(InputError, match="other times"):
        export(with_vehicle(plant, turn_rate=90), result, "svg")
