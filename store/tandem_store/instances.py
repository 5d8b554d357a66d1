"""Stored instances. They never change, so whoever has read one may keep it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json
from sqlalchemy import Connection, RowMapping, Select, delete, func, insert, select

from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.instance import Instance, Period
from tandem_solver.wording import counted
from tandem_store.database import checked_id, not_found
from tandem_store.errors import ConflictError
from tandem_store.paging import read_page
from tandem_store.room import check_room
from tandem_store.store import Store
from tandem_store.tables import instances, jobs
from tandem_store.views import InstanceSummary, Page

NOTICES = TypeAdapter(list[Notice])
_SUMMARY = [column for column in instances.c if column.name != "document"]


@dataclass(frozen=True)
class NewInstance:
    """An instance, with the names of its files, and the notes and warnings from reading them."""

    instance: Instance
    notes: Sequence[str] = ()
    warnings: Sequence[Notice] = ()
    files: Sequence[str] = ()

    def columns(self) -> dict[str, Any]:
        own = self.instance.warnings()
        warnings = own + [notice for notice in self.warnings if notice not in own]
        demands: list[Instance | Period] = [self.instance, *self.instance.periods]
        return {
            "name": self.instance.name,
            "station_count": len(self.instance.stations),
            "flow_count": sum(len(demand.flows) for demand in demands),
            "routing_count": sum(len(demand.routings) for demand in demands),
            "notes": to_json(list(self.notes)).decode(),
            "warnings": NOTICES.dump_json(warnings).decode(),
            "files": to_json(list(self.files)).decode(),
            "document": self.instance.model_dump_json(exclude_none=True),
        }


def add_instance(store: Store, new: NewInstance) -> InstanceSummary:
    check_room(store.settings.database_folder)
    statement = insert(instances).values(inline=False, **new.columns()).returning(*_SUMMARY)
    with store.transaction() as connection:
        return _summary(connection.execute(statement).mappings().one())


def get_instance(store: Store, instance_id: str) -> InstanceSummary:
    """Its `warnings` are all that a result repeats: the instance's own, and those from reading."""
    with store.transaction() as connection:
        return _summary(_row(connection, select(*_SUMMARY), instance_id))


def instance_json(store: Store, instance_id: str) -> str:
    with store.transaction() as connection:
        return str(_row(connection, select(instances.c.document), instance_id)["document"])


def load_instance(store: Store, instance_id: str) -> Instance:
    return Instance.model_validate(from_json(instance_json(store, instance_id)))


def list_instances(store: Store, *, cursor: str | None = None, limit: int = 50) -> Page[InstanceSummary]:
    query = select(*_SUMMARY).where(~instances.c.inline)
    with store.transaction() as connection:
        rows, next_cursor = read_page(connection, query, instances.c.number, cursor, limit)
    return Page[InstanceSummary](items=[_summary(row) for row in rows], next_cursor=next_cursor)


def delete_instance(store: Store, instance_id: str) -> None:
    """Refused while a job has it, since that job's drawings and files are made from it."""
    with store.transaction() as connection:
        found = _row(connection, select(instances.c.id).with_for_update(), instance_id)["id"]
        if users := connection.scalar(select(func.count()).where(jobs.c.instance_id == found)):
            raise ConflictError(
                f"This instance is used by {counted(users, 'job')}. Delete the jobs that use it first."
            )
        connection.execute(delete(instances).where(instances.c.id == found))


def hold_instance(connection: Connection, instance_id: str) -> str:
    """Keep the instance from being deleted until the transaction ends, and return its id."""
    query = select(instances.c.id).with_for_update(read=True, key_share=True)
    return str(_row(connection, query, instance_id)["id"])


def _row(connection: Connection, query: Select[Any], instance_id: str) -> RowMapping:
    query = query.where(instances.c.id == checked_id("instance", instance_id))
    if row := connection.execute(query).mappings().first():
        return row
    raise not_found("instance", instance_id)


def _summary(row: RowMapping) -> InstanceSummary:
    parsed = {key: from_json(row[key]) for key in ("notes", "warnings", "files")}
    return InstanceSummary.model_validate({**row, **parsed})
