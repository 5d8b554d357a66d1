"""The rough routing, quick enough to score every move of a search.

Each loop in turn is the root of a tree of cheapest ways, at prices that rise with the workloads so far. The
tree carries half of the traffic between the root and the other loops, in both directions at once; their own
trees carry the other half. Later rounds route a part of it again, at steeper prices.
"""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Records, records
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.open.conveyors import Rings
from tandem_solver.kernels.routing.graph import Graph, empty_travel, trip

AT_ROOT = -1
TINY = 1e-300
USUAL_WAY = 0.15  # laps from a station to its exit
LIGHT_PRICE = 0.03  # keeps ways short among loops that are far below the peak
EMPTY_KEPT = 0.8  # the careful routing saves about the rest of the empty travel


class Traffic(NamedTuple):
    """Loads an hour, by station rather than by flow. A loop's entries depend on its own stations alone."""

    both: Floats  # [loop, station]: between the two, both ways together
    sent: Floats  # [loop, station]: from the station to the loop, less the other way
    outside: Floats  # [station]: between it and all other loops
    inside: Floats  # [loop]: the loaded share of the flows within it


class Rough(NamedTuple):
    """`ways` holds, for each end, the cheapest way from that exit to the root, and the traffic on it."""

    ways: Records
    order: Ints  # the ends reached, by rising cost, then those still open
    prices: Floats
    caused: Floats  # [root, loop]: the loaded share that the root's traffic gives the loop
    load: Floats  # a load vector
    empty: Floats


def new_traffic(loops: int, stations: int) -> Traffic:
    return Traffic(
        np.zeros((loops, stations)), np.zeros((loops, stations)), np.zeros(stations), np.zeros(loops)
    )


def new_rough(loops: int, ends: int) -> Rough:
    ways = records(ends, cost=float, both=float, sent=float, step=float, onward=np.int64, last=np.int64)
    return Rough(
        ways,
        np.zeros(ends, np.int64),
        np.zeros(loops),
        np.zeros((loops, loops)),
        np.zeros(loops + ends),
        np.zeros(loops),
    )


@inner
def begin(graph: Graph, rings: Rings, traffic: Traffic, rough: Rough) -> None:
    """Before any routing, a loop is expected to carry its own loads to an end at an average distance."""
    loops = graph.lap.size
    for root in range(loops):
        for loop in range(loops):
            rough.caused[root, loop] = 0.0
        rough.empty[root] = 0.0
    for station in range(rings.x.size):
        loop = rings.loop_of[station]
        rough.caused[loop, loop] += traffic.outside[station] * (
            graph.lap[loop] * graph.pace * USUAL_WAY + graph.handling
        )
    for loop in range(loops):
        rough.load[loop] = traffic.inside[loop] + rough.caused[loop, loop]
    for end in range(graph.first_end[loops]):
        rough.load[loops + end] = 0.0


@inner
def _set_prices(rough: Rough, steep: bool) -> None:
    peak = TINY
    for loop in range(rough.prices.size):
        peak = max(peak, rough.load[loop] + rough.empty[loop])
    scale = 1 / peak
    for loop in range(rough.prices.size):
        share = (rough.load[loop] + rough.empty[loop]) * scale
        square = share * share
        rough.prices[loop] = LIGHT_PRICE + ((square * square) * (square * square) if steep else square)


@inner
def _grow(graph: Graph, rings: Rings, traffic: Traffic, rough: Rough, root: int) -> int:
    """Dijkstra's method, out from the root. Returns how many ends it reached."""
    ways, order = rough.ways, rough.order
    for end in range(graph.first_end[graph.lap.size]):
        ways[end].cost, ways[end].both, ways[end].sent = math.inf, 0.0, 0.0
    count = 0
    for end in range(graph.first_end[root], graph.first_end[root + 1]):
        way = ways[graph.mate[end]]
        way.cost = rough.prices[root] * _mean_trip(graph, rings, traffic.outside, end)
        way.onward, way.last, ways[end].cost = AT_ROOT, end, -1.0
        order[count] = graph.mate[end]
        count += 1
    done = 0
    while done < count:
        cheapest, cost = done, ways[order[done]].cost
        for place in range(done + 1, count):
            other = ways[order[place]].cost
            cheapest, cost = (place if other < cost else cheapest), min(other, cost)
        exit_end = order[cheapest]
        order[cheapest], order[done] = order[done], exit_end
        done += 1
        loop = graph.end_loop[exit_end]
        for entry in range(graph.first_end[loop], graph.first_end[loop + 1]):
            step = trip(graph, loop, graph.end_offset[entry], graph.end_offset[exit_end])
            way, through = ways[graph.mate[entry]], cost + rough.prices[loop] * step
            # A conveyor is of use in one direction only: towards the root.
            if through < min(way.cost, ways[entry].cost):
                order[count] = graph.mate[entry]
                count += way.cost == math.inf
                way.cost, way.step, way.onward, way.last = through, step, exit_end, ways[exit_end].last
    return count


@inner
def _mean_trip(graph: Graph, rings: Rings, rates: Floats, end: int) -> float:
    """The trip between an end and its loop's stations, weighted by their rates."""
    loop = graph.end_loop[end]
    station, total, weight = rings.first[loop], 0.0, TINY
    while True:
        total += rates[station] * trip(graph, loop, graph.offset[station], graph.end_offset[end])
        weight += rates[station]
        station = rings.successor[station]
        if station == rings.first[loop]:
            return float(total / weight)


@inner
def _board(
    graph: Graph, rings: Rings, traffic: Traffic, rough: Rough, root: int, loop: int, part: float
) -> None:
    """Send each of a loop's stations' traffic with the root to the exit that is cheapest for it."""
    station, last, last_trip = rings.first[loop], -1, 0.0
    while True:
        rate = traffic.both[root, station] * part
        if rate > 0.0:
            best, least, offset = 0, math.inf, graph.offset[station]
            for end in range(graph.first_end[loop], graph.first_end[loop + 1]):
                cost = rough.ways[end].cost + rough.prices[loop] * trip(
                    graph, loop, offset, graph.end_offset[end]
                )
                best, least = (end if cost < least else best), min(cost, least)
            way = rough.ways[best]
            way.both += rate
            way.sent += traffic.sent[root, station] * part
            if way.last != last:
                last, last_trip = way.last, _mean_trip(graph, rings, traffic.both[loop], way.last)
            _charge(rough, root, loop, rate * trip(graph, loop, offset, graph.end_offset[best]))
            _charge(rough, root, root, rate * last_trip)
        station = rings.successor[station]
        if station == rings.first[loop]:
            return


@inner
def _charge(rough: Rough, root: int, loop: int, share: float) -> None:
    rough.caused[root, loop] += share
    rough.load[loop] += share


@inner
def route_round(graph: Graph, rings: Rings, traffic: Traffic, rough: Rough, done: int) -> None:
    """Route a part of all traffic anew, so that `load` and `empty` are those of the average of all rounds."""
    loops, part = graph.lap.size, 1 / (done + 1)
    for end in range(graph.first_end[loops]):
        rough.load[loops + end] *= 1 - part
    for root in range(loops):
        _set_prices(rough, done > 0)
        for loop in range(loops):
            _charge(rough, root, loop, -part * rough.caused[root, loop])
        reached = _grow(graph, rings, traffic, rough, root)
        for loop in range(loops):
            if loop != root:
                _board(graph, rings, traffic, rough, root, loop, part / 2)
        for place in range(reached - 1, -1, -1):
            end = rough.order[place]
            way = rough.ways[end]
            rough.load[loops + end] += way.sent
            rough.load[loops + graph.mate[end]] -= way.sent
            if way.onward != AT_ROOT:
                _charge(rough, root, graph.neighbour[end], way.both * way.step)
                rough.ways[way.onward].both += way.both
                rough.ways[way.onward].sent += way.sent
    for loop in range(loops):
        rough.empty[loop] = empty_travel(graph, rough.load, loop)[0] * EMPTY_KEPT
