"""Finds stations that lie far from every aisle, and guesses why."""

from collections.abc import Iterator, Mapping
from math import dist

import numpy as np

from tandem_solver.schema.aisles.graph import Aisles, Point
from tandem_solver.schema.aisles.segments import Floats, Segments
from tandem_solver.schema.notice import Notice
from tandem_solver.wording import counted, listed

FAR = 5.0  # metres

_METRES_IN = {"millimetres": 0.001, "centimetres": 0.01, "inches": 0.0254, "feet": 0.3048}
_USUAL_CAUSES = (
    "Check that stations and aisles have the same units and the same origin, that y points up in both, "
    "and that no aisle is missing."
)


def far_stations(aisles: Aisles, stations: Mapping[str, tuple[Point, str | None]]) -> Notice | None:
    """A warning, if any station is far from the aisles. Each is given with its position and its node."""
    at = {node.id: (node.x, node.y) for node in aisles.nodes}
    # Drawn aisles keep to the borders of rectangles, however far those are from the middle.
    if aisles.drawn or all(node and dist(point, at[node]) <= FAR for point, node in stations.values()):
        return None
    names = sorted(stations)
    points = np.array([stations[name][0] for name in names], float)
    segments = Segments([way.line for way in aisles.ways(1.0)] or [[point, point] for point in at.values()])
    gaps = segments.nearest(points)[2]
    if not (far := [names[k] for k in np.argsort(-gaps, kind="stable") if gaps[k] > FAR + 1e-9]):
        return None
    cause = _likely_cause(points, segments) if 2 * len(far) >= len(names) else None
    message = (
        f"{counted(len(far), 'station')} of {len(names):,} {'is' if len(far) == 1 else 'are'} over {FAR:g} "
        f"m from the nearest aisle, by up to {gaps.max():,.1f} m: {listed([repr(name) for name in far])}. "
        f"The workloads do not include that distance. {cause or _USUAL_CAUSES}"
    )
    return Notice(code="far_from_aisles", message=message, stations=far)


def _likely_cause(points: Floats, segments: Segments) -> str | None:
    """The mistake that, undone, brings the stations nearest to the aisles, if it brings most of them near."""
    corners = np.concatenate([segments.starts, segments.ends])
    low, high = corners.min(0), corners.max(0)
    fits: list[tuple[float, int, str]] = []
    for cause, mended in _mends(points[:: len(points) // 200 + 1], (low + high) / 2):
        gaps = segments.nearest(mended)[2]
        # Shrinking the stations to a dot would bring them all near an aisle too.
        if np.quantile(gaps, 0.8) <= FAR and np.ptp(mended, axis=0).max() >= 0.2 * (high - low).max():
            fits.append((round(float(gaps.mean()), 2), len(fits), cause))
    return f"Likely cause: {min(fits)[2]}." if fits else None


def _mends(points: Floats, middle: Floats) -> Iterator[tuple[str, Floats]]:
    def shift(these: Floats) -> Floats:
        moved: Floats = middle - (these.min(0) + these.max(0)) / 2
        return moved

    for unit, metres in _METRES_IN.items():
        yield f"the units differ, and the stations seem to be in {unit}", points * metres
        yield f"the units differ, and the aisles seem to be in {unit}", points / metres
    mirrored = points * [1, -1]
    yield "y points down for the stations or for the aisles", mirrored
    x, y = shift(points)
    yield (
        f"the origins differ. The stations fit when moved by about ({x:,.0f}, {y:,.0f}) m",
        points + shift(points),
    )
    yield (
        "y points down for the stations or for the aisles, and the origins differ",
        mirrored + shift(mirrored),
    )
