import pytest

from tandem_solver.errors import InputError
from tandem_solver.plant.generator import generate
from tandem_solver.schema.limits import MAX_EXACT_STATIONS
from tests.plants import load, plant_of
from tests.reference import spread
from tests.solver.brute_force import BEST_KNOWN, brute_force, codes, small_instance, solved, stop_after

RULES = [
    {},
    {"max_singletons": 0},
    {"max_singletons": 7},
    {"clearance": 12},
    {"together": [["S0", "S3"]], "apart": [["S1", "S2"]], "max_singletons": 2},
]


def solved_or_none(seed, loop_count, **options):
    """None where the product says that there is no valid design."""
    try:
        scenario = solved(small_instance(seed), loop_count, algorithm="exact", **options)
    except InputError:
        return None
    return scenario if scenario.loops else None


@pytest.mark.parametrize("seed", range(8))
def test_the_peak_is_the_least_of_all_valid_designs_and_ties_go_to_the_lower_total(seed):
    for loop_count in (2, 3, 4):
        for rules in RULES:
            designs = brute_force(seed).workloads(loop_count, **rules)
            scenario = solved_or_none(seed, loop_count, **rules)
            assert bool(scenario) == bool(designs)
            if scenario:
                peak = min(map(max, designs))
                total = min(sum(design) for design in designs if max(design) <= peak * (1 + 1e-11))
                assert scenario.optimal
                assert codes(scenario) <= {"overloaded"}
                assert (scenario.peak, scenario.lower_bound) == pytest.approx((peak, peak))
                assert sum(loop.workload for loop in scenario.loops) == pytest.approx(total)


@pytest.mark.parametrize("objective", ["mse", "mad"])
@pytest.mark.parametrize("seed", range(8))
def test_balance_is_the_best_among_feasible_designs_within_the_slack(seed, objective):
    for loop_count, slack, headroom in ((2, 0.1, 9), (3, 0, 9), (3, 5, 9), (4, 5, 1.3), (5, 0.5, 9)):
        designs = brute_force(seed).workloads(loop_count, max_singletons=3)
        if not designs or not 0 < (peak := min(map(max, designs))) < 1:
            continue
        limit = min(peak * headroom, 1)
        allowed = [design for design in designs if max(design) <= min(peak * (1 + slack + 1e-11), limit)]
        options = {"objective": objective, "peak_slack": slack, "max_workload": limit, "max_singletons": 3}
        scenario = solved_or_none(seed, loop_count, **options)
        assert scenario.optimal
        assert scenario.feasible
        assert scenario.value == pytest.approx(min(spread(design)[objective] for design in allowed))


@pytest.mark.parametrize("objective", ["peak", "mse", "mad"])
def test_it_finds_every_proven_best_known_value(objective):
    cases = [case for case in BEST_KNOWN if case["proven"]]
    values = [
        solved(load(case["instance"]), case["loop_count"], algorithm="exact", objective=objective).value
        for case in cases
    ]
    assert len(cases) >= 9
    assert values == pytest.approx([case[objective] for case in cases], rel=1e-6)


def test_without_a_feasible_design_balance_gives_way_to_the_lowest_peak():
    data = load("random-10-0.5-1")
    scenario = solved(data, 2, algorithm="exact", objective="mse", max_workload=0.5)
    assert codes(scenario) == {"overloaded"}
    assert scenario.peak == pytest.approx(0.558330556)
    assert not scenario.optimal


def test_it_says_when_no_valid_design_exists():
    crossed = plant_of({"A": (0, 0), "B": (9, 0), "C": (9, 9), "D": (0, 9)}, [("A", "B", 1)])
    scenario = solved(crossed, 2, algorithm="exact", together=[["A", "C"], ["B", "D"]])
    assert codes(scenario) == {"no_design"}
    assert "No valid design has 2 loops" in scenario.violations[0].message


def test_wherever_it_is_stopped_it_has_a_valid_design_and_claims_no_more_than_it_proved():
    data, least, proofs = load("random-10-0.25-1"), 0.135743611, set()
    for calls in range(0, 400, 7):
        scenario = solved(data, 3, stop_after(calls), algorithm="exact")
        assert scenario.feasible
        assert scenario.lower_bound <= least + 1e-9
        assert not scenario.optimal or scenario.peak == pytest.approx(least)
        proofs.add(scenario.optimal)
        if scenario.status == "succeeded":
            break
    assert proofs == {False, True}


def test_it_reaches_its_largest_plants():
    data = generate(MAX_EXACT_STATIONS, density=0.2, seed=1).model_dump(mode="json", exclude_none=True)
    proven = solved(data, MAX_EXACT_STATIONS // 2, algorithm="exact")
    assert proven.optimal
    assert proven.peak <= solved(data, MAX_EXACT_STATIONS // 2, algorithm="ots").peak
