"""Records a few minutes of a replication, for a page to play."""

import heapq
from collections.abc import Callable, Iterator
from itertools import count, islice, repeat, takewhile, tee

from tandem_solver.schema.job.simulation import ResolvedSimulationOptions, Trace, TracedBuffer, TracedVehicle
from tandem_solver.simulation.logbook import Keyframe, Logbook
from tandem_solver.simulation.motion.paths import between
from tandem_solver.simulation.plan import Plan, Site
from tandem_solver.simulation.tracks import LoopTrack, Track
from tandem_solver.simulation.uptime import Uptime

MAX_KEYFRAMES = 60_000


class Recorder:
    """Records from the end of the warm-up on."""

    def __init__(self, plan: Plan, options: ResolvedSimulationOptions) -> None:
        self._plan, self._start = plan, options.warmup_hours * 3600
        self._end = self._start + min((options.trace_minutes or 0) * 60, options.hours * 3600)
        self._logbooks: list[Logbook] = []
        self._counts = [{self._start: 0} for _ in plan.sites]

    def logbook(self, track: Track, uptime: Uptime) -> Logbook:
        """One for a new vehicle."""
        self._logbooks.append(Logbook(track, uptime, self._start, self._end))
        return self._logbooks[-1]

    def watcher(self, site: int, now: Callable[[], float]) -> Callable[[int], None]:
        """To be told how many loads wait at a site, whenever that changes."""

        def note(loads: int) -> None:
            if now() <= self._end:
                self._counts[site][max(now(), self._start)] = loads

        return note

    def trace(self) -> Trace:
        """It ends early where it would pass the limit on keyframes."""
        streams = [tee(_distinct(logbook.keyframes())) for logbook in self._logbooks]
        times = heapq.merge(*((frame.second for frame, _ in ahead) for ahead, _ in streams), *self._counts)
        # Each vehicle gets one more keyframe, at the end.
        end = next(islice(times, MAX_KEYFRAMES - len(streams), None), self._end)
        vehicles = zip(count(1), self._logbooks, (_until(keyframes, end) for _, keyframes in streams))
        return Trace(
            seconds=self._since_start(end),
            vehicles=[self._vehicle(number, log.track, keyframes) for number, log, keyframes in vehicles],
            buffers=list(map(self._buffer, self._plan.sites, self._counts, repeat(end))),
        )

    def _since_start(self, time: float) -> float:
        return round(time - self._start, 3) + 0.0  # adding 0.0 turns -0.0 into 0.0

    def _vehicle(self, number: int, track: Track, keyframes: Iterator[Keyframe]) -> TracedVehicle:
        by_time = {self._since_start(waypoint.second): (waypoint, state) for waypoint, state in keyframes}
        waypoints = [waypoint for waypoint, _ in by_time.values()]
        loop = track if isinstance(track, LoopTrack) else None
        return TracedVehicle(
            id=loop.id if loop else f"V{number}",
            loop=loop.id if loop else None,
            times=list(by_time),
            x=[round(waypoint.x, 3) for waypoint in waypoints],
            y=[round(waypoint.y, 3) for waypoint in waypoints],
            states=[state for _, state in by_time.values()],
            laps=[round(w.laps, 5) for w in waypoints] if loop and loop.is_ring and loop.lap else None,
        )

    def _buffer(self, site: Site, counts: dict[float, int], end: float) -> TracedBuffer:
        shown = takewhile(lambda time: time < end or time == self._start, counts)
        loads = {self._since_start(time): counts[time] for time in shown}
        return TracedBuffer(
            **site.stop._asdict(),
            loop=self._plan.tracks[site.track].id,
            times=list(loads),
            loads=list(loads.values()),
        )


def _distinct(keyframes: Iterator[Keyframe]) -> Iterator[Keyframe]:
    """Of keyframes at one moment, the last: its state is the one that goes on."""
    held = next(keyframes)
    for keyframe in keyframes:
        if keyframe[0].second - held[0].second > 1e-6:
            yield held
            held = keyframe
        else:
            # With the earlier time, or a run of tiny steps would never add up to a keyframe.
            held = keyframe[0]._replace(second=held[0].second), keyframe[1]
    yield held


def _until(keyframes: Iterator[Keyframe], end: float) -> Iterator[Keyframe]:
    """Those before the end, and one just there."""
    last, state = next(keyframes)
    for waypoint, next_state in keyframes:
        yield last, state
        if waypoint.second >= end:
            yield between(last, waypoint, end), state
            return
        last, state = waypoint, next_state
    yield last._replace(second=end), state
