"""Turns the replications' records into figures."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tandem_solver.schema.job.simulation import (
    Delay,
    Estimate,
    ResolvedSimulationOptions,
    SimulatedBuffer,
    SimulatedFleet,
    SimulatedFlow,
    SimulatedLoop,
    Verdict,
)
from tandem_solver.simulation.findings.estimates import mean_of, percentile_95, ratio_of
from tandem_solver.simulation.findings.record import Record
from tandem_solver.simulation.findings.stability import TrackRuns, verdicts
from tandem_solver.simulation.plan.plan import Plan, Site
from tandem_solver.simulation.plan.tracks import LoopTrack
from tandem_solver.simulation.settings import dispatch_of

MOST_DELAYS = 200


@dataclass(frozen=True)
class Findings:
    """There must be at least one record. `demand` is the multiple of the plant's flows that was run."""

    plan: Plan
    records: list[Record]
    options: ResolvedSimulationOptions
    demand: float = 1.0

    def _all(self, field: str) -> NDArray[np.float64]:
        """With one row for each replication."""
        return np.array([getattr(record, field) for record in self.records], np.float64)

    def _by_track(self, field: str) -> NDArray[np.float64]:
        tracks = self.plan.track_of_site
        return np.array([np.bincount(tracks, row, len(self.plan.tracks)) for row in self._all(field)], float)

    def _shares(self, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
        """Of the time that each track's vehicles were not paused."""
        unpaused = self._vehicle_seconds - self._all("paused")
        return np.asarray(np.clip(seconds / np.where(unpaused > 0, unpaused, np.inf), 0, 1))

    @property
    def _vehicle_seconds(self) -> float:
        return self.options.hours * 3600 * (self.options.shared_fleet or 1)

    @cached_property
    def locked(self) -> list[Site]:
        """The transfers' ends that were in gridlock in some replication."""
        return [
            self.plan.sites[site] for site in sorted({int(s) for one in self.records for s in one.locked})
        ]

    @cached_property
    def loops(self) -> list[SimulatedLoop]:
        hours, polls = self.options.hours, dispatch_of(self.options) == "polling"
        trips, waited, cleared = self._by_track("pickups"), self._by_track("waited"), self._all("cleared")
        loaded, busy = (
            self._shares(self._all("loaded")),
            self._shares(self._all("loaded") + self._all("fetching")),
        )
        paused, growth = np.clip(self._all("paused") / self._vehicle_seconds, 0, 1), self._all("growth")
        runs = [
            TrackRuns(cleared[:, :, track] > 0, growth[:, track], trips[:, track], paused[:, track].mean())
            for track in range(len(self.plan.tracks))
        ]
        found = verdicts(self.plan, self.options, runs, {site.track for site in self.locked}, self.demand)
        return [
            SimulatedLoop(
                id=track.id,
                verdict=found[number],
                loaded=mean_of(loaded[:, number], most=1),
                busy=None if polls else mean_of(busy[:, number], most=1),
                paused=mean_of(paused[:, number], most=1) if self.plan.vehicle.availability < 1 else None,
                trips_per_hour=mean_of(trips[:, number] / hours),
                wait=ratio_of(waited[:, number], trips[:, number]),
                growth=mean_of(growth[:, number] / hours, least=-np.inf),
            )
            for number, track in enumerate(self.plan.tracks)
        ]

    @property
    def verdict(self) -> Verdict:
        """The worst of the loops'."""
        found = {loop.verdict for loop in self.loops}
        if "falls_behind" in found:
            return "falls_behind"
        return "keeps_up" if found == {"keeps_up"} else "unclear"

    @property
    def throughput(self) -> Estimate:
        return mean_of(self._all("delivered").sum(axis=1) / self.options.hours)

    @property
    def lead_time(self) -> Estimate | None:
        return ratio_of(self._all("lead_time_sums").sum(axis=1), self._all("delivered").sum(axis=1))

    @property
    def lead_time_p95(self) -> Estimate | None:
        percentiles = np.concatenate([record.lead_time_p95 for record in self.records])
        return mean_of(percentiles) if percentiles.size else None

    @property
    def on_time(self) -> Estimate | None:
        return self._on_time(self._all("on_time").sum(axis=1), self._all("due").sum(axis=1))

    def _on_time(self, on_time: NDArray[np.float64], due: NDArray[np.float64]) -> Estimate | None:
        return ratio_of(on_time, due, most=1) if self.options.within_minutes else None

    @cached_property
    def fleet(self) -> SimulatedFleet | None:
        if not (size := self.options.shared_fleet):
            return None
        loaded, fetching = self._all("loaded"), self._all("fetching")
        loaded_lost, fetching_lost = self._all("loaded_lost"), self._all("fetching_lost")
        lost, busy = np.maximum(loaded_lost + fetching_lost, 0.0), loaded + fetching
        in_lanes = self.options.traffic == "lanes"
        if not in_lanes:  # by the factor, which is exact also for a trip that the hours cut in two
            blocked = 1 - (self.options.traffic_factor or 1.0)
            loaded_lost, fetching_lost = loaded * blocked, fetching * blocked
        return SimulatedFleet(
            vehicles=size,
            loaded=mean_of(self._shares(loaded - loaded_lost)[:, 0] * size),
            empty=mean_of(self._shares(fetching - fetching_lost)[:, 0] * size),
            workload=mean_of(self._shares(busy)[:, 0], most=1),
            blocked=mean_of(np.minimum(lost / np.maximum(busy, 1e-9), 1)[:, 0], most=1) if in_lanes else None,
            delays=self._delays() if in_lanes else [],
        )

    def _delays(self) -> list[Delay]:
        minutes = self._all("waited_in_traffic").mean(axis=0) / 60 / self.options.hours
        places: Counter[tuple[float, float]] = Counter()
        for spot in np.flatnonzero(minutes > 1e-6):
            x, y = self.plan.lanes().positions[spot]
            places[round(x, 3), round(y, 3)] += minutes[spot]
        return [Delay(x=x, y=y, minutes=lost) for (x, y), lost in places.most_common(MOST_DELAYS)]

    def buffers(self) -> dict[str, list[SimulatedBuffer]]:
        """By the kind of their stops."""
        taken: defaultdict[int, list[Counter[int]]] = defaultdict(lambda: [Counter() for _ in self.records])
        for number, record in enumerate(self.records):
            for site, place, loads in record.places_taken.tolist():
                taken[site][number][place] = loads
        waited, pickups, looks = (self._all(field) for field in ("waited", "pickups", "looks"))
        seconds, polls = (
            np.full(len(self.records), self.options.hours * 3600),
            dispatch_of(self.options) == "polling",
        )
        buffers: dict[str, list[SimulatedBuffer]] = {"station": [], "transfer": []}
        for number, site in enumerate(self.plan.sites):
            track, together = self.plan.tracks[site.track], sum(taken[number], Counter[int]())
            percentiles = [percentile_95(one) for one in taken[number] if one]
            is_polled = polls and isinstance(track, LoopTrack) and track.lap > 0
            buffer = SimulatedBuffer(
                id=site.stop.id,
                loop=track.id,
                loads=together.total(),
                places=percentile_95(together),
                places_p95=mean_of(percentiles, least=1) if percentiles else None,
                most_places=max(together, default=0),
                wait=ratio_of(waited[:, number], pickups[:, number]),
                inspection_interval=ratio_of(seconds, looks[:, number]) if is_polled else None,
            )
            buffers[site.stop.kind].append(buffer)
        return buffers

    def flows(self) -> list[SimulatedFlow]:
        delivered, lead_times, on_time, due = map(
            self._all, ("delivered", "lead_time_sums", "on_time", "due")
        )
        return [
            SimulatedFlow.model_validate(
                {
                    "from": source,
                    "to": target,
                    "loads": int(delivered[:, number].sum()),
                    "lead_time": ratio_of(lead_times[:, number], delivered[:, number]),
                    "on_time": self._on_time(on_time[:, number], due[:, number]),
                }
            )
            for number, (source, target) in enumerate(self.plan.reported)
        ]
