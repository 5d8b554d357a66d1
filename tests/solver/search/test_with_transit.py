"""The search by the network's workloads."""

import json

import pytest

from tandem_solver import evaluate, solve
from tandem_solver.routing.bound import must_exceed
from tests.plants import DATA, load, scattered
from tests.reference import faults
from tests.solver.networks import Built, cut_up

BEST_KNOWN = json.loads((DATA / "best_known_transit.json").read_text())
QUICK = {"effort": 0.04, "max_workload": 1}


@pytest.mark.parametrize("case", BEST_KNOWN[:2], ids=lambda case: case["instance"])
def test_it_comes_near_the_best_known(case):
    data = load(case["instance"])
    result = solve(data, {"loops": case["loop_count"], "max_workload": 1, "effort": 0.5})
    assert result.scenario().value <= 1.03 * case["peak"]
    assert not list(faults(data, result.model_dump()))


@pytest.mark.parametrize("objective", ["peak", "mse", "mad"])
def test_evaluating_the_answer_gives_the_same_network(objective):
    data, options = scattered(1, 18, rate=0.5), QUICK | {"objective": objective}
    found = solve(data, options | {"loops": 4}).scenario()
    again = evaluate(data, found.model_dump(), options).scenario()
    assert (again.value, again.network) == (found.value, found.network)
    assert found.value == getattr(found.network, objective)


@pytest.mark.parametrize("seed", range(3))
def test_it_is_never_worse_than_the_design_of_ots_once_that_is_routed(seed):
    data, options = scattered(seed, 20, rate=0.4), {"loops": 5, "seed": seed, "effort": 0.01}
    papers = solve(data, options | {"algorithm": "ots"}).scenario()
    assert solve(data, options).scenario().value <= evaluate(data, papers.model_dump()).scenario().value


def test_it_finds_a_design_that_short_conveyors_hold_together():
    data = load("random-20-0.25-1")
    free = solve(data, QUICK | {"loops": 5}).scenario()
    options = QUICK | {"loops": 5, "max_conveyor_length": 6}
    assert evaluate(data, free.model_dump(), options).scenario().violations[0].code == "disconnected"
    result = solve(data, options)
    assert result.scenario().feasible
    assert max(transfer.length for transfer in result.scenario().network.transfers) <= 6
    assert not list(faults(data, result.model_dump()))


def test_conveyors_too_short_for_any_design_are_a_named_violation():
    (scenario,) = solve(load("random-10-0.5-1"), QUICK | {"loops": 4, "max_conveyor_length": 0.001}).scenarios
    assert [violation.code for violation in scenario.violations] == ["disconnected"]


def test_a_stopped_search_has_reported_a_value_before_its_long_work():
    reports, options = [], {"loops": 9, "effort": 2}
    result = solve(load("shop-48-1"), options, on_progress=reports.append, should_stop=lambda: bool(reports))
    assert reports[0].fraction == 0
    assert result.scenario().value <= reports[0].best_value * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_a_design_is_ruled_out_only_for_peaks_that_no_routing_reaches(seed):
    data = scattered(seed, 24)
    built = Built(data, cut_up(data, 6, seed))
    routed = built.router().afresh(built.layout, careful=True)
    assert not must_exceed(routed.graphs[0], routed.peak)
    assert must_exceed(routed.graphs[0], routed.peak / 2)


def test_a_small_design_far_over_the_limit_has_the_figures_of_its_evaluation():
    data = load("random-20-0.5-1")
    (found,) = solve(data, {"loops": 2}).scenarios
    assert (found.feasible, found.network.routing) == (False, "careful")
    assert found.network == evaluate(data, found).scenario().network
    assert evaluate(data, found, {"transit": False}).scenario().network.routing == "quick"
