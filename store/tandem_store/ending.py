"""How scenarios and jobs end. The job is aggregated once, in the transaction that ends its last scenario."""

import logging
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import ARRAY, Connection, Integer, and_, any_, bindparam, delete, func, select, update
from sqlalchemy.exc import SQLAlchemyError

from tandem_solver.schema.job.result import Result, Scenario, Status
from tandem_solver.schema.notice import Violation
from tandem_solver.search.step import Finished, Report, Step
from tandem_solver.solving.settling import Settlement, settlement
from tandem_store.database import AnyRow
from tandem_store.forms import SIZES, head_of
from tandem_store.jobs import lock_job, read_job
from tandem_store.metrics import Tally
from tandem_store.results import aggregate_job
from tandem_store.store import Store
from tandem_store.tables import QUEUED, RUNNING, UNFINISHED, jobs, scenarios, steps
from tandem_store.views import Job
from tandem_store.webhooks import add_to_outbox

log = logging.getLogger(__name__)

_IN_JOB = scenarios.c.job_id == bindparam("job")
_OPEN = and_(_IN_JOB, scenarios.c.status.in_(UNFINISHED))
_ITS_STEPS = and_(steps.c.job_id == scenarios.c.job_id, steps.c.loop_count == scenarios.c.loop_count)
_WITH_FINISHED_STEPS = (
    select(
        scenarios.c.loop_count,
        (scenarios.c.started_at - scenarios.c.queued_at).label("waited"),
        *steps.c["key", "step", "report", "head", "worked_seconds"],
    )
    .outerjoin(steps, and_(_ITS_STEPS, steps.c.status == "finished"))
    .where(_OPEN, scenarios.c.loop_count == any_(bindparam("counts", type_=ARRAY(Integer))))
    .order_by(scenarios.c.loop_count)
)
# Postgres copies the bulk of the chosen step's scenario as it is stored, still compressed.
_CHOSEN = and_(steps.c.job_id == bindparam("job"), steps.c.key == bindparam("chosen"))
_END_SCENARIO = (
    update(scenarios)
    .where(_IN_JOB, scenarios.c.loop_count == bindparam("loops"))
    .values(fraction=1.0, finished_at=func.now())
    .values(
        {name: select(steps.c[name]).where(_CHOSEN).scalar_subquery() for name in (*SIZES, "network_peak")}
    )
)
_COUNT_ENDED = update(jobs).where(jobs.c.id == bindparam("job"))


def cancel_job(store: Store, job_id: str) -> Job:
    """Each scenario ends with its best design, now or when its running steps stop. An ended job is left."""
    with store.transaction() as connection:
        job = lock_job(connection, job_id)
        if job.status in UNFINISHED and not job.cancel_requested:
            connection.execute(update(jobs).filter_by(id=job.id).values(cancel_requested=True))
            log.info("Job is being cancelled", extra={"job_id": job.id})
            end_idle_scenarios(connection, lock_job(connection, job.id))
        return read_job(connection, job.id)


def end_idle_scenarios(connection: Connection, job: AnyRow) -> None:
    """Drop the waiting steps of a locked job that is being cancelled, and end each scenario with no other."""
    dropping = delete(steps).where(steps.c.job_id == job.id, QUEUED).returning(steps.c.job_share)
    if dropped := sum(connection.scalars(dropping)):
        connection.execute(update(jobs).filter_by(id=job.id).values(fraction=jobs.c.fraction + dropped))
    idle = select(scenarios.c.loop_count).where(
        _OPEN, ~select(steps.c.key).where(_ITS_STEPS, RUNNING).exists()
    )
    end_scenarios(connection, job, connection.scalars(idle, {"job": job.id}).all())


def end_scenarios(
    connection: Connection, job: AnyRow, loop_counts: Collection[int], error: str | None = None
) -> None:
    """End these scenarios of a locked job, unless they have ended, and the job if they were its last.

    Each is what its finished steps have found, or fails with `error`. Call it once in a transaction, last.
    """
    by_count: defaultdict[int, list[AnyRow]] = defaultdict(list)
    if loop_counts:
        for row in connection.execute(_WITH_FINISHED_STEPS, {"job": job.id, "counts": list(loop_counts)}):
            by_count[row.loop_count].append(row)
    if not by_count:
        return
    tally, ended = Tally(), []
    for order, (loop_count, rows) in enumerate(by_count.items(), job.ended_count + 1):
        finished = [row for row in rows if row.key]
        settled = Settlement(None, {}, error) if error else _settlement(job, finished)
        ended.append({"job": job.id, "end_order": order, **_ended_columns(loop_count, settled, finished)})
        status = ended[-1]["status"]
        tally.count("scenarios_ended", status)
        if finished:
            tally.observe("scenario_seconds", sum(row.worked_seconds for row in finished))
            tally.observe("scenario_wait_seconds", max(finished[0].waited.total_seconds(), 0.0))
        log.info("Scenario ended", extra={"job_id": job.id, "loop_count": loop_count, "status": status})
    connection.execute(_END_SCENARIO, ended)
    ended_count = job.ended_count + len(ended)
    connection.execute(_COUNT_ENDED, {"job": job.id, "ended_count": ended_count})
    if ended_count == job.scenario_count:
        _end_job(connection, job.id, tally)
    tally.save(connection)


def finished_step(row: AnyRow) -> Finished:
    return Finished(Step.model_validate_json(row.step), Report.model_validate_json(row.report))


def _settlement(job: AnyRow, rows: Sequence[AnyRow]) -> Settlement:
    finished = [finished_step(row) for row in rows]
    if job.kind != "solve" and finished and finished[0].step.settles:
        ((step, report),) = finished
        return Settlement(None if report.error else step.key, {}, report.error)
    # A scenario whose last step ran to its end has lost nothing by a cancel.
    return settlement(finished, cancelled=job.cancel_requested and not any(f.settles for f in finished))


def _ended_columns(loop_count: int, settled: Settlement, finished: Sequence[AnyRow]) -> dict[str, Any]:
    if settled.key:
        (chosen,) = (row for row in finished if row.key == settled.key)
        scenario = settled.applied_to(Scenario.model_validate_json(chosen.head))
    elif settled.error:
        violation = Violation(code="no_design", message=settled.error)
        scenario = Scenario(loop_count=loop_count, status="failed", violations=[violation])
    else:
        scenario = Scenario(loop_count=loop_count, status="cancelled")
    return {
        "loops": loop_count,
        "chosen": settled.key,
        "head": head_of(scenario) if settled.key else scenario.model_dump_json(),
        "error": settled.error,
        **scenario.model_dump(include={"status", "value", "feasible", "peak", "seconds"}),
    }


def _end_job(connection: Connection, job_id: str, tally: Tally) -> None:
    connection.execute(delete(steps).filter_by(job_id=job_id))
    outcome = _outcome(connection, job_id)
    ending = update(jobs).filter_by(id=job_id).values(**outcome, finished_at=func.clock_timestamp())
    job = connection.execute(ending.returning(*jobs.c["callback_url", "created_at", "finished_at"])).one()
    if job.callback_url:
        add_to_outbox(connection, read_job(connection, job_id))
    tally.count("jobs_ended", outcome["status"])
    tally.observe("job_seconds", (job.finished_at - job.created_at).total_seconds())
    log.info("Job ended", extra={"job_id": job_id, "status": outcome["status"]})


def _outcome(connection: Connection, job_id: str) -> dict[str, Any]:
    try:
        result = aggregate_job(connection, job_id)
    except SQLAlchemyError:
        raise
    except Exception as error:
        # Raising would undo the last scenario's end, on every attempt, and the job would never end.
        log.exception("Scenarios cannot be aggregated", extra={"job_id": job_id})
        return {"status": "failed", "summary": f"The scenarios cannot be combined: {type(error).__name__}."}
    return {
        "status": _job_status(result),
        "complete": result.complete,
        "selected_loop_count": result.selection.loop_count if result.selection else None,
        "summary": func.coalesce(jobs.c.summary, result.summary),  # a simulation has set its own
        "result": result.model_copy(update={"scenarios": []}).model_dump_json(),
    }


def _job_status(result: Result) -> Status:
    statuses = {scenario.status for scenario in result.scenarios}
    if "cancelled" in statuses:
        return "cancelled"
    return "succeeded" if "succeeded" in statuses else "failed"
