"""Fits an installed design to today's stations and to a loop count."""

import numpy as np
from scipy.spatial import KDTree

from tandem_solver.floors.keeping import NEW
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.search.search import Outcome, Search
from tandem_solver.wording import counted


def adapted(search: Search, installed: Ints) -> tuple[Ints, Ints]:
    """A design near the installed one, perhaps invalid, and where each station counts as not moved.

    New stations, and those of the smallest loops where there are too many, join their nearest station's loop.
    """
    points, count = search.plant.points, search.loop_count
    known = installed != NEW
    sizes = np.bincount(installed[known])
    kept = np.sort(np.argsort(-sizes, kind="stable")[: min(count, np.count_nonzero(sizes))])
    settled = np.isin(installed, kept)
    # No loop has the place `count`, so the stations of a loop that is given up have moved wherever they go.
    origin = np.where(settled, np.searchsorted(kept, installed), np.where(known, count, ANYWHERE))

    home = with_nearest_loops(points, origin, settled)
    for place in range(len(kept), count):
        home[_spare_stations(points, home, ~settled)] = place
    return home, origin


def with_nearest_loops(points: Floats, home: Ints, settled: Flags) -> Ints:
    """Each station that is not settled joins the loop of the nearest one that is."""
    home = home.copy()
    home[~settled] = home[settled][KDTree(points[settled]).query(points[~settled])[1]]
    return home


def _spare_stations(points: Floats, home: Ints, free: Flags) -> Ints:
    """One or two stations for a new loop, from one end of the largest loop. Those `free` to move go first."""
    members = np.flatnonzero(home == np.bincount(home).argmax())
    along = points[members, np.ptp(points[members], axis=0).argmax()]
    return members[np.lexsort((along, ~free[members]))[: min(2, len(members) // 2)]]


def too_many_moves(search: Search, origin: Ints, home: Ints) -> Outcome | None:
    """A design that moves more stations than allowed is not offered, even as a near miss."""
    allowed = search.options.max_moves
    if allowed is None or ((origin != ANYWHERE) & (origin != home)).sum() <= allowed:
        return None
    reason = (
        f"No way was found to make {counted(search.loop_count, 'loop')} "
        f"by moving {counted(allowed, 'station')}."
    )
    return Outcome(None, f"{reason} Raise max_moves.")
