"""Tracks on the open floor, where a loop is a ring and a shared fleet drives anywhere."""

from collections import defaultdict
from math import dist

from tandem_solver.schema.job.result import Loop, Network
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.paths import Path, Waypoint, along
from tandem_solver.simulation.tracks import LoopTrack, Stop, Track, mismatch


class OpenFloor:
    def __init__(self, instance: Instance, speed: float) -> None:
        self._stations = {s.id: Stop(s.id, "station", s.x, s.y) for s in instance.stations}
        self._speed, self._rectilinear = speed, instance.metric == "rectilinear"
        xs, ys = [s.x for s in instance.stations], [s.y for s in instance.stations]
        self._tolerance = 1e-9 * (max(xs) - min(xs) + max(ys) - min(ys))

    def loop_tracks(self, loops: list[Loop], network: Network) -> list[LoopTrack]:
        stops: defaultdict[str, list[tuple[float, Stop]]] = defaultdict(list)
        for transfer in network.transfers:
            for end in transfer.ends:
                stops[end.loop].append((end.offset, Stop(transfer.id, "transfer", end.x, end.y)))
        for loop in loops:
            if len(loop.offsets) != len(loop.stations):
                raise mismatch(f"Loop {loop.id!r} does not give one offset for each station.")
            stops[loop.id] += zip(loop.offsets, (self._stations[s] for s in loop.stations), strict=True)
        backward = {loop.id for loop in network.loops if loop.direction == "backward"}
        return [self._ring_track(loop, stops[loop.id], loop.id in backward) for loop in loops]

    def _ring_track(self, loop: Loop, stops: list[tuple[float, Stop]], backward: bool) -> LoopTrack:
        length = loop.length if loop.length > self._tolerance else 0.0

        def polled_at(offset: float) -> float:
            metres = length - offset if backward else offset
            return metres if self._tolerance < metres < length - self._tolerance else 0.0

        points: list[list[Stop]] = []
        offsets: list[float] = []
        for metres, stop in sorted((polled_at(offset), stop) for offset, stop in stops):
            # A transfer often lies right at a station, and the vehicle looks at both at once.
            if not offsets or metres - offsets[-1] > self._tolerance:
                offsets.append(metres)
                points.append([])
            points[-1].append(stop)
        marks, lap = [metres / self._speed for metres in offsets], length / self._speed
        ring = _Ring([point[0] for point in points], marks, lap)
        return LoopTrack(loop.id, points, ring, marks, lap, ring.arc(0, len(points)), is_ring=True)

    def fleet_track(self, name: str) -> Track:
        stops = list(self._stations.values())
        return Track(name, [[stop] for stop in stops], _DirectWays(stops, self._speed, self._rectilinear))


class _Ring:
    """A loaded vehicle takes the shorter way round."""

    def __init__(self, stops: list[Stop], marks: list[float], lap: float) -> None:
        self._stops, self._marks, self._lap = stops, marks, lap

    def seconds(self, start: int, end: int) -> float:
        one_way = abs(self._marks[end] - self._marks[start])
        return min(one_way, self._lap - one_way)

    def path(self, start: int, end: int) -> Path:
        if abs(self._marks[end] - self._marks[start]) > self._lap / 2:
            end += len(self._marks) if end < start else -len(self._marks)
        return self.arc(start, end)

    def arc(self, start: int, end: int) -> Path:
        """Past each point from one number to another. The numbers run on into the next lap, or the last."""
        step = 1 if end >= start else -1
        waypoints = []
        for number in range(start, end + step, step):
            laps, point = divmod(number, len(self._marks))
            mark, stop = laps * self._lap + self._marks[point], self._stops[point]
            waypoints.append(
                Waypoint(abs(mark - self._marks[start]), stop.x, stop.y, mark / (self._lap or 1))
            )
        return Path(waypoints)


class _DirectWays:
    """Straight across the floor, or round one corner under the rectilinear metric."""

    def __init__(self, stops: list[Stop], speed: float, rectilinear: bool) -> None:
        self._spots, self._speed, self._rectilinear = [(stop.x, stop.y) for stop in stops], speed, rectilinear

    def seconds(self, start: int, end: int) -> float:
        p, q = self._spots[start], self._spots[end]
        return (abs(p[0] - q[0]) + abs(p[1] - q[1]) if self._rectilinear else dist(p, q)) / self._speed

    def path(self, start: int, end: int) -> Path:
        p, q = self._spots[start], self._spots[end]
        return along([p, (q[0], p[1]), q] if self._rectilinear else [p, q], self.seconds(start, end))
