"""When a vehicle is available. Its pauses are worked out, not waited for, so that they cost no events."""

import math
from collections.abc import Iterator

# Keeps a rounding error from putting the end of a pause at its start.
_NUDGE = 1e-9


class Uptime:
    """A spell of work and a pause, over and over. It converts the plant's clock to seconds worked."""

    def __init__(self, availability: float, pause: float, phase: float) -> None:
        """`phase`, from 0 to 1, is how far into that cycle the run starts."""
        self._always = availability == 1
        self._cycle = math.inf if self._always else pause / (1 - availability)
        self._spell = self._cycle * availability
        self._shift = 0.0 if self._always else phase * self._cycle
        self._worked_before = min(self._shift, self._spell)

    def worked_by(self, time: float) -> float:
        if self._always:
            return time
        cycles, rest = divmod(time + self._shift, self._cycle)
        return cycles * self._spell + min(rest, self._spell) - self._worked_before

    def time_of(self, worked: float) -> float:
        """When it has worked this long and can go on: after the pause, if one falls just there."""
        if self._always:
            return worked
        worked += self._worked_before
        cycles = math.floor(worked / self._spell + _NUDGE)
        return cycles * self._cycle + max(worked - cycles * self._spell, 0.0) - self._shift

    def spells(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The parts of a stretch of time that lie between pauses."""
        begins = start if self._always else start - (start + self._shift) % self._cycle
        while begins < end:
            if (first := max(begins, start)) < (last := min(begins + self._spell, end)):
                yield first, last
            begins += self._cycle
