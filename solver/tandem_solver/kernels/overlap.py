"""Whether shapes keep clear of each other.

Two shapes are too near just when a station of one is in or near the other, or two of their legs cross.
The first test needs no second loop, so it is made once for each set of stations.
"""

from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.floor import Floor


@inner
def nearest_on_leg(floor: Floor, a: int, b: int, x: float, y: float) -> tuple[float, float]:
    """How far along the leg, from 0 to 1, it comes nearest to a point, and the squared distance there."""
    dx, dy, px, py = floor.x[b] - floor.x[a], floor.y[b] - floor.y[a], x - floor.x[a], y - floor.y[a]
    squared = dx * dx + dy * dy
    along = min(max((px * dx + py * dy) / squared, 0.0), 1.0) if squared > 0 else 0.0
    px, py = px - along * dx, py - along * dy
    return along, px * px + py * py


@inner
def covers(floor: Floor, route: Ints, in_line: bool, station: int, margin: float) -> bool:
    """Whether a station is inside the route's shape, or within `margin` of it."""
    x, y = floor.x[station], floor.y[station]
    inside, a = False, route[len(route) - 1]
    for place in range(len(route)):
        b = route[place]
        if nearest_on_leg(floor, a, b, x, y)[1] <= margin * margin:
            return True
        if (floor.y[a] > y) != (floor.y[b] > y) and (_turn(floor, a, b, station) > 0) == (floor.y[b] > y):
            inside = not inside
        a = b
    return inside and not in_line


@inner
def routes_cross(floor: Floor, one: Ints, other: Ints) -> bool:
    a = one[len(one) - 1]
    for i in range(len(one)):
        b, c = one[i], other[len(other) - 1]
        for j in range(len(other)):
            d = other[j]
            # Numbers follow (x, y), so this parts legs on one line, whose turns are only rounding noise.
            if min(a, b) < max(c, d) and min(c, d) < max(a, b) and _legs_cross(floor, a, b, c, d):
                return True
            c = d
        a = b
    return False


@inner
def _legs_cross(floor: Floor, a: int, b: int, c: int, d: int) -> bool:
    return (
        _turn(floor, a, b, c) * _turn(floor, a, b, d) < 0
        and _turn(floor, c, d, a) * _turn(floor, c, d, b) < 0
    )


@inner
def _turn(floor: Floor, a: int, b: int, c: int) -> float:
    """Positive when c is to the left of the way from a to b."""
    x, y = floor.x, floor.y
    return float((x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]))
