"""Fits an installed design to today's stations and to a loop count."""

import numpy as np
from scipy.spatial import KDTree

from tandem_solver.floors.keeping import NEW
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.scoring.replanning import move_weights, moves_allowed
from tandem_solver.search.search import Outcome, Search
from tandem_solver.wording import counted, listed


def adapted(search: Search, installed: Ints) -> tuple[Ints, Ints]:
    """A design near the installed one, perhaps invalid, and where each station counts as not moved.

    New stations, and those of the smallest loops where there are too many, join their nearest station's loop.
    """
    points, count = search.plant.points, search.loop_count
    known, weights = installed != NEW, move_weights(search.plant, search.options)
    sizes = np.bincount(installed[known], weights[known])
    kept = np.sort(np.argsort(-sizes, kind="stable")[: min(count, np.count_nonzero(sizes))])
    settled = np.isin(installed, kept)
    # No loop has the place `count`, so the stations of a loop that is given up have moved wherever they go.
    origin = np.where(settled, np.searchsorted(kept, installed), np.where(known, count, ANYWHERE))

    home = with_nearest_loops(points, origin, settled)
    for place in range(len(kept), count):
        home[_spare_stations(points, home, weights * settled)] = place
    return home, origin


def with_nearest_loops(points: Floats, home: Ints, settled: Flags) -> Ints:
    """Each station that is not settled joins the loop of the nearest one that is."""
    home = home.copy()
    home[~settled] = home[settled][KDTree(points[settled]).query(points[~settled])[1]]
    return home


def _spare_stations(points: Floats, home: Ints, weights: Ints) -> Ints:
    """One or two stations for a new loop, from an end of the largest. Those that count least go first."""
    members = np.flatnonzero(home == np.bincount(home).argmax())
    along = points[members, np.ptp(points[members], axis=0).argmax()]
    return members[np.lexsort((along, weights[members]))[: min(2, len(members) // 2)]]


def too_many_moves(search: Search, origin: Ints, home: Ints) -> Outcome | None:
    """A design that moves more stations than allowed is not offered, even as a near miss."""
    plant, options, loops = search.plant, search.options, counted(search.loop_count, "loop")
    moved, allowed = (origin != ANYWHERE) & (origin != home), moves_allowed(plant, options)
    if move_weights(plant, options)[moved].sum() <= allowed:
        return None
    if moved.sum() <= allowed:
        return Outcome(None, f"No way was found to make {loops} without moving {listed(options.hold)}.")
    reason = f"No way was found to make {loops} by moving {counted(allowed, 'station')}."
    return Outcome(None, f"{reason} Raise max_moves.")
