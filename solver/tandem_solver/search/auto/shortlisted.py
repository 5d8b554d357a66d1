"""The designs that a walk has kept, read back from the kernels' arrays."""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.floors.floor import NO_TRANSFER, Floor, Layout, Sketch
from tandem_solver.kernels.annealing.shortlist import BEST, Shortlist
from tandem_solver.kernels.arrays import Ints, Records
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.routing.live_network import LiveFlows, routes_from


@dataclass(frozen=True)
class Shortlisted:
    energy: float
    sketch: Sketch
    ends: Records
    turns: Ints
    flows: LiveFlows
    lengths: Ints
    stops: Ints  # of all paths in a row

    def read(self, floor: Floor) -> tuple[Layout, list[Paths] | None]:
        """Its routes are None if they carry just a sample of flows, or use a forbidden transfer."""
        layout, ends = floor.read(self.sketch, self.ends, self.turns)
        routes = routes_from(
            self.flows, len(self.turns), self.turns.shape[1] - ends.size, self.lengths, self.stops, ends
        )
        usable = not self.flows.sample and not any((one.exits == NO_TRANSFER).any() for one in routes)
        return layout, routes if usable else None


def shortlisted(shortlist: Shortlist, flows: LiveFlows, first_end: int) -> list[Shortlisted]:
    """The best by the goal, and then the others by energy."""
    rows = [
        row for row in np.argsort(shortlist.energies, kind="stable") if shortlist.energies[row] < math.inf
    ]
    rows = [row for row in rows if not np.array_equal(shortlist.homes[row], shortlist.homes[BEST])]
    return [
        Shortlisted(
            float(shortlist.energies[row]),
            Sketch(shortlist.homes[row].copy(), shortlist.owners[row].copy()),
            shortlist.stops[row, first_end:].copy(),
            shortlist.turns[row].astype(np.int64),
            flows,
            shortlist.lengths[row].copy(),
            shortlist.paths[row, : shortlist.lengths[row].sum()].astype(np.int64),
        )
        for row in (BEST, *rows)
    ]
