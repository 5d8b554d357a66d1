"""Instances and jobs, as the API sees them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from uuid import uuid4

import pytest

from tandem_solver.errors import InputError
from tandem_solver.schema.notice import Notice
from tandem_store.claims import Standing, claim_step, renew_lease
from tandem_store.deleting import delete_job, purge_jobs
from tandem_store.ending import cancel_job
from tandem_store.errors import ConflictError, KeyReusedError, NotFoundError, QueueFullError
from tandem_store.instances import (
    NewInstance,
    add_instance,
    delete_instance,
    get_instance,
    list_instances,
    load_instance,
)
from tandem_store.jobs import get_events, get_job, list_jobs
from tandem_store.results import load_result, load_scenario, result_json, simulation_json
from tandem_store.submitting import Idempotency, find_submitted, submit_job
from tests.plants import instance_of, plant_of
from tests.processes import wait_for
from tests.service.stores import (
    PLANT,
    finish,
    finish_all,
    metric,
    open_store,
    result_of,
    solving,
    sql,
    store_fixture,  # noqa: F401
    submit,
)


def test_an_instance_comes_back_with_its_floats_and_text_exact(store):
    names = ["e\u0301", "\u00e9", "\U0001f69a \u202e", "\\u0000 '; --", '"%s"']
    numbers = [0.1 + 0.2, -0.0, 5e-324, 5_000_000.000000001, 1 / 3]
    positions = {name: (number, row) for row, (name, number) in enumerate(zip(names, numbers, strict=True))}
    instance = instance_of(plant_of(positions, [(names[0], names[2], 1e-300)], name=names[2]))

    stored = add_instance(store, NewInstance(instance, notes=["a\0b"]))

    loaded = load_instance(store, stored.id)
    assert loaded == instance
    assert [station.x.hex() for station in loaded.stations] == [number.hex() for number in numbers]
    assert (stored.name, stored.notes) == (names[2], ["a\0b"])


def test_results_repeat_the_warnings_of_the_instance_and_of_reading_it(store):
    instance = instance_of({key: value for key, value in PLANT.items() if key != "vehicle"})
    read = [Notice(code="skipped_rows", message="Row 4 was skipped."), *instance.warnings()]
    stored = add_instance(store, NewInstance(instance, warnings=read))

    job = submit_job(store, stored.id, solving(loops=2))

    codes = [warning["code"] for warning in result_of(store, job.id)["warnings"]]
    assert codes[:3] == ["default_vehicle", "no_acceleration", "skipped_rows"]
    assert codes.count("default_vehicle") == 1


def test_an_instance_cannot_be_deleted_until_its_jobs_are(store):
    instance_id = add_instance(store, NewInstance(instance_of(PLANT))).id
    job = submit_job(store, instance_id, solving())
    with pytest.raises(ConflictError, match="used by 1 job"):
        delete_instance(store, instance_id)

    delete_job(store, job.id)
    assert [item.id for item in list_instances(store).items] == [instance_id]
    delete_instance(store, instance_id)
    with pytest.raises(NotFoundError):
        submit_job(store, instance_id, solving())


def test_an_inline_instance_is_not_listed_and_goes_with_its_last_job(store):
    first = get_job(store, submit(store))
    second = submit_job(store, first.instance_id, solving())
    assert list_instances(store).items == []

    delete_job(store, first.id)
    assert get_instance(store, first.instance_id).station_count == 24
    delete_job(store, second.id)
    assert sql(store, "SELECT count(*) FROM instances") == [(0,)]


def test_an_unknown_or_malformed_id_is_not_found(store):
    actions = [get_instance, load_instance, delete_instance, get_job, get_events, cancel_job, delete_job]
    for action in [*actions, result_json, load_result, simulation_json]:
        for given in (str(uuid4()), "nonsense", "\0", ""):
            with pytest.raises(NotFoundError):
                action(store, given)
    for loop_count in (9, 0, -1, 10**30):
        with pytest.raises(NotFoundError, match="no scenario"):
            load_scenario(store, submit(store), loop_count)


def test_submitting_publishes_one_task_for_each_loop_count(store):
    job = get_job(store, submit(store, loops=(3, 9)))

    assert [(s.loop_count, s.status) for s in job.scenarios] == [(n, "queued") for n in range(3, 10)]
    assert wait_for(lambda: store.broker.depth() == 7)


def test_one_key_sent_concurrently_makes_one_job(store):
    key = Idempotency("order-17", "digest")
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: submit(store, job={"idempotency": key}), range(16)))

    assert ids == {find_submitted(store, key).id}
    assert sql(store, "SELECT (SELECT count(*) FROM jobs), (SELECT count(*) FROM instances)") == [(1, 1)]
    with pytest.raises(KeyReusedError):
        submit(store, job={"idempotency": Idempotency("order-17", "another digest")})


def test_the_queue_takes_exactly_its_limit_and_still_answers_repeats(database_url, broker_url):
    with open_store(database_url, broker_url, max_queued_jobs=3) as store:
        keyed = {"idempotency": Idempotency("key", "digest")}
        first = submit(store, job=keyed)
        with ThreadPoolExecutor(8) as pool:
            errors = [future.exception() for future in [pool.submit(submit, store) for _ in range(8)]]
        assert [type(error) for error in errors if error] == [QueueFullError] * 6
        assert submit(store, job=keyed) == first

        cancel_job(store, first)
        assert submit(store)


def test_pages_skip_and_repeat_nothing_while_jobs_come_and_go(store):
    ids = [submit(store, loops=2) for _ in range(5)]

    first = list_jobs(store, limit=2)
    submit(store)
    delete_job(store, first.items[-1].id)
    second = list_jobs(store, limit=3, cursor=first.next_cursor)

    assert [job.id for job in first.items + second.items] == ids[::-1]
    assert second.next_cursor is None
    for cursor in ("", "x", "-1", "9" * 30, "\u0663"):
        with pytest.raises(InputError, match="cursor"):
            list_jobs(store, cursor=cursor)


def test_lists_filter_by_reference_and_status(store):
    ids = [submit(store, job={"reference": reference}) for reference in ("week 1", "week 1", "week %")]
    cancel_job(store, ids[0])

    def found(**filters):
        return [job.id for job in list_jobs(store, **filters).items]

    assert found(reference="week 1") == [ids[1], ids[0]]
    assert found(reference="week %") == [ids[2]]
    assert found(reference="week 1", status="queued") == [ids[1]]
    assert found(kind="simulate") == []
    assert found(instance_id=get_job(store, ids[2]).instance_id) == [ids[2]]


def test_the_poll_and_the_partial_result_follow_the_work(store):
    job_id = submit(store, loops=(2, 5))
    first, second = claim_step(store, "a"), claim_step(store, "b")
    finish(store, first, seconds=1.5)
    renew_lease(store, second, 0.5, 0.875)

    job, result = get_job(store, job_id), result_of(store, job_id)

    assert (job.status, job.progress.done) == ("running", 1)
    assert job.progress.fraction == pytest.approx(0.375, abs=0.05)
    assert (job.scenarios[0].seconds, job.scenarios[1].value) == (1.5, 0.875)
    assert [s["status"] for s in result["scenarios"]] == ["succeeded", "running", "queued", "queued"]
    assert not result["complete"]
    assert list_jobs(store).items[0].progress == job.progress


def test_events_are_numbered_as_scenarios_end_and_can_be_resumed(store):
    job_id = submit(store, loops=(2, 4))
    first, second = claim_step(store, "a"), claim_step(store, "b")
    finish(store, second)
    assert [(e.id, e.data.loop_count) for e in get_events(store, job_id)[1]] == [(1, 3)]

    finish(store, first)
    cancel_job(store, job_id)

    _, rest = get_events(store, job_id, after=1)
    assert [(e.id, e.name, e.data.status) for e in rest] == [
        (2, "scenario", "succeeded"),
        (3, "scenario", "cancelled"),
        (4, "end", "cancelled"),
    ]
    assert get_events(store, job_id, after=4)[1] == []


def test_a_cancelled_job_waits_for_its_running_scenario(store):
    job_id = submit(store)
    claim = claim_step(store, "a")

    job = cancel_job(store, job_id)
    assert [s.status for s in job.scenarios] == ["running", "cancelled", "cancelled"]
    assert not job.ended
    assert renew_lease(store, claim) is Standing.CANCELLED

    finish(store, claim, cancelled=True)
    assert get_job(store, job_id).status == "cancelled"


def test_cancelling_an_ended_job_changes_nothing(store):
    job_id = submit(store)
    finish_all(store)
    before = get_job(store, job_id)

    assert (before.status, before.complete) == ("succeeded", True)
    assert cancel_job(store, job_id) == before


def test_deleting_a_running_job_takes_the_claim_away(store):
    job_id = submit(store)
    claim = claim_step(store, "a")

    delete_job(store, job_id)

    assert renew_lease(store, claim) is Standing.LOST
    assert not finish(store, claim)


def test_a_purge_takes_only_old_ended_jobs_and_lowers_no_counter(store):
    old, recent = submit(store), submit(store)
    finish_all(store)
    waiting = submit(store)
    sql(store, "UPDATE jobs SET created_at = now() - interval '40 days'")
    sql(store, "UPDATE jobs SET finished_at = now() - interval '31 days' WHERE id = %s", old)

    assert purge_jobs(store, timedelta(days=30)) == 1

    assert [job.id for job in list_jobs(store).items] == [waiting, recent]
    assert sql(store, "SELECT count(*) FROM instances") == [(2,)]
    assert metric(store, "tandem_jobs_ended_total", status="succeeded") == 2


def test_metrics_show_the_queue_and_the_durations(store):
    submit(store, loops=(2, 5))
    for table in ("scenarios", "steps"):
        sql(store, f"UPDATE {table} SET queued_at = now() - interval '400 seconds'")
    finish(store, claim_step(store, "a"))
    claim_step(store, "a")

    assert metric(store, "tandem_scenarios", status="queued") == 2
    assert metric(store, "tandem_scenarios", status="running") == 1
    assert metric(store, "tandem_steps", status="queued") == 2
    assert metric(store, "tandem_jobs", status="running") == 1
    assert 400 <= metric(store, "tandem_oldest_queued_scenario_seconds") < 1000
    assert metric(store, "tandem_scenario_seconds_count") == 1
    assert metric(store, "tandem_scenario_wait_seconds_bucket", le="300.0") == 0
    assert metric(store, "tandem_scenario_wait_seconds_bucket", le="1000.0") == 1
    assert metric(store, "tandem_scenario_wait_seconds_bucket", le="3000.0") == 1
