"""Simulated annealing over designs, on either floor and by either score.

A design's faults (broken rules, stations moved beyond the allowance) have a price while it has any, and none
may come back once it has none. So a walk mends an invalid start and then stays valid.
"""

import math

import numpy as np

from tandem_solver.kernels.annealing import network_score, zone_score
from tandem_solver.kernels.annealing.energy import energy, peak_and_total, value_of
from tandem_solver.kernels.annealing.floors import FloorArrays, loop_faults, propose, settle
from tandem_solver.kernels.annealing.network_score import NetworkScore
from tandem_solver.kernels.annealing.zone_score import ZoneScore
from tandem_solver.kernels.arrays import Floats, Record, record
from tandem_solver.kernels.compiled import by_type, inner, kernel
from tandem_solver.kernels.walk import below, settle_walk, uniform
from tandem_solver.schema.limits import MAX_STATIONS

ANYWHERE = -1
FAULT_PRICE = 3.0  # in starting temperatures
STEPS_BETWEEN_COOLING = 128
NOISE = 1e-12

# Says whether the trial's energy is within the ceiling. If it is not, the score is as it was before.
judge = by_type({ZoneScore: zone_score.judge, NetworkScore: network_score.judge})
# Is told of each design that the walk comes to.
keep_if_good = by_type({ZoneScore: zone_score.keep_if_good, NetworkScore: network_score.keep_if_good})


def new_state() -> Record:
    schedule = ("budget", "hot", "cold", "first_squarings", "last_squarings", "focus", "singleton_price")
    scoring = ("transfer_share", "fault_price", "listed_from")
    current = ("energy", "trial_energy", "overreach", "trial_overreach", "all_faults", "peak")
    best = ("best_faults", "best_excess", "best_value", "best_total")
    counts = ("max_moves", "max_singletons", "moved", "singletons", "faults", "trial_faults", "busiest")
    return record(
        **dict.fromkeys((*schedule, *scoring, *current, *best), np.float64),
        **dict.fromkeys((*counts, "scored"), np.int64),
        mending=np.bool_,  # whether the score can take loops that are at fault
        listing=np.bool_,
        cost=np.float64,
        origin=(np.int64, MAX_STATIONS),  # the place that each station may keep without counting as moved
        move_weight=(np.int64, MAX_STATIONS),  # as how many moves it counts elsewhere
        best_home=(np.int64, MAX_STATIONS),
    )


@kernel
def anneal(
    floor: FloorArrays, score: ZoneScore | NetworkScore, walk: Record, goal: Record, state: Record, until: int
) -> None:
    """Walks on until `until` units of work are done, or the floor needs room.

    A change that is on trial at the call is only laid out, which is how a score is first loaded.
    """
    loading, has_room, accepted, step, temperature = walk.touched > 0, True, True, 0, state.hot
    while True:
        if step % STEPS_BETWEEN_COOLING == 0:
            done = min(walk.work / max(state.budget, 1.0), 0.999)
            temperature = state.hot * (state.cold / state.hot) ** done
            goal.squarings = int(
                state.first_squarings + done * (state.last_squarings - state.first_squarings + 1)
            )
            state.energy, state.listing = energy(goal, score.workloads, state.cost), done >= state.listed_from
        if accepted and not loading:
            keep_if_good(score, walk, goal, state, _record_best(score.workloads, walk, goal, state))
        if not loading and (walk.work >= until or not has_room):
            return

        step, ceiling, singletons, moved = step + 1, math.inf, 0, 0
        accepted = (
            loading or uniform(walk) < state.transfer_share or propose(floor, walk, _focus(walk, state))
        )
        if accepted and not loading:
            singletons, moved = _count_after(walk, state)
            accepted = singletons >= 0 and moved <= max(state.max_moves, state.moved)
        if accepted and not loading:
            added = loop_faults(floor, walk, state.mending and state.faults > 0)
            accepted = added <= 0 or (state.mending and state.faults > 0)
            added += max(moved - state.max_moves, 0) - max(state.moved - state.max_moves, 0)
            surplus = max(singletons - state.max_singletons, 0) - max(
                state.singletons - state.max_singletons, 0
            )
            ceiling = state.energy - temperature * (
                math.log(1 - uniform(walk)) + state.singleton_price * surplus
            )
            ceiling -= state.fault_price * added
            state.trial_faults = state.faults + added
        if accepted:
            accepted = judge(score, floor, walk, goal, state, ceiling)
        has_room = settle(floor, walk, accepted or loading)
        settle_walk(walk, accepted or loading)
        walk.work += 100 + 2 * walk.loops
        if loading:
            return
        if accepted:
            state.energy, state.faults, state.overreach = (
                state.trial_energy,
                state.trial_faults,
                state.trial_overreach,
            )
            state.singletons, state.moved = singletons, moved


@inner
def _focus(walk: Record, state: Record) -> int:
    """A station to start a change from: any, or now and then one of the busiest loop."""
    station = below(walk, walk.size)
    if uniform(walk) < state.focus:
        while walk.home[station] != state.busiest:
            station = below(walk, walk.size)
    return station


@inner
def _count_after(walk: Record, state: Record) -> tuple[int, int]:
    """The singletons, or -1 if a loop is empty, and the moved stations that the change leaves."""
    singletons, moved = state.singletons, state.moved
    for row in range(walk.touched):
        place = walk.places[row]
        if not walk.new_sizes[place]:
            return -1, 0
        singletons += int(walk.new_sizes[place] == 1) - int(walk.sizes[place] == 1)
    for row in range(walk.shifted):
        station = walk.stations[row]
        if state.origin[station] != ANYWHERE:
            moved += state.move_weight[station] * (walk.was[station] - 1 == state.origin[station])
            moved -= state.move_weight[station] * (walk.home[station] == state.origin[station])
    return singletons, moved


@inner
def _record_best(workloads: Floats, walk: Record, goal: Record, state: Record) -> bool:
    """Finds the busiest loop, and says whether the design is the best so far."""
    peak, total = peak_and_total(workloads)
    state.peak = max(peak, 1e-100)
    for row in range(len(workloads)):
        if workloads[row] == peak:
            state.busiest = row // goal.periods
    # Too many singletons only cost energy on the way: where most loops are pairs, little else can move.
    faults = state.faults + max(state.singletons - state.max_singletons, 0) + state.overreach
    # No design may move more stations than allowed, whatever else it mends.
    state.all_faults = faults = faults + 1e6 * max(state.moved - state.max_moves, 0)
    excess = max(peak - goal.cap, 0.0)
    value, total = value_of(goal, workloads, state.cost)
    if abs(value - state.best_value) <= NOISE * value:
        value = state.best_value
    if (faults, excess, value, total) >= (
        state.best_faults,
        state.best_excess,
        state.best_value,
        state.best_total,
    ):
        return False
    state.best_faults, state.best_excess, state.best_value, state.best_total = faults, excess, value, total
    for station in range(walk.size):
        state.best_home[station] = walk.home[station]
    return True
