"""What stops when a vehicle does."""

import numpy as np

from tandem_solver.floors.floor import Layout
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.reach import have_way
from tandem_solver.plant.sums import sums
from tandem_solver.schema.aisles.pieces import pieces


class Outages:
    def __init__(self, layout: Layout) -> None:
        self.layout, count, pairs = layout, layout.loop_count, layout.pairs[layout.built]
        # One copy of the network for each loop, in which that loop has no transfers.
        stopped, transfers = np.nonzero((pairs != np.arange(count)[:, None, None]).all(axis=2))
        self.piece_of = pieces(count * count, pairs[transfers] + count * stopped[:, None]).reshape(
            count, count
        )
        np.fill_diagonal(self.piece_of, -1)

    def own_loads(self, routes: Paths) -> Floats:
        """By loop: the loads an hour that start or end in it."""
        home, count = self.layout.home, self.layout.loop_count
        first, last = home[routes.source], home[routes.target]
        return sums(first, routes.rate, count) + sums(last, routes.rate * (first != last), count)

    def stranded_loads(self, routes: Paths, passing: Ints, loops: Ints) -> Floats:
        """By loop: the loads an hour that pass with no other way. Route `passing[k]` passes `loops[k]`."""
        plant, home, count = self.layout.plant, self.layout.home, self.layout.loop_count
        passing, loops = np.divmod(np.unique(passing * count + loops), count)
        sources, targets = routes.source[passing], routes.target[passing]
        stranded = self.piece_of[loops, home[sources]] != self.piece_of[loops, home[targets]]
        for loop in np.unique(loops[stranded]) if plant.docks else []:
            rows = np.flatnonzero(stranded & (loops == loop))
            ends = plant.terminal_of[sources[rows]], plant.terminal_of[targets[rows]]
            stranded[rows] = ~have_way(plant, self.piece_of[loop, home], *ends)
        return sums(loops, routes.rate[passing] * stranded, count)
