"""The transfers of a design as a graph, and the workloads that loads on it cause.

A `load` vector holds each loop's loaded share, then each transfer end's surplus: the rate that its
loop delivers there less the rate that it picks up. A `prices` vector prices the same entries.
"""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.open.conveyors import Rings
from tandem_solver.kernels.plant import SECONDS_PER_HOUR, PlantArrays


class Graph(NamedTuple):
    """Transfer ends, loop by loop in route order. An end's stretch is the route since the end before it."""

    loop_of: Ints
    offset: Floats
    lap: Floats
    pace: float  # the workload of driving one metre once an hour
    handling: float  # the workload of one pickup and one dropoff an hour
    first_end: Ints
    end_loop: Ints
    end_offset: Floats
    neighbour: Ints  # the loop across the conveyor
    mate: Ints  # the end across the conveyor
    stretch: Floats
    # The running sum of the stations' own surpluses, which no routing changes:
    low: Floats  # its least on each stretch; infinite on one of no length
    high: Floats
    area: Floats  # its integral round each loop


def new_graph(plant: PlantArrays, rings: Rings, link_count: int) -> Graph:
    ends = 2 * link_count
    return Graph(
        loop_of=rings.loop_of,
        offset=rings.offset,
        lap=rings.lap,
        pace=1 / plant.speed / SECONDS_PER_HOUR,
        handling=plant.handling / SECONDS_PER_HOUR,
        first_end=np.zeros(rings.lap.size + 1, np.int64),
        end_loop=np.zeros(ends, np.int64),
        end_offset=np.zeros(ends),
        neighbour=np.zeros(ends, np.int64),
        mate=np.zeros(ends, np.int64),
        stretch=np.zeros(ends),
        low=np.zeros(ends),
        high=np.zeros(ends),
        area=np.zeros(rings.lap.size),
    )


@kernel
def connect(graph: Graph, rings: Rings, links: Ints, count: int, surplus: Floats) -> None:
    """Fill the graph from the stations' surpluses and the first `count` links, which reach every loop."""
    first_end, loops = graph.first_end, graph.lap.size
    for loop in range(loops + 1):
        first_end[loop] = 0
    for end in range(2 * count):
        first_end[links[end >> 1, end & 1]] += 1
    for loop in range(loops):
        first_end[loop + 1] += first_end[loop]
    for end in range(2 * count):
        graph.end_loop[end] = -1
    for end in range(2 * count):
        loop, other = links[end >> 1, end & 1], links[end >> 1, 1 - (end & 1)]
        first_end[loop] -= 1
        _insert_end(graph, first_end[loop], loop, other, rings.contact[loop, other, 2])
    for end in range(2 * count):
        mate = first_end[graph.neighbour[end]]
        while graph.neighbour[mate] != graph.end_loop[end]:
            mate += 1
        graph.mate[end] = mate
    for loop in range(loops):
        _measure_stretches(graph, rings, loop, surplus)


@inner
def _insert_end(graph: Graph, place: int, loop: int, other: int, offset: float) -> None:
    """Put an end in front of those that its loop has so far, and move it back to its place among them."""
    graph.end_loop[place] = loop
    last = graph.first_end[graph.lap.size] - 1
    while place < last and graph.end_loop[place + 1] == loop and graph.end_offset[place + 1] < offset:
        graph.end_offset[place] = graph.end_offset[place + 1]
        graph.neighbour[place] = graph.neighbour[place + 1]
        place += 1
    graph.end_offset[place] = offset
    graph.neighbour[place] = other


@inner
def _measure_stretches(graph: Graph, rings: Rings, loop: int, surplus: Floats) -> None:
    first, stop = graph.first_end[loop], graph.first_end[loop + 1]
    for end in range(first, stop):
        graph.stretch[end], graph.low[end], graph.high[end] = 0.0, math.inf, -math.inf
    station = rings.first[loop]
    total = surplus[station]
    while rings.successor[station] != rings.first[loop]:
        station = rings.successor[station]
        total += surplus[station]

    station, end = rings.first[loop], first
    level, position, area = surplus[station], 0.0, 0.0
    while True:
        leg_end = rings.offset[station] + rings.leg[station]
        at_transfer = end < stop and graph.end_offset[end] <= leg_end
        reached = graph.end_offset[end] if at_transfer else leg_end
        # Past the last end, the transfers have evened out the stations' total and the first stretch begins.
        piece, height = (end, level) if end < stop else (first, level - total)
        graph.stretch[piece] += reached - position
        area += (reached - position) * height
        if reached - position > rings.eps:
            graph.low[piece], graph.high[piece] = (
                min(graph.low[piece], height),
                max(graph.high[piece], height),
            )
        position = reached
        if at_transfer:
            end += 1
            continue
        station = rings.successor[station]
        if station == rings.first[loop]:
            break
        level += surplus[station]
    graph.area[loop] = area


@inner
def trip(graph: Graph, loop: int, start: float, stop: float) -> float:
    """The workload of one load an hour between two offsets, the shorter way round."""
    way = abs(stop - start)
    return min(way, graph.lap[loop] - way) * graph.pace + graph.handling


@inner
def empty_travel(graph: Graph, load: Floats, loop: int) -> tuple[float, bool]:
    """A loop's empty share in its better polling direction, and whether that is forward."""
    level, area, lowest, highest = 0.0, graph.area[loop], math.inf, -math.inf
    for end in range(graph.first_end[loop], graph.first_end[loop + 1]):
        area += level * graph.stretch[end]
        lowest, highest = min(lowest, level + graph.low[end]), max(highest, level + graph.high[end])
        level += load[graph.lap.size + end]
    if lowest == math.inf:  # the loop is one spot
        return 0.0, True
    forward, backward = area - lowest * graph.lap[loop], highest * graph.lap[loop] - area
    return max(min(forward, backward), 0.0) * graph.pace, forward <= backward * (1 + 1e-12)


@kernel
def fill_empty_travel(graph: Graph, load: Floats, empty: Floats, forward: Ints) -> None:
    for loop in range(graph.lap.size):
        empty[loop], forward[loop] = empty_travel(graph, load, loop)
