"""The three tabu searches of Miandoabchi and Zanjirani Farahani.

Section and step numbers are the paper's. docs/paper.md lists where this departs from the printed text.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Flags, Floats, Ints, Record, Records
from tandem_solver.schema.job.options import Objective
from tandem_solver.search.paper.tabu_design import Workbench
from tandem_solver.search.paper.tabu_repair import CAPACITY, reduce_singletons, relieve_overloads
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.starts import load_start

# For each start. Patience ends a search long before, unless its loops hold dozens of stations.
START_WORK = 10_000_000
HOPELESS_WORK = 200_000
# Workloads are compared to this many decimals, so that rounding noise is no improvement.
DECIMALS = 14


class Best(NamedTuple):
    """S* and f(S*). A design whose vehicles all keep up beats any other, and the total breaks ties."""

    overloaded: bool
    value: float
    total: float
    home: Ints

    def beats(self, other: "Best") -> bool:
        return self[:3] < other[:3]


def ots(search: Search) -> Outcome:
    """Minimises the peak (section 3.2.4)."""
    return _best_of_starts(search, "peak")


def msets(search: Search) -> Outcome:
    """Minimises the mean squared deviation of the workloads (section 3.3.3, for one loop count)."""
    return _best_of_starts(search, "mse")


def madts(search: Search) -> Outcome:
    """Minimises the mean absolute deviation of the workloads (section 3.3.3, for one loop count)."""
    return _best_of_starts(search, "mad")


def _best_of_starts(search: Search, objective: Objective) -> Outcome:
    # Effort buys starts, since a search that has stalled goes in circles. Below one start it cuts that short.
    bought = search.options.tabu_starts * search.options.effort
    starts, share = 1 if search.hopeless else max(round(bought), 1), min(bought, 1)
    patience = math.ceil(search.options.tabu_patience * share)
    bench, random = Workbench(search), search.random()
    best = None
    for start in range(starts):
        bench.allow(share * (HOPELESS_WORK if search.hopeless else START_WORK))
        if not load_start(bench, random):
            break
        relieve_overloads(bench)
        for found in tabu_search(bench, objective, patience):
            if best is None or found.beats(best):
                best = found
                search.report(start / starts, best.value)
        search.report((start + 1) / starts, best and best.value)
        if search.clock.expired():
            break
    if best is None:
        return Outcome(None, f"No way was found to split the stations into {search.loop_count} valid loops.")
    return Outcome(best.home)


def tabu_search(bench: Workbench, objective: Objective, patience: int) -> Iterator[Best]:
    """Phase 2, from the valid design on the bench. Yields that design, and then each better one."""
    yield (best := _assess(bench, objective))
    tabu_until = np.zeros((bench.plant.size, bench.search.loop_count), np.int32)
    iteration = improved_at = 0
    while iteration - improved_at < patience and not bench.spent:
        iteration += 1  # step 1
        busiest = int(bench.workloads.argmax())  # step 2

        moves = bench.candidate_moves(busiest)  # step 3
        values = _value(_workloads_after(bench, moves), objective).round(DECIMALS)
        allowed = (tabu_until[moves["station"], moves["destination"]] < iteration) | (values < best.value)
        if not allowed.any():  # step 7
            bench.load(best.home)
            tabu_until.fill(0)
            continue

        move = _choose(bench, objective, moves[allowed], values[allowed])  # step 4
        bench.make(move)
        tabu_until[move["station"], busiest] = iteration + bench.options.tabu_tenure

        reduce_singletons(bench, just_moved=move["station"])  # step 5
        if not bench.extra_singletons and (current := _assess(bench, objective)).beats(best):  # step 6
            best, improved_at = current, iteration
            yield best


def _choose(bench: Workbench, objective: Objective, moves: Records, values: Floats) -> Record:
    received = moves["destination_workload"]
    preferred = _if_any(received < CAPACITY, np.ones(len(moves), bool))  # section 3.1.7
    if objective != "peak":
        return moves[np.where(preferred, values, np.inf).argmin()]
    workloads = bench.workloads
    threshold = bench.options.tabu_threshold or workloads.max()
    preferred = _if_any(preferred & (received <= threshold), preferred)
    reduction = workloads[moves["origin"]] - moves["origin_workload"]
    increase = received - workloads[moves["destination"]]
    return moves[np.where(preferred, reduction - increase, -np.inf).argmax()]


def _if_any(wanted: Flags, otherwise: Flags) -> Flags:
    return wanted if wanted.any() else otherwise


def _workloads_after(bench: Workbench, moves: Records) -> Floats:
    """One row for each move."""
    workloads, rows = np.tile(bench.workloads, (len(moves), 1)), np.arange(len(moves))
    workloads[rows, moves["origin"]] = moves["origin_workload"]
    workloads[rows, moves["destination"]] = moves["destination_workload"]
    return workloads


def _value(workloads: Floats, objective: Objective) -> Floats:
    """f(S), along the last axis."""
    if objective == "peak":
        return np.asarray(workloads.max(axis=-1))
    deviations = np.abs(workloads - workloads.mean(axis=-1, keepdims=True))
    return np.asarray((deviations**2 if objective == "mse" else deviations).mean(axis=-1))


def _assess(bench: Workbench, objective: Objective) -> Best:
    workloads = bench.workloads
    value, total = _value(workloads, objective).round(DECIMALS), workloads.sum().round(DECIMALS)
    return Best(bool(workloads.max() >= CAPACITY), float(value), float(total), bench.home.copy())
