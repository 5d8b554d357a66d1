"""Whether shapes keep clear of each other.

Two shapes are too near just when a station of one is in or near the other, or two of their legs cross.
The first test needs no second loop, so it is made once for each set of stations.
"""

from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.plant import PlantArrays


@inner
def nearest_on_leg(plant: PlantArrays, a: int, b: int, x: float, y: float) -> tuple[float, float]:
    """How far along the leg, from 0 to 1, it comes nearest to a point, and the squared distance there."""
    dx, dy, px, py = plant.x[b] - plant.x[a], plant.y[b] - plant.y[a], x - plant.x[a], y - plant.y[a]
    squared = dx * dx + dy * dy
    along = min(max((px * dx + py * dy) / squared, 0.0), 1.0) if squared > 0 else 0.0
    px, py = px - along * dx, py - along * dy
    return along, px * px + py * py


@inner
def covers(plant: PlantArrays, route: Ints, in_line: bool, station: int, margin: float) -> bool:
    """Whether a station is inside the route's shape, or within `margin` of it."""
    x, y = plant.x[station], plant.y[station]
    inside, a = False, route[len(route) - 1]
    for place in range(len(route)):
        b = route[place]
        if nearest_on_leg(plant, a, b, x, y)[1] <= margin * margin:
            return True
        if (plant.y[a] > y) != (plant.y[b] > y) and (_turn(plant, a, b, station) > 0) == (plant.y[b] > y):
            inside = not inside
        a = b
    return inside and not in_line


@inner
def routes_cross(plant: PlantArrays, one: Ints, other: Ints) -> bool:
    a = one[len(one) - 1]
    for i in range(len(one)):
        b, c = one[i], other[len(other) - 1]
        for j in range(len(other)):
            d = other[j]
            # Numbers follow (x, y), so this parts legs on one line, whose turns are only rounding noise.
            if min(a, b) < max(c, d) and min(c, d) < max(a, b) and _legs_cross(plant, a, b, c, d):
                return True
            c = d
        a = b
    return False


@inner
def _legs_cross(plant: PlantArrays, a: int, b: int, c: int, d: int) -> bool:
    return (
        _turn(plant, a, b, c) * _turn(plant, a, b, d) < 0
        and _turn(plant, c, d, a) * _turn(plant, c, d, b) < 0
    )


@inner
def _turn(plant: PlantArrays, a: int, b: int, c: int) -> float:
    """Positive when c is to the left of the way from a to b."""
    x, y = plant.x, plant.y
    return float((x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]))
