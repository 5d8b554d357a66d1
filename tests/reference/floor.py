"""A plant as the model sees it."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import pairwise, product

from tests.reference.aisles import Aisles
from tests.reference.motion import Motion

DEFAULT_VEHICLE = {"speed": 1.0, "pickup_time": 15, "dropoff_time": 15}


class Floor:
    """A plant, with the demand of one of its periods."""

    def __init__(self, instance, period=None):
        self.at = {s["id"]: (s["x"], s["y"]) for s in instance["stations"]}
        self.serves = {s["id"]: s.get("dock_of") or s["id"] for s in instance["stations"]}
        self.flows = defaultdict(float)
        for demand in instance, period or {}:
            for flow in demand.get("flows") or []:
                self.flows[flow["from"], flow["to"]] += flow["rate"]
            for routing in demand.get("routings") or []:
                for step in pairwise(routing["stations"]):
                    self.flows[step] += routing["rate"] / routing.get("units_per_load", 1)
        self.flows = {(a, b): rate for (a, b), rate in self.flows.items() if a != b and rate}
        vehicle = instance.get("vehicle") or DEFAULT_VEHICLE
        self.speed, self.availability = vehicle["speed"], vehicle.get("availability") or 1
        self.handling = vehicle["pickup_time"] + vehicle["dropoff_time"]
        self.vehicle, self.stations = vehicle, {s["id"]: s for s in instance["stations"]}
        self.motion = {loaded: Motion(vehicle, loaded) for loaded in (False, True)}
        self.straight = instance.get("metric") == "euclidean"
        self.aisles = Aisles(instance, self.motion) if instance.get("aisles") else None
        xs, ys = zip(*self.at.values(), strict=True)
        self.eps = 1e-9 * (max(xs) - min(xs) + max(ys) - min(ys))

    @cached_property
    def nearest_flows(self):
        """The flows between stations, each by its nearest pair of docks."""
        docks = defaultdict(list)
        for station in sorted(self.at):
            docks[self.serves[station]].append(station)
        return {
            min(product(docks[a], docks[b]), key=lambda pair: self.distance(*map(self.at.get, pair))): rate
            for (a, b), rate in self.flows.items()
        }

    def own_handling(self, stations, routes):
        """The workload that these stations' own times add to (from, to, rate) rows."""
        seconds = sum(
            rate * (own - self.vehicle[key])
            for *ends, rate in routes
            for station, key in zip(ends, ("pickup_time", "dropoff_time"), strict=True)
            if station in stations and (own := self.stations[station].get(key)) is not None
        )
        return seconds / 3600 / self.availability

    def distance(self, p, q):
        return math.dist(p, q) if self.straight else abs(p[0] - q[0]) + abs(p[1] - q[1])
