"""How much work a routing may do, and roughly how long that takes. Nothing here loads the kernels."""

import math

STEP_SECONDS = 6e-9  # one unit of work
QUICK_PASSES, QUICK_WORK = 6, 1.5e8
RELIEF_PASSES, RELIEF_WORK = 8, 1e9
PROGRAM_WORK = 1.2e9
CHEAP_SECONDS = 0.5  # even a design that is far over the limit gets a careful routing that takes no longer
SCORING_SECONDS = 3e-4  # for each station: from a routed design to its scenario
TRIALS_SECONDS = 1.5
TUNING_ROUNDS = 3  # on aisles, a careful routing suits the layout and the routes to each other so often
NEEDLESS = 1e-3  # a transfer must lower the peak by this share of it


def pass_work(stations: int, flows: int, loops: int) -> float:
    """One pass over all flows: a tree for each station, and a path for each flow."""
    hops = math.sqrt(loops)
    return 1 + min(stations, flows) * loops * (60 + 6 * hops) + flows * 20 * hops


def is_small(stations: int, flows: int, loops: int) -> bool:
    """Whether the quick routing can afford all its passes. A larger design is routed on a live network."""
    return QUICK_PASSES * pass_work(stations, flows, loops) <= QUICK_WORK / 8


def trials_affordable(stations: int, flows: int, loops: int) -> int:
    """How many transfers may be tried for leaving out, each with a linear program of its own."""
    return int(TRIALS_SECONDS / routing_seconds(stations, flows, loops, careful=True))


def routing_seconds(stations: int, flows: int, loops: int, careful: bool) -> float:
    """The time to build one network on one core, right to within a few times."""
    each = pass_work(stations, flows, loops)
    work = 2 * each + min(QUICK_PASSES * each, max(QUICK_WORK, each))
    if careful:
        program = 1e6 + 150 * loops**2 * (flows + 200) * min(1, math.sqrt(1000 / (flows + 1)))
        work += each + min(RELIEF_PASSES * each, max(RELIEF_WORK, each)) + min(program, PROGRAM_WORK)
    return 0.001 + 3e-6 * flows + STEP_SECONDS * work
