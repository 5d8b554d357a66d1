"""A scenario as the simulation sees it: tracks, the sites on them, and each load's trips."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.result import FlowRoute, Scenario
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, Vehicle
from tandem_solver.simulation.aisles import AisleFloor
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.open_floor import OpenFloor
from tandem_solver.simulation.periods import chosen_period
from tandem_solver.simulation.tracks import LoopTrack, Stop, Track, mismatch

FLEET = "Fleet"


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
    """What stays the same from one replication to the next."""

    def __init__(self, instance: Instance, scenario: Scenario, options: SimulationOptions) -> None:
        self.period, self.network = chosen_period(scenario, options)
        self.rates = instance.rates(self.period)
        self.vehicle = instance.vehicle or DEFAULT_VEHICLE
        self._serves = {station.id: station.dock_of or station.id for station in instance.stations}
        self._pickups = {s.id: s.pickup_time for s in instance.stations if s.pickup_time is not None}
        self._dropoffs = {s.id: s.dropoff_time for s in instance.stations if s.dropoff_time is not None}
        self._check_belongs(scenario)

        floor = _floor(instance, scenario, self.vehicle)
        self.tracks: list[Track]
        if options.shared_fleet:
            self.tracks = [floor.fleet_track(FLEET)]
            routes = [
                FlowRoute(*pair, rate, []) for pair, rate in instance.nearest_rates(self.period).items()
            ]
        else:
            self.tracks = [*floor.loop_tracks(scenario.loops, self.network)]
            routes = self.network.routes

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
        self._conveyors = {transfer.id: transfer.length for transfer in self.network.transfers}
        self._trips: dict[tuple[int, int], Trip] = {}
        self.streams = [self._stream(route) for route in routes if route.rate > 0]
        if options.shared_fleet:
            self._check_fleet_gets_everywhere()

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

    def _check_belongs(self, scenario: Scenario) -> None:
        """Loads follow the scenario's routes, so a scenario of another instance would give its figures."""
        placed = {name for loop in scenario.loops for name in loop.stations}
        routed_at = {name for route in self.network.routes for name in (route.source, route.target)}
        if odd := (self._serves.keys() ^ placed) or (routed_at - placed):
            raise mismatch(f"The scenario and the instance differ in station {min(odd)!r}.")
        routed: defaultdict[tuple[str, str], float] = defaultdict(float, dict.fromkeys(self.rates, 0.0))
        for route in self.network.routes:
            routed[self._serves[route.source], self._serves[route.target]] += route.rate
        for (source, target), rate in routed.items():
            if not math.isclose(rate, wanted := self.rates.get((source, target), 0.0), rel_tol=1e-6):
                pair = f"From {source!r} to {target!r}"
                raise mismatch(f"{pair} the scenario routes {rate:g} loads an hour, not {wanted:g}.")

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


def _floor(instance: Instance, scenario: Scenario, vehicle: Vehicle) -> OpenFloor | AisleFloor:
    empty, loaded = Motion.of(vehicle, loaded=False), Motion.of(vehicle, loaded=True)
    if all(loop.nodes is None for loop in scenario.loops):
        return OpenFloor(instance, empty, loaded)
    if instance.aisles is None:
        raise mismatch("The scenario is on aisles, and the instance has none.")
    return AisleFloor(instance, instance.aisles, empty, loaded)


def _broken(route: FlowRoute) -> InputError:
    return InputError(
        Problem("", f"The transfers {route.via} do not lead from {route.source!r} to {route.target!r}.")
    )
