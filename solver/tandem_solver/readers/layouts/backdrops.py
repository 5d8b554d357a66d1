"""Cuts a drawing's lines down to a backdrop that every picture of the plant can afford to carry."""

from itertools import accumulate

from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import Line
from tandem_solver.schema.aisles.graph import length_of
from tandem_solver.schema.limits import MAX_COORDINATE
from tandem_solver.wording import counted

_MOST_POINTS = 50_000
_DEVIATION = 0.02  # metres


def thinned(lines: list[Line], place: str, report: Report) -> list[Line]:
    """To a millimetre, and without the finest detail."""
    drawn = (_simplified(line) for line in lines if all(max(map(abs, p)) <= MAX_COORDINATE for p in line))
    longest = sorted(filter(length_of, drawn), key=length_of, reverse=True)
    kept = [
        line for line, sum in zip(longest, accumulate(map(len, longest)), strict=True) if sum <= _MOST_POINTS
    ]
    if longest:
        cut = f" The {len(longest) - len(kept):,} shortest are left out." if len(kept) < len(longest) else ""
        report.note(place, f"a backdrop of {counted(len(kept), 'line')}.{cut}")
    return kept


def _simplified(line: Line) -> Line:
    if len(line) > 5:
        from shapely import LineString  # takes a moment, and few files have such lines

        line = [(x, y) for x, y in LineString(line).simplify(_DEVIATION).coords]
    return [(round(x, 3) + 0.0, round(y, 3) + 0.0) for x, y in line]
