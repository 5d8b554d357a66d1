"""Drives on the open floor. No corners are known there, so no vehicle stops to turn."""

from math import dist

from tandem_solver.schema.aisles.graph import Point
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import Path, Waypoint, along


class RingWays:
    """The shorter way round a loop.

    A ring is only a sketch of a way, so even a drive of no length pays for a whole start and stop.
    """

    def __init__(self, spots: list[Point], offsets: list[float], length: float, motion: Motion) -> None:
        self._spots, self._motion = spots, motion
        # At full speed, from the first point.
        self.marks, self.lap = [metres / motion.speed for metres in offsets], length / motion.speed
        self.start_and_stop = motion.ramp_loss(motion.speed)

    def seconds(self, start: int, end: int) -> float:
        one_way = abs(self.marks[end] - self.marks[start])
        return min(one_way, self.lap - one_way) + self.start_and_stop

    def path(self, start: int, end: int) -> Path:
        seconds = self.seconds(start, end)
        if abs(self.marks[end] - self.marks[start]) > self.lap / 2:
            end += len(self.marks) if end < start else -len(self.marks)
        return self._motion.eased(self.arc(start, end), seconds)

    def arc(self, start: int, end: int) -> Path:
        """At full speed from one point's number to another. They run on into the next lap, or the last."""
        step = 1 if end >= start else -1
        waypoints = []
        for number in range(start, end + step, step):
            laps, point = divmod(number, len(self.marks))
            mark = laps * self.lap + self.marks[point]
            waypoints.append(
                Waypoint(abs(mark - self.marks[start]), *self._spots[point], mark / (self.lap or 1))
            )
        return Path(waypoints)


class DirectWays:
    """One run: straight across the floor, or round one corner under the rectilinear metric."""

    def __init__(self, spots: list[Point], rectilinear: bool, motion: Motion) -> None:
        self._spots, self._rectilinear, self._motion = spots, rectilinear, motion
        self._speed, self._has_ramps = motion.speed, motion.has_ramps

    def seconds(self, start: int, end: int) -> float:
        p, q = self._spots[start], self._spots[end]
        metres = abs(p[0] - q[0]) + abs(p[1] - q[1]) if self._rectilinear else dist(p, q)
        return self._motion.run(metres, metres / self._speed) if self._has_ramps else metres / self._speed

    def path(self, start: int, end: int) -> Path:
        p, q = self._spots[start], self._spots[end]
        line = [p, (q[0], p[1]), q] if self._rectilinear else [p, q]
        steady = along(line, sum(map(dist, line, line[1:])) / self._speed)
        return self._motion.eased(steady, self.seconds(start, end))
