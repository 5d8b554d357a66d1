"""Fits an installed design to today's stations and to a loop count."""

import numpy as np
from scipy.spatial import KDTree

from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.scoring.replanning import NEW, installed_homes
from tandem_solver.search.search import Search


def adapted_start(search: Search) -> tuple[Ints, Ints]:
    """A design near `start`, perhaps not valid, and the place at which each station counts as not moved.

    New stations, and those of the smallest loops where there are too many, join their nearest station's loop.
    """
    assert search.options.start
    points, count = search.plant.points, search.loop_count
    installed = installed_homes(search.plant, search.options.start)
    known = installed != NEW
    sizes = np.bincount(installed[known])
    kept = np.sort(np.argsort(-sizes, kind="stable")[: min(count, np.count_nonzero(sizes))])
    settled = np.isin(installed, kept)
    # No loop has the place `count`, so the stations of a loop that is given up have moved wherever they go.
    origin = np.where(settled, np.searchsorted(kept, installed), np.where(known, count, ANYWHERE))

    home = origin.copy()
    home[~settled] = origin[settled][KDTree(points[settled]).query(points[~settled])[1]]
    for place in range(len(kept), count):
        home[_spare_stations(points, home, ~settled)] = place
    return home, origin


def _spare_stations(points: Floats, home: Ints, free: Flags) -> Ints:
    """One or two stations for a new loop, from one end of the largest loop. Those `free` to move go first."""
    members = np.flatnonzero(home == np.bincount(home).argmax())
    along = points[members, np.ptp(points[members], axis=0).argmax()]
    return members[np.lexsort((along, ~free[members]))[: min(2, len(members) // 2)]]
