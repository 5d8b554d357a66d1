"""What the API says of itself, and what it does when something under it fails."""

import multiprocessing
import signal
from concurrent.futures import ThreadPoolExecutor

import anyio
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tandem_api.children import ChildPool
from tandem_api.operations.instances import add_from_json
from tandem_api.problems import ApiError
from tandem_cli.client import Client
from tandem_store.settings import Settings
from tests.plants import EXAMPLE
from tests.processes import children, wait_for
from tests.service.calls import Caller, faults_of, has_ended, problem


def metrics(caller):
    families = text_string_to_metric_families(caller.get("/metrics").text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_a_sound_service_is_live_and_ready(idle):
    assert idle.get("/healthz").json()["status"] == "ok"
    assert idle.head("/healthz").status_code == idle.head("/readyz").status_code == 200
    assert idle.get("/readyz").json() == {"database": "ok", "migration": "ok", "broker": "ok"}


def test_metrics_count_the_queue_and_requests_by_route(idle):
    location = idle.submit().headers["location"]
    idle.get(location)
    polls = ("tandem_http_requests_total", "GET", "/v1/jobs/{job_id}", "200")
    before = metrics(idle)
    idle.get(location)
    after = metrics(idle)
    assert after[polls] == before[polls] + 1
    # Two loops, and the try with one vehicle.
    assert (after["tandem_scenarios", "queued"], after["tandem_database_up",]) == (2, 1)


def test_outages_are_told_apart_and_the_client_rides_them_out(own_deployment):
    api = own_deployment.start_api()
    with Caller(api.url) as http, Client(api.url) as client, ThreadPoolExecutor(1) as thread:
        own_deployment.redis.kill()
        assert list(faults_of(http.get("/readyz"), 503)) == ["broker"]
        assert http.submit().status_code == 202

        own_deployment.postgres.stop()
        for response in (http.submit(), http.get("/v1/jobs"), http.get("/readyz")):
            problem(response, 503)
            assert int(response.headers["retry-after"]) > 0
        assert http.get("/healthz").status_code == 200
        assert metrics(http)["tandem_database_up",] == 0

        submitted = thread.submit(client.submit, EXAMPLE, reference="patient")
        wait_for(lambda: metrics(http)["tandem_http_requests_total", "POST", "/v1/jobs", "503"] > 1)
        own_deployment.postgres.start()
        assert [submitted.result().id] == [job.id for job in client.jobs(reference="patient")]

    orphans = children(api)
    psutil.Process(api.pid).kill()
    wait_for(lambda: all(map(has_ended, orphans)))


def test_polls_are_answered_while_heavy_work_stands_still(idle, idle_api):
    location = idle.submit().headers["location"]
    frozen = children(idle_api)
    with ThreadPoolExecutor(1) as thread:
        try:
            for process in frozen:
                process.send_signal(signal.SIGSTOP)
            stored = thread.submit(idle.post, "/v1/instances", json=EXAMPLE)
            assert {idle.get(location).status_code for _ in range(20)} == {200}
            assert not stored.done()
        finally:
            for process in frozen:
                process.send_signal(signal.SIGCONT)
    assert stored.result().status_code == 201


def test_killed_children_are_replaced(idle, idle_api):
    idle.submit()
    killed = [process for process in children(idle_api) if process.ppid() != idle_api.pid]
    assert killed
    for process in killed:
        process.kill()
    psutil.wait_procs(killed)
    with Client(idle.url) as client:
        assert client.submit(EXAMPLE).status == "queued"


def test_work_past_the_time_limit_is_stopped(servers):
    pool = ChildPool(Settings(database_url=servers.database_url, broker_url=servers.broker_url), 1, seconds=0)
    with pytest.raises(ApiError) as refusal:
        anyio.run(pool.run, add_from_json, b"[" + b"{}," * 500_000 + b"0]")
    assert refusal.value.details.code == "too_slow"
    assert not multiprocessing.active_children()
