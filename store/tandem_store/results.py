"""Reads of a job's result, partial or final."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Column, Connection, select

from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Result, Scenario
from tandem_solver.selection import aggregate
from tandem_store.database import AnyRow, checked_id, not_found
from tandem_store.errors import ConflictError, NotFoundError
from tandem_store.instances import NOTICES
from tandem_store.store import Store
from tandem_store.tables import UNFINISHED, instances, jobs, scenarios

_SCENARIOS_PER_READ = 8


def load_result(
    store: Store, job_id: str, *, alpha: float | None = None, loop_count: int | None = None
) -> Result:
    """The result for drawing or exporting. Only the scenario with `loop_count` has its flows' routes."""
    with store.snapshot() as connection:
        job = _job(connection, job_id)
        outlines = _outlines(connection, job.id)
        result = _stored_result(job, alpha) or _aggregate(job, outlines, alpha)
        whole = _scenario(connection, job.id, loop_count) if loop_count is not None else None
    result.scenarios = [whole if whole and s.loop_count == loop_count else s for s in outlines]
    return result


def load_scenario(store: Store, job_id: str, loop_count: int) -> tuple[Scenario, ResolvedOptions]:
    """One whole scenario, and the options that it was found with."""
    with store.snapshot() as connection:
        job = _job(connection, job_id)
        return _scenario(connection, job.id, loop_count), ResolvedOptions.model_validate_json(job.options)


def result_json(
    store: Store, job_id: str, *, alpha: float | None = None, routes: bool = True
) -> Iterator[bytes]:
    """The result's JSON in pieces. Scenarios are sent as stored, so its size costs no memory.

    An unknown job raises here, before the first piece. Without `routes`, each network's list is empty.
    """
    with store.snapshot() as connection:
        job = _job(connection, job_id)
        result = _stored_result(job, alpha) or _aggregate(job, _outlines(connection, job.id), alpha)
        query = select(scenarios.c.loop_count, scenarios.c.status).where(scenarios.c.job_id == job.id)
        statuses = connection.execute(query.order_by(scenarios.c.loop_count)).all()
    column = scenarios.c.document if routes else scenarios.c.outline

    def pieces() -> Iterator[bytes]:
        yield result.model_dump_json(exclude={"scenarios"}).removesuffix("}").encode() + b',"scenarios":['
        for first in range(0, len(statuses), _SCENARIOS_PER_READ):
            documents = _documents(store, job.id, statuses[first : first + _SCENARIOS_PER_READ], column)
            yield (b"," if first else b"") + ",".join(documents).encode()
        yield b"]}"

    return pieces()


def simulation_json(store: Store, job_id: str) -> str:
    query = select(*jobs.c["kind", "status", "simulation", "summary"])
    with store.transaction() as connection:
        job = connection.execute(query.where(jobs.c.id == checked_id("job", job_id))).first()
    if job is None:
        raise not_found("job", job_id)
    if job.kind != "simulate":
        raise NotFoundError(f"This job has no simulation: its kind is {job.kind!r}.")
    if job.simulation is None:
        raise ConflictError(f"There is no simulation: the job's status is {job.status!r}.")
    return str(job.simulation)


def aggregate_job(connection: Connection, job_id: str) -> Result:
    """The result of the scenarios as they stand, without their flows' routes."""
    return _aggregate(_job(connection, job_id), _outlines(connection, job_id), None)


def _job(connection: Connection, job_id: str) -> AnyRow:
    query = select(*jobs.c["id", "options", "result"], instances.c.warnings).join_from(jobs, instances)
    if row := connection.execute(query.where(jobs.c.id == checked_id("job", job_id))).first():
        return row
    raise not_found("job", job_id)


def _stored_result(job: AnyRow, alpha: float | None) -> Result | None:
    result = Result.model_validate_json(job.result) if job.result else None
    return result if result and alpha in (None, result.options.alpha) else None


def _aggregate(job: AnyRow, outlines: list[Scenario], alpha: float | None) -> Result:
    options = ResolvedOptions.model_validate_json(job.options)
    result = aggregate(options, outlines, NOTICES.validate_json(job.warnings), alpha)
    if stored := _stored_result(job, None):
        # Selecting again does not change which solver found the designs.
        result.solver_version = stored.solver_version
    return result


def _outlines(connection: Connection, job_id: str) -> list[Scenario]:
    query = select(*scenarios.c["loop_count", "status", "outline"]).where(scenarios.c.job_id == job_id)
    rows = connection.execute(query.order_by(scenarios.c.loop_count))
    return [Scenario.model_validate_json(row.outline) if row.outline else _unfinished(row) for row in rows]


def _scenario(connection: Connection, job_id: str, loop_count: int) -> Scenario:
    row = None
    if 0 < loop_count < 2**31:
        query = select(*scenarios.c["loop_count", "status", "document"])
        row = connection.execute(query.filter_by(job_id=job_id, loop_count=loop_count)).first()
    if row is None:
        raise NotFoundError(f"This job has no scenario with {loop_count} loops.")
    return Scenario.model_validate_json(row.document) if row.document else _unfinished(row)


def _documents(store: Store, job_id: str, rows: Sequence[AnyRow], column: Column[str]) -> list[str]:
    # A scenario that has ended never changes, so a later read still agrees with the selection.
    ended = [row.loop_count for row in rows if row.status not in UNFINISHED]
    query = select(scenarios.c.loop_count, column).where(
        scenarios.c.job_id == job_id, scenarios.c.loop_count.in_(ended)
    )
    with store.transaction() as connection:
        stored = dict(connection.execute(query).all())
    if len(stored) < len(ended):
        raise not_found("job", job_id)
    return [stored.get(row.loop_count) or _unfinished(row).model_dump_json() for row in rows]


def _unfinished(row: AnyRow) -> Scenario:
    return Scenario(loop_count=row.loop_count, status=row.status)
