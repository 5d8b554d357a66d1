"""The parts of a LIF file. The schema is not applied, because the format's own examples break it."""

from typing import Any

from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.findings import Report
from tandem_solver.schema.aisles.graph import Point
from tandem_solver.schema.limits import MAX_COORDINATE

Entry = dict[str, Any]

OWN_TYPE = "Tandem.aisles"  # the vehicle type that marks the plant's aisles in a file that Tandem wrote


def entries(holder: Entry, key: str) -> list[Entry]:
    found = holder.get(key)
    return [entry for entry in (found if isinstance(found, list) else [found]) if isinstance(entry, dict)]


def as_id(value: object) -> str:
    return str(value).strip() if isinstance(value, str | int | float) else ""


def id_at(entry: Entry, key: str) -> str:
    return as_id(entry.get(key))


def figure(written: str) -> float | None:
    value = found.value(".") if (found := numeral(written)) and not found.suffix else None
    return value if value is not None and abs(value) <= MAX_COORDINATE else None


def point_of(given: object) -> Point | None:
    x, y = map(figure, _axes(given))
    return None if x is None or y is None else (x, y)


def node_position(node: Entry, place: str, report: Report) -> Point | None:
    if not (point := point_of(given := node.get("nodePosition"))):
        detail = (
            f"The nodePosition needs an x and a y in metres; got {' and '.join(map(quoted, _axes(given)))}."
        )
        report.refuse(f"{place}, node {quoted(id_at(node, 'nodeId'))}", detail)
    return point


def _axes(given: object) -> list[str]:
    return [id_at(given, axis) if isinstance(given, dict) else "" for axis in "xy"]
