"""The proven optimum of a small plant, by the zone estimate.

Every set of stations is scored as a loop. Dynamic programming over the sets gives the best split of each
with crossings ignored, and that bounds a search over the splits in which no loops cross.
"""

from dataclasses import replace

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.zones.subsets import MAD, MSE, PEAK, TOTAL, WORDS, Subsets, Tree, descend
from tandem_solver.search.exact.exact_tables import SCORED, scored_subsets, splits_of
from tandem_solver.search.paper.tabu import tabu_search
from tandem_solver.search.paper.tabu_design import Workbench
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.starts import load_tiles

QUICK_STATIONS = 15
SLICE_STEPS = 2_000_000
ROUGH_WORK, ROUGH_PATIENCE = 200_000, 10
# Peaks this near each other count as equal.
TIE = 1 + 1e-11


def is_small(search: Search) -> bool:
    """Whether `exact` takes a few tenths of a second at most."""
    return search.plant.size <= QUICK_STATIONS


def exact(search: Search) -> Outcome:
    options = search.options
    slack = TIE if options.objective == "peak" else TIE + options.peak_slack
    home, peak = _rough_design(search)
    stopped = Outcome(
        home, "" if home is not None else "The search was stopped before it had a valid design."
    )
    if (subsets := scored_subsets(search, ceiling=peak * slack)) is None:
        return stopped
    search.report(SCORED, None)

    loops, complete = _minimise(search, _within(subsets, peak * TIE), PEAK)
    if loops is None:
        if complete:
            return Outcome(None, f"No valid design has {search.loop_count} loops. Every split was ruled out.")
        return stopped
    peak = float(subsets.workload[loops].max())
    lowest = Outcome(_home(search, loops), peak_bound=peak if complete else 0.0)
    if not complete:
        return lowest
    search.report((SCORED + 1) / 2, peak if options.objective == "peak" else None)

    # Balance is sought among feasible designs only. Without any, the lowest peak shows best what is missing.
    balancing = options.objective != "peak" and peak <= options.max_workload
    ceiling = peak * (slack if balancing else TIE)
    if peak <= options.max_workload:
        ceiling = min(ceiling, options.max_workload)
    goal = {"mse": MSE, "mad": MAD}[options.objective] if balancing else TOTAL
    loops, complete = _minimise(search, _within(subsets, ceiling), goal)
    if loops is None:
        return replace(lowest, optimal=options.objective == "peak")
    return replace(
        lowest, loop_of=_home(search, loops), optimal=options.objective == "peak" or (balancing and complete)
    )


def _rough_design(search: Search) -> tuple[Ints | None, float]:
    """Something to answer with if the search is stopped, and a peak that rules out most loops."""
    bench = Workbench(search)
    if not load_tiles(bench):
        return None, np.inf
    bench.allow(ROUGH_WORK)
    *_, best = tabu_search(bench, "peak", ROUGH_PATIENCE)
    bench.load(best.home)
    return best.home, float(bench.workloads.max())


def _within(subsets: Subsets, ceiling: float) -> Subsets:
    workload: Floats = np.where(subsets.workload <= ceiling, subsets.workload, np.inf)
    return replace(subsets, workload=workload)


def _minimise(search: Search, subsets: Subsets, goal: int) -> tuple[Ints | None, bool]:
    """The best design's station sets, if one was found, and whether the search is complete."""
    if (splits := splits_of(search, subsets)) is None:
        return None, False
    count, everyone = search.loop_count, len(subsets.size) - 1
    tree = Tree(
        left=np.full(count, everyone),
        company=np.full(count, everyone - 1),
        singletons=np.full(count, search.options.max_singletons),
        crossed=np.zeros((count, WORDS), np.int64),
        loops=np.zeros(count, np.int64),
        workloads=np.zeros(count),
        best_loops=np.zeros(count, np.int64),
        best_value=np.full(1, np.inf),
    )
    depth = 0
    while depth >= 0 and not search.clock.expired():
        depth = descend(subsets, splits, tree, goal, depth, SLICE_STEPS)
    return tree.best_loops if tree.best_loops.any() else None, depth < 0


def _home(search: Search, loops: Ints) -> Ints:
    home: Ints = (loops[:, None] >> np.arange(search.plant.size) & 1).argmax(axis=0)
    return home
