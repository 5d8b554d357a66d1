"""Scores a walk on either floor by the exact workloads of a live network.

A change first gets new paths for just the flows that it cut. Only if it then comes near to being accepted are
more flows moved, to even out the loops that it touched. A walk that explores a design of few loops may go by
the rough estimate instead.
"""

import math
from dataclasses import dataclass

from tandem_solver.kernels.annealing.energy import COST, energy
from tandem_solver.kernels.annealing.floors import FloorArrays, guess, lay_out, pair_faults
from tandem_solver.kernels.annealing.shortlist import BEST, Shortlist, row_for, write_row
from tandem_solver.kernels.arrays import Floats, Record, Records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inlined, inner
from tandem_solver.kernels.routing.live import LOOPS, NONE, Live, add_stop, remove_stop, settle
from tandem_solver.kernels.routing.rerouting import close_transfer, relieve_loop, repair
from tandem_solver.kernels.routing.rough import Rough, count_traffic, route_round
from tandem_solver.kernels.routing.ways import Ways, forget
from tandem_solver.kernels.routing.workloads import recount, update_potentials
from tandem_solver.kernels.walk import below, change_key, uniform

SHORTLIST_SQUARINGS = 4
RELIEVED = 12  # flows of a loop, at each evening out
MOST_HEED = 0.4
# Evening out seldom takes back more than this share of the rise in energy, and this much over the loop count.
HOPE, LEAST_HOPE = 0.6, 0.05
GUESS_TRUST = 0.6  # the share of a guessed change in a workload that rerouting is not expected to undo
# After each round of the rough estimate: by what share the rounds to come may lower the peak.
STILL_TO_GAIN = (0.05, 0.01, 0.0)
ROUGH_GUESS_TRUST = 0.3
MEMORY_TRUST, MEMORY_FADING = 0.7, 0.95
FAULT_PRICE = 3.3  # of a transfer that may not be built, in those of the design's own faults
CHEAPEST, DEAREST = 0.01, 1.0  # what a usual transfer is worth, in peaks. Each change draws its own figure


@dataclass(frozen=True, eq=False)
class NetworkScore(Bundle):
    workloads: Floats  # the trial's part of the live network's
    live: Live
    ways: Ways
    shortlist: Shortlist
    rough: Rough
    memory: Records  # by how much the changes that were refused lately raised the energy


def judge(
    score: NetworkScore, floor: FloorArrays, walk: Record, goal: Record, state: Record, ceiling: float
) -> bool:
    """The cheapest reasons to refuse come first.

    With no loop touched, it tries a change of the transfers alone.
    """
    live, loading, mark = score.live, ceiling == math.inf, change_key(walk)
    memory, allowed = score.memory[(mark >> 24) & (len(score.memory) - 1)], ceiling - state.energy
    if walk.touched and not loading:
        if memory.mark == mark and MEMORY_TRUST * memory.rise > allowed + LEAST_HOPE / walk.loops:
            memory.rise *= MEMORY_FADING
            return False
        if _guessed_rise(score, floor, walk, goal, state) > allowed or pair_faults(floor, walk, False):
            return False

    live.state.work = 0
    _move_stations(live, walk)
    if walk.touched and not live.state.overflow:
        lay_out(floor, walk, live)
    if len(score.rough.loops):
        accepted, rise = _estimate(score, walk, goal, state, ceiling)
    elif loading:
        return not live.state.overflow
    else:
        accepted, rise = _route(score, walk, goal, state, ceiling)
    walk.work += live.state.work + 6 * len(score.workloads)
    state.scored += 1
    if walk.touched and not state.overreach:
        memory.mark, memory.rise = mark, 0.0 if accepted else rise
    return accepted


@inner
def _route(
    score: NetworkScore, walk: Record, goal: Record, state: Record, ceiling: float
) -> tuple[bool, float]:
    """Routes a trial that is laid out, and settles it.

    Also returns the least rise in energy to expect of it.
    """
    live, ways, rise = score.live, score.ways, 1.0
    _set_prices(live, ways, walk, goal, state)
    if not walk.touched:
        _change_transfers(live, ways, walk)
    accepted = not live.state.overflow and repair(live, ways)
    for evened in range(2 if accepted else 0):
        state.trial_energy = energy(goal, score.workloads, live.state.cost)
        state.trial_overreach = live.state.fault if live.state.fault > 0.5 else 0.0
        overreach, rise = state.trial_overreach - state.overreach, state.trial_energy - state.energy
        excess = state.trial_energy + FAULT_PRICE * state.fault_price * overreach - ceiling
        accepted = excess <= 0 and (state.overreach > 0 or overreach == 0)
        if evened:
            break
        if walk.touched and excess > HOPE * max(rise, 0.0) + LEAST_HOPE / walk.loops:
            rise *= 1 - HOPE
            break
        _even_out(live, ways, walk)
    ways.prices.closed = ways.prices.free = NONE
    settle(live, accepted)
    state.cost = live.state.cost
    return bool(accepted), rise


@inlined
def _estimate(
    score: NetworkScore, walk: Record, goal: Record, state: Record, ceiling: float
) -> tuple[bool, float]:
    """As `_route`, by the rough estimate."""
    live, rough, accepted, least = score.live, score.rough, not score.live.state.overflow, math.inf
    for loop in range(walk.loops if accepted else 0):
        key = walk.new_keys[loop] if walk.is_touched[loop] else walk.keys[loop]
        if rough.loops[loop].key != key:
            count_traffic(rough, live, loop, key)
    for done in range(len(STILL_TO_GAIN)):
        if accepted:
            route_round(rough, live, done)
            state.trial_energy = energy(goal, score.workloads, 0.0)
            least = state.trial_energy - STILL_TO_GAIN[done]
            accepted = least <= ceiling
    for loop in range(walk.loops):
        kept = walk.loops + loop
        live.workloads[loop] = live.workloads[kept] = live.workloads[loop if accepted else kept]
    settle(live, accepted)
    return accepted, least - state.energy


@inlined
def _guessed_rise(
    score: NetworkScore, floor: FloorArrays, walk: Record, goal: Record, state: Record
) -> float:
    """What the energy is unlikely to rise by less than, going by the floor's guess at the changed loops."""
    if state.overreach:
        return -math.inf
    periods, workloads, kept = goal.periods, score.workloads, score.live.workloads[len(score.workloads) :]
    for item in range(walk.touched):
        added = (ROUGH_GUESS_TRUST if len(score.rough.loops) else GUESS_TRUST) * guess(
            floor, walk, walk.places[item]
        )
        for row in range(walk.places[item] * periods, (walk.places[item] + 1) * periods):
            workloads[row] = max(workloads[row] + added, 0.0)
    rise = energy(goal, workloads, state.cost) - state.energy - LEAST_HOPE / walk.loops
    for item in range(walk.touched):
        for row in range(walk.places[item] * periods, (walk.places[item] + 1) * periods):
            workloads[row] = kept[row]
    walk.work += 3 * len(workloads)
    return float(rise)


@inlined
def _move_stations(live: Live, walk: Record) -> None:
    for row in range(walk.shifted):
        station = walk.stations[row]
        if live.stops[station].loop != walk.home[station]:
            if live.stops[station].loop != NONE:
                remove_stop(live, station)
            add_stop(live, station, walk.home[station])


@inlined
def _set_prices(live: Live, ways: Ways, walk: Record, goal: Record, state: Record) -> None:
    prices = ways.prices
    prices.peak, prices.squarings, prices.money = state.peak, min(goal.squarings, 5), 0.0
    if goal.aim == COST and live.state.cost > 0:
        worth = CHEAPEST * (DEAREST / CHEAPEST) ** uniform(walk)
        prices.peak = goal.cap
        prices.money = worth * goal.cap * live.state.built / live.state.cost


@inlined
def _change_transfers(live: Live, ways: Ways, walk: Record) -> None:
    """Closes one of a loop's transfers, lets one near it be used for nothing, or both."""
    loop, kind = below(walk, walk.loops), uniform(walk)
    for closing in (True, False):
        for _ in range(4 if live.loops[loop].exits and (kind < 0.8 if closing else kind > 0.4) else 0):
            end = live.exits[loop, below(walk, live.loops[loop].exits)]
            if (live.stops[end & ~1].users > 0) == closing:
                if closing:
                    close_transfer(live, ways, end)
                    loop = live.stops[end ^ below(walk, 2)].loop
                else:
                    ways.prices.free = end & ~1
                break


@inlined
def _even_out(live: Live, ways: Ways, walk: Record) -> None:
    """Offers other ways to flows of the busiest loops that were touched, and of one that was changed."""
    state, done, before = live.state, NONE, NONE
    forget(ways.prices)
    ways.prices.heed = MOST_HEED * uniform(walk)
    for item in range(state.touched[LOOPS]):
        update_potentials(live, live.touched[LOOPS, item])
    for turn in range(3):
        busiest, highest = NONE, -1.0
        for item in range(state.touched[LOOPS]):
            loop = live.touched[LOOPS, item]
            for row in range(loop * state.periods, (loop + 1) * state.periods):
                if live.workloads[row] > highest and loop != done and loop != before:
                    busiest, highest = loop, live.workloads[row]
        if turn == 2 and ways.prices.free != NONE:
            busiest = live.stops[ways.prices.free + below(walk, 2)].loop
        elif turn == 2 and state.touched[LOOPS]:
            busiest = live.touched[LOOPS, below(walk, state.touched[LOOPS])]
        if busiest != NONE:
            relieve_loop(live, ways, busiest, below(walk, state.flows), RELIEVED)
        done, before = busiest, done
    ways.prices.heed = 0.0
    recount(live)


def keep_if_good(score: NetworkScore, walk: Record, goal: Record, state: Record, is_best: bool) -> None:
    row = BEST
    if not state.all_faults and state.listing:
        squarings, goal.squarings = goal.squarings, SHORTLIST_SQUARINGS
        row = row_for(score.shortlist, walk, energy(goal, score.workloads, score.live.state.cost))
        goal.squarings = squarings
    for target in (row, BEST):
        if target != BEST or is_best:
            write_row(score.shortlist, target, walk, score.live)
            is_best &= target != BEST
