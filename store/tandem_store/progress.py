"""How far a job is, and how long it will still take, from the expected seconds of its scenarios."""

import math
from typing import Any

from sqlalchemy import ColumnElement, Double, RowMapping, cast, func, select

from tandem_store.tables import SHOWN, UNFINISHED, jobs, scenarios
from tandem_store.views import JobProgress

# The estimate counts as much as having watched this share of the job run.
_TRUST = 0.1

_RUNNING = scenarios.c.status == "running"
_ENDED = scenarios.c.status.not_in(UNFINISHED)
# Until the job is planned, all of its scenarios count alike.
_WEIGHT = func.greatest(
    func.coalesce(scenarios.c.expected_seconds, jobs.c.expected_seconds / jobs.c.scenario_count, 1.0), 0.001
)


def _seconds_since(time: ColumnElement[Any]) -> ColumnElement[float]:
    return cast(func.extract("epoch", func.now() - time), Double)


PROGRESS = (
    select(
        func.count().filter(SHOWN).label("total"),
        func.count().filter(SHOWN, _ENDED).label("done"),
        func.count().filter(_RUNNING).label("slots"),
        func.sum(_WEIGHT).label("work"),
        func.sum(_WEIGHT * scenarios.c.fraction).label("work_done"),
        func.max(_WEIGHT * (1 - scenarios.c.fraction)).label("longest_rest"),
        func.sum(_seconds_since(scenarios.c.started_at)).filter(_RUNNING).label("running_seconds"),
        _seconds_since(jobs.c.started_at).label("elapsed"),
        jobs.c.expected_seconds.is_not(None).label("estimated"),
    )
    .where(scenarios.c.job_id == jobs.c.id)
    .correlate(jobs)
    .lateral("progress")
)


def progress_of(job: RowMapping) -> JobProgress:
    """Of a job's row with the columns of `PROGRESS`."""
    return JobProgress(
        fraction=round(job["work_done"] / job["work"], 6), total=job["total"], done=job["done"]
    )


def seconds_left(job: RowMapping) -> int | None:
    """The work that is left, at the job's pace so far. That takes in the machines, and other jobs' turns."""
    if job["finished_at"] or not job["estimated"]:
        return None
    trusted = _TRUST * job["work"]
    seen = job["work_done"] + trusted
    pace = ((job["elapsed"] or 0) + trusted / max(job["slots"], 1)) / seen
    # However many slots there are, one scenario runs on one.
    pace_of_one_slot = (job["worked_seconds"] + (job["running_seconds"] or 0) + trusted) / seen
    left: float = max((job["work"] - job["work_done"]) * pace, job["longest_rest"] * pace_of_one_slot)
    return math.ceil(round(left, 3))
