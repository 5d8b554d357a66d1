"""One run, from an empty plant through the warm-up to the end of measuring."""

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import simpy
from numpy.typing import NDArray

from tandem_solver.schema.simulation import ResolvedSimulationOptions
from tandem_solver.simulation.arrivals import arrivals
from tandem_solver.simulation.buffers import Buffer, Load
from tandem_solver.simulation.stability import stretches_per_replication
from tandem_solver.simulation.tracks import TrackPlan
from tandem_solver.simulation.vehicle import FefsVehicle, Process

TRIPS_BETWEEN_CHECKS = 2_000


class StoppedError(Exception):
    """The caller asked to stop."""


@dataclass(frozen=True)
class LoopRecord:
    loaded_seconds: float
    looks: list[int]
    growth: int
    cleared: list[bool]


@dataclass(frozen=True)
class Record:
    """What one replication measured."""

    loops: list[LoopRecord]
    buffers: list[Buffer]
    # For each flow that is reported, and last for all the others together.
    delivered: NDArray[np.int64]
    lead_time_sums: NDArray[np.float64]
    lead_time_p95: float | None


class Replication:
    def __init__(
        self,
        plan: TrackPlan,
        options: ResolvedSimulationOptions,
        random: np.random.Generator,
        check: Callable[[float], None],
    ) -> None:
        """`check` is told the fraction done, often, and may raise `StoppedError`."""
        self._layout, self._options, self._check = plan, options, check
        self._env = simpy.Environment()
        self._buffers = [Buffer() for _ in plan.sites]
        self._vehicles = [
            FefsVehicle(self._env, track, plan.vehicle, self._buffers, self._hand_over)
            for track in plan.tracks
        ]
        self._lead_times, self._delivered_streams = array("d"), array("q")
        self._hours = options.warmup_hours + options.hours
        self._trips_per_second = sum(stream.rate * len(stream.trips) for stream in plan.streams) / 3600
        self._env.process(self._release(random))

    def run(self, flow_of_stream: NDArray[np.int64], flows: int) -> Record:
        warmup, hours = self._options.warmup_hours, self._options.hours
        self._advance(warmup * 3600)
        del self._lead_times[:], self._delivered_streams[:]
        for buffer in self._buffers:
            buffer.start_measuring()
        before = [(v.loaded_seconds(), v.looks(), v.backlog()) for v in self._vehicles]
        self._cleared()

        stretches = stretches_per_replication(self._options.replications)
        cleared = []
        for stretch in range(1, stretches + 1):
            self._advance((warmup + hours * stretch / stretches) * 3600)
            cleared.append(self._cleared())

        loops = [
            LoopRecord(
                loaded_seconds=vehicle.loaded_seconds() - loaded,
                looks=[now - then for now, then in zip(vehicle.looks(), looks, strict=True)],
                growth=vehicle.backlog() - backlog,
                cleared=[stretch[track] for stretch in cleared],
            )
            for track, (vehicle, (loaded, looks, backlog)) in enumerate(
                zip(self._vehicles, before, strict=True)
            )
        ]
        lead_times = np.array(self._lead_times)
        flow = flow_of_stream[np.array(self._delivered_streams, dtype=np.int64)]
        return Record(
            loops=loops,
            buffers=self._buffers,
            delivered=np.bincount(flow, minlength=flows + 1),
            lead_time_sums=np.bincount(flow, lead_times, minlength=flows + 1).astype(np.float64),
            lead_time_p95=float(np.quantile(lead_times, 0.95)) if len(lead_times) else None,
        )

    def _cleared(self) -> list[bool]:
        return [vehicle.cleared_every_queue() for vehicle in self._vehicles]

    def _advance(self, until: float) -> None:
        start = self._env.now
        slices = math.ceil((until - start) * self._trips_per_second / TRIPS_BETWEEN_CHECKS)
        for moment in np.linspace(start, until, max(slices, 1) + 1).tolist():
            if moment > self._env.now:
                self._check(self._env.now / (self._hours * 3600))
                self._env.run(until=moment)

    def _release(self, random: np.random.Generator) -> Process:
        streams = self._layout.streams
        rates = np.array([stream.rate for stream in streams], dtype=np.float64)
        for second, stream in arrivals(rates, self._hours, self._options.arrivals == "even", random):
            yield self._env.timeout(max(second - self._env.now, 0.0))
            self._call_vehicle(Load(stream, streams[stream].trips, self._env.now))

    def _call_vehicle(self, load: Load) -> None:
        site = self._layout.sites[load.trips[load.trips_done].start]
        self._vehicles[site.track].call(load, site.point)

    def _hand_over(self, load: Load) -> None:
        conveyor = load.trips[load.trips_done].conveyor
        load.trips_done += 1
        if load.trips_done < len(load.trips):
            ride = self._env.timeout(conveyor / self._options.conveyor_speed)
            ride.callbacks.append(lambda _: self._call_vehicle(load))
        else:
            self._lead_times.append(self._env.now - load.appeared)
            self._delivered_streams.append(load.stream)
