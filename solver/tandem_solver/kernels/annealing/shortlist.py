"""The best designs that a walk has met by the rough routing, for a better routing to choose among."""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import inner


class Shortlist(NamedTuple):
    energies: Floats  # infinite in a free row
    keys: Ints
    homes: Ints


def new_shortlist(length: int, stations: int) -> Shortlist:
    return Shortlist(
        np.full(length, math.inf), np.zeros(length, np.int64), np.zeros((length, stations), np.int64)
    )


def homes_of(shortlist: Shortlist) -> list[Ints]:
    """Best first."""
    rows = np.argsort(shortlist.energies, kind="stable")
    return [shortlist.homes[row] for row in rows if shortlist.energies[row] < math.inf]


@inner
def offer(shortlist: Shortlist, key: int, energy: float, home: Ints) -> None:
    worst = 0
    for row in range(shortlist.keys.size):
        if shortlist.keys[row] == key:
            return
        if shortlist.energies[row] > shortlist.energies[worst]:
            worst = row
    if energy < shortlist.energies[worst]:
        shortlist.energies[worst], shortlist.keys[worst] = energy, key
        for station in range(home.size):
            shortlist.homes[worst, station] = home[station]
