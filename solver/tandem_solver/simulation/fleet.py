"""Dispatching a shared fleet: a load gets the nearest free vehicle, a freed vehicle the nearest load."""

import heapq
import math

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
        self._free: dict[int, list[SimulatedVehicle]] = {}  # by point, the longest there first
        for vehicle in vehicles:
            self._park(vehicle)
        self._alarm = math.inf

    def call(self, load: Load, point: int) -> None:
        self.queues.add(load, point)
        self._dispatch()

    def looks(self) -> list[int]:
        return [0] * len(self._track.points)

    def _park(self, vehicle: SimulatedVehicle) -> None:
        self._free.setdefault(vehicle.point, []).append(vehicle)

    def _dispatch(self) -> None:
        while self.queues.occupied and self._free:
            if not (pair := self._nearest_pair()):
                self._wake_at(min(_ready_at(vehicle) for parked in self._free.values() for vehicle in parked))
                return
            vehicle, point = pair
            self._free[vehicle.point].remove(vehicle)
            if not self._free[vehicle.point]:
                del self._free[vehicle.point]
            vehicle.send()
            self._env.process(self._serve(vehicle, self.queues.take(point), point))

    def _nearest_pair(self) -> tuple[SimulatedVehicle, int] | None:
        """A free vehicle that is not pausing, and the point of a load. The oldest load wins a tie."""
        seconds, queues = self._track.empty.seconds, self.queues
        loads = [(queues.oldest(point).waiting_since, point) for point in queues.occupied]
        # Asking who pauses is slow. With one load, only the nearest places need to be asked.
        places = filter(self._ready_vehicle, self._free) if len(loads) > 1 else self._free
        pairs = [(seconds(place, load[1]), load, place) for place in places for load in loads]
        heapq.heapify(pairs)
        while pairs:
            _, (_, point), place = heapq.heappop(pairs)
            if vehicle := self._ready_vehicle(place):
                return vehicle, point
        return None

    def _ready_vehicle(self, place: int) -> SimulatedVehicle | None:
        soon = self._env.now + _SLACK
        return next((vehicle for vehicle in self._free[place] if _ready_at(vehicle) <= soon), None)

    def _wake_at(self, time: float) -> None:
        """Loads wait and every free vehicle pauses, so no other event would dispatch them."""
        if time < self._alarm - _SLACK:
            self._alarm = time
            self._env.timeout(time - self._env.now).callbacks.append(lambda _: self._wake())

    def _wake(self) -> None:
        if self._alarm <= self._env.now + _SLACK:
            self._alarm = math.inf
            self._dispatch()

    def _serve(self, vehicle: SimulatedVehicle, load: Load, point: int) -> Process:
        yield from vehicle.fetch(point, self._track.empty.seconds(vehicle.point, point))
        yield from vehicle.carry(load, point)
        self._shop.on_dropoff(load)
        self._park(vehicle)
        self._dispatch()


def _ready_at(vehicle: SimulatedVehicle) -> float:
    return vehicle.uptime.time_of(vehicle.worked())
