"""Queues a job's next round of steps, as the solver's planner lays it out."""

import logging
from collections.abc import Collection

from sqlalchemy import Connection, bindparam, exists, func, insert, select, update
from sqlalchemy.exc import SQLAlchemyError

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.step import Finished, PlantSize, Step
from tandem_solver.solving.planner import Round, next_round
from tandem_store.database import AnyRow
from tandem_store.ending import end_scenarios, finished_step
from tandem_store.tables import UNFINISHED, instances, jobs, scenarios, steps

_LEGS_IN_A_ROUTING = 5  # as a rule, which is enough for an estimate
_LEAST_SECONDS = 0.001  # so that a step without an estimate still has a share of the progress

log = logging.getLogger(__name__)

OPTIONS = (
    jobs.c.options,
    exists().where(scenarios.c.job_id == jobs.c.id, scenarios.c.tentative).label("tries_one_vehicle"),
)
_THE_JOB = jobs.c.id == bindparam("job")
_TO_PLAN = (
    select(
        *OPTIONS,
        jobs.c.fraction,
        instances.c.station_count,
        (instances.c.flow_count + _LEGS_IN_A_ROUTING * instances.c.routing_count).label("flows"),
        select(func.array_agg(scenarios.c.loop_count))
        .where(scenarios.c.job_id == jobs.c.id, scenarios.c.status.in_(UNFINISHED))
        .scalar_subquery()
        .label("open_counts"),
    )
    .join_from(jobs, instances)
    .where(_THE_JOB)
)
_FINISHED = select(steps.c.step, steps.c.report).where(steps.c.job_id == bindparam("job"))
_ESTIMATE = (
    update(jobs)
    .where(_THE_JOB)
    .values(expected_seconds=func.coalesce(jobs.c.expected_seconds, bindparam("expected")))
)


def options_of(row: AnyRow) -> ResolvedOptions:
    """Of a job's row with the columns of `OPTIONS`."""
    options = ResolvedOptions.model_validate_json(row.options)
    return options.model_copy(update={"tries_one_vehicle": row.tries_one_vehicle})


def start_round(connection: Connection, job: AnyRow, settled: Collection[int] = ()) -> int:
    """For a locked job without unfinished steps. Returns how many tasks to publish after the commit.

    It also ends the scenarios that will get no more steps, and those with the loop counts in `settled`.
    """
    row = connection.execute(_TO_PLAN, {"job": job.id}).one()
    try:
        finished = [finished_step(step) for step in connection.execute(_FINISHED, {"job": job.id})]
        planned = _planned(job, row, finished)
    except SQLAlchemyError:
        raise
    except Exception as error:
        # Raising would undo the last step's end, on every attempt, and the job would never end.
        log.exception("A round cannot be planned", extra={"job_id": job.id})
        end_scenarios(connection, job, row.open_counts, f"The solver failed: {type(error).__name__}.")
        return 0
    if not planned.steps:
        end_scenarios(connection, job, row.open_counts)
        return 0
    _queue(connection, job, row, planned)
    end_scenarios(connection, job, {*planned.settled, *settled}.intersection(row.open_counts))
    return len(planned.steps)


def _planned(job: AnyRow, row: AnyRow, finished: list[Finished]) -> Round:
    options = options_of(row)
    if job.kind == "solve" or (job.kind == "evaluate" and options.target):
        size = PlantSize(stations=row.station_count, flows=row.flows)
        return next_round(size, options, finished, evaluates=job.kind == "evaluate")
    whole = [Step(loop_count=count, kind="whole", settles=True, share=1) for count in row.open_counts]
    return Round([] if finished else whole, [], 0.0)


def _queue(connection: Connection, job: AnyRow, row: AnyRow, planned: Round) -> None:
    """The round takes its share of the progress that is left, so a new estimate never sets that back."""
    # A job that an older release left may have scenarios that have ended. It may end without their steps.
    ordered = sorted(planned.steps, key=lambda step: step.loop_count not in row.open_counts)
    seconds = [max(step.seconds, _LEAST_SECONDS) for step in ordered]
    seconds_left = sum(seconds) + planned.seconds_later
    rows = [
        {
            "job_id": job.id,
            "key": step.key,
            "loop_count": step.loop_count,
            "turn": turn,
            "step": step.model_dump_json(),
            "expected_seconds": expected,
            "job_share": max(1 - row.fraction, 0) * expected / seconds_left,
            "scenario_share": step.share,
        }
        for turn, (step, expected) in enumerate(zip(ordered, seconds, strict=True))
    ]
    connection.execute(insert(steps), rows)
    expected = seconds_left if job.kind == "solve" else None
    estimate = {"job": job.id, "expected": expected, "seconds_later": planned.seconds_later}
    connection.execute(_ESTIMATE, estimate)
