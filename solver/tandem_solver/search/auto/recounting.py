"""Gives a good design on the open floor a few loops more or fewer, and leaves the rest of it as it is."""

from collections.abc import Iterator

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.open.floor import OpenArrays
from tandem_solver.kernels.open.pool import count_faults, design_of
from tandem_solver.plant.sums import sums
from tandem_solver.search.candidate import Candidate
from tandem_solver.search.search import Search

TRIES = 60  # for each loop
NEIGHBOURS = 4


def with_count(search: Search, lender: Candidate) -> Ints | None:
    """The busiest loops are split, or the lightest neighbours joined. None if no valid design comes of it."""
    arrays, _ = search.floor.annealing_arrays(lender.sketch, None)
    assert isinstance(arrays, OpenArrays)
    home, shares = lender.sketch.home, lender.shares
    while (count := home.max() + 1) != search.loop_count and not search.clock.expired():
        workloads = sums(home, shares)
        tried = (
            _splits(search.plant.points, home, workloads)
            if count < search.loop_count
            else _joins(arrays.near, home, workloads)
        )
        for _, changed in zip(range(TRIES), tried, strict=False):
            if not count_faults(arrays.pool, design_of(arrays.pool, changed)):
                home = changed
                break
        else:
            return None
    return home if count == search.loop_count else None


def _splits(points: Floats, home: Ints, workloads: Floats) -> Iterator[Ints]:
    for loop in np.argsort(-workloads * (np.bincount(home) > 3), kind="stable"):
        members = np.flatnonzero(home == loop)
        for axis in np.argsort(-np.ptp(points[members], axis=0)) if members.size > 1 else []:
            changed = home.copy()
            changed[members[np.argsort(points[members, axis], kind="stable")[: members.size // 2]]] = (
                workloads.size
            )
            yield changed


def _joins(near: Ints, home: Ints, workloads: Floats) -> Iterator[Ints]:
    others = home[near[:, :NEIGHBOURS]]
    pairs = np.unique(
        np.sort(np.column_stack([home.repeat(others.shape[1]), others.ravel()]), axis=1), axis=0
    )
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    for one, other in pairs[np.argsort(workloads[pairs].sum(axis=1), kind="stable")]:
        changed = np.where(home == other, one, home)
        yield changed - (changed > other)
