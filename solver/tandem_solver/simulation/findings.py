"""Turns the replications' records into figures."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import product, starmap

from tandem_solver.schema.job.simulation import (
    Estimate,
    ResolvedSimulationOptions,
    SimulatedBuffer,
    SimulatedFleet,
    SimulatedFlow,
    SimulatedLoop,
)
from tandem_solver.simulation.estimates import mean_of, percentile_95, ratio_of
from tandem_solver.simulation.plan import Plan
from tandem_solver.simulation.replication import Record
from tandem_solver.simulation.settings import pace
from tandem_solver.simulation.stability import judge
from tandem_solver.simulation.tracks import LoopTrack
from tandem_solver.simulation.vehicle import TimeSpent

# A run whose share of pauses is further than this from the vehicle's is too short to judge it.
PAUSE_TOLERANCE = 0.03


@dataclass(frozen=True)
class Findings:
    plan: Plan
    records: list[Record]
    options: ResolvedSimulationOptions

    @property
    def hours(self) -> float:
        return self.options.hours

    @property
    def _vehicles(self) -> int:
        """On each track."""
        return self.options.shared_fleet or 1

    def loops(self) -> list[SimulatedLoop]:
        sites: defaultdict[int, list[int]] = defaultdict(list)
        for number, site in enumerate(self.plan.sites):
            sites[site.track].append(number)
        demand = [0.0] * len(self.plan.tracks)
        for stream in self.plan.streams:
            for trip in stream.trips:
                demand[self.plan.sites[trip.start].track] += stream.rate
        return [self._loop(track, sites[track], rate) for track, rate in enumerate(demand) if self.records]

    def _loop(self, track: int, sites: list[int], trips_asked_per_hour: float) -> SimulatedLoop:
        runs = [record.tracks[track] for record in self.records]
        trips = [sum(record.buffers[site].pickups for site in sites) for record in self.records]
        waited = [sum(record.buffers[site].waited for site in sites) for record in self.records]
        growth = mean_of([run.growth / self.hours for run in runs], least=-math.inf)
        paused = _shares([run.time_spent.paused / 3600 / self.hours / self._vehicles for run in runs])
        availability = self.plan.vehicle.availability
        verdict = judge([run.cleared for run in runs], growth, sum(trips) / len(trips), self.hours)
        if abs(paused.mean - (1 - availability)) > PAUSE_TOLERANCE:
            verdict = "unclear"
        # A nearly idle loop makes too few trips for the test, and needs none.
        if verdict == "unclear" and trips_asked_per_hour * self._worst_trip(track) < 1800 * self._vehicles:
            verdict = "keeps_up"
        return SimulatedLoop(
            id=self.plan.tracks[track].id,
            verdict=verdict,
            loaded=_shares([self._share(run.time_spent.loaded, run.time_spent) for run in runs]),
            paused=paused if availability < 1 else None,
            trips_per_hour=mean_of([count / self.hours for count in trips]),
            wait=ratio_of(waited, trips),
            growth=growth,
        )

    def _worst_trip(self, number: int) -> float:
        """The most seconds that one load can cost, with its share of the pauses."""
        track = self.plan.tracks[number]
        # A load counts as carried for no less than half a lap, or in a fleet than the longest drive.
        if isinstance(track, LoopTrack):
            fetch, least_drive = track.lap, track.lap / 2
        else:
            pairs = product(self.plan.served_points(number), repeat=2)
            fetch = least_drive = max(starmap(track.empty.seconds, pairs), default=0.0)
        trips = self.plan.trips_on(number)
        carry = max((t.approach + t.pickup + max(t.drive, least_drive) + t.dropoff for t in trips), default=0)
        return (fetch + carry) / self.plan.vehicle.availability / pace(self.options)

    def _share(self, seconds: float, spent: TimeSpent) -> float:
        """Of the time that the track's vehicles were not paused."""
        hours = self.hours * self._vehicles - spent.paused / 3600
        return seconds / 3600 / hours if hours > 0 else 0.0

    def fleet(self) -> SimulatedFleet | None:
        if not self.options.shared_fleet or not self.records:
            return None
        runs = [record.tracks[0].time_spent for record in self.records]
        unblocked = self._vehicles * pace(self.options)
        return SimulatedFleet(
            vehicles=self._vehicles,
            loaded=mean_of([self._share(run.loaded, run) * unblocked for run in runs]),
            empty=mean_of([self._share(run.fetching, run) * unblocked for run in runs]),
            workload=_shares([self._share(run.loaded + run.fetching, run) for run in runs]),
        )

    def buffers(self, kind: str) -> list[SimulatedBuffer]:
        sites = enumerate(self.plan.sites) if self.records else ()
        return [self._buffer(number) for number, site in sites if site.stop.kind == kind]

    def _buffer(self, number: int) -> SimulatedBuffer:
        site = self.plan.sites[number]
        track = self.plan.tracks[site.track]
        runs = [record.buffers[number] for record in self.records]
        taken: Counter[int] = Counter()
        for run in runs:
            taken.update(run.places_taken)
        percentiles = [percentile_95(run.places_taken) for run in runs if run.places_taken]
        looks = [record.tracks[site.track].looks[site.point] for record in self.records]
        is_polled = isinstance(track, LoopTrack) and track.lap > 0
        return SimulatedBuffer(
            id=site.stop.id,
            loop=track.id,
            loads=taken.total(),
            places=percentile_95(taken),
            places_p95=mean_of(percentiles, least=1) if percentiles else None,
            most_places=max(taken, default=0),
            wait=ratio_of([run.waited for run in runs], [run.pickups for run in runs]),
            inspection_interval=ratio_of([self.hours * 3600] * len(looks), looks) if is_polled else None,
        )

    def flows(self, reported: list[tuple[str, str]]) -> list[SimulatedFlow]:
        flows = []
        for number, (source, target) in enumerate(reported if self.records else []):
            loads = [int(record.delivered[number]) for record in self.records]
            lead_time = ratio_of([float(record.lead_time_sums[number]) for record in self.records], loads)
            fields = {"from": source, "to": target, "loads": sum(loads), "lead_time": lead_time}
            flows.append(SimulatedFlow.model_validate(fields))
        return flows


def _shares(values: list[float]) -> Estimate:
    return mean_of([min(max(value, 0), 1) for value in values], most=1)
