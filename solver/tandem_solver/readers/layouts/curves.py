"""Splines as the corners of a line that follows them."""

from collections.abc import Sequence

import numpy as np
from shapely import LineString

from tandem_solver.readers.layouts.layout import Line, rounded
from tandem_solver.schema.aisles.graph import Point

_SAMPLES = 32  # between two knots
_MOST_SAMPLES = 4_096
_MOST_DEGREE = 10
_DEVIATION = 0.002  # metres


def nurbs(controls: Sequence[Point], weights: Sequence[float], knots: Sequence[float], degree: int) -> Line:
    """Raises `ValueError` where these make no curve."""
    from scipy.interpolate import BSpline  # takes half a second, and few layouts have curves

    if not 1 <= degree <= _MOST_DEGREE or len(knots) != len(controls) + degree + 1 or min(weights) <= 0:
        raise ValueError("The degree, the knots, the weights and the control points do not fit together.")
    if degree == 1:
        return list(controls)
    spline = BSpline(
        knots, np.column_stack([np.array(controls), np.ones(len(controls))]) * np.c_[weights], degree
    )
    breaks = np.unique(knots[degree : len(controls) + 1])
    steps = np.linspace(0, len(breaks) - 1, min(_SAMPLES * (len(breaks) - 1), _MOST_SAMPLES) + 1)
    points = spline(np.interp(steps, np.arange(len(breaks)), breaks))
    if not (np.isfinite(points).all() and points[:, 2].all()):
        raise ValueError("The knots leave the curve undefined.")
    return rounded(
        LineString(points[:, :2] / points[:, 2:]).simplify(_DEVIATION, preserve_topology=False).coords
    )


def bezier(controls: Sequence[Point]) -> Line:
    count = len(controls)
    return nurbs(controls, [1.0] * count, [0.0] * count + [1.0] * count, count - 1)
