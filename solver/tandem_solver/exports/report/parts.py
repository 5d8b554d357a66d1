"""Cuts a crowded floor's large drawing into parts, each of which prints with readable names."""

from math import ceil
from typing import NamedTuple

from tandem_solver.exports.drawing.canvas import Drawing

_WIDTH, _HEIGHT = 900, 600
_OVERLAP = 120  # so that a name which one part cuts is whole in the next
_MOST = 30


class Part(NamedTuple):
    row: int
    column: int
    view_box: str


def parts_of(drawing: Drawing) -> list[Part]:
    """Those that hold a station. None at all if they would be too many to leaf through."""
    xs, ys = zip(*drawing.stations, strict=True)
    parts = [
        Part(row, column, f"{left:.0f} {top:.0f} {_WIDTH} {_HEIGHT}")
        for row, top in enumerate(_starts(min(ys), max(ys), _HEIGHT), 1)
        for column, left in enumerate(_starts(min(xs), max(xs), _WIDTH), 1)
        if any(left < x < left + _WIDTH and top < y < top + _HEIGHT for x, y in drawing.stations)
    ]
    return parts if len(parts) <= _MOST else []


def _starts(low: float, high: float, size: float) -> list[float]:
    spare = high - low + _OVERLAP - size
    if spare <= 0:
        return [(low + high - size) / 2]
    steps = ceil(spare / (size - _OVERLAP))
    return [low - _OVERLAP / 2 + spare * step / steps for step in range(steps + 1)]
