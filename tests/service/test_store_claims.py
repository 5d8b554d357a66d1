"""Claims, leases and recovery, without worker processes."""

import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from tandem_store.claims import Standing, claim_step, finish_step, hand_back, renew_lease
from tandem_store.ending import cancel_job
from tandem_store.errors import UnavailableError
from tandem_store.jobs import get_events, get_job, lock_job
from tandem_store.recovery import expire_leases, republish
from tandem_store.steps import Outcome
from tests.processes import wait_for
from tests.service.stores import (
    expire_all,
    finish,
    finish_all,
    metric,
    open_store,
    result_of,
    sql,
    store_fixture,  # noqa: F401
    submit,
)

AT_ONCE = timedelta(0)


def test_racing_workers_claim_each_scenario_once_and_end_each_job_once(store):
    ids = [submit(store, loops=(2, 9)) for _ in range(4)]

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(finish_all, [store] * 8))

    assert {s.attempts for job_id in ids for s in get_job(store, job_id).scenarios} == {1}
    assert metric(store, "tandem_jobs_ended_total", status="succeeded") == 4
    assert metric(store, "tandem_scenarios_ended_total", status="succeeded") == 32


def test_every_job_ends_once_whatever_races_with_it(store):
    ids = [submit(store, loops=(2, 7)) for _ in range(6)]

    def act(seed):
        rng = random.Random(seed)
        while claim := claim_step(store, str(seed)):
            chance = rng.random()
            if chance < 0.2:
                hand_back(store, claim)
            elif chance < 0.3:
                ours = "job_id = %s AND loop_count = %s"
                lapse = f"UPDATE steps SET lease_until = now() - interval '1 s' WHERE {ours}"
                sql(store, lapse, claim.job_id, claim.step.loop_count)
                expire_leases(store)
            elif chance < 0.35:
                cancel_job(store, claim.job_id)
            finish(store, claim)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(act, range(6)))

    for job_id in ids:
        assert [event.id for event in get_events(store, job_id)[1]] == [1, 2, 3, 4, 5, 6, 7]
    assert metric(store, "tandem_job_seconds_count") == 6


def test_a_small_job_goes_ahead_of_the_rest_of_a_large_one(store):
    large = submit(store, loops=(2, 12))
    claim = claim_step(store, "a")
    sql(store, "UPDATE steps SET started_at = now() - interval '1 hour' WHERE status = 'running'")
    small = submit(store, loops=(2, 4))
    finish(store, claim)

    order = []
    for _ in range(4):
        claim = claim_step(store, "a")
        order.append(claim.job_id)
        finish(store, claim)
    assert order == [small, small, small, large]


def test_jobs_share_the_slots_evenly(store):
    first, second = submit(store), submit(store)

    assert [claim_step(store, "a").job_id for _ in range(4)] == [first, second, first, second]


def test_only_the_latest_attempt_may_write(store):
    job_id = submit(store, loops=2)
    stale = claim_step(store, "a")
    assert expire_leases(store) == 0
    expire_all(store)
    assert expire_leases(store) == 1
    fresh = claim_step(store, "b")

    assert renew_lease(store, stale) is Standing.LOST
    assert not finish(store, stale, seconds=1)
    hand_back(store, stale)
    assert finish(store, fresh, seconds=2)
    assert not finish(store, fresh, seconds=3)
    assert result_of(store, job_id)["scenarios"][0]["seconds"] == 2


def test_a_process_that_freezes_with_a_job_locked_is_cut_off(store):
    job_id = submit(store)

    with pytest.raises(UnavailableError), store.transaction() as frozen:
        assert frozen.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar() == "20s"
        lock_job(frozen, job_id)
        frozen.exec_driver_sql("SET idle_in_transaction_session_timeout = '50ms'")
        assert claim_step(store, "another").job_id == job_id


def test_renewing_keeps_a_lease_from_expiring(store):
    submit(store)
    claim = claim_step(store, "a")
    expire_all(store)

    assert renew_lease(store, claim) is Standing.HELD
    assert expire_leases(store) == 0


def test_a_job_fails_when_its_only_scenario_uses_up_its_attempts(store):
    job_id = submit(store, loops=2)
    while claim_step(store, "a"):
        expire_all(store)
        expire_leases(store)

    job = get_job(store, job_id)
    assert (job.status, job.scenarios[0].attempts) == ("failed", 8)
    assert "each of 8 attempts" in job.scenarios[0].error
    assert metric(store, "tandem_scenario_retries_total", cause="lease_expired") == 7


def test_handing_back_uses_up_no_attempt(database_url, broker_url):
    with open_store(database_url, broker_url, max_attempts=2) as store:
        job_id = submit(store, loops=2)
        for _ in range(3):
            hand_back(store, claim_step(store, "a"))
        claim_step(store, "a")
        expire_all(store)
        expire_leases(store)

        assert get_job(store, job_id).scenarios[0].status == "queued"


def test_a_cancelled_job_ends_although_its_worker_died(store):
    job_id = submit(store)
    claim_step(store, "a")
    cancel_job(store, job_id)
    expire_all(store)

    expire_leases(store)

    assert get_job(store, job_id).status == "cancelled"


def test_any_text_can_be_the_reason_of_a_failure(store):
    job_id = submit(store, loops=2)

    finish_step(store, claim_step(store, "a"), Outcome.failure("a\0b \ud800"))

    assert get_job(store, job_id).scenarios[0].error == "a\\0b \\ud800"


def test_a_job_that_cannot_be_aggregated_fails_and_does_not_hang(store):
    job_id = submit(store, loops=2)
    sql(store, "UPDATE jobs SET options = 'damaged'")

    finish_all(store)

    job = get_job(store, job_id)
    assert job.status == "failed"
    assert "cannot be combined" in job.summary


def test_lost_tasks_are_published_again_without_a_flood(store, database_url, tmp_path):
    with open_store(database_url, f"redis+socket://{tmp_path}/none") as cut_off:
        submit(cut_off, loops=(2, 6))
        with pytest.raises(UnavailableError):
            republish(cut_off, AT_ONCE)

    assert republish(store, timedelta(hours=1)) == 0
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(lambda _: republish(store, AT_ONCE), range(12))) == 5
    assert store.broker.depth() == 5


def test_a_scenario_that_is_handed_back_gets_a_new_task(store):
    submit(store, loops=2)

    hand_back(store, claim_step(store, "a"))

    assert wait_for(lambda: store.broker.depth() == 2)
