"""How scenarios and jobs end. The job is aggregated once, in the transaction that ends its last scenario."""

import logging
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, func, select, update
from sqlalchemy.exc import SQLAlchemyError

from tandem_solver.schema.notice import Violation
from tandem_solver.schema.result import Result, Scenario, Status
from tandem_store.database import AnyRow
from tandem_store.jobs import lock_job, read_job
from tandem_store.metrics import Tally
from tandem_store.results import aggregate_job, stored_forms
from tandem_store.store import Store
from tandem_store.tables import UNFINISHED, jobs, scenarios
from tandem_store.views import Job
from tandem_store.webhooks import add_to_outbox

log = logging.getLogger(__name__)

_END_SCENARIO = (
    update(scenarios)
    .where(scenarios.c.job_id == bindparam("job"), scenarios.c.loop_count == bindparam("loops"))
    .values(fraction=1.0, lease_until=None, finished_at=func.now())
)


def cancel_job(store: Store, job_id: str) -> Job:
    """Waiting scenarios end now; running ones end with their best design. An ended job is left as it is."""
    with store.transaction() as connection:
        job = lock_job(connection, job_id)
        if job.status in UNFINISHED and not job.cancel_requested:
            connection.execute(update(jobs).filter_by(id=job.id).values(cancel_requested=True))
            log.info("Job is being cancelled", extra={"job_id": job.id})
            query = select(scenarios.c.loop_count).filter_by(job_id=job.id, status="queued")
            if waiting := sorted(connection.scalars(query)):
                ended = [ended_columns(Scenario(loop_count=n, status="cancelled")) for n in waiting]
                end_scenarios(connection, job, ended, Tally())
        return read_job(connection, job.id)


def failed_scenario(loop_count: int, reason: str) -> Scenario:
    # An exception's text can hold what neither JSON nor Postgres will take.
    reason = reason.encode(errors="backslashreplace").decode().replace("\0", "\\0")
    violation = Violation(code="no_design", message=reason)
    return Scenario(loop_count=loop_count, status="failed", violations=[violation])


def ended_columns(scenario: Scenario) -> dict[str, Any]:
    """A scenario as `end_scenarios` takes it. Slow for a large one, so best made before the job is locked."""
    network = scenario.network
    return {
        "loops": scenario.loop_count,
        "status": scenario.status,
        "value": scenario.value,
        "feasible": scenario.feasible,
        "peak": scenario.peak,
        "network_peak": network.peak if network else None,
        "seconds": scenario.seconds,
        "error": scenario.violations[0].message if scenario.status == "failed" else None,
        **stored_forms(scenario),
    }


def end_scenarios(
    connection: Connection, job: AnyRow, ended: Sequence[dict[str, Any]], tally: Tally, **job_columns: Any
) -> None:
    """End these scenarios of a locked job, and the job if they were its last."""
    rows = [{**row, "job": job.id, "end_order": n} for n, row in enumerate(ended, job.ended_count + 1)]
    connection.execute(_END_SCENARIO, rows)
    ended_count = job.ended_count + len(ended)
    connection.execute(update(jobs).filter_by(id=job.id).values(ended_count=ended_count, **job_columns))
    for row in ended:
        tally.count("scenarios_ended", row["status"])
    if ended_count == job.scenario_count:
        _end_job(connection, job.id, tally)
    tally.save(connection)


def _end_job(connection: Connection, job_id: str, tally: Tally) -> None:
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
