"""The transfers of a design as a graph, and the workloads that loads on it cause.

A `load` vector holds each loop's loaded share, then each transfer end's surplus: the rate that its
loop delivers there less the rate that it picks up. A `prices` vector prices the same entries.

A hub is a loop that needs no vehicle, with a transfer to each of its docks. Loads only start or end in it.
"""

import math
from dataclasses import dataclass

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel


@dataclass(frozen=True, eq=False)
class Graph(Bundle):
    """Terminals are the stations and then the hubs. Stops are the terminals and then the ends.

    Ends go loop by loop in polling order. An end's stretch is the lap since the end before it, in hours.
    """

    vehicles: int  # the loops before the hubs
    loop_of: Ints  # by terminal
    row: Ints  # by stop: where its trips start in `trips`
    column: Ints  # by stop
    trips: Floats  # the workload of one load an hour
    lap: Floats
    first_end: Ints
    end_loop: Ints
    mate: Ints  # the other end of the transfer
    stretch: Floats
    # The running sum of the stations' own surpluses, which no routing changes:
    low: Floats  # its least on each stretch; infinite on one of no length
    high: Floats
    area: Floats  # its integral round each loop. Without ends: the empty share, negative if polled backward


@inner
def end_stop(graph: Graph, end: int) -> int:
    return graph.loop_of.size + end


@inner
def trip(graph: Graph, start: int, stop: int) -> float:
    """The workload of one load an hour between two stops of a loop."""
    return float(graph.trips[graph.row[start] + graph.column[stop]])


@inner
def empty_travel(graph: Graph, load: Floats, loop: int) -> tuple[float, bool]:
    """A loop's empty share in its better polling direction, and whether that is forward."""
    level, area, lowest, highest = 0.0, graph.area[loop], math.inf, -math.inf
    for end in range(graph.first_end[loop], graph.first_end[loop + 1]):
        area += level * graph.stretch[end]
        lowest, highest = min(lowest, level + graph.low[end]), max(highest, level + graph.high[end])
        level += load[graph.lap.size + end]
    if lowest == math.inf:  # the loop has no ends, or is one spot
        return abs(area), area >= 0
    forward, backward = area - lowest * graph.lap[loop], highest * graph.lap[loop] - area
    return max(min(forward, backward), 0.0), forward <= backward * (1 + 1e-12)


@kernel
def fill_empty_travel(graph: Graph, load: Floats, empty: Floats, forward: Ints) -> None:
    for loop in range(graph.lap.size):
        empty[loop], forward[loop] = empty_travel(graph, load, loop)
