"""Keys, the guards of a service without keys, limits, and safe answers."""

import json
import socket
from contextlib import ExitStack

import httpx
import pytest

from tests.plants import EXAMPLE
from tests.processes import run_tandem, wait_for
from tests.service.calls import KEYS, NOBODY, Caller, faults_of, problem

JSON = {"Content-Type": "application/json"}


@pytest.fixture
def stranger(guarded_api):
    with Caller(guarded_api.url) as caller:
        yield caller


def test_every_route_but_health_needs_a_key(guarded, stranger):
    paths = guarded.get("/openapi.json").json()["paths"] | {"/openapi.json": ["get"], "/docs": ["get"]}
    statuses = {
        (method, path): stranger.request(method, path.format(instance_id=NOBODY, job_id=NOBODY, loop_count=2))
        for path, methods in paths.items()
        for method in methods
    }
    assert {path for (_, path), answer in statuses.items() if answer.status_code != 401} == {
        "/healthz",
        "/readyz",
    }
    assert stranger.get("/").status_code == 200


@pytest.mark.parametrize(
    "sent", ["Bearer", "Bearer wrong", f"Bearer {KEYS[0][:-1]}", KEYS[0], "Bearer é".encode()]
)
def test_a_wrong_key_is_refused(stranger, sent):
    response = stranger.get("/v1/jobs", headers={"Authorization": sent})
    assert problem(response, 401)["code"] == "unauthorized"
    assert response.headers["www-authenticate"] == "Bearer"


def test_each_key_works_under_any_host_and_none_is_logged(stranger, guarded_api):
    for key in KEYS:
        headers = {"Authorization": f"bearer {key}", "Host": "tandem.example"}
        assert stranger.get("/v1/jobs", headers=headers).status_code == 200
        assert key not in guarded_api.output()


def test_a_key_as_password_opens_the_reference_and_nothing_else(stranger):
    assert stranger.get("/docs", auth=("", KEYS[1])).status_code == 200
    problem(stranger.get("/docs", auth=("", "wrong")), 401)
    problem(stranger.get("/v1/jobs", auth=("", KEYS[1])), 401)


def test_the_open_folder_does_not_lead_out_of_itself(stranger):
    for path in ("/static/%2e%2e/main.py", "/static/%2e%2e/v1/jobs", "/static/%00", "/static/" + "x" * 5000):
        problem(stranger.get(path), 404)


def test_without_keys_another_address_is_refused(servers):
    ran = run_tandem(
        "api", "--host=0.0.0.0", database_url=servers.database_url, broker_url=servers.broker_url
    )
    assert ran.returncode == 2
    assert "TANDEM_API_KEYS" in ran.stderr


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:1", "[::1]:8000"])
def test_without_keys_loopback_names_are_served(idle, host):
    assert idle.get("/v1/jobs", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Host": "other.example@localhost"},
        {"Host": "[::1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
    ids=str,
)
def test_without_keys_a_foreign_page_cannot_drive_the_service(idle, headers):
    problem(idle.post("/v1/jobs", json={"instance": EXAMPLE}, headers=headers), 403)
    assert idle.get("/v1/jobs").json()["items"] == []


def test_a_link_from_another_site_opens_the_page_under_a_strict_policy(idle):
    page = idle.get("/", headers={"Sec-Fetch-Site": "cross-site"})
    assert page.headers["content-type"].startswith("text/html")
    policy = page.headers["content-security-policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert not any(loose in policy for loose in ("unsafe", "http", "*"))
    assert page.headers["x-content-type-options"] == "nosniff"


def test_unknown_paths_methods_and_media_types_are_problems(idle):
    problem(idle.get("/v2/jobs"), 404)
    wrong_method = idle.put("/v1/jobs")
    problem(wrong_method, 405)
    assert set(wrong_method.headers["allow"].split(", ")) == {"GET", "POST"}
    assert "application/json" in problem(idle.post("/v1/jobs", data={"instance": "x"}), 415)["detail"]
    problem(idle.post("/v1/instances/import", json=EXAMPLE), 415)
    problem(idle.post("/v1/instances", json=EXAMPLE, headers={"Content-Encoding": "gzip"}), 415)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b'{"name": \n', "line 2"), (b"[" * 100_000, "nested"), (b"1" * 9000, "digits")],
    ids=["empty", "cut", "deep", "long"],
)
def test_a_body_that_is_not_usable_json_is_refused_with_the_cause(idle, content, words):
    assert words in faults_of(idle.post("/v1/instances", content=content, headers=JSON))[""]


@pytest.mark.parametrize(
    ("piece", "count", "words"), [(b"[,", 2_500_001, "values"), (b"{}", 550_001, "objects")]
)
def test_a_body_of_too_many_tiny_values_is_refused_unparsed(idle, piece, count, words):
    assert words in problem(idle.post("/v1/instances", content=piece * count, headers=JSON), 413)["detail"]


def test_too_many_stations_or_flows_are_refused_with_the_limit(idle):
    stations = [{"id": str(n), "x": n, "y": 0} for n in range(2001)]
    assert (
        "2,000" in faults_of(idle.post("/v1/instances", json=EXAMPLE | {"stations": stations}))["/stations"]
    )
    assert "500,000" in faults_of(idle.submit(instance=EXAMPLE | {"flows": [0] * 500_001}))["/instance/flows"]


def test_a_large_body_is_refused_whether_or_not_it_states_its_length(guarded):
    body = json.dumps(EXAMPLE).encode().ljust(20_000)
    assert guarded.post("/v1/instances", content=body, headers=JSON).status_code == 201
    problem(guarded.post("/v1/instances", content=body + b" ", headers=JSON), 413)
    problem(guarded.post("/v1/instances", content=iter([body, b" "]), headers=JSON), 413)
    problem(guarded.post("/v1/instances/import", files={"files": ("plant.json", body)}), 413)


def test_bodies_in_transit_share_one_budget_which_a_lost_caller_gives_back(guarded):
    def status():
        return guarded.post("/v1/instances", content=b"{}".ljust(20_000), headers=JSON).status_code

    url = httpx.URL(guarded.url)
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {KEYS[0]}\r\n"
    unfinished = f"{head}Content-Type: application/json\r\nContent-Length: 20000\r\n\r\n{' ' * 19_000}"

    def is_refused_behind_four_slow_callers():
        """Tried afresh each time: a slow caller whose bytes come last is the one that is refused."""
        with ExitStack() as stack:
            for _ in range(4):
                caller = stack.enter_context(socket.create_connection((url.host, url.port)))
                caller.sendall(unfinished.encode())
                guarded.get("/healthz")
            return status() == 503

    wait_for(is_refused_behind_four_slow_callers)
    wait_for(lambda: status() == 422)


def test_a_full_queue_refuses_new_jobs_but_not_a_repeat(guarded):
    first, _ = guarded.submit("first"), guarded.submit()
    refused = guarded.submit()
    assert problem(refused, 429)["code"] == "queue_full"
    assert int(refused.headers["retry-after"]) > 0
    assert guarded.submit("first").json()["id"] == first.json()["id"]
    guarded.post(first.headers["location"] + "/cancel")
    assert guarded.submit().status_code == 202


def test_no_callback_host_is_allowed_by_default(guarded):
    assert "/callback_url" in faults_of(guarded.submit(callback_url=f"{guarded.url}/hook"))
