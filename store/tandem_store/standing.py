"""How a job's design stands, worked out from what is stored, so that older jobs have it too."""

from sqlalchemy import JSON, RowMapping, Text, cast, select

from tandem_solver.selection.standing import standing_of
from tandem_store.tables import jobs, scenarios

_SELECTED_PEAK = (
    select(scenarios.c.network_peak)
    .where(scenarios.c.job_id == jobs.c.id, scenarios.c.loop_count == jobs.c.selected_loop_count)
    .correlate(jobs)
    .scalar_subquery()
)
_SIMULATION = cast(jobs.c.simulation, JSON)
# A running job is polled often, and its options may hold a large design. So they are parsed only once it
# has an answer.
_LIMIT = select(cast(jobs.c.options, JSON)["max_workload"].as_float()).where(
    jobs.c.selected_loop_count.is_not(None)
)

STANDING = (
    _SELECTED_PEAK.label("selected_peak"),
    _LIMIT.correlate(jobs).scalar_subquery().label("max_workload"),
    _SIMULATION["verdict"].as_string().label("verdict"),
    cast(_SIMULATION["over_limit"], Text).is_not(None).label("over_limit"),
)


def standing_of_job(job: RowMapping) -> str | None:
    """Of a job's row with the columns of `STANDING`."""
    if job["kind"] == "simulate":
        return "over_limit" if job["verdict"] == "keeps_up" and job["over_limit"] else job["verdict"]
    return None if job["selected_peak"] is None else standing_of(job["selected_peak"], job["max_workload"])
