"""Scores whole designs from a pool by the rough routing, measuring again only the loops that changed."""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.annealing.energy import PEAK, energy, peak_and_total
from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.compiled import inlined, inner
from tandem_solver.kernels.open.conveyors import (
    Rings,
    find_links,
    link_length,
    measure_pair,
    new_links,
    new_rings,
    place_loop,
)
from tandem_solver.kernels.open.pool import Pool, route_of
from tandem_solver.kernels.plant import PlantArrays
from tandem_solver.kernels.routing.graph import Graph, connect, new_graph, trip
from tandem_solver.kernels.routing.rough import Rough, Traffic, begin, new_rough, new_traffic, route_round

# After each round: by what share the rounds to come may lower the peak. They seldom gain more.
STILL_TO_GAIN = (0.05, 0.01, 0.0)
MIXER = 6364136223846793005


class Scorer(NamedTuple):
    """The design that was scored last."""

    rings: Rings
    links: Ints
    graph: Graph
    traffic: Traffic
    rough: Rough
    surplus: Floats
    places: Records  # the key of the loop that is laid out in each, and room for working
    state: Record


def new_scorer(plant: PlantArrays, surplus: Floats, loop_count: int, max_length: float | None) -> Scorer:
    rings, links = new_rings(plant, loop_count), new_links(loop_count)
    state = record(
        max_length=float,
        round_work=np.int64,
        overreach=float,
        work=np.int64,
    )
    state["max_length"] = math.inf if max_length is None else max_length + plant.eps
    state["round_work"] = round_work(plant.x.size, loop_count)
    return Scorer(
        rings,
        links,
        new_graph(plant, rings, len(links)),
        new_traffic(loop_count, plant.x.size),
        new_rough(loop_count, links.size),
        surplus,
        places=records(loop_count, key=np.int64, fresh=np.bool_, part=np.int64),
        state=state,
    )


def round_work(stations: int, loops: int) -> int:
    """What one round of the rough routing costs, in the annealer's units."""
    return 5 + int(loops * (stations / 6 + loops * (1 + math.sqrt(loops) / 20)))


@inner
def _count_traffic(plant: PlantArrays, graph: Graph, traffic: Traffic, loop: int, route: Ints) -> None:
    for station in range(plant.x.size):
        traffic.both[loop, station] = traffic.sent[loop, station] = 0.0
    inside = 0.0
    for place in range(route.size):
        station, outside = route[place], 0.0
        for row in range(plant.first[station], plant.first[station + 1]):
            partner = plant.partners[row]
            if graph.loop_of[partner.station] == loop:
                inside += partner.sent * trip(
                    graph, loop, graph.offset[station], graph.offset[partner.station]
                )
            else:
                outside += partner.sent + partner.received
                traffic.both[loop, partner.station] += partner.sent + partner.received
                traffic.sent[loop, partner.station] += partner.received - partner.sent
        traffic.outside[station] = outside
    traffic.inside[loop] = inside


@inner
def _lay_out(scorer: Scorer, pool: Pool, design: Ints) -> int:
    """Bring the layout and the traffic up to date, and list the links."""
    places = scorer.places
    for loop in range(design.size):
        key = pool.loops[design[loop]].key
        places[loop].fresh, places[loop].key = key != places[loop].key, key
        if places[loop].fresh:
            place_loop(scorer.rings, loop, route_of(pool, design[loop]))
    for loop in range(design.size):
        if places[loop].fresh:
            _count_traffic(pool.plant, scorer.graph, scorer.traffic, loop, route_of(pool, design[loop]))
            for other in range(design.size):
                if other < loop or not places[other].fresh:
                    measure_pair(scorer.rings, loop, other)
            size = pool.loops[design[loop]].size
            scorer.state.work += (
                8 + design.size // 2 + size * (size + len(pool.plant.partners) // len(pool.keys)) // 24
            )
    return find_links(scorer.rings, scorer.links)


@inner
def _drop_long_links(
    rings: Rings, links: Ints, count: int, limit: float, places: Records
) -> tuple[int, float]:
    """Keep the links within the limit, and the shortest others that the design needs to hold together.

    Returns how many are kept, and the overreach: from 1 up for each of those others, by its excess.
    """
    for loop in range(places.size):
        places[loop].part = loop
    kept, overreach = 0, 0.0
    for first in range(count):
        shortest, length = first, link_length(rings, links[first, 0], links[first, 1])
        for link in range(first + 1, count):
            if length <= limit:
                break
            other = link_length(rings, links[link, 0], links[link, 1])
            if other < length:
                shortest, length = link, other
        a, b = links[shortest, 0], links[shortest, 1]
        links[shortest, 0], links[shortest, 1] = links[first, 0], links[first, 1]
        joined, into = places[a].part, places[b].part
        if length <= limit or joined != into:
            links[kept, 0], links[kept, 1] = a, b
            kept += 1
            overreach += 0.0 if length <= limit else 1 + 2 * math.log(length / limit)
            for loop in range(places.size):
                if places[loop].part == joined:
                    places[loop].part = into
    return kept, overreach


@inner
def design_key(pool: Pool, design: Ints) -> int:
    """The same whatever the order of the loops. A plain XOR would be the same for every design."""
    key = 0
    for loop in range(design.size):
        mixed = pool.loops[design[loop]].key * MIXER
        key += (mixed ^ (mixed >> 29)) * MIXER
    return key


@inner
def _least_hope(goal: Record, workloads: Floats, margin: float) -> float:
    """An energy that the rounds still to come are unlikely to get below."""
    if goal.aim == PEAK:
        return energy(goal, workloads) - margin
    return math.inf if peak_and_total(workloads)[0] * (0.98 - 2 * margin) > goal.cap else -math.inf


@inlined
def score(scorer: Scorer, pool: Pool, design: Ints, goal: Record, ceiling: float, workloads: Floats) -> float:
    """The energy of a design whose loops keep clear of each other. Fills `workloads` and `state.overreach`.

    It gives up with a figure above a finite ceiling once the design proves cut in two or far too busy.
    """
    state, rough = scorer.state, scorer.rough
    count, state.overreach = _lay_out(scorer, pool, design), 0.0
    if state.max_length < math.inf:
        count, state.overreach = _drop_long_links(
            scorer.rings, scorer.links, count, state.max_length, scorer.places
        )
        if state.overreach and ceiling < math.inf:
            return math.inf
    connect(scorer.graph, scorer.rings, scorer.links, count, scorer.surplus)
    begin(scorer.graph, scorer.rings, scorer.traffic, rough)
    for done in range(len(STILL_TO_GAIN)):
        route_round(scorer.graph, scorer.rings, scorer.traffic, rough, done)
        state.work += state.round_work
        for loop in range(design.size):
            workloads[loop] = rough.load[loop] + rough.empty[loop]
        hope = _least_hope(goal, workloads, STILL_TO_GAIN[done])
        if hope > ceiling:
            return hope
    return energy(goal, workloads)
