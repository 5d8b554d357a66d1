"""How a running step of a locked job ends, or goes back on the queue."""

import logging
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import Connection, and_, bindparam, exists, func, select, update

from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.search.step import Report, Step
from tandem_store.database import AnyRow, seconds_since
from tandem_store.ending import end_idle_scenarios, end_scenarios
from tandem_store.forms import stored_forms
from tandem_store.metrics import Tally
from tandem_store.rounds import start_round
from tandem_store.tables import QUEUED, RUNNING, UNFINISHED, jobs, scenarios, steps

log = logging.getLogger(__name__)

_IN_JOB = steps.c.job_id == bindparam("job")
_THE_STEP = and_(_IN_JOB, steps.c.key == bindparam("step_key"))
_ITS_SCENARIO = and_(
    scenarios.c.job_id == bindparam("job"),
    scenarios.c.loop_count == bindparam("loops"),
    scenarios.c.status.in_(UNFINISHED),
)
_END_STEP = (
    update(steps)
    .where(_THE_STEP)
    .values(status="finished", worked_seconds=func.greatest(seconds_since(steps.c.started_at), 0))
    .returning(*steps.c["step", "value", "expected_seconds", "worked_seconds", "job_share"])
)
_ADD_TO_JOB = (
    update(jobs)
    .where(jobs.c.id == bindparam("job"))
    .values(
        fraction=jobs.c.fraction + bindparam("share"),
        seconds_done=jobs.c.seconds_done + bindparam("expected"),
        worked_seconds=jobs.c.worked_seconds + bindparam("worked"),
    )
    .returning(exists().where(_IN_JOB, QUEUED | RUNNING))
)
_ADD_TO_SCENARIO = (
    update(scenarios)
    .where(_ITS_SCENARIO)
    .values(
        fraction=scenarios.c.fraction + bindparam("share"),
        value=func.least(scenarios.c.value, bindparam("best")),
    )
)


@dataclass(frozen=True)
class Outcome:
    """What a step leaves."""

    report: Report
    designs: bytes = b""
    scenario: Scenario | None = None
    simulation: Simulation | None = None

    @classmethod
    def failure(cls, reason: str) -> Self:
        # An exception's text can hold what neither JSON nor Postgres will take.
        return cls(Report(error=reason.encode(errors="backslashreplace").decode().replace("\0", "\\0")))

    def columns(self) -> dict[str, Any]:
        """Of the step's row. Slow for a large scenario, so best made before the job is locked."""
        columns: dict[str, Any] = {"report": self.report.model_dump_json(), "designs": self.designs}
        if scenario := self.scenario:
            network_peak = scenario.network.peak if scenario.network else None
            columns |= {"value": scenario.value, "network_peak": network_peak, **stored_forms(scenario)}
        return columns


def end_step(connection: Connection, job: AnyRow, key: str, columns: dict[str, Any], settles: bool) -> int:
    """A round's last step starts the next round. Returns how many tasks to publish after the commit."""
    row = connection.execute(_END_STEP, {"job": job.id, "step_key": key, **columns}).one()
    step = Step.model_validate_json(row.step)
    done = {"share": row.job_share, "expected": row.expected_seconds, "worked": row.worked_seconds}
    round_goes_on = connection.scalar(_ADD_TO_JOB, {"job": job.id, **done})
    settled = [step.loop_count] if settles else []
    if not settled:
        added = {"job": job.id, "loops": step.loop_count, "share": step.share, "best": row.value}
        connection.execute(_ADD_TO_SCENARIO, added)
    if job.cancel_requested:
        end_idle_scenarios(connection, job)
    elif round_goes_on:
        end_scenarios(connection, job, settled)
    else:
        return start_round(connection, job, settled)
    return 0


def requeue(connection: Connection, job: AnyRow, key: str, cause: str) -> None:
    """It keeps its fraction, so that progress does not go back. A cancel drops it instead."""
    again = update(steps).where(_THE_STEP).values(status="queued", value=None, queued_at=func.now())
    loop_count = connection.scalar(again.returning(steps.c.loop_count), {"job": job.id, "step_key": key})
    if job.cancel_requested:
        end_idle_scenarios(connection, job)
        return
    busy = select(steps.c.loop_count).where(_IN_JOB, RUNNING)
    idle = update(scenarios).where(_ITS_SCENARIO, scenarios.c.loop_count.not_in(busy))
    connection.execute(
        idle.values(status="queued", queued_at=func.now()), {"job": job.id, "loops": loop_count}
    )
    tally = Tally()
    tally.count("scenario_retries", cause)
    tally.save(connection)
    log.warning("Step requeued", extra={"job_id": job.id, "step": key, "cause": cause})
