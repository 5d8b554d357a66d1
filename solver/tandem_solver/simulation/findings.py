"""Turns the replications' records into figures."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from tandem_solver.schema.simulation import SimulatedBuffer, SimulatedFlow, SimulatedLoop
from tandem_solver.simulation.estimates import mean_of, percentile_95, ratio_of
from tandem_solver.simulation.replication import Record
from tandem_solver.simulation.stability import judge
from tandem_solver.simulation.tracks import TrackPlan


@dataclass(frozen=True)
class Findings:
    plan: TrackPlan
    records: list[Record]
    hours: float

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
        runs = [record.loops[track] for record in self.records]
        trips = [sum(record.buffers[site].pickups for site in sites) for record in self.records]
        waited = [sum(record.buffers[site].waited for site in sites) for record in self.records]
        growth = mean_of([run.growth / self.hours for run in runs], least=-math.inf)
        verdict = judge([run.cleared for run in runs], growth, sum(trips) / len(trips))
        # A nearly idle loop makes too few trips for the test, and needs none: it would keep up even if
        # each load cost it a whole lap empty and half a lap loaded.
        vehicle = self.plan.vehicle
        worst_trip = 1.5 * self.plan.tracks[track].lap + vehicle.pickup_time + vehicle.dropoff_time
        if verdict == "unclear" and trips_asked_per_hour * worst_trip < 1800:
            verdict = "keeps_up"
        return SimulatedLoop(
            id=self.plan.tracks[track].id,
            verdict=verdict,
            loaded=mean_of([min(max(run.loaded_seconds / 3600 / self.hours, 0), 1) for run in runs], most=1),
            trips_per_hour=mean_of([count / self.hours for count in trips]),
            wait=ratio_of(waited, trips),
            growth=growth,
        )

    def buffers(self, of_transfers: bool) -> list[SimulatedBuffer]:
        sites = enumerate(self.plan.sites) if self.records else ()
        return [self._buffer(number) for number, site in sites if site.is_transfer == of_transfers]

    def _buffer(self, number: int) -> SimulatedBuffer:
        site = self.plan.sites[number]
        track = self.plan.tracks[site.track]
        runs = [record.buffers[number] for record in self.records]
        taken: Counter[int] = Counter()
        for run in runs:
            taken.update(run.places_taken)
        percentiles = [percentile_95(run.places_taken) for run in runs if run.places_taken]
        looks = [record.loops[site.track].looks[site.point] for record in self.records]
        return SimulatedBuffer(
            id=site.id,
            loop=track.id,
            loads=taken.total(),
            places=percentile_95(taken),
            places_p95=mean_of(percentiles, least=1) if percentiles else None,
            most_places=max(taken, default=0),
            wait=ratio_of([run.waited for run in runs], [run.pickups for run in runs]),
            inspection_interval=ratio_of([self.hours * 3600] * len(looks), looks) if track.lap else None,
        )

    def flows(self, reported: list[tuple[str, str]]) -> list[SimulatedFlow]:
        flows = []
        for number, (source, target) in enumerate(reported if self.records else []):
            loads = [int(record.delivered[number]) for record in self.records]
            lead_time = ratio_of([float(record.lead_time_sums[number]) for record in self.records], loads)
            fields = {"from": source, "to": target, "loads": sum(loads), "lead_time": lead_time}
            flows.append(SimulatedFlow.model_validate(fields))
        return flows
