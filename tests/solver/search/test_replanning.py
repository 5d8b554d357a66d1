import random

import pytest

from tandem_solver import evaluate, solve
from tests.plants import load
from tests.reference import faults

NAMES = ["North", "L1", "East", "West", "L9"]


@pytest.fixture(scope="module")
def installed():
    loops = solve(load("shop-24-1"), {"loops": 5, "algorithm": "ots"}).scenario().loops
    return {
        "loops": [{"id": name, "stations": loop.stations} for name, loop in zip(NAMES, loops, strict=True)]
    }


@pytest.fixture(params=[False, True], ids=["zones", "transit"])
def options(request, installed):
    return {"start": installed, "transit": request.param, "effort": 0.03, "max_workload": 1}


def next_week(seed=0):
    data, rng = load("shop-24-1"), random.Random(seed)
    for row in (*data.get("flows", []), *data.get("routings", [])):
        row["rate"] *= rng.uniform(0.2, 1.8)
    return data


def homes(loops):
    return {name: loop["id"] for loop in loops for name in loop["stations"]}


@pytest.mark.parametrize("max_moves", [0, 1, 3, None])
def test_a_new_plan_keeps_ids_lists_its_moves_and_is_never_worse(options, installed, max_moves):
    data = next_week()
    result = solve(data, options | {"max_moves": max_moves, "effort": 0.1})
    (scenario,) = result.scenarios
    before, after = homes(installed["loops"]), homes(scenario.model_dump()["loops"])
    assert [loop.id for loop in scenario.loops] == NAMES
    assert {(m.station, m.from_loop, m.to_loop) for m in scenario.moves} == {
        (name, before[name], after[name]) for name in before if before[name] != after[name]
    }
    assert max_moves is None or len(scenario.moves) <= max_moves
    unchanged = evaluate(data, installed, options).scenario().value
    assert scenario.value <= (0.98 * unchanged if scenario.moves else unchanged + 1e-12)
    assert scenario.moves or max_moves is not None
    assert not list(faults(data, result.model_dump()))


@pytest.mark.parametrize("objective", ["mse", "mad"])
def test_a_new_plan_is_never_less_balanced_than_a_feasible_start(options, objective):
    data, options = load("shop-24-1"), options | {"objective": objective}
    even = solve(data, options | {"peak_slack": 5}).scenario()
    again = solve(data, options | {"start": even.model_dump(), "peak_slack": 0}).scenario()
    assert again.value <= even.value * (1 + 1e-9)


def test_new_and_removed_stations_are_listed_and_are_no_moves(options, installed):
    data, gone = next_week(), installed["loops"][0]["stations"][0]
    data["stations"] = [s for s in data["stations"] if s["id"] != gone] + [{"id": "new", "x": 41, "y": 37}]
    data["flows"] = [f for f in data.get("flows", []) if gone not in (f["from"], f["to"])]
    data["routings"] = [r for r in data.get("routings", []) if gone not in r["stations"]]
    result = solve(data, options | {"max_moves": 0})
    scenario = result.scenario()
    assert (scenario.feasible, scenario.moves) == (True, [])
    assert [(m.station, m.from_loop) for m in scenario.removed] == [(gone, "North")]
    assert [m.station for m in scenario.added] == ["new"]
    assert not list(faults(data, result.model_dump()))


def test_other_loop_counts_keep_the_allowance_and_the_ids_that_they_can(options):
    result = solve(next_week(), options | {"loops": {"min": 2, "max": 6}, "max_moves": 6})
    fewest, *_, fewer, _, more = result.scenarios
    assert [violation.code for violation in fewest.violations] == ["no_design"]
    assert {loop.id for loop in fewer.loops} < set(NAMES)
    assert [loop.id for loop in more.loops] == [*NAMES, "L10"]
    assert all(len(scenario.moves) <= 6 for scenario in result.scenarios)


def test_an_invalid_start_is_mended(options, installed):
    data = next_week()
    at = {station["id"]: station for station in data["stations"]}
    intruder, leg = at[installed["loops"][0]["stations"][0]], installed["loops"][-1]["stations"][:2]
    intruder |= {axis: (at[leg[0]][axis] + at[leg[1]][axis]) / 2 for axis in "xy"}
    assert evaluate(data, installed, options).scenario().violations[0].code == "overlap"
    assert solve(data, options | {"max_moves": 2}).scenario().feasible
