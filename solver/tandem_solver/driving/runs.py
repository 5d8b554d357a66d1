"""The formulas of a run, which goes from rest to rest, and of a bend. The kernels compile them too."""

import math

CORNER = math.radians(35)  # a gentler bend is driven through
NO_HEADING = 99.0  # of a vehicle that has not set off, and of a piece of aisle whose ends are one spot


def run_time(metres: float, plain: float, ramps: float) -> float:
    """`plain` is the run's time at full speed, and `ramps` is 1 / acceleration + 1 / deceleration."""
    reach = metres * ramps / 2
    if plain * plain > reach:
        return plain + reach / plain
    return max(2 * math.sqrt(reach), plain)


def bend(heading: float, onward: float) -> float:
    """Radians between two headings, each from -pi to pi."""
    if heading == NO_HEADING or onward == NO_HEADING:
        return 0.0
    angle = abs(onward - heading)
    return min(angle, 2 * math.pi - angle)


def opposite(heading: float) -> float:
    if heading == NO_HEADING:
        return heading
    return heading - math.pi if heading > 0 else heading + math.pi
