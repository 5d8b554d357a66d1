"""The empty travel that a polling order causes, and better orders.

`hours` is one loop's table of travel times, and `surplus` the rate delivered less the rate picked up at each
of its stops. An order lists places in both.
"""

import math

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import inner, kernel

# A lap counts as if this share of the stops' mean surplus drove it, so the shorter of two equal laps wins.
LAP_WEIGHT = 0.01
LEAST_LAP_WEIGHT = 1e-6
SCRATCH_ROWS = 4


@inner
def empty_share(hours: Floats, surplus: Floats, order: Ints, count: int) -> float:
    """In the better of the order's two directions."""
    level = area = lap = 0.0
    low, high = math.inf, -math.inf
    for place in range(count):
        level += surplus[order[place]]
        gap = hours[order[place], order[place + 1 if place + 1 < count else 0]]
        if gap > 0.0:
            area, lap, low, high = area + level * gap, lap + gap, min(low, level), max(high, level)
    return max(min(area - low * lap, high * lap - area), 0.0) if lap else 0.0


@inner
def fill_potentials(hours: Floats, surplus: Floats, order: Ints, count: int, potentials: Floats) -> None:
    """For each stop, the time in polling direction to the gap that no empty vehicle has to drive."""
    level = area = lap = at_low = at_high = 0.0
    low, high = math.inf, -math.inf
    for place in range(count):
        level += surplus[order[place]]
        potentials[order[place]] = lap
        gap = hours[order[place], order[place + 1 if place + 1 < count else 0]]
        if gap > 0.0 and level < low:
            low, at_low = level, lap + gap / 2
        if gap > 0.0 and level > high:
            high, at_high = level, lap + gap / 2
        area, lap = area + level * gap, lap + gap
    forward = not lap or area - low * lap <= high * lap - area
    for place in range(count):
        ahead = at_low - potentials[order[place]] if forward else potentials[order[place]] - at_high
        potentials[order[place]] = ahead if ahead >= 0 else ahead + lap


@inner
def insert_cheaply(hours: Floats, order: Ints, count: int, stop: int) -> None:
    """Adds a stop to the first `count`, where it lengthens the lap least."""
    best, least = 0, math.inf
    for place in range(count):
        before, after = order[place - 1 if place else count - 1], order[place]
        detour = hours[before, stop] + hours[stop, after] - hours[before, after]
        if detour < least:
            best, least = place, detour
    for place in range(count, best, -1):
        order[place] = order[place - 1]
    order[best] = stop


@kernel
def improve_order(hours: Floats, surplus: Floats, order: Ints, count: int, scratch: Floats) -> bool:
    """Offers each stop every other place in the order, once. Says whether any moved."""
    weight = LEAST_LAP_WEIGHT
    for place in range(count):
        weight += LAP_WEIGHT * abs(surplus[order[place]]) / count
    moved = False
    for _ in range(count if count > 3 else 0):
        # Taking the first stop out and putting it back last turns the order, so each stop has its turn.
        stop = order[0]
        for place in range(count - 1):
            order[place] = order[place + 1]
        gap = _best_gap(hours, surplus, order, count - 1, stop, weight, scratch)
        for place in range(count - 1, gap + 1, -1):
            order[place] = order[place - 1]
        order[gap + 1] = stop
        moved |= gap != count - 2
    return moved


@inner
def _best_gap(
    hours: Floats, surplus: Floats, order: Ints, count: int, stop: int, weight: float, scratch: Floats
) -> int:
    """After which of the others a stop causes the least empty travel. The last place wins a tie."""
    levels, gaps, lows, highs = scratch[0], scratch[1], scratch[2], scratch[3]
    level = area = lap = 0.0
    low, high = math.inf, -math.inf
    for place in range(count):
        level += surplus[order[place]]
        gap = hours[order[place], order[place + 1 if place + 1 < count else 0]]
        levels[place], gaps[place], lows[place], highs[place] = level, gap, low, high
        if gap > 0.0:
            area, lap, low, high = area + level * gap, lap + gap, min(low, level), max(high, level)

    # The stop's surplus lifts the running sum on all gaps after it.
    lift, later, later_low, later_high = surplus[stop], 0.0, math.inf, -math.inf
    best, least = count - 1, math.inf
    for place in range(count - 1, -1, -1):
        level, gap = levels[place], gaps[place]
        there, back = hours[order[place], stop], hours[stop, order[place + 1 if place + 1 < count else 0]]
        low, high = min(lows[place], later_low + lift), max(highs[place], later_high + lift)
        if there > 0.0:
            low, high = min(low, level), max(high, level)
        if back > 0.0:
            low, high = min(low, level + lift), max(high, level + lift)
        new_lap = lap + there + back - gap
        new_area = area + level * (there + back - gap) + lift * (back + later)
        if low < math.inf:
            cost = min(new_area - low * new_lap, high * new_lap - new_area) + weight * new_lap
            if cost < least * (1 - 1e-9):
                best, least = place, cost
        if gap > 0.0:
            later, later_low, later_high = later + gap, min(later_low, level), max(later_high, level)
    return best
