"""Reads of a job's state. None of them touches a design, so they stay quick whatever the job's size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import Connection, RowMapping, bindparam, func, select

from tandem_solver.schema.result import Status
from tandem_store.database import AnyRow, checked_id, inline, not_found
from tandem_store.paging import read_page
from tandem_store.store import Store
from tandem_store.tables import instances, jobs, scenarios, webhooks
from tandem_store.views import Job, JobSummary, Kind, Page, ScenarioState

_RUNNING_FRACTIONS = (
    select(func.coalesce(func.sum(scenarios.c.fraction), 0.0))
    .where(scenarios.c.job_id == jobs.c.id, scenarios.c.status == inline("running"))
    .scalar_subquery()
)
_JOBS = select(
    *(jobs.c[name] for name in JobSummary.model_fields if name in jobs.c),
    *jobs.c["number", "scenario_count", "ended_count", "callback_url"],
    instances.c.name.label("instance_name"),
    _RUNNING_FRACTIONS.label("running_fractions"),
    webhooks.c.status.label("webhook_status"),
    *webhooks.c["attempts", "last_error", "next_attempt_at", "delivered_at"],
).select_from(jobs.join(instances).outerjoin(webhooks))
_JOB = _JOBS.where(jobs.c.id == bindparam("job_id"))
_SCENARIOS = (
    select(
        *(scenarios.c[name] for name in ScenarioState.model_fields if name in scenarios.c),
        scenarios.c.attempt.label("attempts"),
        scenarios.c.end_order,
    )
    .where(scenarios.c.job_id == bindparam("job_id"))
    .order_by(scenarios.c.loop_count)
)


@dataclass(frozen=True)
class Event:
    """A scenario that ended, or last of all the job's end. A job's events are numbered from 1."""

    id: int
    name: Literal["scenario", "end"]
    data: ScenarioState | Job


def get_job(store: Store, job_id: str) -> Job:
    with store.snapshot() as connection:
        return read_job(connection, job_id)


def get_events(store: Store, job_id: str, after: int = 0) -> tuple[Job, list[Event]]:
    """The job as it is now, and its events with an id above `after`."""
    with store.snapshot() as connection:
        job, rows = _read(connection, job_id)
    ended = {
        row["end_order"]: state for row, state in zip(rows, job.scenarios, strict=True) if row["end_order"]
    }
    events = [Event(number, "scenario", ended[number]) for number in sorted(ended)]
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
    """Whoever changes a scenario's status locks its job first. That orders the changes, without deadlock."""
    columns = jobs.c["id", "status", "cancel_requested", "scenario_count", "ended_count"]
    query = select(*columns).where(jobs.c.id == checked_id("job", job_id)).with_for_update(key_share=True)
    if row := connection.execute(query).first():
        return row
    raise not_found("job", job_id)


def _read(connection: Connection, job_id: str) -> tuple[Job, Sequence[RowMapping]]:
    key = {"job_id": checked_id("job", job_id)}
    row = connection.execute(_JOB, key).mappings().first()
    if row is None:
        raise not_found("job", job_id)
    rows = connection.execute(_SCENARIOS, key).mappings().all()
    return Job.model_validate({**_summary_fields(row), "scenarios": [dict(r) for r in rows]}), rows


def _summary_fields(row: RowMapping) -> dict[str, Any]:
    done, total = row["ended_count"], row["scenario_count"]
    progress = {"fraction": (done + row["running_fractions"]) / total, "total": total, "done": done}
    webhook = None
    if url := row["callback_url"]:
        webhook = {
            **row,
            "url": url,
            "status": row["webhook_status"] or "waiting",
            "attempts": row["attempts"] or 0,
        }
    return {**row, "progress": progress, "webhook": webhook}
