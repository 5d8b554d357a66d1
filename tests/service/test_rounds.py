"""A job of several rounds, with the real planner and solver in the test's own process."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tandem_solver.solving.sweep import solve
from tandem_store.claims import claim_step, finish_step, hand_back, renew_lease
from tandem_store.ending import cancel_job
from tandem_store.jobs import get_events, get_job
from tandem_store.recovery import expire_leases
from tandem_store.steps import Outcome
from tandem_worker.lease import Lease
from tandem_worker.running import Runner
from tests.processes import wait_for
from tests.reference import faults
from tests.service.stores import (
    PLANT,
    expire_all,
    metric,
    result_of,
    run_all,
    sql,
    store_fixture,  # noqa: F401
    submit,
    untimed,
)

OPTIONS = {"loops": {"min": 4, "max": 9}, "effort": 0.02}

pytestmark = pytest.mark.usefixtures("kernels")


def run(store, claim):
    """As a slot would, on hearing at once of a cancel."""
    lease = Lease(store, claim, lambda: False)
    lease.standing = renew_lease(store, claim)
    assert finish_step(store, claim, Runner(store).run(claim, lease))


def claim_round(store):
    return list(iter(lambda: claim_step(store, "a"), None))


def in_second_round(store):
    job_id = submit(store, **OPTIONS)
    for claim in claim_round(store):
        run(store, claim)
    return job_id


def test_steps_that_end_in_any_order_give_the_library_s_result_with_one_task_each(store):
    job_id, rounds = submit(store, **OPTIONS), []

    while claims := claim_round(store):
        rounds.append([claim.step for claim in claims])
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(lambda claim: run(store, claim), reversed(claims)))

    job, keys = get_job(store, job_id), Counter(step.key for steps in rounds for step in steps)
    assert len(rounds) > 2
    assert sorted(step.loop_count for step in rounds[0]) == [s.loop_count for s in job.scenarios]
    assert untimed(result_of(store, job_id)) == untimed(json.loads(solve(PLANT, OPTIONS).model_dump_json()))
    assert set(keys.values()) == {scenario.attempts for scenario in job.scenarios} == {1}
    assert wait_for(lambda: store.broker.depth() == len(keys))
    assert [event.id for event in get_events(store, job_id)[1]] == list(range(1, 8))
    assert metric(store, "tandem_scenario_seconds_count") == 6
    assert sql(store, "SELECT count(*) FROM steps") == [(0,)]


def test_progress_rises_with_every_step_and_a_lost_one_does_not_set_it_back(store):
    job_id = submit(store, **OPTIONS)
    seen = [get_job(store, job_id)]

    while lost := claim_step(store, "a"):
        renew_lease(store, lost, 0.5)
        seen.append(get_job(store, job_id))
        hand_back(store, lost)
        seen.append(get_job(store, job_id))
        run(store, claim_step(store, "b"))
        seen.append(get_job(store, job_id))

    fractions = [job.progress.fraction for job in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert fractions[1] > 0 and fractions[-2] < 1
    assert all(job.seconds_left for job in seen[:-1])
    for states in zip(*(job.scenarios for job in seen), strict=True):
        own = [round(state.fraction, 9) for state in states]
        assert own == sorted(own)


def test_a_cancel_between_rounds_ends_the_job_with_its_best_designs_and_needs_no_worker(store):
    job_id = in_second_round(store)
    values = [scenario.value for scenario in get_job(store, job_id).scenarios]

    job = cancel_job(store, job_id)

    result = result_of(store, job_id)
    cancelled = [s for s in result["scenarios"] if s["status"] == "cancelled"]
    assert (job.status, claim_step(store, "a")) == ("cancelled", None)
    assert cancelled and all(s["stopped_early"] and len(s["loops"]) == s["loop_count"] for s in cancelled)
    assert [scenario.value for scenario in job.scenarios] == values
    assert list(faults(PLANT, result)) == []


@pytest.mark.parametrize("dies", [False, True], ids=["its worker stops it", "its worker dies"])
def test_a_cancel_in_a_later_round_waits_only_for_the_scenario_with_a_running_step(store, dies):
    job_id = in_second_round(store)
    claim = claim_step(store, "a")

    waiting = [s.loop_count for s in cancel_job(store, job_id).scenarios if s.status == "running"]
    if dies:
        expire_all(store)
        expire_leases(store)
    else:
        run(store, claim)

    result = result_of(store, job_id)
    (last,) = [s for s in result["scenarios"] if s["loop_count"] == claim.step.loop_count]
    assert (waiting, get_job(store, job_id).status) == ([claim.step.loop_count], "cancelled")
    assert (last["status"], len(last["loops"])) == ("cancelled", claim.step.loop_count)
    assert list(faults(PLANT, result)) == []


def test_a_step_that_fails_in_a_later_round_fails_only_its_scenario(store):
    job_id = in_second_round(store)
    claim = claim_step(store, "a")

    finish_step(store, claim, Outcome.failure("It broke."))
    failed = {s.loop_count: s.error for s in get_job(store, job_id).scenarios if s.status == "failed"}
    run_all(store)

    job = get_job(store, job_id)
    assert failed == {claim.step.loop_count: "It broke."}
    assert (job.status, job.complete) == ("succeeded", False)
    assert Counter(scenario.status for scenario in job.scenarios) == {"succeeded": 5, "failed": 1}


def test_a_job_whose_next_round_cannot_be_planned_fails_and_does_not_hang(store):
    job_id = submit(store, **OPTIONS)
    first, *others = claim_round(store)
    run(store, first)
    sql(store, "UPDATE steps SET report = 'damaged' WHERE status = 'finished'")

    for claim in others:
        run(store, claim)

    job = get_job(store, job_id)
    assert job.status == "failed"
    assert {scenario.error for scenario in job.scenarios} == {"The solver failed: ValidationError."}
