"""Reads of a job's state. None of them touches a design, so they stay quick whatever the job's size."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal

from pydantic_core import from_json
from sqlalchemy import (
    ARRAY,
    Connection,
    RowMapping,
    Text,
    any_,
    bindparam,
    cast,
    func,
    literal_column,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import aggregate_order_by

from tandem_solver.schema.job.result import Status
from tandem_store.database import AnyRow, checked_id, not_found
from tandem_store.paging import read_page
from tandem_store.progress import PROGRESS, SCENARIO_PROGRESS, UNDER_WAY, progress_of, seconds_left
from tandem_store.standing import STANDING, standing_of_job
from tandem_store.store import Store
from tandem_store.tables import SHOWN, instances, jobs, scenarios, webhooks
from tandem_store.views import Job, JobSummary, Kind, Page, ScenarioState

_FIRST_LOOP_COUNT = select(func.min(scenarios.c.loop_count)).where(scenarios.c.job_id == jobs.c.id)
_JOBS = select(
    *(jobs.c[name] for name in JobSummary.model_fields if name in jobs.c),
    *jobs.c["number", "callback_url"],
    instances.c.name.label("instance_name"),
    *PROGRESS.c,
    *STANDING,
    _FIRST_LOOP_COUNT.correlate(jobs).scalar_subquery().label("first_loop_count"),
    webhooks.c.status.label("webhook_status"),
    *webhooks.c["attempts", "last_error", "next_attempt_at", "delivered_at"],
).select_from(jobs.join(instances).outerjoin(webhooks).join(PROGRESS, true()))
_STATE = {name: scenarios.c[name] for name in ScenarioState.model_fields if name in scenarios.c} | {
    "attempts": scenarios.c.attempt,
    "end_order": scenarios.c.end_order,
    **SCENARIO_PROGRESS,
}
_STATE_JSON = func.json_build_object(*chain(*((literal_column(f"'{k}'"), v) for k, v in _STATE.items())))
_STATES = (
    select(cast(func.json_agg(aggregate_order_by(_STATE_JSON, scenarios.c.loop_count)), Text))
    .select_from(scenarios.outerjoin(UNDER_WAY, UNDER_WAY.c.loop_count == scenarios.c.loop_count))
    .where(scenarios.c.job_id == jobs.c.id, SHOWN)
    .scalar_subquery()
)
# One statement, so that a job and its scenarios agree without a transaction.
_WHOLE_JOBS = _JOBS.add_columns(_STATES.label("states")).where(
    jobs.c.id == any_(bindparam("ids", type_=ARRAY(jobs.c.id.type)))
)
_LOCK = (
    select(*jobs.c["id", "kind", "status", "cancel_requested", "scenario_count", "ended_count"])
    .where(jobs.c.id == bindparam("job"))
    .with_for_update(key_share=True)
)


@dataclass(frozen=True)
class Event:
    """A scenario that ended, or last of all the job's end. A job's events are numbered from 1."""

    id: int
    name: Literal["scenario", "end"]
    data: ScenarioState | Job


def get_job(store: Store, job_id: str) -> Job:
    with store.single_statement() as connection:
        return read_job(connection, job_id)


def get_jobs(store: Store, job_ids: Collection[str]) -> dict[str, Job]:
    """The jobs that exist, by id, in little more time than one takes. The ids must be `checked_id`s."""
    with store.single_statement() as connection:
        return {job.id: job for job, _ in _read_all(connection, job_ids)}


def get_events(store: Store, job_id: str, after: int = 0) -> tuple[Job, list[Event]]:
    """The job as it is now, and its events with an id above `after`."""
    with store.single_statement() as connection:
        job, end_orders = _read(connection, job_id)
    ended = {order: state for order, state in zip(end_orders, job.scenarios, strict=True) if order}
    events = [Event(number, "scenario", ended[order]) for number, order in enumerate(sorted(ended), 1)]
    if job.ended:
        events.append(Event(len(events) + 1, "end", job))
    return job, [event for event in events if event.id > after]


def list_jobs(
    store: Store,
    *,
    reference: str | None = None,
    status: Status | None = None,
    kind: Kind | None = None,
    instance_id: str | None = None,
    cursor: str | None = None,
    limit: int = 50,
) -> Page[JobSummary]:
    if instance_id is not None:
        instance_id = checked_id("instance", instance_id)
    filters = {"reference": reference, "status": status, "kind": kind, "instance_id": instance_id}
    query = _JOBS.where(*(jobs.c[name] == value for name, value in filters.items() if value is not None))
    with store.transaction() as connection:
        rows, next_cursor = read_page(connection, query, jobs.c.number, cursor, limit)
    items = [JobSummary.model_validate(_summary_fields(row)) for row in rows]
    return Page[JobSummary](items=items, next_cursor=next_cursor)


def read_job(connection: Connection, job_id: str) -> Job:
    return _read(connection, job_id)[0]


def lock_job(connection: Connection, job_id: str) -> AnyRow:
    """Whoever changes a status in a job locks the job first. That orders the changes, without deadlock."""
    if row := connection.execute(_LOCK, {"job": checked_id("job", job_id)}).first():
        return row
    raise not_found("job", job_id)


def _read(connection: Connection, job_id: str) -> tuple[Job, list[int | None]]:
    for found in _read_all(connection, [checked_id("job", job_id)]):
        return found
    raise not_found("job", job_id)


def _read_all(connection: Connection, job_ids: Collection[str]) -> Iterator[tuple[Job, list[int | None]]]:
    """Each job, with the order in which its scenarios have ended."""
    for row in connection.execute(_WHOLE_JOBS, {"ids": list(job_ids)}).mappings().all():
        states = from_json(row["states"])
        yield (
            Job.model_validate(_summary_fields(row) | {"scenarios": states}),
            [s["end_order"] for s in states],
        )


def _summary_fields(row: RowMapping) -> dict[str, Any]:
    webhook = None
    if url := row["callback_url"]:
        webhook = {
            **row,
            "url": url,
            "status": row["webhook_status"] or "waiting",
            "attempts": row["attempts"] or 0,
        }
    derived = {
        "progress": progress_of(row),
        "seconds_left": seconds_left(row),
        "standing": standing_of_job(row),
    }
    return {**row, **derived, "webhook": webhook}
