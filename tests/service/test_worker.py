"""A real worker, undisturbed."""

import json

import pytest

from tandem_solver.plant.option_checks import resolve_for_design
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.selection.choice import aggregate
from tandem_solver.simulation.replications import simulate
from tandem_solver.solving.evaluation import evaluate
from tandem_solver.solving.sweep import solve
from tandem_store.deleting import delete_job
from tandem_store.ending import cancel_job
from tandem_store.errors import ConflictError, NotFoundError
from tandem_store.instances import NewInstance
from tandem_store.jobs import get_job
from tandem_store.results import load_result, load_scenario, simulation_json
from tandem_store.submitting import Work, submit_job
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of
from tests.processes import Deployment, wait_for
from tests.service.stores import (
    ENDLESS,
    PLANT,
    ended,
    log_lines,
    open_store,
    result_of,
    solving,
    submit,
    untimed,
)

INSTANCE, DESIGN = instance_of(EXAMPLE), Design(**EXAMPLE_DESIGN)
SHORT = SimulationOptions(hours=5, replications=2)


@pytest.fixture(scope="module")
def deployed(servers, kernels, tmp_path_factory):
    folder = tmp_path_factory.mktemp("worker")
    with Deployment(servers, folder, worker_health_file=folder / "health") as deployed:
        deployed.start_worker()
        yield deployed


@pytest.fixture
def store(deployed):
    with open_store(deployed.database_url, deployed.broker_url) as store:
        yield store


def submit_design(store, **work):
    work = Work(resolve_for_design(INSTANCE, DESIGN), **work)
    return submit_job(store, NewInstance(INSTANCE), work).id


def plain(model):
    return json.loads(model.model_dump_json())


@pytest.mark.parametrize(
    "options",
    [
        {"effort": 0.03},
        {"algorithm": "msets"},  # its selected design is overloaded by transit, and warns of it
        {"algorithm": "ots", "max_workload": 0.05},  # nothing is feasible
    ],
)
def test_a_job_gives_the_result_of_a_local_solve_at_any_alpha(store, options):
    job = ended(store, submit(store, loops=(2, 11) if "algorithm" in options else (6, 7), **options))

    local = solve(PLANT, load_result(store, job.id).options)
    assert untimed(result_of(store, job.id)) == untimed(plain(local))
    for alpha in (0.5, 1):
        again = aggregate(local.options, local.scenarios, instance_of(PLANT).warnings(), alpha)
        assert untimed(result_of(store, job.id, alpha=alpha)) == untimed(plain(again))
    assert (job.status, job.complete, job.summary) == ("succeeded", True, local.summary)
    assert [(s.value, s.feasible) for s in job.scenarios] == [(s.value, s.feasible) for s in local.scenarios]


def test_routes_are_read_only_where_they_are_asked_for(store):
    job_id = ended(store, submit(store, loops=(6, 7), effort=0.05)).id

    assert [bool(s.network.routes) for s in load_result(store, job_id, loop_count=7).scenarios] == [
        False,
        True,
    ]
    expected = result_of(store, job_id)
    for scenario in expected["scenarios"]:
        scenario["network"]["routes"] = []
    assert result_of(store, job_id, routes=False) == expected


def test_a_sweep_reads_its_instance_once_and_logs_json_with_the_job_id(store, deployed):
    job = ended(store, submit(store, loops=(4, 8), algorithm="msets"))
    (worker,) = deployed.parts

    def messages():
        return [line["message"] for line in log_lines(worker) if line.get("job_id") == job.id]

    wait_for(lambda: messages().count("Scenario ended") == 5)
    assert (messages().count("Reading the instance"), messages().count("Job ended")) == (1, 1)
    assert all(line.startswith("{") for line in worker.output().splitlines())
    assert wait_for(deployed.settings["worker_health_file"].exists)


def test_a_queued_evaluation_equals_a_direct_one(store):
    job = ended(store, submit_design(store, design=DESIGN))

    assert job.kind == "evaluate"
    assert untimed(result_of(store, job.id)) == untimed(plain(evaluate(INSTANCE, DESIGN)))
    with pytest.raises(NotFoundError):
        simulation_json(store, job.id)


def test_a_design_and_its_scenario_give_the_simulation_of_a_direct_call(store):
    scenario = evaluate(INSTANCE, DESIGN).scenarios[0]
    expected = simulate(INSTANCE, scenario, SHORT)

    for given in ({"design": DESIGN}, {"scenario": scenario}):
        job = ended(store, submit_design(store, simulation=SHORT, **given))
        assert (job.kind, job.status, job.summary) == ("simulate", "succeeded", expected.summary)
        assert json.loads(simulation_json(store, job.id)) == plain(expected)


def test_an_error_in_the_solver_fails_the_scenario_at_once_with_its_reason(store):
    unrouted = evaluate(INSTANCE, DESIGN).scenarios[0].model_copy(update={"network": None})

    job = ended(store, submit_design(store, scenario=unrouted, simulation=SHORT))

    assert (job.status, job.scenarios[0].attempts) == ("failed", 1)
    assert "network" in job.scenarios[0].error
    with pytest.raises(ConflictError):
        simulation_json(store, job.id)


def test_a_cancelled_search_keeps_its_best_design(store):
    job_id = submit(store, **ENDLESS | {"loops": (12, 13)})
    (count,) = wait_for(lambda: [s.loop_count for s in get_job(store, job_id).scenarios if s.value])

    cancel_job(store, job_id)

    job = ended(store, job_id)
    scenario, _ = load_scenario(store, job_id, count)
    assert (job.status, job.complete) == ("cancelled", False)
    assert (scenario.status, scenario.stopped_early, len(scenario.loops)) == ("cancelled", True, count)


def test_a_running_simulation_can_be_cancelled(store):
    job_id = submit_design(store, design=DESIGN, simulation=SimulationOptions(hours=2000, replications=100))
    wait_for(lambda: get_job(store, job_id).progress.fraction)

    cancel_job(store, job_id)

    assert ended(store, job_id).status == "cancelled"
    assert json.loads(simulation_json(store, job_id))["stopped_early"]


def test_deleting_a_running_job_frees_its_slot(store, deployed):
    job_id = submit(store, **ENDLESS)
    wait_for(lambda: get_job(store, job_id).status == "running")

    delete_job(store, job_id)

    assert ended(store, submit_design(store, design=DESIGN)).status == "succeeded"
    assert [line for line in log_lines(deployed.parts[0]) if line["level"] == "error"] == []


def test_a_small_job_ends_while_a_large_one_has_most_of_its_work_ahead(store):
    large = submit(store, **ENDLESS | {"loops": (12, 40), "time_limit": 0.5, "transit": False})
    wait_for(lambda: get_job(store, large).status == "running")

    small = ended(store, submit(store, loops=(5, 7), algorithm="msets"))

    assert small.status == "succeeded"
    assert cancel_job(store, large).cancel_requested
    assert sum(s.status == "cancelled" for s in ended(store, large).scenarios) > 14


def test_a_sweep_on_several_slots_runs_each_step_once_and_gives_the_local_result(service):
    with open_store(service.database_url, service.broker_url) as store:
        job = ended(store, submit_job(store, NewInstance(instance_of(PLANT)), solving(effort=0.01)).id)
        result = result_of(store, job.id)

    lines = [line for line in log_lines(service.parts[0]) if line.get("job_id") == job.id]
    started = [line["step"] for line in lines if line["message"] == "Step started"]
    assert len(set(started)) == len(started) > len(job.scenarios)
    assert untimed(result) == untimed(plain(solve(PLANT, {"effort": 0.01})))
