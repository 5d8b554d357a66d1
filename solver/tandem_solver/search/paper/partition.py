"""The paper's base algorithm: Bozer and Srinivasan's partitioning heuristic, rebuilt from its outline.

It never looks at overlap, so its design may be invalid.
"""

import math
from bisect import bisect_left, bisect_right
from operator import attrgetter

import numpy as np

from tandem_solver.search.paper.partition_program import choose_runs
from tandem_solver.search.paper.partition_runs import Run, Runs
from tandem_solver.search.search import Outcome, Search

_workload = attrgetter("workload")


def partition(search: Search) -> Outcome:
    plant, options = search.plant, search.options
    maker = Runs(search)
    orders = list(maker.orders())
    splits = (maker.even_split(order.stations) for order in orders if len(order.stations) == plant.size)
    # Its peak is the threshold z_H: dropping the runs above it still leaves a partition.
    best = min(splits, key=_peak)

    if not search.hopeless and _peak(best) > search.peak_bound:
        runs = maker.grow(orders, limit=min(options.max_workload, _peak(best)))
        known = {run.stations.tobytes() for run in runs}
        if _peak(best) <= options.max_workload:
            runs += [run for run in best if run.stations.tobytes() not in known]
        best = _least_peak(search, sorted(runs, key=_workload)) or best

    home = np.empty(plant.size, np.int64)
    for number, run in enumerate(best):
        home[run.stations] = number
    return Outcome(home)


def _least_peak(search: Search, runs: list[Run]) -> list[Run] | None:
    """Bisects on how many of the sorted runs may be used, which is far quicker than one minimax program."""
    too_few, enough = bisect_left(runs, search.peak_bound, key=_workload), len(runs) + 1
    best, rounds = None, math.log2(enough) + 2
    while enough - too_few > 1 and not search.clock.expired():
        middle = (too_few + enough) // 2
        if chosen := choose_runs(search, runs[:middle], least_total=False):
            best, enough = chosen, bisect_left(runs, _peak(chosen), key=_workload) + 1
        else:
            too_few = middle
        search.report(1 - (math.log2(max(enough - too_few, 1)) + 1) / rounds, _peak(best) if best else None)
    if best is None:
        return None
    lightest = choose_runs(search, runs[: bisect_right(runs, _peak(best), key=_workload)], least_total=True)
    return min(best, lightest or best, key=lambda design: (_peak(design), sum(map(_workload, design))))


def _peak(runs: list[Run]) -> float:
    return max(run.workload for run in runs)
