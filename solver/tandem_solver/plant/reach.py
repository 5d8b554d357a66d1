"""Whether flows can get from loop to loop."""

import numpy as np

from tandem_solver.kernels.arrays import Flags, Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.aisles.pieces import pieces


def have_way(plant: Plant, piece_of: Ints, sources: Ints, targets: Ints) -> Flags:
    """For each pair of terminals, whether some of their stations are in one piece."""
    known = np.append(piece_of, np.full(len(plant.docks), -1))
    joined: Flags = (known[sources] == known[targets]) & (known[sources] >= 0)
    for flow in np.flatnonzero(np.maximum(sources, targets) >= plant.size):
        one, other = (
            set(piece_of[plant.stations_of(end)].tolist()) for end in (sources[flow], targets[flow])
        )
        joined[flow] = bool(one & other - {-1})
    return joined


def cut_off(plant: Plant, home: Ints, pairs: Ints) -> Ints:
    """The loops whose flows these transfers give no way, outside the piece with the most stations."""
    piece_of = pieces(int(home.max()) + 1, pairs)[home]
    stranded = np.zeros(plant.size + len(plant.docks), bool)
    for demand in plant.demands if piece_of.any() else []:
        lost = ~have_way(plant, piece_of, demand.sources, demand.targets)
        stranded[demand.sources[lost]] = stranded[demand.targets[lost]] = True
    return np.unique(home[stranded[plant.terminal_of] & (piece_of != np.bincount(piece_of).argmax())])
