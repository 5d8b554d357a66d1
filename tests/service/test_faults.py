"""Real processes, killed in the middle of a job. The job must end once, with an undisturbed run's result."""

import json
import os
import signal
from contextlib import suppress

import httpx
import psutil
import pytest

from tandem_solver.sweep import solve
from tandem_store.jobs import get_job
from tests.processes import children, wait_for
from tests.service.stores import (
    ENDLESS,
    PLANT,
    ended,
    metric,
    open_store,
    result_of,
    sql,
    submit,
    untimed,
)

OPTIONS = {"loops": {"min": 5, "max": 8}, "effort": 0.3}
QUICK = {"lease_seconds": 2, "reconcile_seconds": 0.2}


@pytest.fixture(scope="module")
def undisturbed(kernels):
    return untimed(json.loads(solve(PLANT, OPTIONS).model_dump_json()))


@pytest.fixture
def store(request):
    """On whichever deployment the test asks for."""
    deployed = request.getfixturevalue(
        "own_deployment" if "own_deployment" in request.fixturenames else "deployment"
    )
    with open_store(deployed.database_url, deployed.broker_url) as store:
        yield store


def freeze_in_scenario(store, job_id, loop_count):
    """Suspends the process that runs this scenario, so that the fault is sure to strike in mid-job."""
    query = "SELECT worker FROM scenarios WHERE job_id = %s AND loop_count = %s AND status = 'running'"

    def living_holder():
        pids = [int(name.rpartition(":")[2]) for (name,) in sql(store, query, job_id, loop_count)]
        return pids and psutil.pid_exists(pids[0]) and psutil.Process(pids[0])

    process = wait_for(living_holder, every=0.005)
    process.suspend()
    return process


def assert_ends_once(store, job_id, undisturbed):
    job = ended(store, job_id)
    assert (job.status, job.complete) == ("succeeded", True)
    assert untimed(result_of(store, job_id)) == undisturbed
    assert metric(store, "tandem_jobs_ended_total", status="succeeded") == 1
    assert metric(store, "tandem_scenarios_ended_total", status="succeeded") == len(job.scenarios)
    return job


def test_a_child_of_a_worker_is_killed(deployment, store, undisturbed):
    deployment.start_worker(**QUICK)
    job_id = submit(store, **OPTIONS)

    freeze_in_scenario(store, job_id, 6).kill()

    assert assert_ends_once(store, job_id, undisturbed).scenarios[1].attempts > 1


def test_a_whole_worker_is_killed(deployment, store, undisturbed):
    worker = deployment.start_worker(**QUICK)
    job_id = submit(store, **OPTIONS)
    freeze_in_scenario(store, job_id, 6)

    worker.kill()
    deployment.start_worker(**QUICK)

    assert assert_ends_once(store, job_id, undisturbed).scenarios[1].attempts > 1


def test_a_worker_that_wakes_after_its_lease_has_run_out_writes_nothing(deployment, store, undisturbed):
    worker = deployment.start_worker(concurrency=2, **QUICK)
    job_id = submit(store, **OPTIONS)
    sleeper = freeze_in_scenario(store, job_id, 7)
    before = ended(store, job_id)

    sleeper.resume()

    wait_for(lambda: "Scenario dropped" in worker.output())
    assert assert_ends_once(store, job_id, undisturbed) == before


def test_redis_is_killed_and_forgets_the_queue(own_deployment, store, undisturbed):
    worker = own_deployment.start_worker(**QUICK)
    job_id = submit(store, **OPTIONS)
    child = freeze_in_scenario(store, job_id, 5)
    wait_for(store.broker.depth)

    own_deployment.redis.kill()
    child.resume()
    own_deployment.redis.start()

    assert_ends_once(store, job_id, undisturbed)
    assert "Tasks published again" in worker.output()


def test_redis_is_killed_under_a_half_busy_worker_and_jobs_are_still_accepted(
    own_deployment, store, undisturbed
):
    worker = own_deployment.start_worker(concurrency=2, reconcile_seconds=0.2)
    api = own_deployment.start_api()
    busy = submit(store, **ENDLESS)
    wait_for(lambda: get_job(store, busy).status == "running")

    own_deployment.redis.kill()
    answer = httpx.post(f"{api.url}/v1/jobs", json={"instance": PLANT, "options": OPTIONS}, timeout=60)
    assert answer.status_code == 202
    assert httpx.get(f"{api.url}/readyz", timeout=60).status_code == 503
    own_deployment.redis.start()

    assert_ends_once(store, answer.json()["id"], undisturbed)
    assert worker.running
    assert [(s.status, s.attempts) for s in get_job(store, busy).scenarios] == [("running", 1)]


def test_a_frozen_redis_holds_up_neither_submitting_nor_the_job(own_deployment, store, undisturbed):
    worker = own_deployment.start_worker(**QUICK)
    wait_for(lambda: "Worker ready" in worker.output())

    os.kill(own_deployment.redis.pid, signal.SIGSTOP)
    job_id = submit(store, **OPTIONS)
    wait_for(lambda: "The broker cannot be reached" in worker.output())
    os.kill(own_deployment.redis.pid, signal.SIGCONT)

    assert_ends_once(store, job_id, undisturbed)


def test_postgres_and_then_the_api_are_killed(own_deployment, store, undisturbed):
    worker = own_deployment.start_worker(**QUICK)
    api = own_deployment.start_api()
    request = {
        "json": {"instance": PLANT, "options": OPTIONS},
        "headers": {"Idempotency-Key": "k"},
        "timeout": 60,
    }
    job_id = httpx.post(f"{api.url}/v1/jobs", **request).json()["id"]
    child = freeze_in_scenario(store, job_id, 6)

    for process in [psutil.Process(own_deployment.postgres.pid), *children(own_deployment.postgres)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    child.resume()
    for answer in (
        httpx.get(f"{api.url}/v1/jobs/{job_id}", timeout=60),
        httpx.post(f"{api.url}/v1/jobs", **request),
    ):
        assert answer.status_code == 503
        assert int(answer.headers["Retry-After"]) > 0
    wait_for(lambda: "The database cannot be reached" in worker.output())
    own_deployment.postgres.start()

    assert httpx.post(f"{api.url}/v1/jobs", **request).json()["id"] == job_id
    api.kill()
    assert_ends_once(store, job_id, undisturbed)


def test_the_api_is_killed_in_the_middle_of_a_job(deployment, store, undisturbed):
    deployment.start_worker(**QUICK)
    api = deployment.start_api()
    answer = httpx.post(f"{api.url}/v1/jobs", json={"instance": PLANT, "options": OPTIONS}, timeout=60)

    api.kill()
    api.start()

    assert_ends_once(store, answer.json()["id"], undisturbed)
    assert (
        untimed(httpx.get(f"{api.url}/v1/jobs/{answer.json()['id']}/result", timeout=60).json())
        == undisturbed
    )


def test_a_scenario_that_keeps_killing_its_worker_fails_alone(deployment, store, undisturbed):
    deployment.start_worker(**QUICK, max_attempts=2)
    job_id = submit(store, **OPTIONS)

    for _ in range(2):
        victim = freeze_in_scenario(store, job_id, 5)
        victim.kill()
        wait_for(lambda victim=victim: not victim.is_running())

    job, result = ended(store, job_id), untimed(result_of(store, job_id))
    assert (job.status, job.complete, result["complete"]) == ("succeeded", False, False)
    assert result["scenarios"][0]["status"] == "failed"
    assert "each of 2 attempts" in result["scenarios"][0]["violations"][0]["message"]
    assert result["scenarios"][1:] == undisturbed["scenarios"][1:]
    assert "incomplete" in [warning["code"] for warning in result["warnings"]]


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the worker", "to its process group"])
def test_sigterm_hands_the_work_back_without_waiting_for_the_lease(deployment, store, send):
    worker = deployment.start_worker(concurrency=2, lease_seconds=3600)
    job_id = submit(store, **ENDLESS | {"loops": (12, 14)})
    wait_for(lambda: [s.status for s in get_job(store, job_id).scenarios] == ["running", "running", "queued"])
    processes = children(worker)

    send(worker.pid, signal.SIGTERM)

    wait_for(lambda: not worker.running)
    assert worker.exit_status == 0
    assert [s.status for s in get_job(store, job_id).scenarios] == ["queued"] * 3
    assert sql(store, "SELECT max(lost_attempts) FROM scenarios") == [(0,)]
    assert not any(process.is_running() for process in processes)
