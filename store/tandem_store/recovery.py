"""Brings back work that a dead worker or broker has dropped. Many processes may do so at once."""

import logging
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import Connection, and_, func, select, update

from tandem_store.claims import requeue
from tandem_store.database import Lock
from tandem_store.ending import end_scenarios, ended_columns, failed_scenario
from tandem_store.errors import NotFoundError
from tandem_store.jobs import lock_job
from tandem_store.metrics import Tally
from tandem_store.store import Store
from tandem_store.tables import scenarios

_MAX_REPUBLISHED = 500  # in one round, which keeps the round short
_EXPIRED = and_(scenarios.c.status == "running", scenarios.c.lease_until < func.now())

log = logging.getLogger(__name__)


def expire_leases(store: Store) -> int:
    """Requeue each scenario whose worker fell silent, or fail it if that keeps happening."""
    with store.transaction() as connection:
        expired = connection.execute(select(scenarios.c.job_id, scenarios.c.loop_count).where(_EXPIRED)).all()
    count = 0
    for job_id, loop_count in expired:
        with suppress(NotFoundError), store.transaction() as connection:
            count += _expire(connection, job_id, loop_count, store.settings.max_attempts)
    return count


def republish(store: Store, min_age: timedelta) -> int:
    """Publish as many tasks as the broker is short of, so that even a long backlog cannot flood it.

    A scenario younger than `min_age` is not counted: its task may be on its way.
    """
    waiting = select(func.count()).where(
        scenarios.c.status == "queued", scenarios.c.queued_at <= func.now() - min_age
    )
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


def _expire(connection: Connection, job_id: str, loop_count: int, max_attempts: int) -> bool:
    job = lock_job(connection, job_id)
    lost = connection.scalar(
        update(scenarios)
        .filter_by(job_id=job_id, loop_count=loop_count)
        .where(_EXPIRED)
        .values(lost_attempts=scenarios.c.lost_attempts + 1)
        .returning(scenarios.c.lost_attempts)
    )
    if lost is None:
        return False
    if lost < max_attempts or job.cancel_requested:
        requeue(connection, job, loop_count, "lease_expired")
    else:
        reason = (
            f"The worker died or fell silent in each of {lost} attempts at this scenario. "
            "It may have run out of memory."
        )
        log.error("Scenario given up", extra={"job_id": job_id, "loop_count": loop_count, "attempts": lost})
        end_scenarios(connection, job, [ended_columns(failed_scenario(loop_count, reason))], Tally())
    return True
