"""Real processes, killed in the middle of a job. The job must end once, with an undisturbed run's result."""

import json
import os
import signal
from contextlib import suppress

import psutil
import pytest

from tandem_solver.solving.sweep import solve
from tandem_store.ending import cancel_job
from tandem_store.errors import UnavailableError
from tandem_store.jobs import get_job
from tandem_store.readiness import check_readiness
from tests.failovers import read_only_postgres, redis_as_replica
from tests.processes import Deployment, children, running_servers, wait_for
from tests.service.calls import Caller
from tests.service.stores import ENDLESS, PLANT, ended, metric, open_store, result_of, sql, submit, untimed

OPTIONS = {"loops": {"min": 5, "max": 8}, "effort": 0.002}
SETTINGS = {"lease_seconds": 2, "reconcile_seconds": 0.2, "max_attempts": 4}

# A gated step finds the database away when it ends, so it cannot slip past a test on a loaded machine.
GATES = """
    CREATE TABLE gates (step_key text);
    CREATE FUNCTION check_gate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF NEW.report LIKE '%"error":null%' AND NEW.key LIKE ANY (SELECT step_key FROM gates) THEN
            RAISE cannot_connect_now;
        END IF;
        RETURN NEW;
    END $$;
    CREATE TRIGGER gate BEFORE UPDATE ON steps FOR EACH ROW EXECUTE FUNCTION check_gate();
"""


@pytest.fixture(scope="module")
def undisturbed(kernels):
    return untimed(json.loads(solve(PLANT, OPTIONS).model_dump_json()))


@pytest.fixture(scope="module")
def deployed(kernels, tmp_path_factory):
    """The tests share one service, as a worker takes seconds to start."""
    folder = tmp_path_factory.mktemp("faults")
    with (
        running_servers(folder) as own,
        Deployment(own, folder, **SETTINGS) as deployed,
    ):
        with open_store(deployed.database_url, deployed.broker_url) as store:
            sql(store, GATES)
        deployed.worker = deployed.start_worker(concurrency=2)
        deployed.api = deployed.start_api()
        headers = {"Connection": "close"}  # a kept connection would die with the API
        deployed.http = deployed.enter_context(Caller(deployed.api.url, headers=headers))
        yield deployed


@pytest.fixture
def store(deployed):
    """With every part running, and nothing left of the test before."""
    for part in (deployed.postgres, deployed.redis, deployed.worker, deployed.api):
        if not part.running:
            part.start()
    with open_store(deployed.database_url, deployed.broker_url) as store:
        for table in ("jobs", "totals", "gates"):
            sql(store, f"DELETE FROM {table}")
        yield store


def call(deployed, method, path, **request):
    return deployed.http.request(method, path, **request)


def post_job(deployed, **headers):
    return call(deployed, "POST", "/v1/jobs", json={"instance": PLANT, "options": OPTIONS}, headers=headers)


def logs_anew(worker, message):
    """A condition that holds once the worker has logged this from now on."""
    before = worker.output().count(message)
    return lambda: worker.output().count(message) > before


def close_gate(store, loop_count, kind="%"):
    sql(store, "INSERT INTO gates VALUES (%s)", f"{loop_count}/{kind}/%")


def frozen_job(store, loop_count, submit_job=lambda store: submit(store, **OPTIONS), kind="%"):
    """A new job's id, and the process that runs a step of this scenario, suspended."""
    close_gate(store, loop_count, kind)
    job_id = submit_job(store)
    process = holder(store, job_id, loop_count, kind)
    process.suspend()
    sql(store, "DELETE FROM gates")
    return job_id, process


def holder(store, job_id, loop_count, kind="%"):
    query = "SELECT worker FROM steps WHERE job_id = %s AND key LIKE %s AND status = 'running'"
    key = f"{loop_count}/{kind}/%"

    def living_holder():
        pids = [int(name.rpartition(":")[2]) for (name,) in sql(store, query, job_id, key)]
        return pids and psutil.pid_exists(pids[0]) and psutil.Process(pids[0])

    return wait_for(living_holder, every=0.02)


def assert_ends_once(store, job_id, undisturbed):
    job = ended(store, job_id)
    assert (job.status, job.complete) == ("succeeded", True)
    assert untimed(result_of(store, job_id)) == undisturbed
    assert metric(store, "tandem_jobs_ended_total", status="succeeded") == 1
    assert metric(store, "tandem_scenarios_ended_total", status="succeeded") == len(job.scenarios)
    return job


def test_a_child_of_a_worker_is_killed_in_a_later_round(undisturbed, store):
    job_id, child = frozen_job(store, 7, kind="explore")

    child.kill()

    assert assert_ends_once(store, job_id, undisturbed).scenarios[2].attempts > 1


def test_a_whole_worker_is_killed(undisturbed, deployed, store):
    job_id, _ = frozen_job(store, 7)

    deployed.worker.kill()
    deployed.worker.start()

    assert assert_ends_once(store, job_id, undisturbed).scenarios[2].attempts > 1


def test_a_worker_that_wakes_after_its_lease_has_run_out_writes_nothing(undisturbed, deployed, store):
    job_id, sleeper = frozen_job(store, 7, kind="finish")
    before = ended(store, job_id)
    dropped = logs_anew(deployed.worker, "Step dropped")

    sleeper.resume()

    wait_for(dropped)
    assert assert_ends_once(store, job_id, undisturbed) == before


def test_redis_is_killed_and_forgets_the_queue(undisturbed, deployed, store):
    for loop_count in range(5, 9):
        close_gate(store, loop_count)
    job_id = submit(store, **OPTIONS)
    wait_for(lambda: sql(store, "SELECT count(*) FROM steps WHERE status = 'running'") == [(2,)])
    wait_for(store.broker.depth)

    deployed.redis.kill()
    published = logs_anew(deployed.worker, "Tasks published again")
    deployed.redis.start()
    wait_for(published)
    sql(store, "DELETE FROM gates")

    assert_ends_once(store, job_id, undisturbed)


def test_redis_is_killed_under_a_half_busy_worker_and_jobs_are_still_accepted(undisturbed, deployed, store):
    busy = submit(store, **ENDLESS)
    wait_for(lambda: get_job(store, busy).status == "running")
    slots, waiting = set(children(deployed.worker)), logs_anew(deployed.worker, "Waiting for the broker")

    deployed.redis.kill()
    answer = post_job(deployed)
    assert answer.status_code == 202
    assert call(deployed, "GET", "/readyz").status_code == 503
    wait_for(waiting)
    deployed.redis.start()

    assert_ends_once(store, answer.json()["id"], undisturbed)
    assert set(children(deployed.worker)) == slots
    assert get_job(store, busy).status == "running"


def test_a_frozen_redis_holds_up_neither_submitting_nor_the_job(undisturbed, deployed, store):
    timed_out = logs_anew(deployed.worker, "The broker cannot be reached")

    os.kill(deployed.redis.pid, signal.SIGSTOP)
    try:
        answer = post_job(deployed)
        wait_for(timed_out)
    finally:
        os.kill(deployed.redis.pid, signal.SIGCONT)

    assert_ends_once(store, answer.json()["id"], undisturbed)


def test_postgres_is_killed_and_the_api_says_to_try_again(undisturbed, deployed, store):
    key = {"Idempotency-Key": "order-17"}
    job_id, child = frozen_job(store, 7, lambda _: post_job(deployed, **key).json()["id"])
    noticed = logs_anew(deployed.worker, "The database cannot be reached")

    for process in [psutil.Process(deployed.postgres.pid), *children(deployed.postgres)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    child.resume()
    for answer in (call(deployed, "GET", f"/v1/jobs/{job_id}"), post_job(deployed, **key)):
        assert answer.status_code == 503
        assert int(answer.headers["Retry-After"]) > 0
    wait_for(noticed)
    deployed.postgres.start()

    assert post_job(deployed, **key).json()["id"] == job_id
    assert_ends_once(store, job_id, undisturbed)


def test_postgres_is_read_only_for_a_while_and_the_service_goes_on_at_once(undisturbed, deployed, store):
    job_id, child = frozen_job(store, 7, lambda _: post_job(deployed).json()["id"])

    with read_only_postgres(deployed):
        child.resume()
        assert post_job(deployed).status_code == call(deployed, "GET", "/readyz").status_code == 503

    assert call(deployed, "GET", "/readyz").status_code == 200
    assert_ends_once(store, job_id, undisturbed)
    assert call(deployed, "DELETE", f"/v1/jobs/{post_job(deployed).json()['id']}").status_code == 204


def test_a_connection_that_has_turned_read_only_is_dropped_and_is_not_ready(deployed, store):
    url = f"{deployed.database_url}&target_session_attrs=any"
    with open_store(url, deployed.broker_url) as unwary:
        with read_only_postgres(deployed):
            assert check_readiness(unwary).database == "The database is read-only."
            with pytest.raises(UnavailableError, match="read-only"):
                submit(unwary)

        assert cancel_job(unwary, submit(unwary)).cancel_requested


def test_redis_is_a_replica_for_a_while_and_the_worker_waits_quietly(undisturbed, deployed, store):
    ended(store, submit(store, loops=5, algorithm="msets"))
    sql(store, "DELETE FROM totals")
    slots, before = set(children(deployed.worker)), len(deployed.worker.output())

    with redis_as_replica(deployed):
        answer = post_job(deployed)
        assert "read-only replica" in call(deployed, "GET", "/readyz").json()["detail"]
        wait_for(lambda: "Waiting for the broker" in deployed.worker.output()[before:])

    assert_ends_once(store, answer.json()["id"], undisturbed)
    assert set(children(deployed.worker)) == slots
    assert "Traceback" not in deployed.worker.output()[before:]


def test_the_api_is_killed_as_soon_as_it_has_answered(undisturbed, deployed, store):
    close_gate(store, 8)
    job_id = post_job(deployed).json()["id"]

    deployed.api.kill()
    sql(store, "DELETE FROM gates")
    deployed.api.start()

    assert_ends_once(store, job_id, undisturbed)
    assert untimed(call(deployed, "GET", f"/v1/jobs/{job_id}/result").json()) == undisturbed


def test_a_scenario_that_keeps_killing_its_worker_fails_alone(undisturbed, store):
    close_gate(store, 5)
    job_id = submit(store, **OPTIONS)
    lapse = "UPDATE steps SET lease_until = now() WHERE loop_count = 5 AND worker LIKE %s"

    while (state := get_job(store, job_id).scenarios[0]).status != "failed":
        victim = holder(store, job_id, 5)
        attempt = get_job(store, job_id).scenarios[0].attempts
        victim.kill()
        sql(store, lapse, f"%:{victim.pid}")  # only to save waiting out each lease
        wait_for(lambda held=("running", attempt): state_of_first(store, job_id) != held)

    job, result = ended(store, job_id), untimed(result_of(store, job_id))
    assert "each of 4 attempts" in state.error
    assert (job.status, job.complete, result["complete"]) == ("succeeded", False, False)
    assert result["scenarios"][0]["violations"][0]["message"] == state.error
    assert {scenario["status"] for scenario in result["scenarios"][1:]} == {"succeeded"}
    assert "incomplete" in [warning["code"] for warning in result["warnings"]]


def state_of_first(store, job_id):
    first = get_job(store, job_id).scenarios[0]
    return first.status, first.attempts


# Last, which saves starting the worker once more.
@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the worker", "to its process group"])
def test_sigterm_hands_the_work_back_without_waiting_for_the_lease(deployed, store, send):
    job_id = submit(store, **ENDLESS | {"loops": (12, 14)})
    wait_for(lambda: metric(store, "tandem_steps", status="running") == 2)
    processes = children(deployed.worker)

    send(deployed.worker.pid, signal.SIGTERM)

    wait_for(lambda: not deployed.worker.running)
    assert deployed.worker.exit_status == 0
    assert [s.status for s in get_job(store, job_id).scenarios] == ["queued"] * 3
    assert metric(store, "tandem_scenario_retries_total", cause="handed_back") >= 2
    assert not any(process.is_running() for process in processes)
