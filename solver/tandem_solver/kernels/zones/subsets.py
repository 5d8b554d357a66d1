"""Branch and bound over every way to split a few stations into loops. A set of stations is a bit mask."""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.open.overlap import routes_cross
from tandem_solver.kernels.open.pool import Pool, is_crowded, loop_of, route_of, workload_of
from tandem_solver.kernels.plant import PlantArrays

PEAK, TOTAL, MSE, MAD = range(4)
WORDS = 3  # of 64 bits: enough for the 190 legs of 20 stations


@dataclass(frozen=True, eq=False)
class Legs(Bundle):
    """Every leg that two stations can have. A set of legs is a bit mask of several words."""

    between: Ints  # N x N: a leg's number
    ends: Ints
    bit: Ints
    crossed: Ints


@dataclass(frozen=True, eq=False)
class Subsets(Bundle):
    """Every set of stations as a loop. Two that cover no foreign station overlap only if legs cross."""

    workload: Floats  # infinite where the set cannot be a loop of the design
    size: Ints
    legs: Ints
    crossed: Ints  # the legs that another loop cannot have beside this one


@dataclass(frozen=True, eq=False)
class Splits(Bundle):
    """By set and loop count: the extremes over all splits of the set, crossing or not.

    Station 0 is always placed first, so only even sets are left to split. Set s is in row s // 2.
    """

    least_peak: Floats
    least_total: Floats
    most_total: Floats


@dataclass(frozen=True, eq=False)
class Tree(Bundle):
    """Where the search stands, by depth, so that it can be paused."""

    left: Ints  # stations without a loop
    company: Ints  # the next set to try together with the first of them; -1 when all are tried
    singletons: Ints  # how many more are allowed
    crossed: Ints
    loops: Ints
    workloads: Floats
    best_loops: Ints
    best_value: Floats  # one element


@kernel
def mark_crossings(plant: PlantArrays, legs: Legs) -> None:
    for one in range(len(legs.ends)):
        for other in range(len(legs.ends)):
            if routes_cross(plant, legs.ends[one], legs.ends[other]):
                for word in range(WORDS):
                    legs.crossed[one, word] |= legs.bit[other, word]


@kernel
def score_subsets(pool: Pool, legs: Legs, subsets: Subsets, wanted: Ints, buffer: Ints) -> int:
    """Scores the wanted sets until the pool is crowded, and returns how many it got through."""
    for index in range(len(wanted)):
        if is_crowded(pool):
            return index
        stations, size = wanted[index], 0
        for station in range(len(buffer)):
            buffer[size] = station
            size += stations >> station & 1
        loop = loop_of(pool, buffer[:size])
        if pool.loops[loop].blocked:
            continue
        subsets.workload[stations] = workload_of(pool, loop)
        route = route_of(pool, loop)
        for place in range(size if size > 1 else 0):
            leg = legs.between[route[place - 1], route[place]]
            for word in range(WORDS):
                subsets.legs[stations, word] |= legs.bit[leg, word]
                subsets.crossed[stations, word] |= legs.crossed[leg, word]
    return len(wanted)


@kernel
def tabulate_splits(subsets: Subsets, splits: Splits, first: int, stop: int) -> None:
    """Fills the rows from `first` to `stop`, given all before them."""
    for row in range(first, stop):
        stations = 2 * row
        head = stations & -stations
        others = company = stations ^ head
        while company >= 0:
            workload, rest = subsets.workload[head | company], others ^ company
            if workload < np.inf:
                for k in range(min(subsets.size[rest] + 1, splits.least_peak.shape[1] - 1)):
                    peak = max(workload, splits.least_peak[rest // 2, k])
                    least, most = (
                        workload + splits.least_total[rest // 2, k],
                        workload + splits.most_total[rest // 2, k],
                    )
                    splits.least_peak[row, k + 1] = min(splits.least_peak[row, k + 1], peak)
                    splits.least_total[row, k + 1] = min(splits.least_total[row, k + 1], least)
                    splits.most_total[row, k + 1] = max(splits.most_total[row, k + 1], most)
            company = _next_subset(company, others)


@kernel
def descend(subsets: Subsets, splits: Splits, tree: Tree, goal: int, depth: int, steps: int) -> int:
    """Search on for so many steps. Returns the depth to go on from, or -1 when the search is complete."""
    for _ in range(steps):
        left, company = tree.left[depth], tree.company[depth]
        if company < 0:
            depth -= 1
            if depth < 0:
                break
            continue
        head = left & -left
        loop, to_go = head | company, len(tree.loops) - depth - 1
        rest = left ^ loop
        tree.company[depth] = _next_subset(company, left ^ head) if to_go else -1

        singletons = tree.singletons[depth] - (company == 0)
        if subsets.workload[loop] == np.inf or singletons < max(0, 2 * to_go - subsets.size[rest]):
            continue
        if (
            _share_a_leg(subsets.legs[loop], tree.crossed[depth])
            or splits.least_peak[rest // 2, to_go] == np.inf
        ):
            continue
        tree.loops[depth], tree.workloads[depth] = loop, subsets.workload[loop]
        value = _least_value(splits, tree.workloads, goal, rest, to_go)
        if value >= tree.best_value[0]:
            continue

        if to_go:
            depth += 1
            tree.left[depth], tree.company[depth], tree.singletons[depth] = (
                rest,
                rest & (rest - 1),
                singletons,
            )
            for word in range(WORDS):
                tree.crossed[depth, word] = tree.crossed[depth - 1, word] | subsets.crossed[loop, word]
        else:
            # Designs that differ from this one by rounding alone are not worth a visit.
            tree.best_value[0] = value * (1 - 1e-12)
            for index in range(len(tree.loops)):
                tree.best_loops[index] = tree.loops[index]
    return depth


@inner
def _share_a_leg(one: Ints, other: Ints) -> bool:
    shared = 0
    for word in range(WORDS):
        shared |= one[word] & other[word]
    return shared != 0


@inner
def _next_subset(subset: int, of: int) -> int:
    return (subset - 1) & of if subset else -1


@inner
def _least_value(splits: Splits, workloads: Floats, goal: int, rest: int, to_go: int) -> float:
    """A bound on the goal once `rest` is split into the last `to_go` loops; exact when none are to go."""
    count = len(workloads)
    chosen = count - to_go
    total, peak = 0.0, splits.least_peak[rest // 2, to_go]
    for index in range(chosen):
        total += workloads[index]
        peak = max(peak, workloads[index])
    least, most = total + splits.least_total[rest // 2, to_go], total + splits.most_total[rest // 2, to_go]
    if goal in (PEAK, TOTAL):
        return float(peak if goal == PEAK else least)

    # At best the loops to come are all alike, and the final mean is as near as it can be to the mean so far.
    mean = min(max(total / chosen, least / count), most / count)
    shift = abs(total - chosen * mean)
    spread = (shift * shift / to_go if goal == MSE else shift) if to_go else 0.0
    for index in range(chosen):
        deviation = abs(workloads[index] - mean)
        spread += deviation * deviation if goal == MSE else deviation
    return spread / count
