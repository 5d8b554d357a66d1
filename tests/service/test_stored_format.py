"""The database and results of each released version open whole in this one."""

import json

import pytest

from tandem_migrations.upgrade import upgrade
from tandem_solver.exports.formats import export
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.version import VERSION
from tandem_store.ending import cancel_job
from tandem_store.instances import load_instance
from tandem_store.jobs import get_job, list_jobs
from tandem_store.readiness import check_readiness
from tandem_store.recovery import expire_leases, plan_old_jobs
from tandem_store.results import load_result, load_scenario
from tandem_store.submitting import find_submitted
from tandem_store.webhooks import claim_delivery
from tests.plants import DATA
from tests.reference import faults
from tests.service.stored_dump import KEY, answers
from tests.service.stores import as_known, expire_all, metric, open_store, result_of, run_all, sql, submit

VERSIONS = sorted({VERSION, *(folder.name for folder in (DATA / "stored").iterdir())})


@pytest.fixture(params=VERSIONS)
def folder(request):
    return DATA / "stored" / request.param


@pytest.fixture
def recorded(folder):
    return json.loads((folder / "answers.json").read_text())


@pytest.fixture
def store(folder, servers, broker_url):
    with open_store(servers.empty_database(), broker_url) as store:
        sql(store, (folder / "database.sql").read_text(encoding="utf-8"))
        upgrade(store.settings.database_url)
        yield store


def test_every_recorded_answer_is_given_again(store, recorded):
    assert check_readiness(store).ready
    assert as_known(answers(store), recorded) == recorded
    assert find_submitted(store, KEY).reference == "solved"
    assert json.loads(claim_delivery(store).payload)["data"]["reference"] == "solved"
    assert metric(store, "tandem_jobs_ended_total", status="cancelled") == 1


def test_recorded_results_and_simulations_are_read_without_loss(recorded):
    documents = [
        (model, answer[key])
        for answer in recorded.values()
        for key, model in (("result", Result), ("simulation", Simulation))
        if key in answer
    ]

    assert {model for model, _ in documents} == {Result, Simulation}
    for model, document in documents:
        assert as_known(model.model_validate(document).model_dump(mode="json"), document) == document


def test_stored_designs_can_be_selected_again_and_drawn(store, recorded):
    for answer in filter(lambda answer: "result" in answer, recorded.values()):
        job, first = answer["job"], next(s for s in answer["result"]["scenarios"] if s["loops"])
        scenario, _ = load_scenario(store, job["id"], first["loop_count"])
        result = load_result(store, job["id"], alpha=1, loop_count=scenario.loop_count)

        assert as_known(scenario.model_dump(mode="json"), first) == first
        assert (result.selection.alpha, result.solver_version) == (1, answer["result"]["solver_version"])
        assert b"data-loop" in export(
            load_instance(store, job["instance_id"]), result, "svg", scenario.loop_count
        )


def test_unfinished_jobs_go_on_and_new_ones_follow(store, recorded, kernels):
    newest, half_ended = submit(store, loops=5, algorithm="msets"), recorded["running"]["job"]
    before = result_of(store, half_ended["id"])["scenarios"][0]
    expire_all(store)
    expire_leases(store)

    plan_old_jobs(store)
    assert plan_old_jobs(store) == 0
    assert get_job(store, half_ended["id"]).progress.fraction == half_ended["progress"]["fraction"]
    run_all(store)

    result = result_of(store, half_ended["id"])
    assert result["scenarios"][0] == before
    assert list(faults(recorded["running"]["instance"], result)) == []
    jobs = list_jobs(store).items[:3]
    assert [(job.reference, job.complete) for job in jobs] == [
        (None, True),
        ("queued", True),
        ("running", True),
    ]
    assert jobs[0].id == newest
    if "proving" in recorded:
        proved, resumed = (result_of(store, recorded[name]["job"]["id"]) for name in ("proved", "proving"))
        assert resumed["verdict"]["tandem"]["vehicles"] == proved["verdict"]["tandem"]["vehicles"]


def test_unfinished_jobs_end_when_cancelled_before_or_after_the_upgrade(store, recorded):
    half_ended, queued = (recorded[name]["job"]["id"] for name in ("running", "queued"))
    sql(store, "UPDATE jobs SET cancel_requested = true WHERE id = %s", half_ended)

    assert cancel_job(store, queued).status == "cancelled"
    plan_old_jobs(store)
    expire_all(store)
    expire_leases(store)

    job = get_job(store, half_ended)
    assert (job.status, [s.status for s in job.scenarios]) == ("cancelled", ["succeeded", "cancelled"])
