"""Records a few minutes of a replication, for a page to play."""

import heapq
from collections.abc import Iterator
from itertools import count, islice, repeat, starmap, takewhile, tee

import numpy as np

from tandem_solver.kernels.arrays import Records
from tandem_solver.schema.job.simulation import ResolvedSimulationOptions, Trace, TracedBuffer, TracedVehicle
from tandem_solver.simulation.engine.log import BUFFER, new_log
from tandem_solver.simulation.engine.shop import Shop
from tandem_solver.simulation.engine.uptime import Uptime
from tandem_solver.simulation.motion.paths import between
from tandem_solver.simulation.plan.plan import Plan, Site
from tandem_solver.simulation.plan.tracks import LoopTrack, Track
from tandem_solver.simulation.settings import dispatch_of
from tandem_solver.simulation.tracing.logbook import Keyframe, Logbook, Row

MAX_KEYFRAMES = 60_000
_ROWS_AT_A_TIME = 200_000
_MOST_ROWS = 500_000  # which make far more keyframes than a trace may hold


class Recorder:
    """Records from the end of the warm-up on."""

    def __init__(self, plan: Plan, options: ResolvedSimulationOptions) -> None:
        self._plan, self._start = plan, options.warmup_hours * 3600
        self._end = self._start + min((options.trace_minutes or 0) * 60, options.hours * 3600)
        self._polls, self._in_lanes = dispatch_of(options) == "polling", options.traffic == "lanes"
        # A ring's approach follows a vehicle's free time, so that is logged from a little earlier.
        approach = max((one.approach for one in plan.tracks if isinstance(one, LoopTrack)), default=0.0)
        self.log = new_log(_ROWS_AT_A_TIME, self._start - approach, self._end)
        self._rows: list[Records] = []
        self._logbooks: list[Logbook] = []
        self._counts: list[dict[float, int]] = []

    def start(self, shop: Shop) -> None:
        """Call it when the warm-up ends."""
        self._counts = [{self._start: loads} for loads in shop.sites["in_use"].tolist()]
        lanes = self._plan.lanes() if self._in_lanes else None
        for track, *uptime in shop.vehicles[["track", "cycle", "spell", "shift"]].tolist():
            self._logbooks.append(Logbook(self._plan.tracks[track], Uptime(*uptime), self._polls, lanes))

    def read_log(self, shop: Shop) -> None:
        """Empties it. With too many rows, the trace ends here."""
        window = self.log.window
        self._rows.append(self.log.rows[: window["written"]].copy())
        window["written"] = 0
        if sum(map(len, self._rows)) > _MOST_ROWS:
            self._end = window["end"] = min(self._end, max(float(shop.clock["now"]), self._start + 0.001))

    def _share_out_rows(self) -> None:
        for row in starmap(Row, np.concatenate(self._rows).tolist()):
            if row.what != BUFFER:
                self._logbooks[row.who].add(row)
            elif row.start >= self._start:
                self._counts[row.who][row.start] = row.origin

    def trace(self) -> Trace:
        """It ends early where it would pass the limit on keyframes."""
        self._share_out_rows()
        streams = [tee(_distinct(logbook.keyframes(self._start, self._end))) for logbook in self._logbooks]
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
    """The keyframes before the end, and one exactly at the end."""
    last, state = next(keyframes)
    for waypoint, next_state in keyframes:
        yield last, state
        if waypoint.second >= end:
            yield between(last, waypoint, end), state
            return
        last, state = waypoint, next_state
    yield last._replace(second=end), state
