"""Builds a better design from loops that the annealer has met, though never together.

A relaxed set partitioning program, with crossings added as cuts, prices the loops. A search then covers the
stations with cheap loops that do not cross. A large plant is taken one region at a time.
"""

from collections.abc import Callable, Iterator

import highspy
import numpy as np
from scipy import sparse

from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.kernels.open.pool import Pool, design_of, routes_of
from tandem_solver.kernels.zones.cover import Cover, cheapest_cover, list_candidates, mark_crossings
from tandem_solver.runtime.highs import new_highs, run_highs
from tandem_solver.search.params import ZoneParams


def recombined(
    pool: Pool, home: Ints, centre: int, cap: float, cost: Callable[[Floats], Floats], tuning: ZoneParams
) -> Ints | None:
    """A design of loops within `cap` that differs near the station `centre`, if one is found.

    `cost` is a loop's by its workload. If the design in hand is within the cap, the new one costs less.
    """
    design = design_of(pool, home)
    places = _region(pool, home, centre, tuning.region_stations)
    inside, kept = np.isin(home, places), np.delete(design, places)
    singletons = pool.rules.max_singletons - int((pool.loops["size"][kept] == 1).sum())
    workloads = pool.loops["workload"]
    in_hand = workloads[design[places]]
    ceiling = float(cost(in_hand if in_hand.max() <= cap else np.full(len(places), cap)).sum())

    found = np.empty(pool.state["count"] + 1, np.int64)
    loops = found[: list_candidates(pool, inside, kept, cap, found)]
    loops = loops[cost(workloads[loops]) <= ceiling]
    # Where there are too many, those that hold most for their cost.
    loops = loops[
        np.argsort(cost(workloads[loops]) / pool.loops["size"][loops], kind="stable")[: tuning.most_priced]
    ]
    holding = _holding(pool, loops)
    priced = _prices(
        pool, loops, holding[inside], cost(workloads[loops]), len(places), singletons, tuning.cut_rounds
    )
    if priced is None:
        return None
    prices, gap = priced[0], ceiling * (1 - 1e-9) - priced[1]
    order = np.argsort(prices, kind="stable")[: min(int((prices <= gap).sum()), tuning.most_searched)]
    cover = _new_cover(loops[order], prices[order], holding[:, order].toarray(), inside, len(places))

    work = tuning.cover_work
    for share in tuning.gap_shares:
        cover.uncovered[:] = inside
        success, unused = cheapest_cover(pool, cover, singletons, gap * share, work // 2)
        work = work // 2 + unused
        if success:
            home = home.copy()
            for place, route in zip(places, routes_of(pool, cover.best), strict=True):
                home[route] = place
            return home
    return None


def _region(pool: Pool, home: Ints, centre: int, stations: int) -> Ints:
    """The places of the loops nearest a station, at least two, and else with at most so many stations."""
    distances = np.hypot(pool.plant.x - pool.plant.x[centre], pool.plant.y - pool.plant.y[centre])
    sizes = np.bincount(home)
    nearest = np.argsort(
        np.bincount(home, distances) / sizes * (np.arange(len(sizes)) != home[centre]), kind="stable"
    )
    return nearest[: max(int((sizes[nearest].cumsum() <= stations).sum()), 2)]


def _holding(pool: Pool, loops: Ints) -> sparse.csc_array:
    """Stations by loops."""
    sizes = pool.loops["size"][loops]
    bounds = np.concatenate(([0], sizes.cumsum()))
    stations = pool.routes[np.repeat(pool.loops["start"][loops] - bounds[:-1], sizes) + np.arange(bounds[-1])]
    return sparse.csc_array((np.ones(len(stations), bool), stations, bounds), (len(pool.keys), len(loops)))


def _prices(
    pool: Pool,
    loops: Ints,
    holding: sparse.csc_array,
    costs: Floats,
    loop_count: int,
    singletons: int,
    cut_rounds: int,
) -> tuple[Floats, float] | None:
    """The relaxed program's reduced costs and least cost. A cover costs at least that plus its prices."""
    if not len(loops):
        return None
    highs, count = new_highs(), len(loops)
    highs.addVars(count, np.zeros(count), np.full(count, np.inf))
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
    _add_sums(highs, holding, 1, 1)
    _add_sums(highs, np.ones((1, count)), loop_count, loop_count)
    _add_sums(highs, holding.sum(axis=0)[None] == 1, -np.inf, singletons)
    for rounds_left in reversed(range(cut_rounds)):
        if run_highs(highs) != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        if not rounds_left or not (cuts := list(_cuts(pool, loops, holding, np.array(solution.col_value)))):
            break
        _add_sums(highs, np.array(cuts), -np.inf, 1)
    return np.maximum(solution.col_dual, 0), highs.getInfo().objective_function_value


def _add_sums(highs: highspy.Highs, flags: sparse.csc_array | Flags, least: float, most: float) -> None:
    """For each row, bounds the sum of the flagged loops' shares."""
    rows = sparse.csr_array(flags, dtype=float)
    lower, upper = (np.full(rows.shape[0], bound, float) for bound in (least, most))
    highs.addRows(rows.shape[0], lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


def _cuts(pool: Pool, loops: Ints, holding: sparse.csc_array, shares: Floats) -> Iterator[Flags]:
    """Sets of loops of which a design has at most one, and these shares have more.

    Each set is one loop, and all that clash with it among those that hold some other station.
    """
    used = np.flatnonzero(shares > 1e-6)
    crossing = np.empty((len(used), len(loops)), bool)
    mark_crossings(pool, loops[used], loops, crossing)
    holds = holding.toarray()
    for loop, crossed in zip(used, crossing, strict=True):
        rivals = holds[:, used] @ (shares * crossed)[used] * ~holds[:, loop]
        if shares[loop] + rivals.max() > 1.05:
            cut = holds[rivals.argmax()] & (crossed | holds[holds[:, loop]].any(axis=0))
            cut[loop] = True
            yield cut


def _new_cover(loops: Ints, prices: Floats, holding: Flags, inside: Flags, loop_count: int) -> Cover:
    words = len(loops) // 64 + 1

    def bits(flags: Flags) -> Ints:
        padded = np.zeros((len(flags), 64 * words), bool)
        padded[:, : len(loops)] = flags
        return np.packbits(padded, axis=1, bitorder="little").view(np.int64)

    return Cover(
        loops,
        prices,
        holding=bits(holding),
        singletons=bits(holding.sum(axis=0, keepdims=True) == 1)[0],
        allies=np.empty((len(loops), words), np.int64),
        has_allies=np.zeros(len(loops), bool),
        uncovered=inside.copy(),
        dead_ends=np.ones(len(inside)),
        usable=bits(np.ones((loop_count + 1, len(loops)), bool)),
        untried=np.empty((loop_count + 1, words), np.int64),
        chosen=np.empty(loop_count, np.int64),
        best=np.empty(loop_count, np.int64),
    )
