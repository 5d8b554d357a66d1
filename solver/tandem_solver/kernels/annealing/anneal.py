"""Simulated annealing over designs.

A design's faults (blocked loops, crossings, stations moved beyond the allowance) have a price while it has
any, and none may come back once it has none. So a walk mends an invalid start and then stays valid.

With `transit`, whole designs are scored by the rough routing. That needs loops that keep clear of each other
from the start; conveyors that are too long are mended like the other faults.
"""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.annealing.energy import MAD, MSE, deviation, energy, peak_and_total
from tandem_solver.kernels.annealing.network_score import Scorer, design_key, score
from tandem_solver.kernels.annealing.shortlist import Shortlist, offer
from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.compiled import inlined, inner, kernel
from tandem_solver.kernels.open.moves import Walk, gather, propose, settle, uniform
from tandem_solver.kernels.open.pool import NO_LOOP, Pool, cross, find, is_crowded, loop_of, workload_of

ANYWHERE = -1
FAULT_PRICE = 3.0  # in starting temperatures
OVERREACH_PRICE = 10.0
SHORTLIST_SQUARINGS = 4
STEPS_BETWEEN_COOLING = 128
NOISE = 1e-12


class Annealing(NamedTuple):
    """`trial` and `trial_workloads` equal the walk's design and `workloads`, but for the change on trial."""

    workloads: Floats
    trial: Ints
    trial_workloads: Floats
    best_home: Ints
    origin: Ints  # the place that each station may keep without counting as moved, or ANYWHERE
    goal: Record
    state: Record
    # With `transit` only:
    shortlist: Shortlist
    memory: Records  # the energies of designs that were scored lately, since a walk meets them again


def new_memory() -> Records:
    return records(1 << 13, mark=np.int64, energy=np.float64)


def new_state() -> Record:
    schedule = dict.fromkeys(("budget", "hot", "cold", "first_squarings", "last_squarings"), np.float64)
    best = dict.fromkeys(("best_faults", "best_excess", "best_value", "best_total"), np.float64)
    counts = dict.fromkeys(("work", "max_moves", "moved", "singletons", "faults", "busiest", "key"), np.int64)
    return record(
        transit=np.bool_,
        overreach=np.float64,
        focus=np.float64,
        singleton_price=np.float64,
        energy=np.float64,
        **schedule,
        **best,
        **counts,
    )


@kernel
def anneal(pool: Pool, walk: Walk, run: Annealing, scorer: Scorer, until: int) -> None:
    """Walks on until `until` units of work are done or the pool is crowded."""
    state, change = run.state, walk.change
    _take_stock(pool, walk, run)
    if state.transit:
        _accept_by_network(pool, run, scorer, math.inf)
    _record_best(pool, walk, run)
    while state.work < until and not is_crowded(pool):
        done = min(state.work / state.budget, 0.999)
        temperature = state.hot * (state.cold / state.hot) ** done
        run.goal.squarings = int(
            state.first_squarings + done * (state.last_squarings - state.first_squarings + 1)
        )
        state.energy = energy(run.goal, run.workloads)
        before = pool.state.work
        for _ in range(STEPS_BETWEEN_COOLING):
            anyone = walk.home[int(uniform(change) * len(walk.home))]
            propose(pool, walk, state.busiest if uniform(change) < state.focus else anyone)
            accepted = _try_change(pool, walk, run, scorer, temperature)
            for row in range(change.touched):
                place = change.places[row]
                if accepted:
                    walk.design[place], run.workloads[place] = run.trial[place], run.trial_workloads[place]
                else:
                    run.trial[place], run.trial_workloads[place] = walk.design[place], run.workloads[place]
            settle(walk, accepted)
            if accepted:
                _record_best(pool, walk, run)
            state.work += 1 + len(walk.design) // 64
            if pool.state.work > before + 4 * STEPS_BETWEEN_COOLING and is_crowded(pool):
                break
            if state.transit and state.work >= until:
                break
        state.work += pool.state.work - before


@inlined
def _try_change(pool: Pool, walk: Walk, run: Annealing, scorer: Scorer, temperature: float) -> bool:
    """Fills the trial, and says whether to accept it. The cheapest reasons to refuse come first."""
    state, change = run.state, walk.change
    singletons, altered = state.singletons, False
    for row in range(change.touched):
        place = change.places[row]
        size = pool.loops[walk.design[place]].size
        if size + change.growth[place] == 0:
            return False
        singletons += int(size + change.growth[place] == 1) - int(size == 1)
        altered |= change.keys[place] != 0
    moved = state.moved + _newly_moved(walk, run.origin)
    if not altered or moved > max(state.max_moves, state.moved):
        return False
    ceiling = state.energy - temperature * math.log(1 - uniform(change))
    ceiling -= (
        state.singleton_price * temperature * (_surplus(pool, singletons) - _surplus(pool, state.singletons))
    )

    faults = state.faults + max(moved - state.max_moves, 0) - max(state.moved - state.max_moves, 0)
    for row in range(change.touched):
        place = change.places[row]
        old = pool.loops[walk.design[place]]
        loop = find(pool, old.key ^ change.keys[place])
        if loop == NO_LOOP:
            loop = loop_of(pool, change.members[: gather(pool, walk, place, 0)])
        run.trial[place] = loop
        faults += pool.loops[loop].blocked - old.blocked
        if (faults and not state.faults) or (state.transit and pool.loops[loop].blocked):
            return False
    if state.transit:
        ceiling -= FAULT_PRICE * state.hot * (faults - state.faults)
        if _crossings(pool, change, run.trial) or not _accept_by_network(pool, run, scorer, ceiling):
            return False
        state.faults, state.singletons, state.moved = faults, singletons, moved
        return True
    if state.faults:
        faults += _crossings(pool, change, run.trial) - _crossings(pool, change, walk.design)
        ceiling -= FAULT_PRICE * state.hot * (faults - state.faults)

    for row in range(change.touched):
        run.trial_workloads[change.places[row]] = workload_of(pool, run.trial[change.places[row]])
    trial_energy = energy(run.goal, run.trial_workloads)
    if trial_energy > ceiling or (not state.faults and _crossings(pool, change, run.trial)):
        return False
    state.energy, state.faults, state.singletons, state.moved = trial_energy, faults, singletons, moved
    return True


@inner
def _accept_by_network(pool: Pool, run: Annealing, scorer: Scorer, ceiling: float) -> bool:
    """Scores the trial with transit. If it is accepted, the walk takes all its workloads."""
    state, key = run.state, design_key(pool, run.trial)
    mark = key + run.goal.squarings
    known = run.memory[(key >> 32) & (len(run.memory) - 1)]
    bar = math.inf if state.overreach else ceiling
    if bar < math.inf and (key == state.key or (known.mark == mark and known.energy > bar)):
        return False
    scorer.state.work = 0
    known.mark, known.energy = mark, score(scorer, pool, run.trial, run.goal, bar, run.trial_workloads)
    state.work += scorer.state.work
    if known.energy + OVERREACH_PRICE * state.hot * (scorer.state.overreach - state.overreach) > ceiling:
        return False
    state.energy, state.overreach, state.key = known.energy, scorer.state.overreach, key
    for place in range(len(run.trial)):
        run.workloads[place] = run.trial_workloads[place]
    return True


@inner
def _surplus(pool: Pool, singletons: int) -> int:
    """Too many singletons only cost energy: where most loops are pairs, little else can move."""
    return max(singletons - pool.rules.max_singletons, 0)


@inner
def _newly_moved(walk: Walk, origin: Ints) -> int:
    moved = 0
    for row in range(walk.change.shifted):
        station = walk.change.stations[row]
        if origin[station] != ANYWHERE:
            moved += int(walk.change.was[station] - 1 == origin[station]) - int(
                walk.home[station] == origin[station]
            )
    return moved


@inner
def _crossings(pool: Pool, change: Record, design: Ints) -> int:
    """The pairs of loops that cross, among those with a loop that the change touched."""
    count = 0
    for row in range(change.touched):
        place = change.places[row]
        for other in range(len(design)):
            if other < place or not change.is_touched[other]:
                count += cross(pool, design[place], design[other])
    return count


@inner
def _take_stock(pool: Pool, walk: Walk, run: Annealing) -> None:
    """Counts afresh all that the walk otherwise keeps up by differences."""
    state = run.state
    state.singletons = state.moved = state.faults = 0
    for station in range(len(walk.home)):
        state.moved += run.origin[station] != ANYWHERE and run.origin[station] != walk.home[station]
    for place in range(len(walk.design)):
        entry = pool.loops[walk.design[place]]
        run.trial[place] = walk.design[place]
        run.workloads[place] = run.trial_workloads[place] = entry.workload
        state.singletons += entry.size == 1
        state.faults += entry.blocked
        for earlier in range(place):
            state.faults += cross(pool, walk.design[place], walk.design[earlier])
    state.faults += max(state.moved - state.max_moves, 0)


@inner
def _record_best(pool: Pool, walk: Walk, run: Annealing) -> None:
    """Finds the busiest loop, and keeps the design if it is the best so far."""
    state, goal = run.state, run.goal
    peak, total = peak_and_total(run.workloads)
    for place in range(len(walk.design)):
        if run.workloads[place] == peak:
            state.busiest = place
    # No design may move more stations than allowed, whatever else it mends.
    faults = state.faults + _surplus(pool, state.singletons) + 1e6 * max(state.moved - state.max_moves, 0)
    faults += state.overreach
    if state.transit and not faults:
        squarings, goal.squarings = goal.squarings, SHORTLIST_SQUARINGS
        offer(run.shortlist, state.key, energy(goal, run.workloads), walk.home)
        goal.squarings = squarings
    excess = max(peak - goal.cap, 0.0)
    value = deviation(goal.aim, run.workloads, total) if goal.aim == MSE or goal.aim == MAD else peak
    if abs(value - state.best_value) <= NOISE * value:
        value = state.best_value
    if (faults, excess, value, total) < (
        state.best_faults,
        state.best_excess,
        state.best_value,
        state.best_total,
    ):
        state.best_faults, state.best_excess, state.best_value, state.best_total = (
            faults,
            excess,
            value,
            total,
        )
        for station in range(len(walk.home)):
            run.best_home[station] = walk.home[station]
