"""How far a job is, and how long it will still take, from the expected seconds of its steps."""

import math

from sqlalchemy import RowMapping, and_, case, func, select, true

from tandem_store.database import seconds_since
from tandem_store.tables import QUEUED, RUNNING, SHOWN, UNFINISHED, jobs, scenarios, steps
from tandem_store.views import JobProgress

# The estimate stands in for the job's own pace until this share of the job has been watched.
_WATCHED = 0.2

_IN_ROUND = and_(steps.c.job_id == jobs.c.id, QUEUED | RUNNING)
_OPEN = scenarios.c.status.in_(UNFINISHED)
_REST = steps.c.expected_seconds * (1 - steps.c.fraction)

_COUNTS = (
    select(func.count().label("total"), func.count().filter(~_OPEN).label("done"))
    .where(scenarios.c.job_id == jobs.c.id, SHOWN)
    .correlate(jobs)
    .subquery()
)
_ROUND = (
    select(
        func.count().filter(RUNNING).label("slots"),
        func.sum(steps.c.job_share * steps.c.fraction).label("round_fraction"),
        func.sum(steps.c.expected_seconds * steps.c.fraction).label("round_done"),
        func.sum(_REST).label("round_rest"),
        func.max(_REST).label("longest_rest"),
        func.sum(seconds_since(steps.c.started_at)).filter(RUNNING).label("running_seconds"),
    )
    .where(_IN_ROUND)
    .correlate(jobs)
    .subquery()
)
PROGRESS = (
    select(
        *_COUNTS.c,
        *_ROUND.c,
        *jobs.c["fraction", "expected_seconds", "seconds_done", "seconds_later", "worked_seconds"],
        seconds_since(jobs.c.started_at).label("elapsed"),
    )
    .select_from(_COUNTS.join(_ROUND, true()))
    .correlate(jobs)
    .lateral("progress")
)

# What the unfinished steps add to each scenario. A lease's renewal writes only to its step, to need no lock.
UNDER_WAY = (
    select(
        steps.c.loop_count,
        func.sum(steps.c.scenario_share * steps.c.fraction).label("fraction"),
        func.min(steps.c.value).label("value"),
    )
    .where(_IN_ROUND)
    .group_by(steps.c.loop_count)
    .correlate(jobs)
    .subquery("under_way")
)
SCENARIO_PROGRESS = {
    "fraction": func.least(scenarios.c.fraction + func.coalesce(UNDER_WAY.c.fraction, 0), 1),
    "value": func.least(scenarios.c.value, case((_OPEN, UNDER_WAY.c.value))),
}


def progress_of(job: RowMapping) -> JobProgress:
    """Of a job's row with the columns of `PROGRESS`."""
    fraction = 1.0 if job["finished_at"] else min(job["fraction"] + (job["round_fraction"] or 0), 1.0)
    return JobProgress(fraction=round(fraction, 6), total=job["total"], done=job["done"])


def seconds_left(job: RowMapping) -> int | None:
    """The work that is left, at the job's pace so far. That takes in the machines, and other jobs' turns."""
    if job["expected_seconds"] is None or job["round_rest"] is None:
        return None
    done, rest = job["seconds_done"] + job["round_done"], job["round_rest"] + job["seconds_later"]
    assumed = max(_WATCHED * (done + rest) - done, 0)
    pace = ((job["elapsed"] or 0) + assumed / max(job["slots"], 1)) / (done + assumed)
    # However many slots there are, one step runs on one.
    pace_of_one_slot = (job["worked_seconds"] + (job["running_seconds"] or 0) + assumed) / (done + assumed)
    round_left = max(job["round_rest"] * pace, job["longest_rest"] * pace_of_one_slot)
    left: float = round_left + job["seconds_later"] * pace
    return math.ceil(round(left, 3))
