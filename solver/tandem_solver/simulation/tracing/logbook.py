"""What one vehicle did in the traced stretch of time, and the keyframes that show it."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple, get_args

from tandem_solver.schema.job.simulation import VehicleState
from tandem_solver.simulation.engine.log import DRIVE, EMPTY, FREE_TIME, LOADED, ON_LINK
from tandem_solver.simulation.engine.uptime import Uptime, spells, time_of, worked_by
from tandem_solver.simulation.motion.paths import Path, Waypoint, along
from tandem_solver.simulation.plan.tracks import LoopTrack, Track
from tandem_solver.simulation.traffic.lanes import LaneMap

Keyframe = tuple[Waypoint, VehicleState]
_STATES: tuple[VehicleState, ...] = get_args(VehicleState)


class Row(NamedTuple):
    """One of the engine's log."""

    what: int
    who: int
    state: int
    origin: int
    goal: int
    start: float
    end: float
    worked: float


class Logbook:
    def __init__(self, track: Track, uptime: Uptime, polls: bool, lanes: LaneMap | None) -> None:
        self.track, self._uptime, self._polls, self._lanes = track, uptime, polls, lanes
        self._approach = track.approach if polls and isinstance(track, LoopTrack) else 0.0
        self._rows: list[Row] = []

    def add(self, row: Row) -> None:
        # A polling vehicle comes to its load in its free time.
        if not (self._polls and row.what == DRIVE and row.state == EMPTY):
            self._rows.append(row)

    def keyframes(self, since: float, until: float) -> Iterator[Keyframe]:
        """In order of time. They are made as they are asked for, since a tiny loop has millions."""
        laps = None
        for _, group in groupby(self._rows, lambda row: (row.what, row.start, row.end)):
            row = (rows := list(group))[0]
            is_free = row.what == FREE_TIME
            start, end = max(row.start, since), min(row.end + self._approach * is_free, until)
            if start >= end:
                continue
            whole_laps = None
            keyframes = self._free_time(row, start, end) if is_free else self._drive(rows, start, end)
            for waypoint, state in keyframes:
                # Each row counts laps from 0, but the keyframes must count on.
                if whole_laps is None:
                    whole_laps = -math.floor(waypoint.laps) if laps is None else round(laps - waypoint.laps)
                laps = waypoint.laps + whole_laps
                yield waypoint._replace(laps=laps), state

    def _path(self, rows: list[Row]) -> Path:
        row = rows[0]
        if row.what == DRIVE:
            return (self.track.loaded if row.state == LOADED else self.track.empty).path(row.origin, row.goal)
        assert self._lanes
        if row.what == ON_LINK:
            return self._lanes.run([one.origin for one in rows], loaded=row.state == LOADED)
        return along([self._lanes.positions[row.origin]], 0.0)

    def _drive(self, rows: list[Row], start: float, end: float) -> Iterator[Keyframe]:
        row, path, state = rows[0], self._path(rows), _STATES[rows[0].state]
        if (row.what == DRIVE and row.origin == row.goal) or not path.seconds:
            yield from ((path.at(time), state) for time in (start, end))
            return
        pace = path.seconds / (row.end - row.start)
        for waypoint in path.part((start - row.start) * pace, (end - row.start) * pace):
            yield waypoint._replace(second=row.start + waypoint.second / pace), state

    def _free_time(self, free: Row, start: float, end: float) -> Iterator[Keyframe]:
        """Between two loads the vehicle polls or stands, but for its pauses. A ring's approach follows."""

        def roamed_by(time: float) -> float:
            return max(worked_by(self._uptime, time) - free.worked, 0.0)

        polled = roamed_by(free.end)

        def pause(since: float, until: float) -> Iterator[Keyframe]:
            if until - since > 1e-6:
                spot, _ = next(self._roam(free.origin, polled, roamed_by(since), since, until))
                yield from ((spot._replace(second=time), "paused") for time in (since, until))

        shown, sent = start, min(free.end, end)
        for since, until in spells(self._uptime, max(start, time_of(self._uptime, free.worked)), sent):
            yield from pause(shown, since)
            yield from self._roam(free.origin, polled, roamed_by(since), since, until)
            shown = until
        yield from pause(shown, sent)
        if (since := max(start, sent)) < end:
            yield from self._roam(free.origin, polled, polled + since - sent, since, end)

    def _roam(
        self, point: int, polled: float, roamed: float, since: float, until: float
    ) -> Iterator[Keyframe]:
        """A spell without a pause, `roamed` seconds after leaving `point` to poll for `polled` in all."""
        track = self.track
        if not (self._polls and isinstance(track, LoopTrack) and track.lap):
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
