"""Tells walls from aisles by their shape, for a layer whose name says neither."""

from collections import Counter

import shapely

from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import NO_AISLES_HERE, NO_LAYER, Layout
from tandem_solver.schema.aisles.graph import Point

_ON_AN_AISLE = 0.5  # metres
_ENCLOSED_SHARE = 0.65  # of the stations. A dock may lie on a wall, or outside it


def doubt_outline(layout: Layout, stations: list[Point], report: Report) -> None:
    """Walls go round the stations and pass them by. So may aisles, but those nearly always branch."""
    lines = shapely.MultiLineString([layout.line(link) for link in layout.links])
    spots = shapely.points(stations)
    is_enclosed = shapely.contains(lines.convex_hull, spots) & ~shapely.dwithin(lines, spots, _ON_AN_AISLE)
    if is_enclosed.mean() < _ENCLOSED_SHARE:
        return
    assert layout.guessed_layer
    message = (
        "These lines go round the stations at a distance, so they seem to be walls. "
        f"If they are aisles, pass --layer {layout.guessed_layer!r}. {NO_AISLES_HERE}"
    )
    if max(Counter(end for link in layout.links for end in link[:2]).values()) > 2:
        report.warn("guessed_layer", layout.place, message)
    else:
        report.choices["layer"] = [*report.choices.get("layer", [layout.guessed_layer]), NO_LAYER]
        report.refuse(layout.place, message)
