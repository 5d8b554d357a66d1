"""One run, from an empty plant through the warm-up to the end of measuring."""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from operator import sub

import numpy as np
import simpy
from numpy.typing import NDArray

from tandem_solver.schema.job.simulation import ResolvedSimulationOptions
from tandem_solver.simulation.arrivals import arrivals
from tandem_solver.simulation.buffers import Buffer, Load
from tandem_solver.simulation.fleet import NearestFirst
from tandem_solver.simulation.plan import Plan
from tandem_solver.simulation.polling import Polling
from tandem_solver.simulation.settings import pace, pause_minutes
from tandem_solver.simulation.stability import stretches_per_replication
from tandem_solver.simulation.trace import Recorder
from tandem_solver.simulation.tracks import LoopTrack, Track
from tandem_solver.simulation.uptime import Uptime
from tandem_solver.simulation.vehicle import Dispatcher, Process, Shop, SimulatedVehicle, TimeSpent

TRIPS_BETWEEN_CHECKS = 2_000


class StoppedError(Exception):
    """The caller asked to stop."""


@dataclass(frozen=True)
class TrackRecord:
    time_spent: TimeSpent  # by all its vehicles together
    looks: list[int]
    growth: int
    cleared: list[bool]


@dataclass(frozen=True)
class Record:
    """What one replication measured."""

    tracks: list[TrackRecord]
    buffers: list[Buffer]
    # For each flow that is reported, and last for all the others together.
    delivered: NDArray[np.int64]
    lead_time_sums: NDArray[np.float64]
    lead_time_p95: float | None


class Replication:
    def __init__(
        self,
        plan: Plan,
        options: ResolvedSimulationOptions,
        random: np.random.Generator,
        check: Callable[[float], None],
        recorder: Recorder | None,
    ) -> None:
        """`check` is told the fraction done, often, and may raise `StoppedError`."""
        self._plan, self._options, self._check, self._recorder = plan, options, check, recorder
        self._env = simpy.Environment()
        self._buffers = [
            Buffer(recorder.watcher(site, lambda: self._env.now) if recorder else None)
            for site in range(len(plan.sites))
        ]
        self._shop = Shop(self._env, self._buffers, self._hand_over)
        # From a generator of their own, so that pauses leave the arrivals as they are.
        phases = random.spawn(1)[0].random(len(plan.tracks)).tolist()
        self._dispatchers = list(map(self._dispatcher, plan.tracks, phases))
        self._lead_times, self._delivered_streams = array("d"), array("q")
        self._hours = options.warmup_hours + options.hours
        self._trips_per_second = sum(stream.rate * len(stream.trips) for stream in plan.streams) / 3600
        self._env.process(self._release(random))

    def _dispatcher(self, track: Track, phase: float) -> Dispatcher:
        if isinstance(track, LoopTrack):
            return Polling(self._shop, track, self._vehicle(track, 0, phase))
        # A fleet starts spread over the stations, and its vehicles take turns to pause.
        size, points = self._options.shared_fleet or 1, self._plan.served_points(0) or [0]
        vehicles = [
            self._vehicle(track, points[number * len(points) // size], (phase + number / size) % 1)
            for number in range(size)
        ]
        return NearestFirst(self._shop, track, vehicles)

    def _vehicle(self, track: Track, point: int, phase: float) -> SimulatedVehicle:
        uptime = Uptime(self._plan.vehicle.availability, 60 * pause_minutes(self._options), phase)
        log = self._recorder.logbook(track, uptime) if self._recorder else None
        return SimulatedVehicle(self._shop, uptime, point, pace(self._options), log)

    def run(self, flow_of_stream: NDArray[np.int64], flows: int) -> Record:
        warmup, hours = self._options.warmup_hours, self._options.hours
        self._advance(warmup * 3600)
        del self._lead_times[:], self._delivered_streams[:]
        for buffer in self._buffers:
            buffer.start_measuring()
        before = [(_time_spent(one), one.looks(), one.queues.backlog()) for one in self._dispatchers]
        self._cleared()

        stretches = stretches_per_replication(self._options.replications)
        cleared = []
        for stretch in range(1, stretches + 1):
            self._advance((warmup + hours * stretch / stretches) * 3600)
            cleared.append(self._cleared())

        tracks = []
        for number, (dispatcher, (spent, looks, backlog)) in enumerate(
            zip(self._dispatchers, before, strict=True)
        ):
            record = TrackRecord(
                time_spent=TimeSpent(*map(sub, _time_spent(dispatcher), spent)),
                looks=list(map(sub, dispatcher.looks(), looks)),
                growth=dispatcher.queues.backlog() - backlog,
                cleared=[stretch[number] for stretch in cleared],
            )
            tracks.append(record)
            for vehicle in dispatcher.vehicles:
                vehicle.log_free_time()
        lead_times = np.array(self._lead_times)
        flow = flow_of_stream[np.array(self._delivered_streams, dtype=np.int64)]
        return Record(
            tracks=tracks,
            buffers=self._buffers,
            delivered=np.bincount(flow, minlength=flows + 1),
            lead_time_sums=np.bincount(flow, lead_times, minlength=flows + 1).astype(np.float64),
            lead_time_p95=float(np.quantile(lead_times, 0.95)) if len(lead_times) else None,
        )

    def _cleared(self) -> list[bool]:
        return [dispatcher.queues.all_cleared() for dispatcher in self._dispatchers]

    def _advance(self, until: float) -> None:
        start = self._env.now
        slices = math.ceil((until - start) * self._trips_per_second / TRIPS_BETWEEN_CHECKS)
        for moment in np.linspace(start, until, max(slices, 1) + 1).tolist():
            if moment > self._env.now:
                self._check(self._env.now / (self._hours * 3600))
                self._env.run(until=moment)

    def _release(self, random: np.random.Generator) -> Process:
        streams = self._plan.streams
        rates = np.array([stream.rate for stream in streams], dtype=np.float64)
        for second, stream in arrivals(rates, self._hours, self._options.arrivals == "even", random):
            yield self._env.timeout(max(second - self._env.now, 0.0))
            self._call_vehicle(Load(stream, streams[stream].trips, self._env.now))

    def _call_vehicle(self, load: Load) -> None:
        start = load.trips[load.trips_done].start
        site = self._plan.sites[start]
        load.waiting_since = self._env.now
        self._buffers[start].enter()
        self._dispatchers[site.track].call(load, site.point)

    def _hand_over(self, load: Load) -> None:
        conveyor = load.trips[load.trips_done].conveyor
        load.trips_done += 1
        if load.trips_done < len(load.trips):
            ride = self._env.timeout(conveyor / self._options.conveyor_speed)
            ride.callbacks.append(lambda _: self._call_vehicle(load))
        else:
            self._lead_times.append(self._env.now - load.appeared)
            self._delivered_streams.append(load.stream)


def _time_spent(dispatcher: Dispatcher) -> TimeSpent:
    return TimeSpent(*map(sum, zip(*(vehicle.time_spent() for vehicle in dispatcher.vehicles), strict=True)))
