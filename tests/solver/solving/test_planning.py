"""Prices, periods, docks, availability, one vehicle, and what a result says beside its design."""

import json

import pytest

from tandem_solver import InputError, evaluate, solve
from tandem_solver.plant.example import example_instance
from tests.plants import (
    AISLE_EXAMPLE,
    DATA,
    EXAMPLE,
    EXAMPLE_DESIGN,
    PRICES,
    on_aisles,
    plant_of,
    scattered,
    tangled_aisles,
    with_features,
)
from tests.reference import faults

QUICK = {"effort": 0.02}
FEATURES = "costs", "periods", "docks", "availability", "unsplit"
ROW = {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (50, 0), "E": (80, 0), "F": (90, 0)}
ROW_DESIGN = {"loops": [list("AB"), list("CD"), list("EF")]}


def checked(data, result):
    assert not list(faults(data, result.model_dump()))
    return result


def warning(result, code):
    (found,) = [one.message for one in result.warnings if one.code == code]
    return found


@pytest.mark.parametrize("features", [*((one,) for one in FEATURES), FEATURES], ids="+".join)
@pytest.mark.parametrize("floor", ["open", "aisles"])
def test_each_feature_alone_and_all_together_agree_with_the_model(floor, features):
    plant = scattered(1, 12, rate=0.7) if floor == "open" else tangled_aisles(1, 5, 12, rate=0.7)
    data, options = with_features(plant, features), QUICK | {"split_flows": "unsplit" not in features}
    found = checked(data, solve(data, options | {"loops": {"min": 3, "max": 4}})).scenario()
    assert found.feasible
    assert checked(data, evaluate(data, found, options)).scenario().value <= found.value * (1 + 1e-9)


def test_prices_select_the_cheapest_design_unless_alpha_is_given():
    data = json.loads(example_instance().model_dump_json(exclude_unset=True))
    free = solve(data, {"loops": 6, "effort": 0.3}).scenario()
    data["costs"] = PRICES | {"currency": "EUR"}
    result = checked(data, solve(data, {"loops": 6, "effort": 0.5}))
    priced, as_built = result.scenario(), evaluate(data, free, {"objective": "peak"}).scenario()
    assert (result.options.objective, result.options.alpha) == ("cost", 1)
    assert priced.value == priced.cost.total < 0.9 * as_built.cost.total
    assert f"costs {priced.cost.total:,.0f} EUR" in result.summary
    assert solve(data, QUICK | {"loops": 6, "alpha": 0}).options.alpha == 0


TRIANGLE = {"A": (0, 0), "B": (20, 0), "C": (10, 12)}


@pytest.mark.parametrize(("rate", "transfers"), [(0.001, 2), (1, 3)])
def test_a_transfer_that_hardly_lowers_the_peak_is_left_out(rate, transfers):
    data = plant_of(TRIANGLE, [("A", "B", rate), ("A", "C", 9), ("B", "C", 9)])
    result = evaluate(data, {"loops": [["A"], ["B"], ["C"]]}, {"max_singletons": 3})
    assert len(checked(data, result).scenario().network.transfers) == transfers
    assert f"{transfers} transfers with" in result.summary and "Give prices" in result.summary


def test_a_transfer_is_kept_if_the_limit_needs_it():
    data = plant_of(TRIANGLE, [("A", "B", 0.001), ("A", "C", 9), ("B", "C", 9)])
    design, options = {"loops": [["A"], ["B"], ["C"]]}, {"max_singletons": 3}
    without = evaluate(data, design, options).scenario().value
    kept = evaluate(data, design, options | {"max_workload": without * (1 - 1e-6)}).scenario()
    assert (kept.feasible, len(kept.network.transfers)) == (True, 3)


def opposite_mixes():
    at = {
        f"{name}{k}": (25 * k + x, y)
        for k in range(4)
        for name, (x, y) in zip("abc", ((0, 0), (9, 0), (4, 9)), strict=True)
    }
    mixes = [
        [(f"{a}{k}", f"{b}{k}", 11) for k in range(4) for a, b in (pair, pair[::-1])] for pair in ("ab", "bc")
    ]
    periods = [
        {"name": name, "flows": plant_of(at, mix)["flows"]}
        for name, mix in zip(("day", "night"), mixes, strict=True)
    ]
    return plant_of(at, periods=periods), plant_of(at, mixes[0] + mixes[1])


def test_one_design_for_two_mixes_needs_fewer_vehicles_than_one_for_each_flows_maximum():
    by_period, maximum = opposite_mixes()
    both = checked(by_period, solve(by_period, QUICK)).scenario()
    assert [period.name for period in both.periods] == ["day", "night"]
    assert (both.loop_count, solve(maximum, QUICK).scenario().loop_count) == (2, 4)


def test_other_searches_take_the_period_with_the_most_loads_and_say_so():
    data, _ = opposite_mixes()
    data["periods"][1]["flows"][0]["rate"] += 1
    result = checked(data, solve(data, {"algorithm": "ots"}))
    assert (result.options.period, result.scenario().periods) == ("night", [])
    assert "period night only" in warning(result, "one_period")
    with pytest.raises(InputError, match="Its periods are day and night"):
        solve(data, {"period": "dusk"})


def test_a_station_too_busy_alone_is_told_to_get_docks_and_they_help():
    at = {"W": (0, 0), "A": (10, 0), "B": (0, 10), "V": (60, 0), "C": (70, 0), "D": (60, 10)}
    busy = plant_of(at, [(a, b, 12) for name in "ABCD" for a, b in (("W", name), (name, "W"))])
    advice = warning(solve(busy, QUICK), "nothing_feasible")
    assert (
        "No number of loops can handle the loads of W" in advice
        and "docks" in advice
        and "other loop counts" not in advice
    )

    docked = json.loads(
        json.dumps(busy).replace('": "W"', '": "Store"').replace('"id": "Store"', '"id": "W"')
    )
    for station in docked["stations"]:
        station |= {"dock_of": "Store"} if station["id"] in "WV" else {}
    scenario = checked(docked, solve(docked, QUICK)).scenario()
    assert (scenario.loop_count, scenario.network.transfers) == (2, [])
    assert {route.source for route in scenario.network.routes if route.target in "CD"} == {"V"}


def test_no_load_passes_through_a_hub():
    data = plant_of(ROW, [("A", "F", 6)])
    for station in data["stations"]:
        station |= {"dock_of": "Store"} if station["id"] in "BE" else {}
    assert checked(data, evaluate(data, ROW_DESIGN)).scenario().network.routes[0].via == ["T1", "T2"]


@pytest.mark.parametrize("data", [EXAMPLE, AISLE_EXAMPLE], ids=["open", "aisles"])
def test_availability_divides_every_workload(data):
    slowed = data | {"vehicle": data["vehicle"] | {"availability": 0.8}}
    whole, part = (evaluate(one, EXAMPLE_DESIGN) for one in (data, slowed))
    assert [0.8 * loop.workload for loop in part.scenario().loops] == pytest.approx(
        [x.workload for x in whole.scenario().loops]
    )
    assert 0.8 * part.shared_fleet.loaded == pytest.approx(whole.shared_fleet.loaded)


@pytest.mark.parametrize("data", [EXAMPLE, AISLE_EXAMPLE], ids=["open", "aisles"])
def test_one_vehicle_is_offered_just_where_it_works(data):
    result = checked(data, solve(data, QUICK | {"max_workload": 1}))
    assert ([s.loop_count for s in result.scenarios], result.options.loops.min) == ([1, 2], 2)
    assert result.summary.startswith("Use 1 vehicle: the loop has") and "no transfer" in result.summary
    assert type(result).model_validate_json(result.model_dump_json()) == result
    for options in ({"max_workload": 0.4}, {"algorithm": "ots"}, {"loops": {"max": 2}}):
        assert [s.loop_count for s in solve(data, QUICK | options).scenarios] == [2]


def test_the_shared_fleet_of_a_worked_example():
    data = plant_of(ROW, [("A", "F", 30), ("D", "C", 10)])
    fleet = checked(data, evaluate(data, ROW_DESIGN)).shared_fleet
    # Spare vehicles are at F (30) and C (10). The least is C to A (10), F to D (10) and F to A (20).
    least, random = 10 * 20 + 10 * 40 + 20 * 90, (900 * 90 + 300 * 40 + 300 * 20 + 100 * 30) / 40
    figures = [3600 * figure for figure in (fleet.loaded, fleet.empty_least, fleet.empty_random)]
    assert figures == pytest.approx([30 * 120 + 10 * 60, least, random])
    assert (fleet.vehicles_least, fleet.vehicles_most) == (4, 4)
    assert evaluate(data, ROW_DESIGN, {"traffic_factor": 1}).shared_fleet.vehicles_least == 3


def test_one_way_rules_bind_the_shared_fleet_alone():
    nodes = {"a": (0, 0), "b": (30, 0), "c": (30, 40)}
    ring = [{"from": a, "to": b, "one_way": True} for a, b in ("ab", "bc", "ca")]
    data, design = (
        on_aisles(nodes, ring, {"A": "a", "B": "b", "C": "c"}, [("B", "A", 10)]),
        {"loops": [list("ABC")]},
    )
    result = checked(data, evaluate(data, design))
    assert (3600 * result.shared_fleet.loaded, 3600 * result.scenario().loops[0].loaded) == pytest.approx(
        (1200, 600)
    )
    data["aisles"]["edges"].pop()
    result = evaluate(data, design)
    assert (result.shared_fleet, "cannot drive to and from B" in warning(result, "no_shared_fleet")) == (
        None,
        True,
    )


def test_what_stops_when_a_vehicle_does():
    data = plant_of(ROW, [("A", "F", 6), ("C", "D", 2), ("B", "C", 1)])
    loops = evaluate(data, ROW_DESIGN).scenario().network.loops
    assert [(loop.own_loads, loop.stranded_loads) for loop in loops] == [(7, 0), (3, 6), (6, 0)]

    diamond = {"A": (0, 0), "D": (100, 0), "B1": (25, 20), "B2": (75, 20), "C1": (20, -20), "C2": (80, -20)}
    design = {"loops": [["A"], ["B1", "B2"], ["C1", "C2"], ["D"]]}
    loops = (
        evaluate(plant_of(diamond, [("A", "D", 28)]), design, {"max_singletons": 2}).scenario().network.loops
    )
    assert all(loop.transit and not loop.stranded_loads for loop in loops[1:3])


def test_a_conveyor_limit_that_blocks_is_named_and_no_faster_vehicle_is_advised():
    data = json.loads((DATA / "cases" / "conveyor-limit" / "plant.json").read_text())
    advice = warning(solve(data, QUICK | {"max_conveyor_length": 1}), "nothing_feasible")
    assert "Raise max_conveyor_length" in advice and "faster" not in advice


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (EXAMPLE, {"objective": "cost"}, "has no prices"),
        (
            EXAMPLE | {"costs": PRICES},
            {"objective": "cost", "transit": False},
            "auto with transit minimises cost",
        ),
        (EXAMPLE | {"costs": {"vehicle": 1, "transfer": -1}}, {}, "/costs/transfer"),
        (EXAMPLE | {"periods": [{"name": "day"}] * 2}, {}, "Duplicate period name 'day'"),
        (EXAMPLE | {"periods": [{"name": str(k)} for k in range(49)]}, {}, "The limit is 48"),
        (
            with_features(EXAMPLE, ["docks"]) | {"flows": [{"from": "Wash", "to": "Store", "rate": 1}]},
            {},
            "'Wash'.*dock_of",
        ),
        (
            with_features(EXAMPLE, ["docks"]) | {"flows": EXAMPLE["flows"]},
            {},
            "is a dock. Name its hub, 'Store'",
        ),
    ],
)
def test_bad_plans_are_refused_by_name(data, options, words):
    with pytest.raises(InputError, match=words):
        solve(data, options)
