"""Tracks on the open floor, where a loop is a ring and a shared fleet drives anywhere."""

from collections import defaultdict
from functools import cached_property

from tandem_solver.schema.job.result import Loop, Network
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.open_ways import DirectWays, RingWays
from tandem_solver.simulation.plan.tracks import FLEET, LoopTrack, Stop, Track, mismatch


class OpenFloor:
    def __init__(self, instance: Instance, empty: Motion, loaded: Motion) -> None:
        self.instance = instance
        self._stations = {s.id: Stop(s.id, "station", s.x, s.y) for s in instance.stations}
        self._empty, self._loaded, self._rectilinear = empty, loaded, instance.metric == "rectilinear"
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
        spots = [(point[0].x, point[0].y) for point in points]
        empty, loaded = (RingWays(spots, offsets, length, motion) for motion in (self._empty, self._loaded))
        return LoopTrack(
            loop.id,
            points,
            empty,
            loaded,
            marks=empty.marks,
            lap=empty.lap,
            lap_path=empty.arc(0, len(points)),
            is_ring=True,
            empty_motion=self._empty,
            approach=empty.start_and_stop,
        )

    @cached_property
    def fleet_track(self) -> Track:
        stops = list(self._stations.values())
        spots = [(stop.x, stop.y) for stop in stops]
        empty, loaded = (DirectWays(spots, self._rectilinear, one) for one in (self._empty, self._loaded))
        return Track(FLEET, [[stop] for stop in stops], empty, loaded)
