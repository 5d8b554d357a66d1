"""The times at which each spot is taken, and the free windows between them."""

import numpy as np

from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.traffic.state import Traffic

SLACK = 1e-6  # seconds, so that rounding cannot make a vehicle wait for its own last order


@inner
def window(traffic: Traffic, spot: int, number: int) -> tuple[float, float]:
    """The free time before the spot's taken time with this number. One more follows the last."""
    start = traffic.taken[spot, number - 1, 1] if number else -np.inf
    return start, traffic.taken[spot, number, 0] if number < traffic.taken_count[spot] else np.inf


@inner
def take(traffic: Traffic, spot: int, start: float, end: float) -> None:
    """Adds a taken time. Those that it touches become one with it, and those that are over are dropped."""
    times, count = traffic.taken[spot], traffic.taken_count[spot]
    kept = place = 0
    for number in range(count):
        since, until = times[number, 0], times[number, 1]
        if since <= end + SLACK and until >= start - SLACK:
            start, end = min(start, since), max(end, until)
        elif until > traffic.order.now:
            times[kept, 0], times[kept, 1] = since, until
            kept += 1
            place += until < start
    for number in range(kept, place, -1):
        times[number, 0], times[number, 1] = times[number - 1, 0], times[number - 1, 1]
    times[place, 0], times[place, 1] = start, end
    traffic.taken_count[spot] = kept + 1
    traffic.order.last_taken = max(traffic.order.last_taken, end)
    if kept + 1 == len(times):
        _close_shortest_window(traffic, spot)


@inner
def _close_shortest_window(traffic: Traffic, spot: int) -> None:
    times, last, shortest = traffic.taken[spot], traffic.taken_count[spot] - 1, 1
    for number in range(2, last + 1):
        if times[number, 0] - times[number - 1, 1] < times[shortest, 0] - times[shortest - 1, 1]:
            shortest = number
    times[shortest - 1, 1] = times[shortest, 1]
    for number in range(shortest, last):
        times[number, 0], times[number, 1] = times[number + 1, 0], times[number + 1, 1]
    traffic.taken_count[spot] = last
