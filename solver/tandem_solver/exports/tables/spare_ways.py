"""A way for the loads that no route provides for: the one with the fewest handovers."""

from math import dist, inf
from statistics import fmean

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.exports.plan import Plan
from tandem_solver.exports.tables.planned_ways import Stop
from tandem_solver.exports.trips import Place


class SpareWays:
    """Each step leads to a loop nearer to the destination, so none of these ways can circle."""

    def __init__(self, plan: Plan) -> None:
        self._loop_of, self._docks = plan.loop_of, plan.instance.docks()
        self._loops = [loop.id for loop in plan.scenario.loops]
        self._numbers = {loop: number for number, loop in enumerate(self._loops)}
        centres = {
            loop.id: [fmean(plan.frame.at[name][axis] for name in loop.stations) for axis in (0, 1)]
            for loop in plan.scenario.loops
        }
        links = [
            (sum(dist(centres[end.loop], (end.x, end.y)) for end in one.ends), one.id, near.loop, far.loop)
            for one in plan.transfers
            for near, far in (one.ends, one.ends[::-1])
        ]
        # Between ways with as many handovers, the straight lines from loop to loop decide.
        handover = 1 + sum(metres for metres, *_ in links)
        self._across: dict[tuple[int, int], Stop] = {}
        costs = np.zeros((len(self._loops),) * 2)
        for metres, transfer, near, far in sorted(links, reverse=True):
            pair = self._numbers[near], self._numbers[far]
            costs[pair], self._across[pair] = handover + metres, Stop(far, Place("transfer", transfer))
        self._costs, self._onward = dijkstra(csr_array(costs), return_predecessors=True)

    def from_loop(self, loop: str, destination: str) -> Stop | None:
        """None if no transfers lead there."""
        here = self._numbers[loop]
        cost, dock = self._nearest_dock(loop, destination)
        if self._loop_of[dock] == loop:
            return Stop("", Place("station", dock))
        there = self._numbers[self._loop_of[dock]]
        return self._across[here, self._onward[there, here]] if cost < inf else None

    def from_hub(self, hub: str, destination: str) -> Stop | None:
        cost, dock = min(
            (self._nearest_dock(self._loop_of[dock], destination)[0], dock) for dock in self._docks[hub]
        )
        return Stop(self._loop_of[dock], Place("station", dock)) if cost < inf else None

    def _nearest_dock(self, loop: str, destination: str) -> tuple[float, str]:
        costs = self._costs[self._numbers[loop]]
        return min((costs[self._numbers[self._loop_of[dock]]], dock) for dock in self._docks[destination])
