"""The best designs that a walk has met, with their networks, for a better routing to choose among."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.routing.live import Live
from tandem_solver.kernels.walk import mixed

BEST = 0  # the row of the best design by the goal itself. The others are the best by energy


@dataclass(frozen=True, eq=False)
class Shortlist(Bundle):
    owner: Ints  # the floor's own record of the design that the walk is on, if `home` does not say it all
    energies: Floats  # infinite in a free row
    keys: Ints
    homes: Ints
    owners: Ints
    stops: Records
    turns: NDArray[np.int16]  # [row, period, stop]: its place in the polling order
    lengths: Ints
    paths: NDArray[np.int16]  # [row]: all paths, one after the other


def new_shortlist(length: int, stations: int, owner: Ints, live: Live) -> Shortlist:
    stops, flows = int(live.state["stops"]), int(live.state["flows"])
    return Shortlist(
        owner,
        np.full(length, math.inf),
        np.zeros(length, np.int64),
        np.zeros((length, stations), np.int64),
        np.zeros((length, len(owner)), np.int64),
        np.zeros_like(live.stops, shape=(length, stops)),
        np.zeros((length, int(live.state["periods"]), stops), np.int16),
        np.zeros((length, flows), np.int64),
        np.zeros((length, flows * live.paths.shape[1]), np.int16),
    )


@inner
def row_for(shortlist: Shortlist, walk: Record, energy: float) -> int:
    """Enters a design, and returns its row. BEST if it is not good enough for another."""
    worst = len(shortlist.keys) - 1
    for row in range(1, len(shortlist.keys)):
        worst = row if shortlist.energies[row] > shortlist.energies[worst] else worst
    if worst == BEST or energy >= shortlist.energies[worst]:
        return BEST
    key = 0
    for place in range(walk.loops):
        key += mixed(walk.keys[place])
    for row in range(1, len(shortlist.keys)):
        worst = row if shortlist.keys[row] == key else worst
    if energy >= shortlist.energies[worst]:
        return BEST
    shortlist.energies[worst], shortlist.keys[worst] = energy, key
    return worst


@inner
def write_row(shortlist: Shortlist, row: int, walk: Record, live: Live) -> None:
    state, used = live.state, 0
    for station in range(walk.size):
        shortlist.homes[row, station] = walk.home[station]
    for cell in range(len(shortlist.owner)):
        shortlist.owners[row, cell] = shortlist.owner[cell]
    for stop in range(state.stops):
        shortlist.stops[row, stop] = live.stops[stop]
    for loop in range(state.loops if state.free_order else 0):
        for period in range(state.periods):
            for place in range(live.loops[loop].count):
                stop = live.slots[loop, live.order[loop * state.periods + period, place]]
                shortlist.turns[row, period, stop] = place
    for flow in range(state.flows):
        shortlist.lengths[row, flow] = live.flows[flow].length
        for place in range(live.flows[flow].length):
            shortlist.paths[row, used + place] = live.paths[flow, place]
        used += live.flows[flow].length
    walk.work += 5 * state.stops + len(shortlist.owner) + 8 * state.flows + used
