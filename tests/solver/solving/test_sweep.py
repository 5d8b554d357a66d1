import pytest

from tandem_solver import solve
from tests.plants import load, plant_of, scattered
from tests.reference import faults

ALGORITHMS = ["auto", "ots", "msets", "madts", "partition", "exact"]
RING = [(a, b, 2) for a, b in zip("ABCDEF", "BCDEFA", strict=True)]
SPREAD = {"A": (0, 0), "B": (10, 30), "C": (20, 0), "D": (50, 5), "E": (60, 40), "F": (70, 0)}
ODD_PLANTS = {
    "three stations": plant_of({"A": (0, 0), "B": (9, 0), "C": (0, 9)}, RING[:2]),
    "in line": plant_of({name: (7 * k, 3 * k) for k, name in enumerate("ABCDEF")}, RING),
    "upright line": plant_of({name: (0, 10 * k) for k, name in enumerate("ABCDEF")}, RING),
    "two spots": plant_of({name: (10 * (k % 2), 0) for k, name in enumerate("ABCDEF")}, RING),
    "no flow": plant_of(SPREAD),
    "one hub": plant_of(SPREAD, [("A", name, 2) for name in "BCDEF"]),
    "negative": plant_of({name: (x - 500, -y) for name, (x, y) in SPREAD.items()}, RING),
    "survey": plant_of({name: (x + 5e6 + 0.1, y + 4.9e6) for name, (x, y) in SPREAD.items()}, RING),
}


def designs(result):
    return [scenario.model_dump(exclude={"seconds"}) for scenario in result.scenarios]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", ODD_PLANTS)
def test_odd_plants_get_a_right_answer(name, algorithm):
    result = solve(ODD_PLANTS[name], {"algorithm": algorithm, "effort": 0.01})
    assert not list(faults(ODD_PLANTS[name], result.model_dump()))
    assert result.selection or algorithm == "partition"


@pytest.mark.parametrize(("objective", "grid"), [("peak", None), ("peak", 5), ("mse", None), ("mad", 5)])
@pytest.mark.parametrize("transit", [False, True])
def test_auto_agrees_with_the_reference_on_random_plants(grid, transit, objective):
    data = scattered(len(objective) + transit, 19, grid, rate=0.4)
    options = {"transit": transit, "objective": objective, "effort": 0.01, "loops": {"min": 4, "max": 5}}
    assert not list(faults(data, solve(data, options).model_dump()))


@pytest.mark.parametrize("options", [{"algorithm": "msets"}, {"transit": False}, {"transit": True}])
def test_a_seed_gives_the_same_designs_on_any_number_of_threads(options):
    data, options = load("shop-24-1"), options | {"seed": 7, "effort": 0.02}
    whole = designs(solve(data, options | {"loops": {"min": 4, "max": 6}}, threads=3))
    assert designs(solve(data, options | {"loops": {"min": 4, "max": 6}}, threads=1)) == whole
    assert designs(solve(data, options | {"loops": 5})) == whole[1:2]


def test_a_station_that_is_too_busy_alone_is_named():
    result = solve(plant_of(SPREAD, [("A", name, 25) for name in "BCDEF"]), {"effort": 0.05})
    assert result.selection is None
    assert "No loop count that was tried can work" in result.summary
    assert all(scenario.violations[0].stations == ["A"] for scenario in result.scenarios)
    assert [warning.code for warning in result.warnings] == [
        "no_acceleration",
        "oldest_first",
        "nothing_feasible",
    ]


def test_a_zone_design_that_transit_overloads_gets_a_warning():
    result = solve(load("random-50-0.25-1"), {"algorithm": "ots", "loops": {"min": 11, "max": 13}})
    *_, warning = result.warnings
    assert (warning.code, warning.message in result.summary) == ("transit_overload", True)
    assert result.scenario().peak <= 0.7 < result.scenario().network.peak


@pytest.mark.parametrize("transit", [False, True])
def test_a_stopped_sweep_keeps_its_best_design(transit):
    data, reports = load("shop-48-1"), []
    options = {"loops": {"min": 10, "max": 11}, "effort": 3, "transit": transit}
    result = solve(data, options, on_progress=reports.append, should_stop=lambda: bool(reports), threads=1)
    assert [(s.status, bool(s.loops)) for s in result.scenarios] == [
        ("cancelled", True),
        ("cancelled", False),
    ]
    assert not result.complete
    assert not list(faults(data, result.model_dump()))


@pytest.mark.parametrize("transit", [False, True])
def test_a_time_limit_keeps_the_best_design_and_warns(transit):
    data = load("shop-48-1")
    result = solve(data, {"loops": 12, "effort": 100, "time_limit": 0.3, "transit": transit})
    assert (result.scenario().status, result.scenario().stopped_early) == ("succeeded", True)
    assert "time_limit" in [warning.code for warning in result.warnings]
    assert not list(faults(data, result.model_dump()))


def test_the_summary_says_when_fewer_vehicles_were_not_tried():
    for least, said in ((2, False), (3, True)):
        result = solve(load("random-10-0.2-1"), {"algorithm": "ots", "loops": {"min": least, "max": 4}})
        assert result.summary.endswith("Designs with fewer vehicles were not tried.") == said
