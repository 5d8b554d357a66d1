"""The Python client, against the real service."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from pydantic import ValidationError

from tandem_cli.client import Client, ServiceError
from tandem_cli.tolerance import read_answer
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Result
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of
from tests.service.calls import KEYS, Caller


def lossy_proxy(url):
    """Passes submissions on, but loses the first answer and turns the second into a gateway's error."""
    fates = iter(["lost", 502])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            content = self.rfile.read(int(self.headers["Content-Length"]))
            with Caller(url) as caller:
                answer = caller.post(self.path, content=content, headers=dict(self.headers))
            if (status := next(fates, answer.status_code)) != "lost":
                self.send_response(status)
                self.send_header("Retry-After", "0")
                self.end_headers()
                self.wfile.write(answer.content if status == answer.status_code else b"<h1>Bad gateway</h1>")

    return serving(Handler)


@contextmanager
def serving(handler):
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_the_client_goes_from_a_file_to_a_simulated_design(service, tmp_path):
    (tmp_path / "plant.json").write_text(json.dumps(EXAMPLE))
    with Client(service.url) as client:
        stored = client.import_files(tmp_path / "plant.json", name="Imported", speed=2)
        seen = []
        job = client.wait(client.submit(stored.id, Options(effort=0.1, loops=2)).id, seen.append)
        assert (job.status, job.instance_name, seen[-1]) == ("succeeded", "Imported", job)
        scenario = client.result(job.id, alpha=0.5).scenario()
        assert client.evaluate(stored.id, scenario).scenarios[0].loops == scenario.loops
        assert b"<svg" in client.export(job.id, 2, "svg")
        assert json.loads(client.export(job.id, 2, "json", alpha=0.5))["options"]["alpha"] == 0.5
        with pytest.raises(ServiceError, match="period"):
            client.export(job.id, 2, "svg", period="night")
        assert client.simulate(job.id, options={"hours": 5}).loop_count == 2
        client.delete(job.id)
        with pytest.raises(ServiceError) as gone:
            client.job(job.id)
    assert (gone.value.status, gone.value.code) == (404, "not_found")


def test_a_refusal_carries_its_pointers(idle):
    with Client(idle.url) as client, pytest.raises(ServiceError, match="do not fit") as refusal:
        client.submit(instance_of(EXAMPLE), {"loops": 9})
    assert [problem.pointer for problem in refusal.value.problems] == ["/options/loops"]


def test_a_proxy_in_the_environment_is_not_used_for_loopback(idle, monkeypatch):
    with lossy_proxy(idle.url) as proxy:
        monkeypatch.setenv("http_proxy", proxy)
        monkeypatch.setenv("no_proxy", "")
        with Client(idle.url) as client:
            assert list(client.jobs()) == []


def test_a_lost_answer_makes_no_second_job(idle):
    with lossy_proxy(idle.url) as url, Client(url) as client:
        job = client.submit(EXAMPLE)
    assert [found["id"] for found in idle.get("/v1/jobs").json()["items"]] == [job.id]


def test_storing_an_instance_is_not_repeated_since_it_has_no_key(idle):
    with lossy_proxy(idle.url) as url, Client(url) as client, pytest.raises(ServiceError) as failure:
        client.add_instance(EXAMPLE)
    assert failure.value.status is None


def test_an_address_that_never_answered_fails_without_waiting(idle):
    with lossy_proxy(idle.url) as closed:
        pass
    with Client(closed, retry_seconds=3600) as client, pytest.raises(ServiceError, match="Cannot reach"):
        client.submit(EXAMPLE)


def test_the_client_lists_past_the_first_page(idle):
    with Client(idle.url) as client:
        stored = client.add_instance(EXAMPLE)
        ids = [client.submit(stored.id).id for _ in range(51)]
        assert [job.id for job in client.jobs(status="queued")] == ids[::-1]


def test_waiting_gives_up_at_its_timeout_and_the_job_can_be_cancelled(guarded):
    with Client(guarded.url, KEYS[1]) as client:
        job = client.submit(EXAMPLE, idempotency_key="week 14")
        assert client.submit(EXAMPLE, idempotency_key="week 14").id == job.id
        with pytest.raises(TimeoutError):
            client.wait(job.id, timeout=0)
        assert client.cancel(job.id).status == "cancelled"


def test_an_evaluation_that_became_a_job_is_waited_for(service):
    plant = EXAMPLE | {"flows": [{"from": "A", "to": "D", "rate": 1e-4}] * 60_000}
    with Client(service.url) as client:
        [route] = client.evaluate(plant, EXAMPLE_DESIGN).scenarios[0].network.routes
        assert next(client.jobs()).kind == "evaluate"
    assert route.rate == pytest.approx(6)


LATER_VALUES = {"objective": "energy", "routing": "exact", "kind": "audit", "metric": "curved", "effort": 500}


def as_a_later_release(data):
    """With a new key in every object, and values that this release does not know."""
    if isinstance(data, list):
        return [as_a_later_release(item) for item in data]
    if isinstance(data, dict):
        known = {key: LATER_VALUES.get(key, as_a_later_release(value)) for key, value in data.items()}
        return known | {"added_later": [1]} | ({"code": "too_steep"} if "code" in data else {})
    return data


def later_service(url):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            with Caller(url) as caller:
                answer = as_a_later_release(caller.get(self.path).json())
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

    return serving(Handler)


def test_what_a_later_release_adds_is_skipped_or_kept_as_sent(http):
    options = {"loops": 2, "start": EXAMPLE_DESIGN, "max_moves": 0, "max_workload": 0.01}
    job_id = http.ended(http.submit(options=options))["id"]

    with later_service(http.url) as url, Client(url) as client:
        job, result = client.wait(job_id), client.result(job_id)
        instance = client.instance(job.instance_id)

    scenario = result.scenario()
    assert (job.kind, instance.metric, scenario.network.routing) == ("audit", "curved", "exact")
    assert (result.options.objective, result.options.effort) == ("energy", 500)
    assert {violation.code for violation in scenario.violations} == {"too_steep"}
    assert (len(instance.stations), len(result.options.start.loops), len(scenario.loops)) == (5, 2, 2)
    assert json.loads(result.model_dump_json())["options"]["objective"] == "energy"
    with pytest.raises(ValidationError, match="summary"):
        read_answer(Result, b'{"summary": 5}')
