"""Where corridors come so near each other that two loops cannot both drive there.

It errs on the safe side: a design that keeps to these rules passes the exact check in `validity.py`.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from tandem_solver.errors import InputError, Problem
from tandem_solver.kernels.arrays import Floats, Ints

MOST_NEAR_PAIRS = 300_000
TOUCHING = 1e-8  # metres
SAMPLES_IN_CLEARANCE = 12  # so a stand keeps some 15% more room than it must
SAMPLE_METRES = 0.1  # without a clearance
MOST_SAMPLES = 100_000
MOST_SAMPLE_PAIRS = 4_000_000


@dataclass(frozen=True)
class Nearness:
    """Parts are the corridors, and then the junctions. Places are in metres along a corridor's line."""

    pairs: Ints  # the parts that are near each other, and have no junction in common
    zones: Floats  # [pair, side]: from and to where on that part. It is endless at an end that it reaches
    margins: Floats  # [corridor, end]: a stand that is nearer to this end brings two loops too close
    bends: (
        Floats  # [corridor]: from and to where it comes near itself. Without such a place, from is the larger
    )


def nearness(lines: list[Floats], points: Floats, ends: Ints, clearance: float) -> Nearness:
    """`lines` are the corridors', `points` the junctions', and `ends` the two junctions of each part."""
    count = len(lines)
    shapes = np.array([*map(shapely.LineString, lines), *np.asarray(shapely.points(points))], object)
    lengths, near = shapely.length(shapes), _near_parts(shapes, ends, count, clearance)
    margins, bends = np.zeros((count, 2)), np.tile([np.inf, -np.inf], (count, 1))
    sampled = (
        np.arange(len(shapes)) if clearance else np.union1d(near, np.flatnonzero(~shapely.is_simple(shapes)))
    )
    parts, along, step = _near_samples(shapes, sampled, clearance)

    # The disc round a stand hides whatever lies within a clearance of it.
    folded = (parts[:, 0] == parts[:, 1]) & (along[:, 1] - along[:, 0] > 2 * max(clearance, 2 * step))
    np.minimum.at(bends[:, 0], parts[folded, 0], along[folded, 0] + clearance - step)
    np.maximum.at(bends[:, 1], parts[folded, 0], along[folded, 1] - clearance + step)

    keys = near @ (len(shapes), 1)
    known = np.isin(parts @ (len(shapes), 1), keys)
    parts, along = parts[known], along[known]
    out = np.stack([along, lengths[parts] - along], axis=2)  # [sample pair, side, end]
    meet = ends[parts[:, 0], :, None] == ends[parts[:, 1], None, :]
    ways = np.where(meet, out[:, 0, :, None] + out[:, 1, None, :], np.inf).reshape(-1, 4)
    rows = np.flatnonzero(meet.any(axis=(1, 2)))
    at = np.column_stack(np.divmod(ways[rows].argmin(axis=1), 2))
    metres = out[rows[:, None], (0, 1), at]
    # Of two near places, one must be the junction's loop's. The other is that too, or is hidden by a disc.
    needed = np.maximum(metres.min(axis=1, keepdims=True), metres - clearance) + step / 2
    np.maximum.at(margins, (parts[rows], at), needed)

    zones, pair = (
        np.tile([np.inf, -np.inf], (len(near), 2, 1)),
        np.searchsorted(keys, parts @ (len(shapes), 1)),
    )
    np.minimum.at(zones[:, :, 0], pair, along - step / 2)
    np.maximum.at(zones[:, :, 1], pair, along + step / 2)
    at_start, at_end = zones[:, :, 0] <= 0, zones[:, :, 1] >= lengths[near]
    # The disc round a stand lets it stand a clearance deep in a zone that is near one end's loop alone.
    zones[at_start & ~at_end, 1] -= clearance
    zones[at_end & ~at_start, 0] += clearance
    zones[at_start, 0], zones[at_end, 1] = -np.inf, np.inf
    apart = ~_have_a_junction_in_common(ends, near)
    return Nearness(near[apart], zones[apart], margins, bends)


def _have_a_junction_in_common(ends: Ints, pairs: Ints) -> np.ndarray:
    return np.asarray((ends[pairs[:, 0], :, None] == ends[pairs[:, 1], None, :]).any(axis=(1, 2)))


def _near_parts(shapes: np.ndarray, ends: Ints, corridors: int, clearance: float) -> Ints:
    """In order, and the lower first. A corridor is not near its own junctions."""
    tree, reach, found, total = shapely.STRtree(shapes), max(clearance * (1 - 1e-9), TOUCHING), [], 0
    for batch in np.array_split(np.arange(len(shapes)), 1 + len(shapes) // 200):
        one, other = tree.query(shapes[batch], "dwithin", reach)
        found.append(np.column_stack([batch[one], other])[batch[one] < other])
        if (total := total + len(found[-1])) > MOST_NEAR_PAIRS:
            why = f"Over {MOST_NEAR_PAIRS:,} pairs of aisles are within {clearance:g} m of each other."
            raise InputError(Problem("/clearance", f"{why} Give a smaller clearance."))
    pairs = np.unique(np.concatenate(found).astype(np.int64), axis=0)
    harmless = pairs[:, 1] >= corridors
    if not clearance:
        harmless |= shapely.touches(shapes[pairs[:, 0]], shapes[pairs[:, 1]])
    return np.asarray(pairs[~(harmless & _have_a_junction_in_common(ends, pairs))])


def _near_samples(shapes: np.ndarray, sampled: Ints, clearance: float) -> tuple[Ints, Floats, float]:
    """Pairs of places that may be near: their parts, the metres along those, and the step between two."""
    lengths = shapely.length(shapes[sampled])
    step = max(clearance / SAMPLES_IN_CLEARANCE or SAMPLE_METRES, lengths.sum() / MOST_SAMPLES, TOUCHING)
    while True:
        gaps = np.ceil(lengths / step).astype(np.int64)
        rows = np.repeat(np.arange(sampled.size), gaps + 1)
        along = (np.arange(rows.size) - np.searchsorted(rows, rows)) * (lengths / np.maximum(gaps, 1))[rows]
        points, long = np.zeros((rows.size, 2)), lengths[rows] > 0
        points[long] = shapely.get_coordinates(
            shapely.line_interpolate_point(shapes[sampled[rows[long]]], along[long])
        )
        points[~long] = shapely.bounds(shapes[sampled[rows[~long]]])[:, :2]
        tree = KDTree(points)
        if gaps.max(initial=0) < 2 or tree.count_neighbors(tree, clearance + step) < 2 * MOST_SAMPLE_PAIRS:
            pairs = tree.query_pairs(clearance + step, output_type="ndarray")
            return sampled[rows[pairs]], along[pairs], step
        step *= 2
