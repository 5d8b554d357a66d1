"""Submitting, finding and cancelling jobs. No worker runs here, so each state holds still."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.plants import EXAMPLE, EXAMPLE_DESIGN
from tests.service.calls import NOBODY, PLANT, faults_of, problem


def listed(caller, **query):
    return [job["id"] for job in caller.get("/v1/jobs", params=query).json()["items"]]


def test_a_queued_job_has_a_state_and_a_partial_result(idle):
    accepted = idle.submit(instance=PLANT, options={"loops": {"min": 3, "max": 5}})
    assert accepted.status_code == 202
    location = accepted.headers["location"]
    job = idle.get(location).json()
    assert job == accepted.json()
    assert (job["status"], job["progress"]) == ("queued", {"fraction": 0, "total": 3, "done": 0})
    result = idle.get(f"{location}/result").json()
    assert [(s["loop_count"], s["status"]) for s in result["scenarios"]] == [(n, "queued") for n in (3, 4, 5)]
    assert (result["complete"], result["selection"]) == (False, None)
    problem(idle.get(f"{location}/scenarios/3/export"), 409)
    problem(idle.get(f"{location}/scenarios/6/export"), 404)


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        ({}, "", "exactly one"),
        ([], "", "JSON object"),
        ({"instance": EXAMPLE, "instance_id": NOBODY}, "/instance", "exactly one"),
        ({"instance": EXAMPLE, "option": {}}, "/option", "'options'"),
        ({"instance": EXAMPLE, "options": {"max_worklaod": 1}}, "/options/max_worklaod", "'max_workload'"),
        ({"instance": EXAMPLE, "options": {"loops": 9}}, "/options/loops", "do not fit"),
        ({"instance": EXAMPLE, "options": {"effort": 1e6}}, "/options/effort", "100"),
        ({"instance": EXAMPLE, "options": {"apart": [["A", "Z"]]}}, "/options/apart/0/1", "'Z'"),
        (
            {"instance": EXAMPLE | {"flows": [{"from": "A", "to": "b", "rate": 1}]}},
            "/instance/flows/0/to",
            "'B'",
        ),
        ({"instance": EXAMPLE, "callback_url": "http://localhost/hook"}, "/callback_url", "WEBHOOK_HOSTS"),
        ({"instance": EXAMPLE, "callback_url": "ftp://127.0.0.1/hook"}, "/callback_url", "http"),
    ],
)
def test_a_bad_job_is_refused_with_a_pointer_and_leaves_nothing(idle, body, pointer, words):
    assert words in faults_of(idle.post("/v1/jobs", json=body))[pointer]
    assert listed(idle) == []


def test_a_null_counts_as_left_out(idle):
    assert idle.submit(options=None, reference=None, callback_url=None).status_code == 202


def test_an_unknown_instance_is_named_by_its_key(idle):
    assert "/instance_id" in faults_of(idle.submit(instance_id=NOBODY), 404)


def test_the_same_key_and_data_give_the_same_job_however_they_are_written(idle):
    first = idle.submit("order 7", reference="a").json()
    respaced = json.dumps({"reference": "a", "instance": EXAMPLE}, indent=3, sort_keys=True)
    headers = {"Idempotency-Key": '"order 7"', "Content-Type": "application/json; charset=utf-8"}
    again = idle.post("/v1/jobs", content=respaced, headers=headers)
    assert again.status_code == 202
    assert listed(idle) == [first["id"]] == [again.json()["id"]]


def test_the_same_key_sent_concurrently_gives_one_job(idle):
    with ThreadPoolExecutor(8) as threads:
        ids = set(threads.map(lambda _: idle.submit("once").json()["id"], range(16)))
    assert list(ids) == listed(idle)


def test_a_key_is_refused_with_another_body_or_route(idle):
    body = {"instance": EXAMPLE, "design": EXAMPLE_DESIGN}
    headers = {"Idempotency-Key": "k"}
    assert idle.post("/v1/simulations", json=body, headers=headers).status_code == 202
    assert problem(idle.post("/v1/evaluations", json=body, headers=headers), 422)["code"] == "key_reused"
    assert problem(idle.submit("k"), 422)["code"] == "key_reused"


@pytest.mark.parametrize("key", ["", '""', "k" * 256, "é".encode()])
def test_a_malformed_key_is_refused(idle, key):
    assert "Idempotency-Key" in faults_of(idle.submit(key))


def test_lists_filter_and_page_without_shifting(idle):
    a, b, c = (idle.submit(reference=reference).json() for reference in ("x", "y", "x"))
    idle.post(f"/v1/jobs/{a['id']}/cancel")
    assert listed(idle, reference="x") == [c["id"], a["id"]]
    assert listed(idle, reference="x", status="queued") == [c["id"]]
    assert listed(idle, instance_id=b["instance_id"], kind="solve") == [b["id"]]
    assert listed(idle, kind="simulate") == []

    cursor = idle.get("/v1/jobs", params={"limit": 2}).json()["next_cursor"]
    idle.submit()
    last = idle.get("/v1/jobs", params={"limit": 2, "cursor": cursor}).json()
    assert ([job["id"] for job in last["items"]], last["next_cursor"]) == ([a["id"]], None)


@pytest.mark.parametrize("query", ["status=done", "limit=0", "cursor=x", "reference=%00", "instance_id=1"])
def test_a_bad_filter_is_refused_by_its_name(idle, query):
    assert list(faults_of(idle.get(f"/v1/jobs?{query}"))) == [query.partition("=")[0]]


def test_cancelling_ends_the_job_once_and_its_webhook_falls_due(idle):
    accepted = idle.submit(callback_url=f"{idle.url}/hook")
    assert accepted.json()["webhook"]["status"] == "waiting"
    cancelled = idle.post(accepted.headers["location"] + "/cancel").json()
    assert (cancelled["status"], cancelled["webhook"]["status"]) == ("cancelled", "pending")
    assert idle.post(accepted.headers["location"] + "/cancel").json() == cancelled


def test_an_evaluation_is_queued_while_the_kernels_are_not_compiled(idle):
    accepted = idle.post("/v1/evaluations", json={"instance": EXAMPLE, "design": EXAMPLE_DESIGN})
    assert (accepted.status_code, accepted.json()["kind"]) == (202, "evaluate")


def test_log_lines_are_json_and_carry_the_job_s_id(idle, idle_api):
    job_id = idle.submit().json()["id"]
    idle.get(f"/v1/jobs/{job_id}")
    lines = [json.loads(line) for line in idle_api.output().splitlines()]
    own = [(line["message"], line.get("method")) for line in lines if line.get("job_id") == job_id]
    assert own == [("Job queued", None), ("Request", "POST"), ("Request", "GET")]


def test_polls_that_come_together_each_get_their_own_answer(idle):
    ids = [idle.submit().json()["id"] for _ in range(3)]
    asked = [*ids, ids[0].upper(), NOBODY, "no-id"] * 8

    with ThreadPoolExecutor(24) as pool:
        answers = list(pool.map(lambda job_id: idle.get(f"/v1/jobs/{job_id}").json(), asked))

    assert [answer.get("id", answer["status"]) for answer in answers] == [*ids, ids[0], 404, 404] * 8


@pytest.mark.parametrize("key", ["together", "apart"])
def test_a_flat_list_of_stations_is_shown_the_form_of_groups(idle, key):
    assert '[["A", "B"]]' in faults_of(idle.submit(options={key: ["A", "B"]}))[f"/options/{key}/0"]
