"""A scenario as the simulation sees it: tracks, the points on them, and each load's trips."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.instance import DEFAULT_VEHICLE, Instance
from tandem_solver.schema.result import FlowRoute, Loop, Network, Scenario


class Site(NamedTuple):
    """A station, or one end of a transfer."""

    id: str
    is_transfer: bool
    track: int
    point: int


class Trip(NamedTuple):
    """One vehicle's part in a load's way, and the conveyor that follows it."""

    start: int  # a site
    end_point: int
    drive: float  # seconds
    conveyor: float  # metres


@dataclass(frozen=True)
class Track:
    """A loop in seconds of driving, counted in its polling direction."""

    id: str
    lap: float
    points: list[float]


@dataclass(frozen=True)
class Stream:
    """The loads of one flow that take one route."""

    flow: tuple[str, str]
    rate: float
    trips: tuple[Trip, ...]


class TrackPlan:
    """What stays the same from one replication to the next."""

    def __init__(self, instance: Instance, scenario: Scenario) -> None:
        network = network_of(scenario)
        self.rates = instance.rates()
        _check_belongs(instance, self.rates, scenario.loops, network)
        self.vehicle = instance.vehicle or DEFAULT_VEHICLE
        self.tracks: list[Track] = []
        self.sites: list[Site] = []
        self._stations: dict[str, int] = {}
        self._ends: defaultdict[str, dict[int, int]] = defaultdict(dict)
        self._lengths = {transfer.id: transfer.length for transfer in network.transfers}
        self._trips: dict[tuple[int, int], Trip] = {}

        transfers: defaultdict[str, list[tuple[float, str, bool]]] = defaultdict(list)
        for transfer in network.transfers:
            for end in transfer.ends:
                transfers[end.loop].append((end.offset, transfer.id, True))
        backward = {loop.id for loop in network.loops if loop.direction == "backward"}
        tolerance = _tolerance(instance)
        for loop in scenario.loops:
            stations = [(at, name, False) for at, name in zip(loop.offsets, loop.stations, strict=True)]
            self._add_track(loop, stations + transfers[loop.id], loop.id in backward, tolerance)
        self.streams = [self._stream(route) for route in network.routes if route.rate > 0]

    def _add_track(
        self, loop: Loop, stops: list[tuple[float, str, bool]], backward: bool, tolerance: float
    ) -> None:
        length = loop.length if loop.length > tolerance else 0.0

        def along(offset: float) -> float:
            metres = length - offset if backward else offset
            return metres if tolerance < metres < length - tolerance else 0.0

        track = len(self.tracks)
        points: list[float] = []
        for metres, name, is_transfer in sorted((along(at), name, kind) for at, name, kind in stops):
            # A transfer often lies right at a station, and the vehicle looks at both at once.
            if not points or metres - points[-1] > tolerance:
                points.append(metres)
            if is_transfer:
                self._ends[name][track] = len(self.sites)
            else:
                self._stations[name] = len(self.sites)
            self.sites.append(Site(name, is_transfer, track, len(points) - 1))
        speed = self.vehicle.speed
        self.tracks.append(Track(loop.id, length / speed, [metres / speed for metres in points]))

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
        return Stream((route.source, route.target), route.rate, (*trips, self._trip(here, goal)))

    def _trip(self, start: int, end: int) -> Trip:
        if (start, end) not in self._trips:
            first, last = self.sites[start], self.sites[end]
            track = self.tracks[first.track]
            one_way = abs(track.points[last.point] - track.points[first.point])
            conveyor = self._lengths[last.id] if last.is_transfer else 0.0
            self._trips[start, end] = Trip(start, last.point, min(one_way, track.lap - one_way), conveyor)
        return self._trips[start, end]


def network_of(scenario: Scenario) -> Network:
    if scenario.network is None:
        why = " ".join(violation.message for violation in scenario.violations[:3])
        detail = f"The design with {scenario.loop_count} loops has no network of transfers to simulate. {why}"
        raise InputError(Problem("", detail.strip()))
    return scenario.network


def _tolerance(instance: Instance) -> float:
    xs, ys = [s.x for s in instance.stations], [s.y for s in instance.stations]
    return 1e-9 * (max(xs) - min(xs) + max(ys) - min(ys))


def _check_belongs(
    instance: Instance, rates: dict[tuple[str, str], float], loops: list[Loop], network: Network
) -> None:
    """Loads follow the scenario's routes, so a scenario of another instance would give its figures."""
    mend = "Evaluate the design on this instance first."
    if odd := {s.id for s in instance.stations} ^ {name for loop in loops for name in loop.stations}:
        raise InputError(Problem("", f"The scenario and the instance differ in station {min(odd)!r}. {mend}"))
    routed: defaultdict[tuple[str, str], float] = defaultdict(float, dict.fromkeys(rates, 0.0))
    for route in network.routes:
        routed[route.source, route.target] += route.rate
    for (source, target), rate in routed.items():
        if not math.isclose(rate, wanted := rates.get((source, target), 0.0), rel_tol=1e-6):
            detail = (
                f"From {source!r} to {target!r} the scenario routes {rate:g} loads an hour, not {wanted:g}."
            )
            raise InputError(Problem("", f"{detail} {mend}"))


def _broken(route: FlowRoute) -> InputError:
    return InputError(
        Problem("", f"The transfers {route.via} do not lead from {route.source!r} to {route.target!r}.")
    )
