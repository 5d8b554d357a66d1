"""A job's server-sent events."""

import json
from contextlib import ExitStack

import psutil

from tests.processes import wait_for
from tests.service.calls import PLANT, QUICK, Caller, faults_of, has_ended


def events(response):
    """Each event that has data, as it arrives."""
    fields = {}
    for line in response.iter_lines():
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
            continue
        if "data" in fields:
            yield fields | {"data": json.loads(fields["data"])}
        fields = {}


def test_a_live_stream_tells_of_each_scenario_once_and_ends_with_the_job(http):
    location = http.submit(instance=PLANT, options=QUICK).headers["location"]
    with http.stream("GET", f"{location}/events") as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        *scenarios, end = (event for event in events(response) if event["event"] != "progress")
    assert [int(event["id"]) for event in (*scenarios, end)] == [1, 2, 3, 4, 5, 6]
    assert sorted(event["data"]["loop_count"] for event in scenarios) == [3, 4, 5, 6, 7]
    assert (end["event"], end["data"]) == ("end", http.get(location).json())


def test_a_stream_resumes_after_any_event(http, solved):
    path = f"/v1/jobs/{solved['id']}/events"
    whole = list(events(http.get(path)))
    assert len(whole) == 6
    for place, event in enumerate(whole, 1):
        resumed = http.get(path, headers={"Last-Event-ID": event["id"]})
        assert list(events(resumed)) == whole[place:]
    assert resumed.status_code == 204
    assert "Last-Event-ID" in faults_of(http.get(path, headers={"Last-Event-ID": "last"}))


def test_waiting_streams_hold_no_thread_or_connection_each(idle, idle_api):
    location = idle.submit().headers["location"]
    api = psutil.Process(idle_api.pid)
    threads, files = api.num_threads(), api.num_fds()
    with ExitStack() as stack:
        streams = [events(stack.enter_context(idle.stream("GET", f"{location}/events"))) for _ in range(60)]
        assert {next(stream)["data"]["status"] for stream in streams} == {"queued"}
        assert api.num_threads() <= threads + 5
        assert api.num_fds() <= files + len(streams) + 5
        idle.post(f"{location}/cancel")
        assert {tuple(event["event"] for event in stream) for stream in streams} == {("scenario", "end")}


def test_a_stream_closes_when_its_job_is_deleted(idle):
    location = idle.submit().headers["location"]
    with idle.stream("GET", f"{location}/events") as response:
        stream = events(response)
        assert next(stream)["event"] == "progress"
        idle.delete(location)
        assert list(stream) == []


def test_stopping_the_api_closes_its_streams_cleanly_and_leaves_no_child(deployment):
    api = deployment.start_api()
    with (
        Caller(api.url) as http,
        http.stream("GET", http.submit().headers["location"] + "/events") as response,
    ):
        stream = events(response)
        next(stream)
        process = psutil.Process(api.pid)
        children = process.children(recursive=True)
        process.terminate()
        assert list(stream) == []
    wait_for(lambda: not api.running and all(map(has_ended, children)))
    assert {json.loads(line)["level"] for line in api.output().splitlines()} == {"info"}
