"""Loads, and the buffers and queues in which they wait."""

from bisect import insort
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field

from tandem_solver.simulation.plan import Trip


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

    on_change: Callable[[int], None] | None = None
    in_use: int = 0
    # How many arriving loads took the first place, the second, and so on.
    places_taken: Counter[int] = field(default_factory=Counter)
    pickups: int = 0
    waited: float = 0.0

    def enter(self) -> None:
        self.in_use += 1
        self.places_taken[self.in_use] += 1
        if self.on_change:
            self.on_change(self.in_use)

    def leave(self) -> None:
        self.in_use -= 1
        if self.on_change:
            self.on_change(self.in_use)

    def start_measuring(self) -> None:
        self.places_taken.clear()
        self.pickups = 0
        self.waited = 0.0


class Queues:
    """For each point of a track, the loads that no vehicle has taken on yet, the oldest first."""

    def __init__(self, points: int) -> None:
        self._queues: list[deque[Load]] = [deque() for _ in range(points)]
        self.occupied: list[int] = []  # the points at which a load waits, in order
        self._never_cleared: set[int] = set()

    def add(self, load: Load, point: int) -> bool:
        """Whether it is the only load there."""
        self._queues[point].append(load)
        if alone := len(self._queues[point]) == 1:
            insort(self.occupied, point)
        return alone

    def oldest(self, point: int) -> Load:
        return self._queues[point][0]

    def take(self, point: int) -> Load:
        load = self._queues[point].popleft()
        if not self._queues[point]:
            self.occupied.remove(point)
            self._never_cleared.discard(point)
        return load

    def backlog(self) -> int:
        return sum(map(len, self._queues))

    def all_cleared(self) -> bool:
        """Whether each queue was empty at some moment since this was last asked."""
        cleared, self._never_cleared = not self._never_cleared, set(self.occupied)
        return cleared
