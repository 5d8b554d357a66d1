"""A job as rounds of steps: which count gets which search, and what a search that is stopped reports."""

import json
import math
import random

import pytest

from tandem_solver import Options, evaluate, solve
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.search.params import Params, SweepParams
from tandem_solver.search.step import Finished, PlantSize, Report, Standing, Step
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.local import LocalJob
from tandem_solver.solving.planner import next_round
from tandem_solver.solving.settling import settlement
from tandem_solver.solving.stepping import run_step
from tests.plants import DATA, instance_of, load, scattered, with_features
from tests.reference import faults

QUICK = {"effort": 0.02}


def design(scenario):
    return scenario.model_dump(exclude={"seconds"})


def job_of(data, options, **more):
    instance = instance_of(data)
    return LocalJob(Plant(instance), resolve_options(instance, Options(**options)), **more)


def own_steps(job, count):
    """What a count's own search did and found."""
    own = (one for one in job.finished[count] if one.step.kind != "follow")
    return {step.key: (step.effort, step.parts, step.sources, report.peak) for step, report in own}


@pytest.mark.parametrize(("name", "seed", "effort"), [("shop-24-1", 1, 0.3), ("blocks-24-1", 0, 0.15)])
def test_the_answer_and_the_count_below_get_the_steps_that_naming_them_would(name, seed, effort):
    options = {"effort": effort, "seed": seed, "loops": {"min": 2, "max": 9}}
    sweep = job_of(load(name), options)
    scenarios = {scenario.loop_count: scenario for scenario in sweep.run(threads=2)}
    fewest = min(count for count, scenario in scenarios.items() if scenario.feasible)
    for count in (fewest - 1, fewest):
        named = job_of(load(name), options | {"loops": count})
        (alone,) = named.run(threads=2)
        assert own_steps(sweep, count) == own_steps(named, count)
        assert (scenarios[count].search, scenarios[count].value <= alone.value) == ("full", True)
    assert scenarios[9].search == "light"


def test_a_sweep_does_not_buy_a_vehicle_that_naming_one_fewer_would_save():
    data = json.loads((DATA / "cases/overbuys/plant.json").read_text())
    assert solve(data, {"loops": {"min": 7, "max": 11}}).selection.loop_count == 9


def test_alpha_decides_which_counts_get_the_full_search():
    result = solve(load("shop-24-1"), QUICK | {"alpha": 1})
    fewest = result.scenario(result.selection.choices[0].loop_count)
    assert max(s.loop_count for s in result.scenarios if s.search == "full") > fewest.loop_count + 2


def run_by_strangers(instance, options, params, seed):
    """Each step with a plant of its own and in any order, through JSON and bytes as the service has them."""
    finished, results, ended = [], {}, set()
    guess = PlantSize(stations=len(instance.stations), flows=1)
    while (planned := next_round(guess, options, finished, params)).steps:
        ended |= set(planned.settled)
        for step in random.Random(seed).sample(planned.steps, len(planned.steps)):
            assert step.key not in results and step.loop_count not in ended
            step = Step.model_validate_json(step.model_dump_json())
            sources = [results[key].designs for key in step.sources]
            results[step.key] = run_step(Plant(instance), options, step, sources, params=params)
            finished.append(
                Finished(step, Report.model_validate_json(results[step.key].report.model_dump_json()))
            )
    chosen = [settlement([one for one in finished if one.step.loop_count == n]) for n in planned.settled]
    return [results[one.key].scenario.model_copy(update=one.changes) for one in chosen], finished


@pytest.mark.parametrize(
    ("name", "features", "many_loops"),
    [
        ("shop-24-1", ["costs"], 24),
        ("blocks-24-1", ["periods"], 24),
        ("shop-24-1", [], 2),
    ],
)
def test_workers_that_share_nothing_come_to_the_designs_of_one_sweep(name, features, many_loops):
    data, params = with_features(load(name), features), Params(sweep=SweepParams(many_loops=many_loops))
    given = {"effort": 0.005, "loops": {"min": 3, "max": 8}}
    instance = instance_of(data)
    options = resolve_options(instance, Options(**given))
    scenarios, finished = run_by_strangers(instance, options, params, many_loops)
    assert list(map(design, scenarios)) == list(
        map(design, job_of(data, given, params=params).run(threads=2))
    )
    assert any(step.kind == "lead" for step, _ in finished) == (many_loops == 2)
    assert not list(faults(data, aggregate(options, scenarios, []).model_dump()))


@pytest.mark.parametrize("given", [{}, {"algorithm": "msets"}])
def test_the_first_round_has_one_step_for_each_loop_count(given):
    options = resolve_options(instance_of(load("shop-500-1")), Options(**given))
    planned = next_round(PlantSize(stations=500, flows=1000), options, [])
    assert sorted(step.loop_count for step in planned.steps) == list(options.loop_counts)


def test_a_count_that_its_own_search_makes_work_is_finished_whatever_the_number_of_loops():
    """Made-up reports: only a careful routing in a full search brings 39 loops within the limit."""
    size = PlantSize(stations=100, flows=200)
    options, finished = resolve_options(instance_of(load("shop-100-1")), Options()), []
    while steps := next_round(size, options, finished).steps:
        for step in steps:
            peak = 0.7 * 39.5 / step.loop_count * (0.98 if step.kind in ("route", "finish") else 1)
            standing = Standing(broken=0, feasible=peak <= 0.7, value=peak, peak=peak, cap=math.inf)
            finished.append(
                Finished(step, Report(peak=peak, standing=standing, closed=step.kind == "finish"))
            )
    for count in (38, 39):
        assert (
            settlement([one for one in finished if one.step.loop_count == count]).key == f"{count}/finish/0"
        )


def test_progress_starts_with_the_first_step_and_never_goes_back():
    reports = []
    solve(load("shop-24-1"), QUICK | {"loops": {"min": 4, "max": 8}}, on_progress=reports.append, threads=1)
    assert any(report.fraction > 0 for report in reports[:3])
    for count in {report.loop_count for report in reports}:
        fractions = [report.fraction for report in reports if report.loop_count == count]
        assert fractions == sorted(fractions) and fractions[-1] <= 1


def test_the_steps_of_a_count_share_its_time_limit():
    job = job_of(
        scattered(0, 24, rate=0.3), {"loops": 6, "effort": 0.7, "max_workload": 1, "time_limit": 1000}
    )
    job.run(threads=1)
    explorers = [step.time_limit for step, _ in job.finished[6] if step.kind in ("explore", "rival")]
    assert len(explorers) > 2 and job.finished[6][0].report.seconds + sum(explorers) < 1000


def test_a_sweep_that_is_cancelled_keeps_what_it_has_found_and_gives_no_advice():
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
        data, options, on_progress=lambda p: shown.append(p.best_value), should_stop=lambda: len(shown) > 6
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
