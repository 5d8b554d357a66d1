"""A job's result, partial or final. Each read parses as little as it can, since a result may be huge."""

from collections.abc import Iterator, Sequence

from pydantic_core import from_json
from sqlalchemy import Column, Connection, select

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.selection.choice import aggregate
from tandem_store.database import AnyRow, checked_id, not_found
from tandem_store.errors import ConflictError, NotFoundError
from tandem_store.forms import joined
from tandem_store.instances import NOTICES
from tandem_store.store import Store
from tandem_store.tables import SHOWN, UNFINISHED, instances, jobs, scenarios

_SCENARIOS_PER_READ = 8


def load_result(
    store: Store, job_id: str, *, alpha: float | None = None, loop_count: int | None = None
) -> Result:
    """The result for drawing or exporting. Only the scenario with `loop_count` has its flows' routes."""
    with store.snapshot() as connection:
        job = _job(connection, job_id)
        result = _stored_result(job, alpha) or _aggregate(connection, job, alpha)
        outlines = _scenarios(connection, job.id, scenarios.c.outline)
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
        result = _stored_result(job, alpha) or _aggregate(connection, job, alpha)
        query = select(scenarios.c.loop_count, scenarios.c.status).where(scenarios.c.job_id == job.id, SHOWN)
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
    """The result as it stands. Most of its scenarios hold only their headline figures."""
    return _aggregate(connection, _job(connection, job_id), None)


def _job(connection: Connection, job_id: str) -> AnyRow:
    query = select(
        *jobs.c["id", "options", "result", "scenario_count", "ended_count"], *instances.c["warnings", "files"]
    ).join_from(jobs, instances)
    if row := connection.execute(query.where(jobs.c.id == checked_id("job", job_id))).first():
        return row
    raise not_found("job", job_id)


def _stored_result(job: AnyRow, alpha: float | None) -> Result | None:
    result = Result.model_validate_json(job.result) if job.result else None
    return result if result and alpha in (None, result.options.alpha) else None


def _aggregate(connection: Connection, job: AnyRow, alpha: float | None) -> Result:
    """Selects by the headlines. The summary and warnings then need the scenario that they are about."""
    options, warnings = ResolvedOptions.model_validate_json(job.options), NOTICES.validate_json(job.warnings)
    found = {s.loop_count: s for s in _scenarios(connection, job.id, scenarios.c.headline)}
    result = aggregate(options, found.values(), warnings, alpha)
    if shown := result.selection.loop_count if result.selection else result.closest_loop_count:
        (found[shown],) = _scenarios(connection, job.id, scenarios.c.outline, loop_count=shown)
        result = aggregate(options, found.values(), warnings, alpha)
    result.source_files = from_json(job.files)
    result.complete &= job.ended_count == job.scenario_count  # a scenario that is not shown yet may still win
    if stored := _stored_result(job, None):
        # Selecting again does not change which solver found the designs.
        result.solver_version = stored.solver_version
    return result


def _scenarios(connection: Connection, job_id: str, form: Column[str], **which: int) -> list[Scenario]:
    query = select(*scenarios.c["loop_count", "status", "head"], form.label("rest")).where(SHOWN)
    rows = connection.execute(query.filter_by(job_id=job_id, **which).order_by(scenarios.c.loop_count))
    return [Scenario.model_validate_json(joined(row.head, row.rest) or _unfinished(row)) for row in rows]


def _scenario(connection: Connection, job_id: str, loop_count: int) -> Scenario:
    storable = 0 < loop_count < 2**31
    if storable and (found := _scenarios(connection, job_id, scenarios.c.document, loop_count=loop_count)):
        return found[0]
    raise NotFoundError(f"This job has no scenario with {loop_count} loops.")


def _documents(store: Store, job_id: str, rows: Sequence[AnyRow], column: Column[str]) -> list[str]:
    # A scenario that has ended keeps its design, so a later read still agrees with the selection.
    ended = [row.loop_count for row in rows if row.status not in UNFINISHED]
    query = select(scenarios.c.loop_count, scenarios.c.head, column).where(
        scenarios.c.job_id == job_id, scenarios.c.loop_count.in_(ended)
    )
    with store.transaction() as connection:
        stored = {count: joined(head, rest) for count, head, rest in connection.execute(query)}
    if len(stored) < len(ended):
        raise not_found("job", job_id)
    return [stored.get(row.loop_count) or _unfinished(row) for row in rows]


def _unfinished(row: AnyRow) -> str:
    return Scenario(loop_count=row.loop_count, status=row.status).model_dump_json()
