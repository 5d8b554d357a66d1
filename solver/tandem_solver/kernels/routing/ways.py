"""Cheapest ways over a live network, at prices that rise with the workloads.

A tree grows only as far as it is asked to, and is kept for the next flow from the same stop until `forget`.
"""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.routing.live import NONE, Live

TREES = 64
LIGHT_PRICE = 0.03  # keeps ways short among loops that are far below the peak
FAULT_TOLL = 1e6  # in peaks
STEEPEST = 3.0  # a workload counts as at most this many peaks, lest its powers overflow


@dataclass(frozen=True, eq=False)
class Ways(Bundle):
    trees: Records
    labels: Records  # [tree, stop]: the cheapest way known into a loop at that stop
    frontiers: Ints  # [tree]: the labels that have not been followed yet
    found: Ints  # the last way found, from its goal back to its origin
    path: Ints  # room for one path
    prices: Record


def new_ways(live: Live) -> Ways:
    stops = int(live.state["stops"])
    prices = record(
        epoch=np.int64,
        peak=np.float64,  # the workload that has the price 1
        squarings=np.int64,  # a price is the workload's share of the peak, squared so many times
        money=np.float64,  # the strain that one unit of a transfer's price is worth
        rate=np.float64,  # the loads an hour that a new transfer is expected to take
        heed=np.float64,  # how far a way counts on the empty travel that it adds or saves
        closed=np.int64,  # a transfer that may not be used, or NONE
        free=np.int64,  # a transfer whose price does not count, or NONE
    )
    prices["epoch"], prices["peak"], prices["rate"], prices["closed"], prices["free"] = (
        1,
        math.inf,
        1,
        NONE,
        NONE,
    )
    return Ways(
        records(TREES, **dict.fromkeys(("epoch", "origin", "period", "stamp", "open"), np.int64)),
        records(TREES * stops, cost=np.float64, before=np.int32, stamp=np.int32).reshape(TREES, stops),
        np.zeros((TREES, stops), np.int64),
        found=np.zeros(2 * stops + 2, np.int64),
        path=np.zeros(live.paths.shape[1] + 2 * stops + 2, np.int64),
        prices=prices,
    )


@inner
def forget(prices: Record) -> None:
    prices.epoch += 1


@inner
def price_at(prices: Record, workload: float) -> float:
    power = min(workload / prices.peak, STEEPEST)
    for _ in range(prices.squarings):
        power *= power
    return LIGHT_PRICE + power


@inner
def strain_at(prices: Record, workload: float) -> float:
    """The integral of the price. A routing seeks the least sum of it."""
    steep = price_at(prices, workload) - LIGHT_PRICE
    return workload * (LIGHT_PRICE + steep / ((1 << int(prices.squarings)) + 1))


@inner
def _trip(live: Live, prices: Record, loop: int, row: int, start: int, end: int) -> float:
    """The hours that one more load costs a loop, between two slots."""
    empty = prices.heed * (live.potentials[row, end] - live.potentials[row, start])
    laden = live.laden[loop, start, end]
    # Saved empty travel takes nothing off the handling, but a station's own times may.
    return float(max(laden + empty, min(laden, 0.0)) + live.state.handling)


@inner
def _plant_tree(live: Live, ways: Ways, period: int, origin: int) -> int:
    """The tree from this stop. One from a dock starts at all docks of its hub."""
    number = (origin * live.state.periods + period) % TREES
    tree = ways.trees[number]
    if tree.epoch != ways.prices.epoch or tree.origin != origin or tree.period != period:
        tree.epoch, tree.origin, tree.period, tree.open = ways.prices.epoch, origin, period, 0
        tree.stamp = tree.stamp % 2_000_000_000 + 1
        dock = origin
        while not tree.open or dock != origin:
            label = ways.labels[number, dock]
            label.cost, label.before, label.stamp = 0.0, NONE, tree.stamp
            ways.frontiers[number, tree.open] = dock
            tree.open += 1
            dock = live.stops[dock].next_dock
    return int(number)


@inner
def _follow(live: Live, ways: Ways, number: int, entry: int) -> None:
    """Labels the loops next to the one that a way has entered."""
    state, prices, tree = live.state, ways.prices, ways.trees[number]
    loop, slot, cost = live.stops[entry].loop, live.stops[entry].slot, ways.labels[number, entry].cost
    row = loop * state.periods + tree.period
    price = price_at(prices, live.workloads[row])
    for place in range(live.loops[loop].exits):
        end = live.exits[loop, place]
        onward = cost + price * _trip(live, prices, loop, row, slot, live.stops[end].slot)
        transfer, label = live.stops[end & ~1], ways.labels[number, end ^ 1]
        if transfer.fault:
            onward += FAULT_TOLL * transfer.fault
        if prices.money and not transfer.users and end & ~1 != prices.free:
            onward += prices.money * transfer.price / prices.rate
        if end & ~1 == prices.closed:
            continue
        if label.stamp != tree.stamp:
            label.cost, label.before, label.stamp = onward, entry, tree.stamp
            ways.frontiers[number, tree.open] = end ^ 1
            tree.open += 1
        elif onward < label.cost:
            label.cost, label.before = onward, entry
    state.work += 20 + 6 * live.loops[loop].exits + tree.open


@inner
def _arrival(live: Live, ways: Ways, number: int, entry: int, goal: int) -> tuple[float, int]:
    """The cost of going on from a label to the goal, or to the best dock of its hub, within one loop."""
    state, label, loop = live.state, ways.labels[number, entry], live.stops[entry].loop
    least, best, dock = math.inf, goal, goal
    while label.stamp == ways.trees[number].stamp:
        if live.stops[dock].loop == loop:
            row = loop * state.periods + ways.trees[number].period
            price = price_at(ways.prices, live.workloads[row])
            trip = _trip(live, ways.prices, loop, row, live.stops[entry].slot, live.stops[dock].slot)
            if label.cost + price * trip < least:
                least, best = label.cost + price * trip, dock
        dock = live.stops[dock].next_dock
        if dock == goal:
            break
    return least, best


@inner
def _best_known(live: Live, ways: Ways, number: int, goal: int) -> tuple[float, int, int]:
    """Of a tree's ways so far: the least cost to the goal, its last label, and where it arrives."""
    least, last, arrival, origin = math.inf, NONE, goal, ways.trees[number].origin
    dock, at_goals = origin, False
    while True:
        loop = live.stops[dock].loop
        for place in range(live.loops[loop].exits if at_goals else 1):
            entry = live.exits[loop, place] if at_goals else dock
            cost, reached = _arrival(live, ways, number, entry, goal)
            if cost < least:
                least, last, arrival = cost, entry, reached
        dock = live.stops[dock].next_dock
        if at_goals and dock == goal:
            return least, last, arrival
        if not at_goals and dock == origin:
            dock, at_goals = goal, True


@inner
def find_way(live: Live, ways: Ways, period: int, origin: int, goal: int, patience: int) -> int:
    """Fills `found` with the cheapest way's stops, and counts them. 0 if there is no way.

    After following `patience` labels, it makes do with any way that it has.
    """
    number, state = _plant_tree(live, ways, period, origin), live.state
    tree, frontier, labels = ways.trees[number], ways.frontiers[number], ways.labels[number]
    least, last, arrival = _best_known(live, ways, number, goal)
    last_trip, followed = LIGHT_PRICE * state.handling, 0
    if live.stops[goal].next_dock == goal:
        last_trip = state.handling * price_at(
            ways.prices, live.workloads[live.stops[goal].loop * state.periods + period]
        )
    while tree.open:
        nearest, cost = 0, labels[frontier[0]].cost
        for place in range(1, tree.open):
            other = labels[frontier[place]].cost
            nearest, cost = (place if other < cost else nearest), min(other, cost)
        if cost + last_trip >= least:
            break
        entry = frontier[nearest]
        tree.open -= 1
        frontier[nearest] = frontier[tree.open]
        _follow(live, ways, number, entry)
        cost, reached = _arrival(live, ways, number, entry, goal)
        if cost < least:
            least, last, arrival = cost, entry, reached
        followed += 1
        if followed == patience:
            followed, (least, last, arrival) = 0, _best_known(live, ways, number, goal)
            if least < FAULT_TOLL:
                break

    count = 0
    while last != NONE:
        ways.found[count], ways.found[count + 1] = arrival, last
        count, arrival, last = count + 2, last ^ 1, labels[last].before
    state.work += 60 + 4 * count
    return count
