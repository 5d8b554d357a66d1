"""Dispatching a shared fleet: a load gets the nearest free vehicle, a freed vehicle the nearest load."""

import math
from collections.abc import Iterator

from tandem_solver.simulation.buffers import Load, Queues
from tandem_solver.simulation.tracks import Track
from tandem_solver.simulation.vehicle import Process, Shop, SimulatedVehicle

# Seconds. A vehicle whose pause ends this soon counts as ready, whatever rounding did to the clock.
_SLACK = 1e-4


class NearestFirst:
    """A free vehicle waits where it dropped off its last load."""

    def __init__(self, shop: Shop, track: Track, vehicles: list[SimulatedVehicle]) -> None:
        self._shop, self._env, self._track = shop, shop.env, track
        self.vehicles, self.queues = vehicles, Queues(len(track.points))
        self._free = list(vehicles)
        self._alarm = math.inf

    def call(self, load: Load, point: int) -> None:
        self.queues.add(load, point)
        self._dispatch()

    def looks(self) -> list[int]:
        return [0] * len(self._track.points)

    def _dispatch(self) -> None:
        while self.queues.occupied and (offer := min(self._offers(), default=None)):
            drive, _, point, place = offer
            vehicle = self._free.pop(place)
            vehicle.send()
            self._env.process(self._serve(vehicle, self.queues.take(point), point, drive))
        if self.queues.occupied and self._free:
            self._wake_at(min(map(_ready_at, self._free)))

    def _offers(self) -> Iterator[tuple[float, float, int, int]]:
        """Each ready vehicle with each queue. Ties go to the oldest load and the longest rest."""
        seconds, soon = self._track.ways.seconds, self._env.now + _SLACK
        pauses = self._shop.vehicle.availability < 1
        offered: set[int] = set()
        for place, vehicle in enumerate(self._free):
            if vehicle.point not in offered and not (pauses and _ready_at(vehicle) > soon):
                offered.add(vehicle.point)
                for point in self.queues.occupied:
                    yield seconds(vehicle.point, point), self.queues.oldest(point).waiting_since, point, place

    def _wake_at(self, time: float) -> None:
        """Loads wait and every free vehicle pauses, so no other event would dispatch them."""
        if time < self._alarm - _SLACK:
            self._alarm = time
            self._env.timeout(time - self._env.now).callbacks.append(lambda _: self._wake())

    def _wake(self) -> None:
        if self._alarm <= self._env.now + _SLACK:
            self._alarm = math.inf
            self._dispatch()

    def _serve(self, vehicle: SimulatedVehicle, load: Load, point: int, drive: float) -> Process:
        yield from vehicle.fetch(point, drive)
        yield from vehicle.carry(load, point)
        self._shop.on_dropoff(load)
        self._free.append(vehicle)
        self._dispatch()


def _ready_at(vehicle: SimulatedVehicle) -> float:
    return vehicle.uptime.time_of(vehicle.worked())
