"""The order of jobs, the time left, and the trial of one vehicle."""

from dataclasses import replace

import pytest

from tandem_solver.solving.evaluation import evaluate
from tandem_store.claims import claim_step, load_work, renew_lease
from tandem_store.errors import NotFoundError
from tandem_store.instances import NewInstance
from tandem_store.jobs import get_events, get_job, list_jobs
from tandem_store.results import load_result, load_scenario
from tandem_store.submitting import submit_job
from tests.plants import instance_of
from tests.processes import wait_for
from tests.service.stores import (
    PLANT,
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
    sweeps = [submit(store, loops=(2, 12), effort=1) for _ in range(6)]
    running = [claim_step(store, "a"), claim_step(store, "b")]
    small = submit(store, loops=(2, 5), algorithm="msets")
    finish(store, running[0])

    order = []
    for _ in range(6):
        order.append((claim := claim_step(store, "a")).job_id)
        finish(store, claim)

    assert order == [small] * 4 + [sweeps[0]] * 2


def test_a_job_that_outlasts_its_estimate_falls_back(store):
    large, misjudged = expecting(store, 600), expecting(store, 5)
    claim = claim_step(store, "a")
    sql(store, "UPDATE steps SET started_at = now() - interval '1 hour' WHERE status = 'running'")
    finish(store, claim)

    assert (claim.job_id, claim_step(store, "a").job_id) == (misjudged, large)


def test_the_time_left_follows_the_estimate_and_then_the_job_s_own_pace(store):
    job_id = submit(store, loops=(2, 5))
    sql(store, "UPDATE steps SET expected_seconds = CASE turn WHEN 0 THEN 6000 ELSE 1000 END")
    sql(store, "UPDATE jobs SET seconds_later = 1000")
    assert get_job(store, job_id).seconds_left == 10_000
    claim = claim_step(store, "a")
    renew_lease(store, claim, 0.5)

    def left_after(seconds):
        for table in ("jobs", "steps"):
            sql(
                store,
                f"UPDATE {table} SET started_at = now() - interval '{seconds} s' WHERE status = 'running'",
            )
        return get_job(store, job_id).seconds_left

    assert left_after(3000) == pytest.approx(7000, rel=0.01)
    assert left_after(6000) == pytest.approx(14_000, rel=0.01)
    for _ in range(3):
        finish(store, claim_step(store, "b"))
    assert left_after(6000) == pytest.approx(4000, rel=0.01)
    finish(store, claim)
    assert get_job(store, job_id).seconds_left is None


@pytest.fixture
def trying_one(store):
    """A job of two and three loops, which also tries one vehicle."""
    work = solving(loops={"min": 2, "max": 3}, algorithm="msets")
    work = replace(work, options=work.options.model_copy(update={"tries_one_vehicle": True}))
    return submit_job(store, NewInstance(instance_of(PLANT)), work).id


def claim_all(store):
    return sorted(iter(lambda: claim_step(store, "a"), None), key=lambda claim: claim.step.loop_count)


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
    one, *others = claim_all(store)
    assert list(load_work(store, trying_one).options.loop_counts) == [1, 2, 3]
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
    one, *_ = claim_all(store)

    finish(store, one, alone)

    assert loop_counts_in_each_answer(store, trying_one) == {(1, 2, 3)}
    assert result_of(store, trying_one)["selection"]["loop_count"] == 1
