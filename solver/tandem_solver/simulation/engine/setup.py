"""An empty plant at the start of a replication."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Records
from tandem_solver.schema.job.simulation import ResolvedSimulationOptions
from tandem_solver.simulation.dispatching.rules import RULES
from tandem_solver.simulation.engine import shop as rows
from tandem_solver.simulation.engine.agenda import new_agenda
from tandem_solver.simulation.engine.arrivals import arrivals
from tandem_solver.simulation.engine.log import Log
from tandem_solver.simulation.engine.shop import NONE, Shop
from tandem_solver.simulation.engine.uptime import Uptime
from tandem_solver.simulation.plan.plan import Plan
from tandem_solver.simulation.plan.tracks import LoopTrack
from tandem_solver.simulation.settings import dispatch_of, pace, pause_minutes
from tandem_solver.simulation.traffic.state import new_traffic, no_lanes


class Setup:
    """What the replications of one plan under one set of options have in common."""

    def __init__(self, plan: Plan, options: ResolvedSimulationOptions) -> None:
        self.plan, self.options = plan, options
        self.rates = np.array([stream.rate for stream in plan.streams], np.float64)
        self.trip_counts = np.array([len(stream.trips) for stream in plan.streams], np.int64)
        self.first_legs = self.trip_counts.cumsum() - self.trip_counts
        self._legs = self._new_legs()
        self._queues = self._new_queues()
        self._tracks = self._new_tracks()
        self._marks = np.concatenate(
            [one.marks if isinstance(one, LoopTrack) else np.zeros(len(one.points)) for one in plan.tracks]
        )
        self._fetches = np.zeros(0) if dispatch_of(options) == "polling" else plan.fetches
        self._lanes = plan.lanes().arrays if options.traffic == "lanes" else no_lanes()

    def shop(self, random: np.random.Generator, log: Log, demand: float = 1.0) -> tuple[Shop, Ints]:
        """With `demand` times the plant's flows. Also the stream of each load."""
        options = self.options
        # From a generator of their own, so that pauses leave the arrivals as they are.
        vehicles = self._new_vehicles(random.spawn(1)[0].random(len(self.plan.tracks)))
        hours, evenly = options.warmup_hours + options.hours, options.arrivals == "even"
        seconds, streams = arrivals(self.rates * demand, hours, evenly, random)
        loads, rules, sites = rows.new_loads(streams.size), rows.new_rules(), self._new_sites()
        loads["appeared"], loads["leg"], loads["delivered"] = seconds, self.first_legs[streams], np.inf
        rules["dispatch"], rules["stand_places"] = RULES[dispatch_of(options)], options.stand_places or 0
        rules["in_lanes"], rules["pace"] = options.traffic == "lanes", pace(options)
        shop = Shop(
            clock=rows.new_clock(),
            rules=rules,
            agenda=new_agenda(vehicles.size + self._tracks.size + sites.size),
            loads=loads,
            legs=self._legs,
            vehicles=vehicles,
            tracks=self._tracks.copy(),
            sites=sites,
            queues=self._queues.copy(),
            occupied=np.zeros(self._queues.size, np.int64),
            marks=self._marks,
            looks=np.zeros(self._marks.size, np.int64),
            fetches=self._fetches,
            entries=np.empty((self.trip_counts[streams].sum(), 2), np.int64),
            traffic=new_traffic(self._lanes, vehicles.size),
            log=log,
        )
        return shop, streams

    def _new_legs(self) -> Records:
        trips = [trip for stream in self.plan.streams for trip in stream.trips]
        legs = rows.new_legs(len(trips))
        names = ("site", "end_point", "ride", "approach", "pickup", "drive", "dropoff")
        for name, column in zip(names, np.array(trips, np.float64).reshape(-1, len(names)).T, strict=True):
            legs[name] = column
        legs["ride"] /= self.options.conveyor_speed
        legs["point"] = np.array([site.point for site in self.plan.sites])[legs["site"]]
        legs["next_site"] = np.roll(legs["site"], -1)
        legs["next_site"][self.first_legs + self.trip_counts - 1] = NONE
        return legs

    def _new_queues(self) -> Records:
        """In the order of their tracks. It also gives each leg its queue."""
        legs = self._legs
        limited = legs["next_site"] if self.options.stand_places else np.full(legs.size, NONE)
        keys = np.column_stack([self.plan.track_of_site[legs["site"]], legs["point"], limited])
        distinct, queue_of_leg = np.unique(keys, axis=0, return_inverse=True)
        legs["queue"] = queue_of_leg.ravel()
        queues = rows.new_queues(len(distinct))
        queues["track"], queues["point"], queues["next_site"] = distinct.T
        return queues

    def _new_tracks(self) -> Records:
        tracks, size = rows.new_tracks(len(self.plan.tracks)), self.options.shared_fleet or 1
        numbers, points = np.arange(tracks.size), np.array([len(one.points) for one in self.plan.tracks])
        tracks["first_vehicle"], tracks["vehicles"] = numbers * size, size
        tracks["first_point"], tracks["points"] = points.cumsum() - points, points
        tracks["first_fetch"] = (points**2).cumsum() - points**2
        tracks["first_queue"] = np.searchsorted(self._queues["track"], numbers)
        tracks["lap"] = [one.lap if isinstance(one, LoopTrack) else 0.0 for one in self.plan.tracks]
        return tracks

    def _new_sites(self) -> Records:
        sites, handed = rows.new_sites(len(self.plan.sites)), self._legs[self._legs["next_site"] != NONE]
        sites["first_riding"] = sites["feeder"] = NONE
        sites["feeder"][handed["next_site"]] = self.plan.track_of_site[handed["site"]]
        return sites

    def _new_vehicles(self, phases: Floats) -> Records:
        """A fleet starts spread over the stations, and its vehicles take turns to pause."""
        size = self.options.shared_fleet or 1
        points = (self.options.shared_fleet and self.plan.served_points(0)) or [0]
        vehicles, pause = rows.new_vehicles(phases.size * size), 60 * pause_minutes(self.options)
        for number, vehicle in enumerate(vehicles):
            track, turn = divmod(number, size)
            uptime = Uptime.of(self.plan.vehicle.availability, pause, (phases[track] + turn / size) % 1)
            vehicle["cycle"], vehicle["spell"], vehicle["shift"] = uptime
            vehicle["track"], vehicle["point"] = track, points[turn * len(points) // size]
        vehicles["goal_passed"] = NONE
        return vehicles
