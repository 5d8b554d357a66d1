"""How a job comes in."""

import logging
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection, func, insert, select

from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_store.database import Lock
from tandem_store.errors import KeyReusedError, QueueFullError
from tandem_store.instances import NewInstance, hold_instance
from tandem_store.jobs import lock_job, read_job
from tandem_store.room import check_room
from tandem_store.rounds import start_round
from tandem_store.store import Store
from tandem_store.tables import UNFINISHED, instances, jobs, scenarios
from tandem_store.views import Job, Kind
from tandem_store.webhooks import check_callback_url

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Work:
    """What a job is to do.

    With options alone it solves. With a design it evaluates. With `simulation` it simulates: either a
    finished `scenario`, or a design, which is evaluated first.
    """

    options: ResolvedOptions
    design: Design | None = None
    scenario: Scenario | None = None
    simulation: SimulationOptions | None = None

    @property
    def kind(self) -> Kind:
        if self.simulation:
            return "simulate"
        return "evaluate" if self.design else "solve"

    @property
    def loop_counts(self) -> list[int]:
        if self.scenario:
            return [len(self.scenario.loops)]
        return [self.options.loops.min] if self.design else list(self.options.loop_counts)

    def columns(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "scenario_count": len(self.loop_counts),
            "options": _json(self.options),
            "design": _json(self.design),
            "given_scenario": _json(self.scenario),
            "simulation_options": _json(self.simulation),
        }

    def scenario_rows(self, job_id: str) -> list[dict[str, Any]]:
        fewest_asked = self.options.loops.min if self.kind == "solve" else 0
        return [{"job_id": job_id, "loop_count": n, "tentative": n < fewest_asked} for n in self.loop_counts]


@dataclass(frozen=True)
class Idempotency:
    """The caller's key, and a digest of the request that it came with."""

    key: str
    fingerprint: str


def submit_job(
    store: Store,
    instance: str | NewInstance,
    work: Work,
    *,
    reference: str | None = None,
    callback_url: str | None = None,
    idempotency: Idempotency | None = None,
) -> Job:
    """Commit a job on a stored instance's id or on a new instance, and then wake the workers."""
    if callback_url is not None:
        check_callback_url(store.settings, callback_url)
    columns = {**work.columns(), "reference": reference, "callback_url": callback_url}
    if idempotency:
        columns |= {"idempotency_key": idempotency.key, "fingerprint": idempotency.fingerprint}

    check_room(store.settings.database_folder)
    with store.transaction() as connection:
        columns["instance_id"] = _instance_id(connection, instance)
        # One at a time from here, so that neither a key nor the last place in the queue is given twice.
        Lock.SUBMIT.take(connection)
        if idempotency and (earlier := _earlier_job(connection, idempotency)):
            connection.rollback()
            return earlier
        _check_queue(connection, store.settings.max_queued_jobs)
        job_id = connection.execute(insert(jobs).values(columns).returning(jobs.c.id)).scalar_one()
        connection.execute(insert(scenarios), work.scenario_rows(job_id))
        queued = start_round(connection, lock_job(connection, job_id))
        job = read_job(connection, job_id)

    log.info("Job queued", extra={"job_id": job.id, "kind": job.kind, "scenarios": job.progress.total})
    store.broker.publish_soon(queued)
    return job


def find_submitted(store: Store, idempotency: Idempotency) -> Job | None:
    """The job that this key already made. Asking first saves checking a repeated request again."""
    with store.snapshot() as connection:
        return _earlier_job(connection, idempotency)


def _earlier_job(connection: Connection, idempotency: Idempotency) -> Job | None:
    query = select(jobs.c.id, jobs.c.fingerprint).where(jobs.c.idempotency_key == idempotency.key)
    row = connection.execute(query).first()
    if row and row.fingerprint != idempotency.fingerprint:
        raise KeyReusedError(
            "This Idempotency-Key was used with another request. Give each request its own key."
        )
    return read_job(connection, row.id) if row else None


def _instance_id(connection: Connection, instance: str | NewInstance) -> str:
    if isinstance(instance, str):
        return hold_instance(connection, instance)
    statement = insert(instances).values(inline=True, **instance.columns()).returning(instances.c.id)
    return str(connection.scalar(statement))


def _check_queue(connection: Connection, limit: int) -> None:
    if connection.execute(select(func.count()).where(jobs.c.status.in_(UNFINISHED))).scalar_one() >= limit:
        raise QueueFullError(f"The queue is full: the limit is {limit:,} unfinished jobs. Try again later.")


def _json(model: BaseModel | None) -> str | None:
    return model.model_dump_json() if model else None
