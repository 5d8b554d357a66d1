"""Roughly how long a routing takes. Nothing here loads the kernels."""

import math


def pass_work(stations: int, flows: int, loops: int) -> float:
    """The steps of one pass over all flows: a tree for each station, and a path for each flow."""
    return min(stations, flows) * 25.0 * loops + flows * 10 * math.sqrt(loops) + 1


def routing_seconds(stations: int, flows: int, loops: int, careful: bool) -> float:
    """The time to build one network on one core, right to within a few times."""
    quick = 0.003 + 3e-6 * flows + 4e-8 * pass_work(stations, flows, loops)
    return quick + 2e-5 * loops * (flows + 20 * loops) if careful else quick
