"""How a worker takes a scenario, holds it under a lease, and gives it up."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto
from itertools import takewhile

from sqlalchemy import ColumnElement, Connection, Interval, and_, bindparam, exists, func, select, update

from tandem_solver.schema.design import Design
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.schema.simulation import Simulation, SimulationOptions
from tandem_store.database import AnyRow
from tandem_store.ending import end_scenarios, ended_columns
from tandem_store.errors import NotFoundError
from tandem_store.jobs import lock_job
from tandem_store.metrics import Tally
from tandem_store.store import Store
from tandem_store.submitting import Work
from tandem_store.tables import UNFINISHED, jobs, scenarios

log = logging.getLogger(__name__)

_QUEUED = scenarios.c.status == "queued"
_RUNNING = scenarios.c.status == "running"
_OF_JOB = scenarios.c.job_id == jobs.c.id
_QUEUED_AGAIN = {"status": "queued", "lease_until": None, "fraction": 0.0, "value": None}

# A free slot goes to the job that holds the fewest, and among those to the smallest. Jobs of one size do not
# take turns: a slot that stays with its job need not prepare the plant and survey it again.
_OVERRUN = 4  # a job that has had this many times its estimate is judged by the time that it has had
_NEXT_JOB = (
    select(jobs.c.id)
    .where(jobs.c.status.in_(UNFINISHED), exists().where(_OF_JOB, _QUEUED))
    .order_by(
        select(func.count()).where(_OF_JOB, _RUNNING).scalar_subquery(),
        func.greatest(jobs.c.expected_seconds, jobs.c.worked_seconds / _OVERRUN),
        jobs.c.number,
    )
    .limit(1)
    .with_for_update(key_share=True, of=jobs)
)
_IN_JOB = scenarios.c.job_id == bindparam("job")
_THE_SCENARIO = and_(_IN_JOB, scenarios.c.loop_count == bindparam("loops"))
_NEXT_LOOP_COUNT = (
    select(scenarios.c.loop_count)
    .where(_IN_JOB, _QUEUED)
    .order_by(scenarios.c.turn, scenarios.c.tentative, scenarios.c.loop_count)
    .limit(1)
    .correlate(None)
)
_CLAIM = (
    update(scenarios)
    .where(_IN_JOB, _QUEUED, scenarios.c.loop_count == _NEXT_LOOP_COUNT.scalar_subquery())
    .values(
        status="running",
        attempt=scenarios.c.attempt + 1,
        lease_until=func.now() + bindparam("lease", type_=Interval),
        started_at=func.now(),
    )
    .returning(scenarios.c.loop_count, scenarios.c.attempt, scenarios.c.turn)
)
_START_JOB = (
    update(jobs)
    .where(jobs.c.id == bindparam("job"))
    .values(status="running", started_at=func.coalesce(jobs.c.started_at, func.now()))
    .returning(jobs.c.instance_id)
)


@dataclass(frozen=True)
class Claim:
    """One attempt at one scenario. It counts only while no other attempt has taken its place."""

    job_id: str
    loop_count: int
    attempt: int
    instance_id: str
    planned: bool = True  # whether the job's scenarios have their order

    @property
    def held(self) -> ColumnElement[bool]:
        return and_(
            scenarios.c.job_id == self.job_id,
            scenarios.c.loop_count == self.loop_count,
            scenarios.c.attempt == self.attempt,
            _RUNNING,
        )


class Standing(Enum):
    HELD = auto()
    CANCELLED = auto()
    LOST = auto()


def claim_scenario(store: Store, worker: str) -> Claim | None:
    """The scenario whose turn it is, or None when none waits."""
    while True:
        with store.transaction() as connection:
            job_id = connection.scalar(_NEXT_JOB)
            if job_id is None:
                return None
            values = {"job": job_id, "worker": worker, "lease": _lease(store)}
            # Empty when the job's last scenario was taken while this waited for the job's lock.
            if row := connection.execute(_CLAIM, values).first():
                instance_id = connection.execute(_START_JOB, {"job": job_id}).scalar_one()
                return Claim(job_id, row.loop_count, row.attempt, instance_id, row.turn is not None)


def load_work(store: Store, claim: Claim) -> Work:
    tentative = exists().where(_OF_JOB, scenarios.c.tentative).label("tentative")
    query = select(*jobs.c["options", "design", "given_scenario", "simulation_options"], tentative)
    with store.transaction() as connection:
        row = connection.execute(query.where(jobs.c.id == claim.job_id)).first()
    if row is None:
        raise NotFoundError("The job was deleted.")
    return Work(
        ResolvedOptions.model_validate_json(row.options).model_copy(
            update={"tries_one_vehicle": row.tentative}
        ),
        row.design and Design.model_validate_json(row.design),
        row.given_scenario and Scenario.model_validate_json(row.given_scenario),
        row.simulation_options and SimulationOptions.model_validate_json(row.simulation_options),
    )


def store_plan(store: Store, claim: Claim, seconds: Mapping[int, float]) -> bool:
    """Store the order of the job's loop counts, and the expected seconds of each.

    Says whether the claim still counts. If another scenario comes first, it is undone, to claim again.
    """
    plan = [
        {"job": claim.job_id, "loops": loop_count, "turn": turn, "expected_seconds": expected}
        for turn, (loop_count, expected) in enumerate(seconds.items())
    ]
    with store.transaction() as connection:
        job = _lock_if_held(connection, claim)
        if job is None:
            return False
        connection.execute(update(scenarios).where(_THE_SCENARIO), plan)
        earlier = list(takewhile(lambda loop_count: loop_count != claim.loop_count, seconds))
        waiting = exists().where(scenarios.c.job_id == job.id, _QUEUED, scenarios.c.loop_count.in_(earlier))
        if not connection.scalar(select(waiting)):
            return True
        undone = {**_QUEUED_AGAIN, "attempt": claim.attempt - 1, "started_at": None}
        connection.execute(update(scenarios).where(claim.held).values(undone))
        return False


def keep_designs(store: Store, claim: Claim, found: Iterable[Scenario]) -> None:
    """Give these designs to the scenarios that a cancel has ended without one. The survey had found them."""
    rows = [{**ended_columns(scenario), "job": claim.job_id} for scenario in found]
    empty = and_(scenarios.c.status == "cancelled", scenarios.c.peak.is_(None))
    with store.transaction() as connection:
        if rows and _lock_if_held(connection, claim):
            connection.execute(update(scenarios).where(_THE_SCENARIO, empty), rows)


def renew_lease(store: Store, claim: Claim, fraction: float = 0.0, value: float | None = None) -> Standing:
    """Extend the lease and record progress."""
    renew = (
        update(scenarios)
        .where(claim.held, _OF_JOB)
        .values(lease_until=func.now() + _lease(store), fraction=fraction, value=value)
        .returning(jobs.c.cancel_requested)
    )
    with store.transaction() as connection:
        # Not worth a flush to disk: after a crash, the next renewal makes up for a lost one.
        connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
        cancelled = connection.scalar(renew)
    if cancelled is None:
        return Standing.LOST
    return Standing.CANCELLED if cancelled else Standing.HELD


def finish_scenario(
    store: Store, claim: Claim, scenario: Scenario, simulation: Simulation | None = None
) -> bool:
    """Store the scenario, and say whether the claim still counted. Safe to repeat."""
    ended = ended_columns(scenario)
    job_columns = (
        {"simulation": simulation.model_dump_json(), "summary": simulation.summary} if simulation else {}
    )
    times = select(func.now() - scenarios.c.started_at, scenarios.c.started_at - scenarios.c.queued_at)
    with store.transaction() as connection:
        job = _lock_claimed_job(connection, claim)
        row = connection.execute(times.where(claim.held)).first()
        if job is None or row is None:
            return False
        worked, waited = (max(time.total_seconds(), 0.0) for time in row)
        tally = Tally()
        tally.observe("scenario_seconds", worked)
        tally.observe("scenario_wait_seconds", waited)
        end_scenarios(
            connection, job, [ended], tally, worked_seconds=jobs.c.worked_seconds + worked, **job_columns
        )
        return True


def hand_back(store: Store, claim: Claim) -> None:
    """Give the scenario up for another worker. This does not count against its attempts."""
    with store.transaction() as connection:
        job = _lock_if_held(connection, claim)
        if job is None:
            return
        requeue(connection, job, claim.loop_count, "handed_back")
    store.broker.publish_soon(1)


def requeue(connection: Connection, job: AnyRow, loop_count: int, cause: str) -> None:
    """Put a running scenario of a locked job back on the queue, unless the job is being cancelled."""
    tally = Tally()
    if job.cancel_requested:
        end_scenarios(
            connection, job, [ended_columns(Scenario(loop_count=loop_count, status="cancelled"))], tally
        )
        return
    again = {**_QUEUED_AGAIN, "queued_at": func.now()}
    connection.execute(update(scenarios).filter_by(job_id=job.id, loop_count=loop_count).values(again))
    tally.count("scenario_retries", cause)
    tally.save(connection)
    log.warning("Scenario requeued", extra={"job_id": job.id, "loop_count": loop_count, "cause": cause})


def _lock_if_held(connection: Connection, claim: Claim) -> AnyRow | None:
    job = _lock_claimed_job(connection, claim)
    return job if job and connection.scalar(select(exists().where(claim.held))) else None


def _lock_claimed_job(connection: Connection, claim: Claim) -> AnyRow | None:
    try:
        return lock_job(connection, claim.job_id)
    except NotFoundError:
        return None


def _lease(store: Store) -> timedelta:
    return timedelta(seconds=store.settings.lease_seconds)
