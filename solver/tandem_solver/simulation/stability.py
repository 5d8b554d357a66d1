"""Whether a loop's queues grow without end.

A queue that stays bounded runs empty again and again; one that grows without end stops doing so. A rising
trend alone would not do as a test: every queue rises at first, since a run starts with an empty plant.
But an overloaded vehicle may empty its queues in turn while their sum grows, so a steep trend counts too.
"""

import math
from collections.abc import Sequence

from tandem_solver.schema.job.simulation import Estimate, Verdict

# At a workload of exactly 1, a queue runs empty in a stretch about every other time.
LEAST_STRETCHES = 10
# With fewer trips in a replication, queues are empty or not by chance.
LEAST_TRIPS = 50
# At a workload of exactly 1, chance lets the queues grow by about the square root of the number of trips.
GROWTH_BEYOND_CHANCE = 3


def stretches_per_replication(replications: int) -> int:
    return max(math.ceil(LEAST_STRETCHES / replications), 2)


def judge(cleared: Sequence[Sequence[bool]], growth: Estimate, trips: float, hours: float) -> Verdict:
    """`cleared` tells, for each stretch of each replication, whether every queue of the loop ran empty."""
    if len(cleared) < 2 or trips < LEAST_TRIPS:
        return "unclear"
    least_growth = (growth.low or 0.0) * hours
    if least_growth > GROWTH_BEYOND_CHANCE * math.sqrt(trips):
        return "falls_behind"
    # Allow 10% outliers; otherwise more replications would mean more 'unclear' verdicts.
    exceptions = len(cleared) // 10
    if sum(not all(stretches) for stretches in cleared) <= exceptions:
        return "keeps_up" if sum(map(len, cleared)) >= LEAST_STRETCHES else "unclear"
    late_clearings = sum(any(stretches[len(stretches) // 2 :]) for stretches in cleared)
    if late_clearings <= exceptions and least_growth > 0:
        return "falls_behind"
    return "unclear"
