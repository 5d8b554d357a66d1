"""Loads, and the buffers in which they wait."""

from collections import Counter
from dataclasses import dataclass, field

from tandem_solver.simulation.tracks import Trip


@dataclass(slots=True)
class Load:
    stream: int
    trips: tuple[Trip, ...]
    appeared: float
    trips_done: int = 0
    waiting_since: float = 0.0


@dataclass(slots=True)
class Buffer:
    """It never fills up, so that the simulation can tell how many places it needs."""

    in_use: int = 0
    # How many arriving loads took the first place, the second, and so on.
    places_taken: Counter[int] = field(default_factory=Counter)
    pickups: int = 0
    waited: float = 0.0

    def enter(self) -> None:
        self.in_use += 1
        self.places_taken[self.in_use] += 1

    def start_measuring(self) -> None:
        self.places_taken.clear()
        self.pickups = 0
        self.waited = 0.0
