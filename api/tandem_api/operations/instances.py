"""Storing an instance, and reading it back."""

from tandem_api.models import InstanceChanges
from tandem_api.operations.changes import changed_instance
from tandem_api.operations.reading import ImportedInstance, json_data, read_form
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance
from tandem_store.instances import NewInstance, add_instance, get_instance, instance_json
from tandem_store.store import Store
from tandem_store.views import InstanceSummary


def add_from_json(store: Store, body: bytes) -> InstanceSummary:
    return add_instance(store, NewInstance(parse(Instance, json_data(body))))


def add_from_files(store: Store, content_type: str, body: bytes) -> ImportedInstance:
    reading = read_form(content_type, body)
    summary = add_instance(
        store, NewInstance(reading.instance, reading.notes, reading.warnings, reading.files)
    )
    return ImportedInstance(**dict(summary), tables=reading.tables, choices=reading.choices)


def add_changed(store: Store, instance_id: str, body: bytes) -> InstanceSummary:
    return add_instance(store, changed_instance(store, instance_id, parse(InstanceChanges, json_data(body))))


def stored_instance_json(store: Store, instance_id: str) -> bytes:
    """A `StoredInstance`. The document goes in as it was stored, which saves parsing it."""
    summary = get_instance(store, instance_id).model_dump_json().removesuffix("}")
    return f'{summary},"instance":{instance_json(store, instance_id)}}}'.encode()
