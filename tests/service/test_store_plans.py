"""The order of jobs and of their scenarios, the time left, and the trial of one vehicle."""

from dataclasses import replace

import pytest

from tandem_solver.solving.evaluation import evaluate
from tandem_store.claims import claim_scenario, finish_scenario, load_work, renew_lease, store_plan
from tandem_store.ending import cancel_job
from tandem_store.errors import NotFoundError
from tandem_store.instances import NewInstance
from tandem_store.jobs import get_events, get_job, list_jobs
from tandem_store.recovery import expire_leases
from tandem_store.results import load_result, load_scenario
from tandem_store.submitting import submit_job
from tandem_worker.lease import Lease
from tandem_worker.running import Runner
from tests.plants import instance_of
from tests.processes import wait_for
from tests.reference import faults
from tests.service.stores import (
    PLANT,
    expire_all,
    finish,
    result_of,
    solving,
    sql,
    store_fixture,  # noqa: F401
    submit,
)


def expecting(store, seconds):
    job_id = submit(store, loops=(2, 5))
    sql(store, "UPDATE jobs SET expected_seconds = %s WHERE id = %s", seconds, job_id)
    return job_id


def test_a_small_job_takes_the_next_slot_and_keeps_it_however_many_sweeps_wait(store):
    sweeps = [submit(store, loops=(2, 12)) for _ in range(6)]
    running = [claim_scenario(store, "a"), claim_scenario(store, "b")]
    small = submit(store, loops=(2, 5), algorithm="msets")
    finish(store, running[0])

    order = []
    for _ in range(6):
        order.append((claim := claim_scenario(store, "a")).job_id)
        finish(store, claim)

    assert order == [small] * 4 + [sweeps[0]] * 2


def test_a_job_that_outlasts_its_estimate_falls_back(store):
    large, misjudged = expecting(store, 600), expecting(store, 5)
    claim = claim_scenario(store, "a")
    sql(store, "UPDATE scenarios SET started_at = now() - interval '1 hour' WHERE status = 'running'")
    finish(store, claim)

    assert (claim.job_id, claim_scenario(store, "a").job_id) == (misjudged, large)


def test_scenarios_run_in_the_planned_order_and_planning_costs_no_attempt(store):
    job_id, plan = expecting(store, 100), {4: 30, 3: 30, 5: 2, 2: 2}
    first, second = claim_scenario(store, "a"), claim_scenario(store, "b")
    assert (first.loop_count, second.loop_count, first.planned) == (2, 3, False)

    assert not store_plan(store, first, plan)
    instead = claim_scenario(store, "a")
    assert store_plan(store, second, plan)

    assert (instead.loop_count, instead.planned) == (4, True)
    assert [claim_scenario(store, "c").loop_count for _ in range(2)] == [5, 2]
    assert {scenario.attempts for scenario in get_job(store, job_id).scenarios} == {1}


def test_a_worker_that_has_lost_its_claim_stores_no_plan(store):
    expecting(store, 100)
    stale = claim_scenario(store, "a")
    expire_all(store)
    expire_leases(store)

    assert not store_plan(store, stale, {2: 1, 3: 1, 4: 1, 5: 1})
    assert not claim_scenario(store, "b").planned


def test_the_time_left_follows_the_plan_and_then_the_job_s_own_pace(store):
    job_id = expecting(store, 700)
    assert get_job(store, job_id).seconds_left == 700
    claim = claim_scenario(store, "a")
    store_plan(store, claim, {2: 6000, 3: 2000, 4: 1000, 5: 1000})
    renew_lease(store, claim, 0.5)

    def left_after(seconds):
        for table in ("jobs", "scenarios"):
            sql(
                store,
                f"UPDATE {table} SET started_at = now() - interval '{seconds} s' WHERE status = 'running'",
            )
        return get_job(store, job_id).seconds_left

    assert list_jobs(store).items[0].progress.fraction == 0.3
    assert left_after(3000) == pytest.approx(7000, rel=0.01)
    assert left_after(7000) == pytest.approx(14_000, rel=0.01)
    for _ in range(3):
        finish(store, claim_scenario(store, "b"))
    assert left_after(7000) == pytest.approx(3000, rel=0.01)
    finish(store, claim)
    assert get_job(store, job_id).seconds_left is None


@pytest.fixture
def trying_one(store):
    """A job of two and three loops, which also tries one vehicle."""
    work = solving(loops={"min": 2, "max": 3})
    work = replace(work, options=work.options.model_copy(update={"tries_one_vehicle": True}))
    return submit_job(store, NewInstance(instance_of(PLANT)), work).id


def loop_counts_in_each_answer(store, job_id):
    job, events = get_events(store, job_id)
    assert [event.id for event in events] == list(range(1, len(events) + 1))
    assert list_jobs(store).items[0].progress.total == len(job.scenarios)
    return {
        tuple(scenario.loop_count for scenario in job.scenarios),
        tuple(scenario["loop_count"] for scenario in result_of(store, job_id)["scenarios"]),
        tuple(scenario.loop_count for scenario in load_result(store, job_id).scenarios),
    }


def test_one_vehicle_is_a_task_but_in_no_answer_while_it_is_not_feasible(store, trying_one):
    wait_for(lambda: store.broker.depth() == 3)
    *others, one = (claim_scenario(store, "a") for _ in range(3))
    assert list(load_work(store, one).options.loop_counts) == [1, 2, 3]
    assert all(finish(store, claim) for claim in others)
    assert not result_of(store, trying_one)["complete"]

    finish(store, one)

    job = get_job(store, trying_one)
    assert (job.complete, job.progress.done, job.progress.fraction) == (True, 2, 1)
    assert loop_counts_in_each_answer(store, trying_one) == {(2, 3)}
    with pytest.raises(NotFoundError):
        load_scenario(store, trying_one, 1)


def test_one_vehicle_is_in_every_answer_once_it_is_feasible(store, trying_one, kernels):
    quiet = PLANT | {"flows": PLANT["flows"][:1]}
    alone = evaluate(quiet, {"loops": [[station["id"] for station in PLANT["stations"]]]}).scenarios[0]
    *_, one = (claim_scenario(store, "a") for _ in range(3))

    finish_scenario(store, one, alone)

    assert loop_counts_in_each_answer(store, trying_one) == {(1, 2, 3)}
    assert result_of(store, trying_one)["selection"]["loop_count"] == 1


def test_a_job_that_is_cancelled_in_its_survey_keeps_the_designs_found_there(store, kernels):
    job_id = submit(store, loops=(2, 12), effort=0.01)
    claim = claim_scenario(store, "a")
    cancel_job(store, job_id)
    cancelled = Lease(store, claim, lambda: False)
    cancelled.standing = renew_lease(store, claim)

    finish_scenario(store, claim, *Runner(store).run(claim, cancelled))

    result = result_of(store, job_id)
    surveyed = [s for s in result["scenarios"] if s["loops"] and s["loop_count"] != claim.loop_count]
    assert {(s["status"], s["stopped_early"]) for s in surveyed} == {("cancelled", True)}
    assert get_job(store, job_id).status == "cancelled"
    assert list(faults(PLANT, result)) == []
