"""What one vehicle did in the traced stretch of time, and the keyframes that show it."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from tandem_solver.schema.job.simulation import VehicleState
from tandem_solver.simulation.motion.paths import Waypoint
from tandem_solver.simulation.tracks import LoopTrack, Track
from tandem_solver.simulation.uptime import Uptime

Keyframe = tuple[Waypoint, VehicleState]


class _Drive(NamedTuple):
    start: float
    end: float
    state: VehicleState
    origin: int
    goal: int


class _FreeTime(NamedTuple):
    start: float
    end: float
    point: int
    worked_at_start: float
    sent: float  # when it turns to its next load. Its approach, if it has one, lasts from then to the end


class Logbook:
    """Keeps only what happens from `start` to `end` on the plant's clock."""

    def __init__(self, track: Track, uptime: Uptime, start: float, end: float) -> None:
        self.track, self._uptime, self._start, self._end = track, uptime, start, end
        self._approach = track.approach if isinstance(track, LoopTrack) else 0.0
        self._entries: list[_Drive | _FreeTime] = []

    def drive(self, state: VehicleState, start: float, seconds: float, origin: int, goal: int) -> None:
        """By the quickest way, or on the spot if both points are one."""
        self._add(_Drive(start, start + seconds, state, origin, goal))

    def free(self, start: float, end: float, point: int, worked_at_start: float) -> None:
        """Between two loads: a loop's vehicle polls and a fleet's stands, but for their pauses."""
        self._add(_FreeTime(start, end + self._approach, point, worked_at_start, sent=end))

    def _add(self, entry: _Drive | _FreeTime) -> None:
        if max(entry.start, self._start) < min(entry.end, self._end):
            self._entries.append(entry)

    def keyframes(self) -> Iterator[Keyframe]:
        """In order of time. They are made as they are asked for, since a tiny loop has millions."""
        laps = None
        for entry in self._entries:
            start, end = max(entry.start, self._start), min(entry.end, self._end)
            if isinstance(entry, _Drive):
                keyframes = self._drive(entry, start, end)
            else:
                keyframes = self._free_time(entry, start, end)
            whole_laps = None
            for waypoint, state in keyframes:
                # Each entry counts laps anew, and the keyframes must count on.
                if whole_laps is None:
                    whole_laps = -math.floor(waypoint.laps) if laps is None else round(laps - waypoint.laps)
                laps = waypoint.laps + whole_laps
                yield waypoint._replace(laps=laps), state

    def _drive(self, drive: _Drive, start: float, end: float) -> Iterator[Keyframe]:
        ways = self.track.loaded if drive.state == "loaded" else self.track.empty
        path = ways.path(drive.origin, drive.goal)
        if drive.origin == drive.goal or not path.seconds:
            yield from ((path.at(time), drive.state) for time in (start, end))
            return
        pace = path.seconds / (drive.end - drive.start)
        for waypoint in path.part((start - drive.start) * pace, (end - drive.start) * pace):
            yield waypoint._replace(second=drive.start + waypoint.second / pace), drive.state

    def _free_time(self, free: _FreeTime, start: float, end: float) -> Iterator[Keyframe]:
        def roamed_by(time: float) -> float:
            return max(self._uptime.worked_by(time) - free.worked_at_start, 0.0)

        polled = roamed_by(free.sent)

        def pause(since: float, until: float) -> Iterator[Keyframe]:
            if until - since > 1e-6:
                spot, _ = next(self._roam(free.point, polled, roamed_by(since), since, until))
                yield from ((spot._replace(second=time), "paused") for time in (since, until))

        shown, sent = start, min(free.sent, end)
        for since, until in self._uptime.spells(max(start, self._uptime.time_of(free.worked_at_start)), sent):
            yield from pause(shown, since)
            yield from self._roam(free.point, polled, roamed_by(since), since, until)
            shown = until
        yield from pause(shown, sent)
        if (since := max(start, sent)) < end:
            yield from self._roam(free.point, polled, polled + since - sent, since, end)

    def _roam(
        self, point: int, polled: float, roamed: float, since: float, until: float
    ) -> Iterator[Keyframe]:
        """A spell without a pause, `roamed` seconds after leaving `point` to poll for `polled` in all."""
        track = self.track
        if not isinstance(track, LoopTrack) or not track.lap:
            yield from ((track.empty.path(point, point).at(time), "idle") for time in (since, until))
            return
        polling = partial(_polling, track, point)
        if track.approach:  # round a ring, from one load to the next is a single run
            timetable = track.empty_motion.timetable(polled, polled + track.approach)
            polling = partial(timetable.retime, polling)
        for waypoint in polling(roamed, roamed + until - since):
            yield waypoint._replace(second=since + waypoint.second - roamed), "empty"


def _polling(track: LoopTrack, point: int, start: float, end: float) -> Iterator[Waypoint]:
    """Along the polling lap from one second to another, both counted from leaving `point`."""
    mark = track.marks[point]
    first, last = mark + start, mark + end
    for laps in range(math.floor(first / track.lap), math.floor(last / track.lap) + 1):
        behind = laps * track.lap
        for second, x, y, share in track.lap_path.part(max(first - behind, 0), min(last - behind, track.lap)):
            yield Waypoint(behind + second - mark, x, y, laps + share)
