"""Deleting one job, and purging old ones."""

import logging
from datetime import timedelta

from sqlalchemy import ColumnElement, Connection, delete, exists, func, select

from tandem_store.database import checked_id, not_found
from tandem_store.store import Store
from tandem_store.tables import instances, jobs, webhooks

_JOBS_PER_TRANSACTION = 100

log = logging.getLogger(__name__)


def delete_job(store: Store, job_id: str) -> None:
    """Delete a job in any state. Its workers notice and stop."""
    with store.transaction() as connection:
        if not _delete(connection, jobs.c.id == checked_id("job", job_id)):
            raise not_found("job", job_id)
    log.info("Job deleted", extra={"job_id": job_id})


def purge_jobs(store: Store, older_than: timedelta) -> int:
    """Delete the jobs that ended longer ago than this and owe no webhook. Returns how many."""
    owes_webhook = exists().where(webhooks.c.job_id == jobs.c.id, webhooks.c.status == "pending")
    batch = (
        select(jobs.c.id)
        .where(jobs.c.finished_at < func.now() - older_than, ~owes_webhook)
        .limit(_JOBS_PER_TRANSACTION)
        .with_for_update(skip_locked=True)
    )
    total = 0
    while True:
        with store.transaction() as connection:
            deleted = _delete(connection, jobs.c.id.in_(connection.scalars(batch).all()))
        if not deleted:
            return total
        total += deleted
        log.info("Old jobs purged", extra={"count": deleted})


def _delete(connection: Connection, which: ColumnElement[bool]) -> int:
    used = connection.scalars(delete(jobs).where(which).returning(jobs.c.instance_id)).all()
    # Locked before they are checked, so that a job that is being submitted on one is seen.
    query = select(instances.c.id).where(instances.c.id.in_(used), instances.c.inline)
    held = connection.scalars(query.order_by(instances.c.id).with_for_update()).all()
    in_use = exists().where(jobs.c.instance_id == instances.c.id)
    connection.execute(delete(instances).where(instances.c.id.in_(held), ~in_use))
    return len(used)
