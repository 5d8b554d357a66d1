"""A rough estimate of all workloads from nothing but a live network's stops and times.

With few loops, one change cuts most flows, and this is quicker than repairing them. Each loop in turn is the
root of a tree of cheapest ways, at prices that rise with the workloads so far. The tree carries half of the
traffic between the root and the other loops, in both directions at once; their own trees carry the other
half. Later rounds route a part of it again, at steeper prices.
"""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Records, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inlined, inner
from tandem_solver.kernels.plant import PlantArrays
from tandem_solver.kernels.routing.live import NONE, Live
from tandem_solver.kernels.routing.polling import empty_share
from tandem_solver.kernels.routing.ways import LIGHT_PRICE

TINY = 1e-300
USUAL_WAY = 0.5  # from a station to its exit, as a share of the longest way from it
EMPTY_KEPT = 0.8  # the careful routing saves about the rest of the empty travel


@dataclass(frozen=True, eq=False)
class Rough(Bundle):
    """Loads an hour are kept by station rather than by flow.

    A loop's entries depend on its own stations alone.
    """

    plant: PlantArrays
    both: Floats  # [loop, station]: between the two, both ways together
    sent: Floats  # [loop, station]: from the station to the loop, less the other way
    outside: Floats  # [station]: between it and all other loops
    loops: Records  # the key of the stations that were counted, and the loop's price and shares
    members: Ints  # [loop]: its stations
    caused: Floats  # [root, loop]: the loaded share that the root's traffic gives the loop
    ways: Records  # by end: the cheapest way from that exit to the root, and the traffic on it
    order: Ints  # the ends reached, by rising cost, then those still open
    surplus: Floats  # by stop


def new_rough(plant: PlantArrays, live: Live, loops: int) -> Rough:
    """With no loops, it takes no room and estimates nothing."""
    stations, stops = len(plant.x), int(live.state["stops"])
    return Rough(
        plant,
        np.zeros((loops, stations)),
        np.zeros((loops, stations)),
        np.zeros(stations),
        records(
            loops,
            key=np.int64,
            size=np.int64,
            **dict.fromkeys(("inside", "own", "price", "loaded", "empty"), float),
        ),
        np.zeros((loops, live.slots.shape[1]), np.int64),
        np.zeros((loops, loops)),
        records(stops, cost=float, both=float, sent=float, step=float, onward=np.int64, last=np.int64),
        np.zeros(stops, np.int64),
        np.zeros(stops),
    )


@inner
def count_traffic(rough: Rough, live: Live, loop: int, key: int) -> None:
    plant, entry, stops = rough.plant, rough.loops[loop], live.stops
    entry.key, entry.size, entry.inside, entry.own = key, 0, 0.0, 0.0
    for station in range(len(plant.x)):
        rough.both[loop, station] = rough.sent[loop, station] = 0.0
    for slot in range(live.loops[loop].top):
        station = live.slots[loop, slot]
        if 0 <= station < live.state.first_end:
            rough.members[loop, entry.size] = station
            entry.size += 1
    for station in rough.members[loop, : entry.size]:
        outside = surplus = longest = 0.0
        for row in range(plant.first[station], plant.first[station + 1]):
            partner = plant.partners[row]
            surplus += partner.received - partner.sent
            if stops[partner.station].loop == loop:
                hours = live.laden[loop, stops[station].slot, stops[partner.station].slot]
                entry.inside += partner.sent * (hours + live.state.handling)
            else:
                outside += partner.sent + partner.received
                rough.both[loop, partner.station] += partner.sent + partner.received
                rough.sent[loop, partner.station] += partner.received - partner.sent
        for other in rough.members[loop, : entry.size]:
            longest = max(longest, live.laden[loop, stops[station].slot, stops[other].slot])
        rough.outside[station], rough.surplus[station] = outside, surplus
        entry.own += outside * (USUAL_WAY * longest + live.state.handling)
        live.state.work += 3 * (plant.first[station + 1] - plant.first[station])


@inner
def _mean_trip(rough: Rough, live: Live, rates: Floats, end: int) -> float:
    """The trip between an end and its loop's stations, weighted by their rates."""
    loop, slot, total, weight = live.stops[end].loop, live.stops[end].slot, 0.0, TINY
    for place in range(rough.loops[loop].size):
        station = rough.members[loop, place]
        total += rates[station] * live.laden[loop, slot, live.stops[station].slot]
        weight += rates[station]
    return float(total / weight + live.state.handling)


@inlined
def _grow(rough: Rough, live: Live, root: int) -> int:
    """Dijkstra's method, out from the root. Returns how many ends it reached."""
    ways, order, stops, handling = rough.ways, rough.order, live.stops, live.state.handling
    for end in range(live.state.first_end, live.state.stops):
        ways[end].cost, ways[end].both, ways[end].sent = math.inf, 0.0, 0.0
    count = done = 0
    for end in live.exits[root, : live.loops[root].exits]:
        way = ways[end ^ 1]
        way.cost = rough.loops[root].price * _mean_trip(rough, live, rough.outside, end)
        way.onward, way.last, ways[end].cost, order[count] = NONE, end, -1.0, end ^ 1
        count += 1
    while done < count:
        cheapest, cost = done, ways[order[done]].cost
        for place in range(done + 1, count):
            other = ways[order[place]].cost
            cheapest, cost = (place if other < cost else cheapest), min(other, cost)
        exit_end = order[cheapest]
        order[cheapest], order[done] = order[done], exit_end
        done += 1
        loop = stops[exit_end].loop
        hours, price = live.laden[loop, stops[exit_end].slot], rough.loops[loop].price
        for place in range(live.loops[loop].exits):
            entry = live.exits[loop, place]
            step = hours[stops[entry].slot] + handling
            way, through = ways[entry ^ 1], cost + price * step
            # A transfer is of use in one direction only: towards the root.
            if through < min(way.cost, ways[entry].cost):
                order[count] = entry ^ 1
                count += way.cost == math.inf
                way.cost, way.step, way.onward, way.last = through, step, exit_end, ways[exit_end].last
    return count


@inner
def _charge(rough: Rough, root: int, loop: int, share: float) -> None:
    rough.caused[root, loop] += share
    rough.loops[loop].loaded += share


@inlined
def _board(rough: Rough, live: Live, root: int, loop: int, part: float) -> None:
    """Sends each of a loop's stations' traffic with the root to the exit that is cheapest for it."""
    last, last_trip, stops = NONE, 0.0, live.stops
    for member in range(rough.loops[loop].size):
        station = rough.members[loop, member]
        rate = rough.both[root, station] * part
        if rate <= 0.0:
            continue
        best, least, hours = NONE, math.inf, live.laden[loop, stops[station].slot]
        for place in range(live.loops[loop].exits):
            end = live.exits[loop, place]
            cost = rough.ways[end].cost + rough.loops[loop].price * hours[stops[end].slot]
            best, least = (end if cost < least else best), min(cost, least)
        if best == NONE:
            _charge(rough, root, loop, rate * 1e3)  # It has no way, which no walk should accept.
            continue
        way = rough.ways[best]
        way.both += rate
        way.sent += rough.sent[root, station] * part
        if way.last != last:
            last, last_trip = way.last, _mean_trip(rough, live, rough.both[loop], way.last)
        _charge(rough, root, loop, rate * (hours[stops[best].slot] + live.state.handling))
        _charge(rough, root, root, rate * last_trip)


@inner
def route_round(rough: Rough, live: Live, done: int) -> None:
    """Routes a part of all traffic anew, so that the workloads are the average of all rounds so far."""
    loops, part, state = rough.loops, 1 / (done + 1), live.state
    for root in range(0 if done else len(loops)):
        for loop in range(len(loops)):
            rough.caused[root, loop] = loops[root].own if loop == root else 0.0
        loops[root].loaded, loops[root].empty = loops[root].inside + loops[root].own, 0.0
    for end in range(state.first_end, state.stops):
        rough.surplus[end] *= 1 - part

    for root in range(len(loops)):
        peak = TINY
        for loop in range(len(loops)):
            peak = max(peak, loops[loop].loaded + loops[loop].empty)
        for loop in range(len(loops)):
            square = ((loops[loop].loaded + loops[loop].empty) / peak) ** 2
            loops[loop].price = LIGHT_PRICE + ((square * square) * (square * square) if done else square)
            _charge(rough, root, loop, -part * rough.caused[root, loop])
        reached = _grow(rough, live, root)
        for loop in range(len(loops)):
            if loop != root:
                _board(rough, live, root, loop, part / 2)
        for place in range(reached - 1, -1, -1):
            end = rough.order[place]
            way = rough.ways[end]
            rough.surplus[end] += way.sent
            rough.surplus[end ^ 1] -= way.sent
            if way.onward != NONE:
                _charge(rough, root, live.stops[end ^ 1].loop, way.both * way.step)
                rough.ways[way.onward].both += way.both
                rough.ways[way.onward].sent += way.sent
        state.work += 30 * reached + 10 * len(rough.outside) + state.stops

    for loop in range(len(loops)):
        surplus, count = live.scratch[0], live.loops[loop].count
        for slot in live.order[loop, :count]:
            surplus[slot] = rough.surplus[live.slots[loop, slot]]
        loops[loop].empty = EMPTY_KEPT * empty_share(live.hours[loop], surplus, live.order[loop], count)
        live.workloads[loop] = loops[loop].loaded + loops[loop].empty
