"""Longitude and latitude as metres."""

from collections.abc import Callable
from math import cos, radians, sin, sqrt

from tandem_solver.schema.aisles.graph import Point

Projection = Callable[[Point], Point]

EQUATOR_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # of WGS 84


def from_degrees(origin: Point) -> Projection:
    """Onto the plane that touches the earth at `origin`."""
    latitude = radians(origin[1])
    squeeze = 1 - _ECCENTRICITY_SQUARED * sin(latitude) ** 2
    east = EQUATOR_RADIUS / sqrt(squeeze) * cos(latitude)
    north = EQUATOR_RADIUS * (1 - _ECCENTRICITY_SQUARED) / squeeze**1.5
    return lambda point: (radians(point[0] - origin[0]) * east, radians(point[1] - origin[1]) * north)
