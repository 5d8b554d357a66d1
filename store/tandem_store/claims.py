"""How a worker takes a step, holds it under a lease, and gives it up."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto
from typing import Any

from sqlalchemy import Connection, Interval, and_, bindparam, case, exists, func, select, update

from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.search.step import Finished, Step
from tandem_store.database import AnyRow
from tandem_store.errors import NotFoundError
from tandem_store.jobs import lock_job
from tandem_store.rounds import OPTIONS, options_of
from tandem_store.steps import Outcome, end_step, requeue
from tandem_store.store import Store
from tandem_store.submitting import Work
from tandem_store.tables import QUEUED, RUNNING, UNFINISHED, jobs, scenarios, steps

_OF_JOB = steps.c.job_id == jobs.c.id
_IN_JOB = steps.c.job_id == bindparam("job")
_LEASE_END = func.now() + bindparam("lease", type_=Interval)
_NO_FLUSH = func.set_config("synchronous_commit", "off", True)  # for the rest of its transaction

# A free slot goes to the job that holds the fewest, and among those to the smallest. Jobs of one size do not
# take turns: a slot that stays with its job need not prepare another plant.
_OVERRUN = 4  # a job that has had this many times its estimate is judged by the time that it has had
_NEXT_JOB = (
    select(*jobs.c["id", "status", "instance_id"])
    .where(jobs.c.status.in_(UNFINISHED), exists().where(_OF_JOB, QUEUED))
    .order_by(
        select(func.count()).where(_OF_JOB, RUNNING).scalar_subquery(),
        func.greatest(jobs.c.expected_seconds, jobs.c.worked_seconds / _OVERRUN),
        jobs.c.number,
    )
    .limit(1)
    .with_for_update(key_share=True, of=jobs)
)
_NEXT_KEY = select(steps.c.key).where(_IN_JOB, QUEUED).order_by(steps.c.turn).limit(1).correlate(None)
# A round's slots claim one after another, so none should wait for the disk. If a crash loses a claim, the
# step runs twice, and the first to finish stores it.
_CLAIM = (
    update(steps)
    .where(_IN_JOB, steps.c.key == _NEXT_KEY.scalar_subquery())
    .values(status="running", attempt=steps.c.attempt + 1, lease_until=_LEASE_END, started_at=func.now())
    .returning(*steps.c["loop_count", "attempt", "step"], _NO_FLUSH)
)
_WAITED = scenarios.c.status == "queued"
_START_SCENARIO = (
    update(scenarios)
    .where(
        scenarios.c.job_id == bindparam("job"),
        scenarios.c.loop_count == bindparam("loops"),
        _WAITED | and_(scenarios.c.status == "running", bindparam("again")),
    )
    .values(
        status="running",
        attempt=scenarios.c.attempt + 1,
        started_at=case((_WAITED, func.now()), else_=scenarios.c.started_at),
    )
)
_HELD = and_(_IN_JOB, steps.c.key == bindparam("step_key"), steps.c.attempt == bindparam("claimed"), RUNNING)
_IS_HELD = select(exists().where(_HELD))
_RENEW = (
    update(steps)
    .where(_HELD, _OF_JOB)
    .values(lease_until=_LEASE_END, fraction=func.greatest(steps.c.fraction, bindparam("done")))
    .returning(jobs.c.cancel_requested, _NO_FLUSH)  # after a crash, the next makes up for a lost one
)
_DESIGNS = select(steps.c.key, steps.c.designs).where(_IN_JOB, steps.c.key.in_(bindparam("keys")))


@dataclass(frozen=True)
class Claim:
    """One attempt at one step. It counts only while no other attempt has taken its place."""

    job_id: str
    instance_id: str
    step: Step
    attempt: int


class Standing(Enum):
    HELD = auto()
    CANCELLED = auto()
    LOST = auto()


def claim_step(store: Store, worker: str) -> Claim | None:
    """The step whose turn it is, or None when none waits."""
    while True:
        with store.transaction() as connection:
            job = connection.execute(_NEXT_JOB).first()
            if job is None:
                return None
            row = connection.execute(
                _CLAIM, {"job": job.id, "worker": worker, "lease": _lease(store)}
            ).first()
            if row is None:
                continue  # the job's last step was taken while this waited for the job's lock
            started = {"job": job.id, "loops": row.loop_count, "again": row.attempt > 1}
            connection.execute(_START_SCENARIO, started)
            if job.status == "queued":
                start = update(jobs).filter_by(id=job.id).values(status="running", started_at=func.now())
                connection.execute(start)
        return Claim(job.id, job.instance_id, Step.model_validate_json(row.step), row.attempt)


def load_work(store: Store, job_id: str) -> Work:
    query = select(*OPTIONS, *jobs.c["design", "given_scenario", "simulation_options"])
    with store.single_statement() as connection:
        row = connection.execute(query.where(jobs.c.id == job_id)).first()
    if row is None:
        raise NotFoundError("The job was deleted.")
    return Work(
        options_of(row),
        row.design and Design.model_validate_json(row.design),
        row.given_scenario and Scenario.model_validate_json(row.given_scenario),
        row.simulation_options and SimulationOptions.model_validate_json(row.simulation_options),
    )


def load_sources(store: Store, claim: Claim) -> Sequence[bytes]:
    """The designs of the steps that the claimed one goes on from."""
    if not (keys := claim.step.sources):
        return []
    with store.single_statement() as connection:
        designs = dict(connection.execute(_DESIGNS, {"job": claim.job_id, "keys": keys}).all())
    if not designs:
        raise NotFoundError("The job has ended, or was deleted.")
    return [designs[key] for key in keys]


def renew_lease(store: Store, claim: Claim, fraction: float = 0.0, value: float | None = None) -> Standing:
    """Extend the lease and record progress."""
    renewal = {"lease": _lease(store), "done": min(fraction, 1.0), "value": value}
    with store.single_statement() as connection:
        cancelled = connection.scalar(_RENEW, _held(claim) | renewal)
    if cancelled is None:
        return Standing.LOST
    return Standing.CANCELLED if cancelled else Standing.HELD


def finish_step(store: Store, claim: Claim, outcome: Outcome) -> bool:
    """Store the outcome, and say whether the claim still counted. Safe to repeat."""
    columns, simulation = outcome.columns(), outcome.simulation
    simulated = simulation and {"simulation": simulation.model_dump_json(), "summary": simulation.summary}
    with store.transaction() as connection:
        job = _lock_if_held(connection, claim)
        if job is None:
            return False
        if simulated:
            connection.execute(update(jobs).filter_by(id=job.id).values(simulated))
        settles = bool(outcome.report.error) or Finished(claim.step, outcome.report).settles
        queued = end_step(connection, job, claim.step.key, columns, settles)
    # Not on the publisher's thread, which would compete for the GIL with this process's next step.
    store.broker.try_to_publish(queued)
    return True


def hand_back(store: Store, claim: Claim) -> None:
    """Give the step up for another worker. This does not count against its attempts."""
    with store.transaction() as connection:
        job = _lock_if_held(connection, claim)
        if job is None:
            return
        requeue(connection, job, claim.step.key, "handed_back")
    store.broker.publish_soon(1)


def _lock_if_held(connection: Connection, claim: Claim) -> AnyRow | None:
    try:
        job = lock_job(connection, claim.job_id)
    except NotFoundError:
        return None
    return job if connection.scalar(_IS_HELD, _held(claim)) else None


def _held(claim: Claim) -> dict[str, Any]:
    return {"job": claim.job_id, "step_key": claim.step.key, "claimed": claim.attempt}


def _lease(store: Store) -> timedelta:
    return timedelta(seconds=store.settings.lease_seconds)
