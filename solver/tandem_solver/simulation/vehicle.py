"""A first-encountered-first-served (FEFS) vehicle.

Empty, it circles for ever. One event for each point that it passes would make an idle or tiny loop spin,
so it sleeps until it reaches a load, and counts the points that it passed afterwards.
"""

import math
from bisect import bisect_left, insort
from collections import deque
from collections.abc import Callable, Generator
from itertools import accumulate

import simpy

from tandem_solver.schema.instance import Vehicle
from tandem_solver.simulation.buffers import Buffer, Load
from tandem_solver.simulation.tracks import Track

Process = Generator[simpy.Event, None, None]


class Looks:
    """How often the empty vehicle looked at each point. Any run of points is added in constant time."""

    def __init__(self, points: int) -> None:
        self._changes = [0] * points

    def add(self, first: int, count: int) -> None:
        """Count `count` points in a row, round the loop as often as that takes."""
        laps, stop = divmod(first + count, len(self._changes))
        self._changes[0] += laps
        self._changes[first] += 1
        self._changes[stop] -= 1

    def totals(self) -> list[int]:
        return list(accumulate(self._changes))


class FefsVehicle:
    def __init__(
        self,
        env: simpy.Environment,
        track: Track,
        vehicle: Vehicle,
        buffers: list[Buffer],
        on_dropoff: Callable[[Load], None],
    ) -> None:
        self._env, self._track, self._vehicle = env, track, vehicle
        self._buffers, self._on_dropoff = buffers, on_dropoff
        self._queues: list[deque[Load]] = [deque() for _ in track.points]
        self._occupied: list[int] = []  # the points at which a load waits, in polling order
        self._never_cleared: set[int] = set()

        # The current empty drive: where and when it began, and after how many points and when it ends.
        self._polling = True
        self._origin, self._left = 0, 0.0
        self._goal: tuple[int, float] | None = None
        self._counted = 0

        self._looks = Looks(len(track.points))
        self._loaded, self._loaded_until = 0.0, 0.0
        self._process = env.process(self._work())

    def call(self, load: Load, point: int) -> None:
        """Put a load down at a point. The vehicle does not hurry: it finds the load when it comes by."""
        load.waiting_since = self._env.now
        self._buffers[load.trips[load.trips_done].start].enter()
        self._queues[point].append(load)
        if len(self._queues[point]) > 1:
            return
        insort(self._occupied, point)
        if self._polling:
            visit = self._next_visit(point)
            if self._goal is None or visit < self._goal:
                self._goal = visit
                self._process.interrupt()

    def _work(self) -> Process:
        while True:
            yield from self._poll()
            yield from self._carry()

    def _poll(self) -> Process:
        self._polling, self._left, self._counted, self._goal = True, self._env.now, 0, None
        if self._occupied:
            ahead = bisect_left(self._occupied, self._origin) % len(self._occupied)
            self._goal = self._next_visit(self._occupied[ahead])
        while True:
            try:
                if self._goal is None:
                    yield self._env.event()
                else:
                    passed, arrival = self._goal
                    yield self._env.timeout(max(arrival - self._env.now, 0.0))
                    break
            except simpy.Interrupt:
                continue  # a load has appeared on the way
        self._count_looks(passed + 1)
        self._polling, self._origin = False, (self._origin + passed) % len(self._queues)

    def _carry(self) -> Process:
        queue = self._queues[self._origin]
        load = queue.popleft()
        if not queue:
            self._occupied.remove(self._origin)
            self._never_cleared.discard(self._origin)
        trip = load.trips[load.trips_done]
        buffer = self._buffers[trip.start]
        buffer.pickups += 1
        buffer.waited += self._env.now - load.waiting_since
        pickup, rest = self._vehicle.pickup_time, trip.drive + self._vehicle.dropoff_time
        self._loaded += pickup + rest
        self._loaded_until = self._env.now + pickup + rest
        yield self._env.timeout(pickup)
        buffer.in_use -= 1
        yield self._env.timeout(rest)
        self._origin = trip.end_point
        self._on_dropoff(load)

    def _next_visit(self, point: int) -> tuple[int, float]:
        """How many points the current drive will have passed when it next is at this one, and when."""
        points, lap = self._track.points, self._track.lap
        if not lap:
            return 0, self._env.now
        first = self._left + (points[point] - points[self._origin]) % lap
        laps = max(math.ceil((self._env.now - first) / lap), 0)
        return (point - self._origin) % len(points) + laps * len(points), first + laps * lap

    def _count_looks(self, looks: int) -> None:
        """Bring the count up to this many looks on the current drive."""
        self._looks.add((self._origin + self._counted) % len(self._queues), looks - self._counted)
        self._counted = looks

    def looks(self) -> list[int]:
        """How often it has looked at each point so far."""
        if self._polling:
            self._count_looks(min(self._next_visit(point)[0] for point in range(len(self._queues))))
        return self._looks.totals()

    def loaded_seconds(self) -> float:
        """How long it has been picking up, carrying and dropping off so far."""
        return self._loaded - max(self._loaded_until - self._env.now, 0.0)

    def backlog(self) -> int:
        return sum(map(len, self._queues))

    def cleared_every_queue(self) -> bool:
        """Whether each of its queues was empty at some moment since this was last asked."""
        cleared, self._never_cleared = not self._never_cleared, set(self._occupied)
        return cleared
