"""A scenario as the simulation sees it: tracks, the sites on them, and each load's trips."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.result import FlowRoute, Loop, Network, Scenario
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.simulation.plan.aisles import AisleFloor
from tandem_solver.simulation.plan.floors import Floor, check_belongs, floor_of
from tandem_solver.simulation.plan.periods import chosen_period
from tandem_solver.simulation.plan.tracks import LoopTrack, Stop, Track
from tandem_solver.simulation.settings import is_on_aisles
from tandem_solver.simulation.traffic.lanes import LaneMap

FLOWS_REPORTED = 1_000


class Site(NamedTuple):
    """A stop, and where on which track it is. Each has a buffer."""

    stop: Stop
    track: int
    point: int


class Trip(NamedTuple):
    """One vehicle's part in a load's way, and the conveyor that follows it."""

    start: int  # a site
    end_point: int
    conveyor: float  # metres
    # The rest are seconds, in the order in which they are spent.
    approach: float
    pickup: float
    drive: float
    dropoff: float


@dataclass(frozen=True)
class Stream:
    """The loads of one flow that take one route. The flow names hubs, not their docks."""

    flow: tuple[str, str]
    rate: float
    trips: tuple[Trip, ...]


class Plan:
    """What stays the same from one replication to the next: a scenario's loops, or else one shared fleet."""

    def __init__(self, floor: Floor, period: str | None, loops: tuple[list[Loop], Network] | None) -> None:
        self._floor, instance = floor, floor.instance
        self.period, self.rates = period, instance.rates(period)
        self.vehicle = instance.vehicle or DEFAULT_VEHICLE
        self._serves = {station.id: station.dock_of or station.id for station in instance.stations}
        self._pickups = {s.id: s.pickup_time for s in instance.stations if s.pickup_time is not None}
        self._dropoffs = {s.id: s.dropoff_time for s in instance.stations if s.dropoff_time is not None}

        self.tracks: list[Track] = [*floor.loop_tracks(*loops)] if loops else [floor.fleet_track]
        if loops:
            routes, transfers = loops[1].routes, loops[1].transfers
        else:
            routes = [FlowRoute(*pair, rate, []) for pair, rate in instance.nearest_rates(period).items()]
            transfers = []

        self.sites = [
            Site(stop, number, point)
            for number, track in enumerate(self.tracks)
            for point, stops in enumerate(track.points)
            for stop in stops
        ]
        self._stations: dict[str, int] = {}
        self._ends: defaultdict[str, dict[int, int]] = defaultdict(dict)
        for number, site in enumerate(self.sites):
            if site.stop.kind == "station":
                self._stations[site.stop.id] = number
            else:
                self._ends[site.stop.id][site.track] = number
        self._conveyors = {transfer.id: transfer.length for transfer in transfers}
        self._trips: dict[tuple[int, int], Trip] = {}
        self.streams = [self._stream(route) for route in routes if route.rate > 0]
        if not loops:
            self._check_fleet_gets_everywhere()

        self.track_of_site = np.array([site.track for site in self.sites], np.int64)
        self.reported = heapq.nsmallest(
            FLOWS_REPORTED, self.rates, key=lambda flow: (-self.rates[flow], flow)
        )
        numbers = {flow: number for number, flow in enumerate(self.reported)}
        self.flow_of_stream = np.array([numbers.get(s.flow, len(numbers)) for s in self.streams], np.int64)

    @classmethod
    def of(cls, instance: Instance, scenario: Scenario, options: SimulationOptions) -> "Plan":
        period, network = chosen_period(scenario, options)
        check_belongs(instance, scenario, period, network)
        floor = floor_of(instance, on_aisles=is_on_aisles(scenario))
        return cls(floor, period, None if options.shared_fleet else (scenario.loops, network))

    @cached_property
    def trips_per_hour(self) -> list[float]:
        """By track."""
        rates = [0.0] * len(self.tracks)
        for stream in self.streams:
            for trip in stream.trips:
                rates[self.sites[trip.start].track] += stream.rate
        return rates

    @cached_property
    def fetches(self) -> NDArray[np.float64]:
        """Track after track, the empty drives from each point to each, without a trip's `approach`."""
        tables = []
        for number, track in enumerate(self.tracks):
            # A loop's vehicle starts at the first point.
            points = sorted({*self.served_points(number), *[0] * isinstance(track, LoopTrack)})
            approach = track.approach if isinstance(track, LoopTrack) else 0.0
            table = np.zeros((len(track.points),) * 2)
            for start in points:
                table[start, points] = [track.empty.seconds(start, end) - approach for end in points]
            tables.append(table.ravel())
        return np.concatenate(tables)

    def lanes(self) -> LaneMap:
        assert isinstance(self._floor, AisleFloor)
        return self._floor.lanes

    def trips_on(self, track: int) -> list[Trip]:
        return [trip for trip in self._trips.values() if self.sites[trip.start].track == track]

    def served_points(self, track: int) -> list[int]:
        """The points of a track at which a trip starts or ends."""
        trips = self.trips_on(track)
        return sorted({self.sites[trip.start].point for trip in trips} | {trip.end_point for trip in trips})

    def _stream(self, route: FlowRoute) -> Stream:
        trips = []
        here, goal = self._stations[route.source], self._stations[route.target]
        for transfer in route.via:
            ends, track = self._ends[transfer], self.sites[here].track
            if track not in ends or len(ends) != 2:
                raise _broken(route)
            trips.append(self._trip(here, ends[track]))
            here = next(site for other, site in ends.items() if other != track)
        if self.sites[here].track != self.sites[goal].track:
            raise _broken(route)
        flow = self._serves[route.source], self._serves[route.target]
        return Stream(flow, route.rate, (*trips, self._trip(here, goal)))

    def _trip(self, start: int, end: int) -> Trip:
        if (start, end) not in self._trips:
            first, last = self.sites[start], self.sites[end]
            track = self.tracks[first.track]
            self._trips[start, end] = Trip(
                start,
                last.point,
                conveyor=self._conveyors[last.stop.id] if last.stop.kind == "transfer" else 0.0,
                approach=track.approach if isinstance(track, LoopTrack) else 0.0,
                pickup=_handling(first.stop, self._pickups, self.vehicle.pickup_time),
                drive=track.loaded.seconds(first.point, last.point),
                dropoff=_handling(last.stop, self._dropoffs, self.vehicle.dropoff_time),
            )
        return self._trips[start, end]

    def _check_fleet_gets_everywhere(self) -> None:
        track, served = self.tracks[0], self.served_points(0)
        for other in served[1:]:
            for start, end in (served[0], other), (other, served[0]):
                if track.empty.seconds(start, end) == math.inf:
                    detail = (
                        f"A shared fleet cannot drive from {track.points[start][0].id!r} to "
                        f"{track.points[end][0].id!r}: no aisle leads there, or only against a one-way rule."
                    )
                    raise InputError(Problem("/shared_fleet", detail))


def _handling(stop: Stop, of_stations: dict[str, float], of_vehicle: float) -> float:
    return of_stations.get(stop.id, of_vehicle) if stop.kind == "station" else of_vehicle


def _broken(route: FlowRoute) -> InputError:
    return InputError(
        Problem("", f"The transfers {route.via} do not lead from {route.source!r} to {route.target!r}.")
    )
