"""The tables that the exact search works on. Each is filled in slices, and is None if the clock runs out."""

from itertools import combinations

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.pool import clear
from tandem_solver.kernels.zones.subsets import (
    WORDS,
    Legs,
    Splits,
    Subsets,
    mark_crossings,
    score_subsets,
    tabulate_splits,
)
from tandem_solver.plant.plant import Plant
from tandem_solver.scoring.bounds import ROUNDING, least_work
from tandem_solver.search.search import Search

SLICE_SETS = 512
SLICE_ROWS = 64
SCORED = 0.7  # the share of the work that is done once the loops are scored


def scored_subsets(search: Search, ceiling: float) -> Subsets | None:
    """Every loop that a valid design with a peak of at most `ceiling` could have."""
    plant, others = search.plant, search.loop_count - 1
    sets = np.arange(1 << plant.size)
    sizes = np.bitwise_count(sets).astype(np.int64)
    largest = plant.size - 2 * others + min(search.options.max_singletons, others)
    wanted = sets[(sizes > 0) & (sizes <= largest) & ((sizes == 1) | (_workload_floors(search) <= ceiling))]

    subsets = Subsets(np.full(len(sets), np.inf), sizes, _leg_sets(len(sets)), _leg_sets(len(sets)))
    pool, legs = plant.new_pool(search.options, capacity=2 * SLICE_SETS), _legs(plant)
    buffer, done = np.empty(plant.size, np.int64), 0
    while done < len(wanted):
        if search.clock.expired():
            return None
        search.report(SCORED * done / len(wanted), None)
        clear(pool)
        done += score_subsets(pool, legs, subsets, wanted[done : done + SLICE_SETS], buffer)
    return subsets


def splits_of(search: Search, subsets: Subsets) -> Splits | None:
    shape = len(subsets.size) // 2, search.loop_count
    splits = Splits(np.full(shape, np.inf), np.full(shape, np.inf), np.full(shape, -np.inf))
    for table in (splits.least_peak, splits.least_total, splits.most_total):
        table[0, 0] = 0
    for first in range(1, shape[0], SLICE_ROWS):
        if search.clock.expired():
            return None
        tabulate_splits(subsets, splits, first, min(first + SLICE_ROWS, shape[0]))
    return splits


def _workload_floors(search: Search) -> Floats:
    """For each set of two or more stations, a workload that its loop must reach."""
    plant, floors = search.plant, np.zeros(1)
    work = least_work(plant, plant.zone_demand, search.floor, transit=False)
    for station in range(plant.size):
        added = work.cut[[station]]
        for earlier in range(station):
            added = np.append(added, added - work.saving[station, earlier])
        floors = np.append(floors, floors + added)
    return floors * ROUNDING


def _legs(plant: Plant) -> Legs:
    ends = np.array(list(combinations(range(plant.size), 2)))
    numbers = np.arange(len(ends))
    legs = Legs(
        np.zeros((plant.size, plant.size), np.int64), ends, _leg_sets(len(ends)), _leg_sets(len(ends))
    )
    legs.between[ends[:, 0], ends[:, 1]] = legs.between[ends[:, 1], ends[:, 0]] = numbers
    legs.bit[numbers, numbers // 64] = 1 << numbers % 64
    mark_crossings(plant.arrays, legs)
    return legs


def _leg_sets(count: int) -> Ints:
    return np.zeros((count, WORDS), np.int64)
