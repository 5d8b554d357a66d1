"""An instance as the kernels see it."""

import math
from dataclasses import dataclass

from tandem_solver.kernels.arrays import Floats, Ints, Records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner

SECONDS_PER_HOUR = 3600.0


@dataclass(frozen=True, eq=False)
class PlantArrays(Bundle):
    """Stations are numbered in order of (x, y, id), and the floor's corner is at (0, 0).

    Station s trades with `partners[first[s]:first[s + 1]]`, each a `station` with the loads per hour that
    s has `sent` to it and `received` from it. Coordinates within `eps` of each other are exactly equal.
    """

    x: Floats
    y: Floats
    first: Ints
    partners: Records
    speed: float
    loaded_speed: float
    handling: float  # seconds to pick up and drop off one load
    starts: float  # seconds that speeding up and braking add to each trip
    own_handling: Floats  # by station: the seconds an hour that its own handling times add
    euclidean: bool
    eps: float


@inner
def straight(dx: float, dy: float) -> float:
    return math.sqrt(dx * dx + dy * dy)


@inner
def travel(euclidean: bool, dx: float, dy: float) -> float:
    """A distance in the instance's metric."""
    return straight(dx, dy) if euclidean else abs(dx) + abs(dy)
