"""A stored instance with some of it changed. What is known of its reading stays with it."""

from typing import Any

from pydantic_core import from_json

from tandem_api.models import InstanceChanges, MovedStation
from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance
from tandem_store.instances import NewInstance, get_instance, instance_json
from tandem_store.store import Store

_REPLACED = {"name", "metric", "vehicle", "costs", "stations", "aisles", "backdrop"}
# The reading's warnings that no longer hold once a key is changed.
_OUTDATED = {
    "vehicle": {"default_vehicle"},
    "stations": {"unplaced_stations"},
    "aisles": {"aisles_not_used"},
    "draw_aisles": {"aisles_not_used"},
}


def changed_instance(store: Store, instance_id: str, changes: InstanceChanges) -> NewInstance:
    summary, data = get_instance(store, instance_id), from_json(instance_json(store, instance_id))
    stored = Instance.model_validate(data)
    if not (given := changes.model_fields_set):
        return NewInstance(stored, summary.notes, summary.warnings, summary.files)
    instance = parse(Instance, _changed(data, changes))
    if changes.draw_aisles:
        from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles  # loads scipy

        instance = drawn_aisles(instance)
    if changes.lanes:
        if not instance.aisles:
            raise InputError(
                Problem("/lanes", "The plant has no aisles. Give or draw them, or leave this out.")
            )
        instance = parse(Instance, dict(instance) | {"aisles": instance.aisles.with_lanes(changes.lanes)})
    # The instance's own warnings are made again. They are matched by code: older releases had other words.
    outdated = {notice.code for notice in stored.warnings()}.union(*(_OUTDATED.get(key, ()) for key in given))
    warnings = [notice for notice in summary.warnings if notice.code not in outdated]
    return NewInstance(instance, summary.notes, warnings, summary.files)


def _changed(data: dict[str, Any], changes: InstanceChanges) -> dict[str, Any]:
    given = changes.model_fields_set
    replacing = changes.model_dump(include=given & _REPLACED)
    data = {key: value for key, value in (data | replacing).items() if value is not None}
    if "aisles" in given and "stations" not in given:
        # Their nodes were those of the old aisles.
        data["stations"] = [station | {"node": None} for station in data["stations"]]
    for demand in (data, *data.get("periods", ())):
        for row in (*demand.get("flows", ()), *demand.get("routings", ())):
            row["rate"] *= changes.demand_factor
    if closed := set(changes.closed_edges):
        edges = data["aisles"]["edges"] if "aisles" in data else []
        if max(closed) >= len(edges):
            detail = f"There is no edge {max(closed)}: the aisles have {len(edges):,}, counted from 0."
            raise InputError(Problem("/closed_edges", detail))
        edges[:] = [edge for index, edge in enumerate(edges) if index not in closed]
    _move_stations(data, changes.moved_stations)
    return data


def _move_stations(data: dict[str, Any], moves: list[MovedStation]) -> None:
    stations = {station["id"]: station for station in data.get("stations", ())}
    nodes = {node["id"]: node for node in data["aisles"]["nodes"]} if "aisles" in data else {}
    for row, move in enumerate(moves):
        if move.id not in stations:
            detail = f"Unknown station {move.id!r}.{did_you_mean(move.id, sorted(stations))}"
            raise InputError(Problem(f"/moved_stations/{row}/id", detail))
        if move.node is not None and move.node not in nodes:
            raise InputError(Problem(f"/moved_stations/{row}/node", f"Unknown node {move.node!r}."))
        place = move.model_dump() if move.x is not None else nodes[move.node]
        stations[move.id] |= {"x": place["x"], "y": place["y"], "node": move.node}
