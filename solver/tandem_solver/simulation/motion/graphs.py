"""What a search for the quickest drive runs on, and its form for a vehicle that never stops to turn."""

from collections.abc import Hashable
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from tandem_solver.simulation.motion.arcs import Arc
from tandem_solver.simulation.motion.kinematics import Motion

# Seconds a metre. Of two ways that are equally quick at full speed, the shorter one loses less to its ramps.
_TIE_BREAK = 1e-9


class DrivingGraph(Protocol):
    """A vehicle's states, by number. The cheapest way from a departure to an arrival is the one to drive."""

    costs: csr_array
    costs_are_seconds: bool  # or else they only choose the way, which must then be timed
    departures: dict[Hashable, int]
    arrivals: dict[Hashable, int]

    def arcs_between(self, state: int, following: int) -> list[Arc]: ...


class OneRunGraph:
    """The states are the nodes: a drive is one run, along the way that is quickest at full speed."""

    def __init__(self, stops: list[Hashable], arcs: list[Arc], motion: Motion) -> None:
        numbers: dict[Hashable, int] = {}

        def number(place: Hashable) -> int:
            return numbers.setdefault(place, len(numbers))

        self.departures = self.arrivals = {place: number(place) for place in stops}
        self.costs_are_seconds = not motion.has_ramps
        tie_break = _TIE_BREAK if motion.has_ramps else 0.0
        slowest_first = sorted(arcs, key=lambda arc: -arc.steady - tie_break * arc.metres)
        self._arcs = {(number(arc.start), number(arc.end)): arc for arc in slowest_first}
        ends = np.array(list(self._arcs), dtype=np.int32).reshape(-1, 2)
        costs = [arc.steady + tie_break * arc.metres for arc in self._arcs.values()]
        # scipy takes a zero that is stored for an arc, as it must for two nodes at one spot.
        self.costs = csr_array((costs, (ends[:, 0], ends[:, 1])), shape=(len(numbers),) * 2, dtype=float)

    def arcs_between(self, state: int, following: int) -> list[Arc]:
        return [self._arcs[state, following]]
