"""Speeding up, braking and turning. A drive's `steady` seconds are those at full speed all along."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, inf, sqrt
from typing import NamedTuple

import numpy as np

from tandem_solver.schema.plant.vehicle import Vehicle
from tandem_solver.simulation.motion.paths import Path, Waypoint

# A path is steady between its waypoints, so a change of speed is cut into steps that stray this many metres.
_STRAY = 0.05
_FEWEST_STEPS, _MOST_STEPS = 3, 32


class Timetable(NamedTuple):
    """How far a run has come at each of some seconds, in steady seconds."""

    seconds: list[float]
    reached: list[float]

    def retime(
        self, steady_part: Callable[[float, float], Iterable[Waypoint]], start: float, end: float
    ) -> Iterator[Waypoint]:
        """The run from one second to another. `steady_part` gives the same for the drive at full speed."""
        cuts = [start, *(second for second in self.seconds if start < second < end), end]
        reached = np.interp(cuts, self.seconds, self.reached).tolist()
        for (since, until), (first, last) in zip(pairwise(cuts), pairwise(reached), strict=True):
            for waypoint in steady_part(first, last):
                if last > first:
                    share = (waypoint.second - first) / (last - first)
                    yield waypoint._replace(second=since + share * (until - since))
                else:
                    yield from (waypoint._replace(second=second) for second in (since, until))
                    break


@dataclass(frozen=True)
class Motion:
    """How a vehicle moves, either loaded or empty. Metres, seconds and degrees."""

    speed: float
    acceleration: float = inf
    deceleration: float = inf
    turn_rate: float | None = None

    @classmethod
    def of(cls, vehicle: Vehicle, *, loaded: bool) -> "Motion":
        speed = vehicle.loaded_speed if loaded and vehicle.loaded_speed else vehicle.speed
        acceleration = vehicle.acceleration or inf
        return cls(speed, acceleration, vehicle.deceleration or acceleration, vehicle.turn_rate)

    @cached_property
    def has_ramps(self) -> bool:
        return min(self.acceleration, self.deceleration) < inf

    def ramp_metres(self, speed: float) -> float:
        """To reach this speed from rest, and to stop again."""
        return speed * speed / (2 * self.acceleration) + speed * speed / (2 * self.deceleration)

    def ramp_loss(self, speed: float) -> float:
        """The seconds that this costs: those metres are driven at half the speed, on average."""
        return self.ramp_metres(speed) / speed

    def run(self, metres: float, steady: float) -> float:
        """Seconds from rest to rest."""
        if not self.has_ramps or not metres or not steady or steady == inf:
            return steady
        top = metres / steady
        if (needed := self.ramp_metres(top)) > metres:
            top *= sqrt(metres / needed)
        return top / self.acceleration + max(metres - needed, 0.0) / top + top / self.deceleration

    def timetable(self, steady: float, seconds: float) -> Timetable:
        """For a run that takes `seconds`, which must be more than `steady`."""
        ramps = min(2 * (seconds - steady), seconds)
        top = steady / (seconds - ramps / 2)  # as a share of full speed
        rising = ramps / (1 + self.acceleration / self.deceleration)
        knots = [
            *self._ramp(rising, top),
            *((seconds - second, steady - come) for second, come in self._ramp(ramps - rising, top)),
        ]
        return Timetable(*map(list, zip(*sorted(knots), strict=True)))

    def _ramp(self, seconds: float, top: float) -> Iterator[tuple[float, float]]:
        """From rest up to `top`: each step's second, and the steady seconds covered by then."""
        covered = top * seconds / 2
        steps = min(max(ceil(sqrt(covered * self.speed / _STRAY) / 2), _FEWEST_STEPS), _MOST_STEPS)
        return ((seconds * step / steps, covered * (step / steps) ** 2) for step in range(steps + 1))

    def eased(self, steady: Path, seconds: float) -> Path:
        """The same way from rest to rest, in that many seconds."""
        if not self.has_ramps or seconds <= steady.seconds:
            return steady
        return Path(self.timetable(steady.seconds, seconds).retime(steady.part, 0.0, seconds))
