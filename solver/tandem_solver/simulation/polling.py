"""A loop's dispatching: first encountered, first served (FEFS).

Empty, the vehicle polls for ever. One event for each point that it passes would make an idle or tiny loop
spin, so it sleeps until it reaches a load, and counts the points that it passed afterwards.
"""

import math
from bisect import bisect_left
from itertools import accumulate

import simpy

from tandem_solver.simulation.buffers import Load, Queues
from tandem_solver.simulation.tracks import LoopTrack
from tandem_solver.simulation.vehicle import Process, Shop, SimulatedVehicle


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


class Polling:
    def __init__(self, shop: Shop, track: LoopTrack, vehicle: SimulatedVehicle) -> None:
        self._shop, self._env, self._track, self._vehicle = shop, shop.env, track, vehicle
        self._points = len(track.points)
        self.vehicles, self.queues = [vehicle], Queues(self._points)

        # The current empty drive: after how many points, and after how many seconds worked, it meets a load.
        self._polling = True
        self._goal: tuple[int, float] | None = None
        self._counted = 0

        self._looks = Looks(self._points)
        self._process = shop.env.process(self._work())

    def call(self, load: Load, point: int) -> None:
        """The vehicle does not hurry: it finds the load when it comes by."""
        if self.queues.add(load, point) and self._polling:
            visit = self._next_visit(point)
            if self._goal is None or visit < self._goal:
                self._goal = visit
                self._process.interrupt()

    def _work(self) -> Process:
        while True:
            yield from self._poll()
            point = (self._vehicle.point + self._counted - 1) % self._points
            load = self.queues.take(point)
            self._vehicle.send()
            yield from self._vehicle.carry(load, point)
            self._shop.on_dropoff(load)

    def _poll(self) -> Process:
        """Drives on until it looks at a point where a load waits."""
        self._polling, self._counted, self._goal = True, 0, None
        if occupied := self.queues.occupied:
            ahead = bisect_left(occupied, self._vehicle.point) % len(occupied)
            self._goal = self._next_visit(occupied[ahead])
        while True:
            try:
                if self._goal is None:
                    yield self._env.event()
                else:
                    passed, worked = self._goal
                    yield self._env.timeout(max(self._vehicle.uptime.time_of(worked) - self._env.now, 0.0))
                    break
            except simpy.Interrupt:
                continue  # a load has appeared on the way
        self._count_looks(passed + 1)
        self._polling = False

    def _next_visit(self, point: int) -> tuple[int, float]:
        """When the current drive next is at this point: the points passed by then, and the seconds worked."""
        marks, lap, vehicle = self._track.marks, self._track.lap, self._vehicle
        if not lap:
            return 0, vehicle.worked()
        first = vehicle.worked_when_freed + (marks[point] - marks[vehicle.point]) % lap
        laps = max(math.ceil((vehicle.worked() - first) / lap), 0)
        return (point - vehicle.point) % self._points + laps * self._points, first + laps * lap

    def _count_looks(self, looks: int) -> None:
        """Bring the count up to this many looks on the current drive."""
        self._looks.add((self._vehicle.point + self._counted) % self._points, looks - self._counted)
        self._counted = looks

    def looks(self) -> list[int]:
        if self._polling:
            self._count_looks(min(self._next_visit(point)[0] for point in range(self._points)))
        return self._looks.totals()
