"""What every vehicle does, whoever sends it: it fetches and carries one load at a time, and pauses."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import simpy

from tandem_solver.simulation.buffers import Buffer, Load, Queues
from tandem_solver.simulation.logbook import Logbook
from tandem_solver.simulation.uptime import Uptime

Process = Generator[simpy.Event, None, None]


@dataclass(frozen=True)
class Shop:
    """What the vehicles of one replication share."""

    env: simpy.Environment
    buffers: list[Buffer]
    on_dropoff: Callable[[Load], None]


class TimeSpent(NamedTuple):
    """A vehicle's seconds so far, by what it did in them."""

    loaded: float
    fetching: float
    paused: float


class SimulatedVehicle:
    """A pause that falls due while it has a load, or is sent for one, is taken in full after the drop-off."""

    def __init__(self, shop: Shop, uptime: Uptime, point: int, pace: float, log: Logbook | None) -> None:
        """`pace` is the share of its time that it is not blocked by others."""
        self._shop, self._env, self._pace, self._log = shop, shop.env, pace, log
        self.uptime = uptime
        self.point = point  # of its last drop-off
        self.is_free = True
        self.worked_when_freed = 0.0
        self._since = 0.0  # when it was last freed or sent
        self._loaded, self._loaded_until = 0.0, 0.0
        self._fetching, self._fetching_until = 0.0, 0.0

    def worked(self) -> float:
        """Its seconds so far outside pauses."""
        if self.is_free:
            return max(self.uptime.worked_by(self._env.now), self.worked_when_freed)
        return self.uptime.worked_by(self._since) + (self._env.now - self._since)

    def send(self) -> None:
        """End its free time."""
        self.log_free_time()
        self.is_free, self._since = False, self._env.now

    def fetch(self, point: int, drive: float) -> Process:
        seconds = drive / self._pace
        self._fetching, self._fetching_until = self._fetching + seconds, self._env.now + seconds
        if self._log:
            self._log.drive("empty", self._env.now, seconds, self.point, point)
        yield self._env.timeout(seconds)

    def carry(self, load: Load, point: int) -> Process:
        env, pace = self._env, self._pace
        start, end, _, approach, pickup, drive, dropoff = load.trips[load.trips_done]
        buffer, at_load = self._shop.buffers[start], env.now + approach
        buffer.pickups += 1
        buffer.waited += at_load - load.waiting_since
        pickup, rest = pickup / pace, (drive + dropoff) / pace
        self._loaded += approach + pickup + rest
        self._loaded_until = at_load + pickup + rest
        if self._log:
            drive /= pace
            self._log.drive("pickup", at_load, pickup, point, point)
            self._log.drive("loaded", at_load + pickup, drive, point, end)
            self._log.drive("dropoff", at_load + pickup + drive, rest - drive, end, end)
        yield env.timeout(approach + pickup)
        buffer.leave()
        yield env.timeout(rest)
        worked = self.uptime.worked_by(env.now)
        pause_owed = (env.now - self._since) - (worked - self.uptime.worked_by(self._since))
        self.worked_when_freed = worked + max(pause_owed, 0.0)
        self.point, self.is_free, self._since = end, True, env.now

    def log_free_time(self) -> None:
        if self._log and self.is_free:
            self._log.free(self._since, self._env.now, self.point, self.worked_when_freed)

    def time_spent(self) -> TimeSpent:
        now = self._env.now
        return TimeSpent(
            loaded=self._loaded - max(self._loaded_until - now, 0.0),
            fetching=self._fetching - max(self._fetching_until - now, 0.0),
            paused=now - self.worked(),
        )


class Dispatcher(Protocol):
    """Decides which load a track's vehicles take next."""

    vehicles: list[SimulatedVehicle]
    queues: Queues

    def call(self, load: Load, point: int) -> None:
        """A load has been put down at a point."""

    def looks(self) -> list[int]:
        """How often an empty vehicle has polled each point so far."""
