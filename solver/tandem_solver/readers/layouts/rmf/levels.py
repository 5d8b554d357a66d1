"""One level of an Open-RMF file, as it is written."""

from typing import Any, NamedTuple

from tandem_solver.readers.layouts.layout import number
from tandem_solver.schema.aisles.graph import Point

Entry = dict[str, Any]


class Stretch(NamedTuple):
    """A lane, a wall, a door or a measurement, between two vertices."""

    row: int
    ends: tuple[str, str]
    keys: dict[str, str]


class Level:
    def __init__(self, place: str, entry: Entry) -> None:
        self.place, self._entry = place, entry
        self.vertices: dict[str, Point] = {}
        self.names: dict[str, str] = {}
        for index, vertex in enumerate(self._rows("vertices")):
            if point := _point(vertex):
                self.vertices[str(index)] = point
                self.names[str(index)] = (_text(vertex, 3) or _keys(vertex).get("name", "")).strip()

    @property
    def is_generated(self) -> bool:
        """A navigation graph's vertices are [x, y, {keys}], and a building's [x, y, z, name, {keys}]."""
        is_drawn = self._entry.get("drawing") or self._rows("measurements") or self._rows("fiducials")
        return not is_drawn and not any(_text(vertex, 2) for vertex in self._rows("vertices"))

    def stretches(self, key: str) -> list[Stretch]:
        return [
            Stretch(index, (_text(row, 0), _text(row, 1)), _keys(row))
            for index, row in enumerate(self._rows(key))
        ]

    def lines(self, key: str) -> list[tuple[Point, Point, dict[str, str]]]:
        at = self.vertices
        return [(at[a], at[b], keys) for _, (a, b), keys in self.stretches(key) if a in at and b in at]

    def fiducials(self) -> dict[str, Point]:
        return {_text(row, 2): point for row in self._rows("fiducials") if (point := _point(row))}

    def _rows(self, key: str) -> list[list[Any]]:
        rows = self._entry.get(key)
        return [row if isinstance(row, list) else [] for row in rows] if isinstance(rows, list) else []


def _text(row: list[Any], index: int) -> str:
    return row[index] if index < len(row) and isinstance(row[index], str) else ""


def _point(row: list[Any]) -> Point | None:
    x, y = number(_text(row, 0)), number(_text(row, 1))
    return None if x is None or y is None else (x, y)


def _keys(row: list[Any]) -> dict[str, str]:
    """A building writes each as [type, value], and a navigation graph as the value alone."""
    given = row[-1] if row and isinstance(row[-1], dict) else {}
    return {
        key: _text(value, 1) if isinstance(value, list) else _text([value], 0) for key, value in given.items()
    }
