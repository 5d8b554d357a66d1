"""Where a vehicle is, second by second."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from math import dist
from typing import NamedTuple


class Waypoint(NamedTuple):
    second: float
    x: float
    y: float
    laps: float = 0.0  # on a ring: how far round it, in polling direction


class Path:
    """A steady drive from each waypoint to the next, starting at second 0."""

    def __init__(self, waypoints: Iterable[Waypoint]) -> None:
        self.waypoints: list[Waypoint] = []
        for waypoint in waypoints:
            if len(self.waypoints) > 1 and _is_on_the_way(self.waypoints[-2], self.waypoints[-1], waypoint):
                self.waypoints.pop()
            self.waypoints.append(waypoint)
        self._seconds = [waypoint.second for waypoint in self.waypoints]
        self.seconds = self._seconds[-1]

    def at(self, second: float) -> Waypoint:
        ahead = bisect_right(self._seconds, second)
        if ahead in (0, len(self.waypoints)):
            return self.waypoints[-1 if ahead else 0]._replace(second=second)
        return between(self.waypoints[ahead - 1], self.waypoints[ahead], second)

    def part(self, start: float, end: float) -> Iterator[Waypoint]:
        """The waypoints from one second to another, with one at each of the two."""
        yield self.at(start)
        yield from self.waypoints[bisect_right(self._seconds, start) : bisect_left(self._seconds, end)]
        yield self.at(end)


def between(first: Waypoint, last: Waypoint, second: float) -> Waypoint:
    share = (second - first.second) / (last.second - first.second)
    x, y, laps = (a + share * (b - a) for a, b in zip(first[1:], last[1:], strict=True))
    return Waypoint(second, x, y, laps)


def along(line: list[tuple[float, float]], seconds: float) -> Path:
    """A drive along a line at one speed."""
    metres = [0.0]
    for corner in range(1, len(line)):
        metres.append(metres[-1] + dist(line[corner - 1], line[corner]))
    shares = [so_far / (metres[-1] or 1.0) for so_far in metres[:-1]]
    return Path(Waypoint(share * seconds, *spot) for share, spot in zip([*shares, 1.0], line, strict=True))


def joined(paths: Iterable[Path]) -> Path:
    """One drive after another. Each must start where the one before ends."""
    waypoints: list[Waypoint] = []
    for path in paths:
        start = waypoints.pop().second if waypoints else 0.0
        waypoints += [waypoint._replace(second=start + waypoint.second) for waypoint in path.waypoints]
    return Path(waypoints)


def _is_on_the_way(before: Waypoint, waypoint: Waypoint, after: Waypoint) -> bool:
    """Whether the vehicle would be there at that second even without the waypoint."""
    return before.second < after.second and dist(between(before, after, waypoint.second), waypoint) < 1e-9
