"""Checks the shapes of a design with shapely, apart from the kernels that searched for it."""

from collections.abc import Iterator

import numpy as np
import shapely

from tandem_solver.floors.pair_violations import in_centimetres, pair_violations
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.notice import Violation


def shapes_of(plant: Plant, routes: list[Ints]) -> shapely.STRtree:
    return shapely.STRtree(
        [_shape(plant.points[route], plant.points[route.max()], plant.arrays.eps) for route in routes]
    )


def _shape(points: Floats, last: Floats, eps: float) -> shapely.Geometry:
    """A route starts at its first station by (x, y), and `last` is the last."""
    (dx, dy), away = last - points[0], points - points[0]
    if not dx and not dy:
        return shapely.Point(last)
    in_line = np.abs(dx * away[:, 1] - dy * away[:, 0]).max() <= eps * np.hypot(dx, dy)
    return shapely.LineString([points[0], last]) if in_line else shapely.Polygon(points)


def near_pairs(shapes: shapely.STRtree, distance: float) -> list[tuple[int, int, float]]:
    """The pairs of shapes within a distance, with their gaps."""
    near = shapes.query(shapes.geometries, "dwithin", distance)
    near = near[:, near[0] < near[1]]
    gaps = shapely.distance(shapes.geometries[near[0]], shapes.geometries[near[1]])
    return sorted(zip(*near.tolist(), gaps.tolist(), strict=True))


def too_near(plant: Plant, shapes: shapely.STRtree, ids: list[str], clearance: float) -> Iterator[Violation]:
    pairs, eps = near_pairs(shapes, plant.spots.margin(clearance)), plant.arrays.eps
    yield from pair_violations(
        "overlap", ids, [(a, b, "touch or overlap") for a, b, gap in pairs if gap <= eps]
    )
    apart = [
        (a, b, f"are {gap:.6g} m apart; the clearance is {clearance:g} m") for a, b, gap in pairs if gap > eps
    ]
    kept = in_centimetres(min((gap for *_, gap in pairs if gap > eps), default=0.0))
    yield from pair_violations("clearance", ids, apart, passes_at=kept)
