"""How hard a sweep searches each count, and what a search that is stopped reports."""

import pytest

from tandem_solver import Options, evaluate, solve
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.solving.scenario import solve_scenario, survey_of
from tests.plants import instance_of, load
from tests.reference import faults

QUICK = {"effort": 0.05}


def design(scenario):
    return scenario.model_dump(exclude={"seconds"})


@pytest.mark.parametrize("name", ["shop-24-1", "blocks-24-1"])
def test_the_selected_count_gets_the_search_that_it_gets_alone_and_far_counts_a_light_one(name):
    result = solve(load(name), QUICK)
    selected = result.scenario()
    assert (selected.search, result.scenarios[-1].search) == ("full", "light")
    alone = solve(load(name), QUICK | {"loops": selected.loop_count}).scenario()
    # The survey's own design for that count is kept if it happens to be better.
    assert design(alone) == design(selected) or selected.value < alone.value


def test_alpha_decides_which_counts_get_the_full_search():
    result = solve(load("shop-24-1"), QUICK | {"alpha": 1})
    fewest = result.scenario(result.selection.choices[0].loop_count)
    assert max(s.loop_count for s in result.scenarios if s.search == "full") > fewest.loop_count + 2


@pytest.mark.parametrize("name", ["shop-24-1", "blocks-24-1"])
@pytest.mark.parametrize("many_loops", [2, 24], ids=["with a lead", "without"])
def test_workers_that_share_nothing_come_to_the_designs_of_one_sweep(name, many_loops, monkeypatch):
    monkeypatch.setattr("tandem_solver.solving.survey.MANY_LOOPS", many_loops)
    instance, options = instance_of(load(name)), Options(effort=0.02, loops={"min": 2, "max": 9})
    result, resolved = solve(instance, options), resolve_options(instance, options)
    assert not list(faults(load(name), result.model_dump()))
    order = survey_of(Plant(instance), resolved, None).order
    assert sorted(order) == list(range(2, 10))
    assert result.scenario(order[0]).search == "full"
    for count in (order[0], order[-1]):
        assert design(solve_scenario(Plant(instance), resolved, count)) == design(result.scenario(count))


def test_a_survey_that_was_stopped_is_not_kept_for_the_next_job():
    instance = instance_of(load("shop-24-1"))
    plant, options = Plant(instance), resolve_options(instance, Options(**QUICK))
    solve_scenario(plant, options, 5, should_stop=lambda: True)
    assert design(solve_scenario(plant, options, 5)) == design(solve_scenario(Plant(instance), options, 5))


def test_a_sweep_that_is_cancelled_keeps_what_its_survey_found_and_gives_no_advice():
    reports = []
    result = solve(load("shop-48-1"), QUICK, on_progress=reports.append, should_stop=lambda: len(reports) > 4)
    assert any(scenario.loops for scenario in result.scenarios)
    assert "nothing_feasible" not in [warning.code for warning in result.warnings]
    assert all(report.seconds_left > 0 for report in reports)


@pytest.mark.parametrize(("name", "loops"), [("shop-100-1", 30), ("blocks-100-1", 20)])
def test_a_cancelled_search_is_no_worse_than_it_has_shown_and_its_routing_is_quick(name, loops):
    data, shown = load(name), []
    options = {"loops": loops, "max_workload": 1}
    result = solve(
        data, options, on_progress=lambda p: shown.append(p.best_value), should_stop=lambda: len(shown) > 3
    )
    (scenario,) = result.scenarios
    assert (scenario.status, scenario.network.routing) == ("cancelled", "quick")
    assert scenario.value <= min(filter(None, shown))
    assert scenario.value <= 1.15 * evaluate(data, scenario, options).scenario().value
    assert not list(faults(data, result.model_dump()))


def test_a_start_with_nothing_free_to_move_is_scored_and_not_searched():
    data = load("shop-48-1")
    start = {
        "loops": [loop.stations for loop in solve(data, {"algorithm": "ots", "loops": 9}).scenario().loops]
    }
    reports = []
    (scenario,) = solve(data, {"start": start, "max_moves": 0}, on_progress=reports.append).scenarios
    assert reports == []
    assert scenario.value == evaluate(data, start).scenario().value
