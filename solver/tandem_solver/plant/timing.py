"""A plant's vehicle and handling times, in hours of workload: slowed by the vehicle's availability."""

import numpy as np

from tandem_solver.driving.motion import Motion, dropoff_seconds, pickup_seconds
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.plant import SECONDS_PER_HOUR
from tandem_solver.schema.plant.instance import Station
from tandem_solver.schema.plant.vehicle import Vehicle


class Timing:
    """A loaded trip takes its floor's drive, `handling`, and what its two stations' own times add to that."""

    def __init__(self, vehicle: Vehicle, stations: list[Station]) -> None:
        self.empty, self.loaded = Motion.of(vehicle, loaded=False), Motion.of(vehicle, loaded=True)
        self.hour = vehicle.availability * SECONDS_PER_HOUR  # the seconds in one that the vehicle works
        self.handling_seconds = (vehicle.pickup_time + vehicle.dropoff_time) / vehicle.availability
        self.handling = self.handling_seconds / SECONDS_PER_HOUR
        # By station, what its own times add, which may be less than 0. The last entry is a transfer's.
        places = [*stations, None]
        self.pickups, self.dropoffs = (
            np.array([seconds(vehicle, place) - seconds(vehicle, None) for place in places]) / self.hour
            for seconds in (pickup_seconds, dropoff_seconds)
        )
        self.has_delays = self.empty != self.empty.without_delays()
        self.has_motion = self.has_delays or self.loaded != self.empty
        # Whether every loaded trip takes just `handling` more than the empty drive.
        self.is_plain = not (self.has_motion or self.pickups.any() or self.dropoffs.any())

    def motion(self, *, loaded: bool) -> Motion:
        return self.loaded if loaded else self.empty

    def own_handling(self, starts: Ints, ends: Ints) -> Floats:
        """What the stations' own times add to trips. Stops after the stations are transfers."""
        return np.asarray(self.pickups.take(starts, mode="clip") + self.dropoffs.take(ends, mode="clip"))

    @property
    def open_floor_starts(self) -> float:
        """What each trip on the open floor adds, for its own run and the one that fetches it."""
        return (self.loaded.start_seconds + self.empty.start_seconds) / self.hour
