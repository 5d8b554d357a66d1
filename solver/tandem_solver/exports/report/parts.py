"""Cuts a crowded floor's large drawing into parts, each of which prints with readable names."""

from math import ceil
from typing import NamedTuple

from tandem_solver.exports.drawing.canvas import Drawing

_WIDTH, _HEIGHT = 900, 1100  # a page
_OVERLAP = 120  # so that a name which one part cuts is whole in the next
_MOST = 24


class Part(NamedTuple):
    row: int
    column: int
    view_box: str
    share: float  # of the page's width


def parts_of(drawing: Drawing) -> list[Part]:
    """The parts that hold a station, of a drawing without a heading. None if there would be too many."""
    (width, lefts), (height, tops) = _cut(drawing.width, _WIDTH), _cut(drawing.height, _HEIGHT)
    parts = [
        Part(row, column, f"{left:.0f} {top:.0f} {width:.0f} {height:.0f}", width / _WIDTH)
        for row, top in enumerate(tops, 1)
        for column, left in enumerate(lefts, 1)
        if any(left < x < left + width and top < y < top + height for x, y in drawing.stations)
    ]
    return parts if len(parts) <= _MOST else []


def _cut(length: float, most: float) -> tuple[float, list[float]]:
    """The size of equal, overlapping pieces, and where each starts."""
    count = max(1, ceil((length - _OVERLAP) / (most - _OVERLAP)))
    step = (length - _OVERLAP) / count
    return step + _OVERLAP, [step * piece for piece in range(count)]
