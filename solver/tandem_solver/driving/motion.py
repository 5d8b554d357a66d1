"""How a vehicle moves, and how long it handles a load."""

import math
from dataclasses import dataclass, replace
from typing import Self

from tandem_solver.schema.plant.instance import Station
from tandem_solver.schema.plant.vehicle import Vehicle


@dataclass(frozen=True)
class Motion:
    """One vehicle's way of moving, loaded or empty."""

    speed: float
    ramps: float  # 1 / acceleration + 1 / deceleration
    turn_rate: float  # radians a second, or 0 if corners cost nothing

    @classmethod
    def of(cls, vehicle: Vehicle, *, loaded: bool) -> Self:
        speeding_up = vehicle.acceleration or math.inf
        return cls(
            (loaded and vehicle.loaded_speed) or vehicle.speed,
            1 / speeding_up + 1 / (vehicle.deceleration or speeding_up),
            math.radians(vehicle.turn_rate or 0),
        )

    @property
    def start_seconds(self) -> float:
        """What speeding up and braking add to a run that reaches full speed."""
        return self.speed * self.ramps / 2

    def without_delays(self) -> Self:
        """At full speed at once, and round corners for free."""
        return replace(self, ramps=0.0, turn_rate=0.0)


def pickup_seconds(vehicle: Vehicle, station: Station | None) -> float:
    """At a station, or with None at a transfer."""
    return vehicle.pickup_time if station is None or station.pickup_time is None else station.pickup_time


def dropoff_seconds(vehicle: Vehicle, station: Station | None) -> float:
    """At a station, or with None at a transfer."""
    return vehicle.dropoff_time if station is None or station.dropoff_time is None else station.dropoff_time
