"""Brings back work that a dead worker, a broker or an older release has left. Many may do so at once."""

import logging
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import Connection, and_, exists, func, select, update

from tandem_store.database import Lock
from tandem_store.ending import end_idle_scenarios
from tandem_store.errors import NotFoundError
from tandem_store.jobs import lock_job
from tandem_store.rounds import start_round
from tandem_store.steps import Outcome, end_step, requeue
from tandem_store.store import Store
from tandem_store.tables import QUEUED, RUNNING, UNFINISHED, jobs, scenarios, steps

_MAX_REPUBLISHED = 500  # at a time, which keeps the other repairs prompt
_EXPIRED = and_(RUNNING, steps.c.lease_until < func.now())
_UNPLANNED = select(jobs.c.id).where(
    jobs.c.status.in_(UNFINISHED), ~exists().where(steps.c.job_id == jobs.c.id)
)

log = logging.getLogger(__name__)


def expire_leases(store: Store) -> int:
    """Requeue each step whose worker fell silent, or fail it if that keeps happening."""
    with store.transaction() as connection:
        expired = connection.execute(select(steps.c.job_id, steps.c.key).where(_EXPIRED)).all()
    count = 0
    for job_id, key in expired:
        with suppress(NotFoundError), store.transaction() as connection:
            count += _expire(connection, job_id, key, store.settings.max_attempts)
    return count


def plan_old_jobs(store: Store) -> int:
    """Restart each job that a release without steps left unfinished. Its ended scenarios stay."""
    with store.transaction() as connection:
        unplanned = connection.scalars(_UNPLANNED.order_by(jobs.c.number)).all()
    count = 0
    for job_id in unplanned:
        with suppress(NotFoundError), store.transaction() as connection:
            count += _plan(connection, job_id)
    return count


def republish(store: Store, min_age: timedelta) -> int:
    """Publish as many tasks as the broker is short of, so that even a long backlog cannot flood it.

    A step younger than `min_age` is not counted: its task may be on its way.
    """
    waiting = select(func.count()).where(QUEUED, steps.c.queued_at <= func.now() - min_age)
    with store.transaction() as connection:
        if not Lock.REPUBLISH.try_take(connection):
            return 0
        # The broker first: a task that is taken between the two counts is then not missed.
        depth = store.broker.depth()
        missing = min(connection.execute(waiting).scalar_one() - depth, _MAX_REPUBLISHED)
        if missing <= 0:
            return 0
        store.broker.publish(missing)
    log.info("Tasks published again", extra={"count": missing})
    return missing


def _expire(connection: Connection, job_id: str, key: str, max_attempts: int) -> bool:
    job = lock_job(connection, job_id)
    lost = connection.scalar(
        update(steps)
        .filter_by(job_id=job_id, key=key)
        .where(_EXPIRED)
        .values(lost_attempts=steps.c.lost_attempts + 1)
        .returning(steps.c.lost_attempts)
    )
    if lost is None:
        return False
    if lost < max_attempts or job.cancel_requested:
        requeue(connection, job, key, "lease_expired")
    else:
        reason = (
            f"The worker died or stopped answering in each of {lost} attempts at this scenario. "
            "It may have run out of memory."
        )
        log.error("Step given up", extra={"job_id": job_id, "step": key, "attempts": lost})
        end_step(connection, job, key, Outcome.failure(reason).columns(), settles=True)
    return True


def _plan(connection: Connection, job_id: str) -> bool:
    job = lock_job(connection, job_id)
    if not connection.scalar(_UNPLANNED.where(jobs.c.id == job_id)):
        return False
    if job.cancel_requested:
        end_idle_scenarios(connection, job)
        return True
    running = update(scenarios).filter_by(job_id=job_id, status="running")
    connection.execute(running.values(status="queued", fraction=0.0, value=None))
    start_round(connection, job)
    return True
