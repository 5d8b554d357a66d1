"""When a vehicle is available. Its pauses are worked out, not waited for, so that they cost no events."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from tandem_solver.kernels.compiled import also_in_kernels

# Keeps a rounding error from putting the end of a pause at its start.
_NUDGE = 1e-9


class Uptime(NamedTuple):
    """A spell of work and a pause, over and over. A vehicle's row in the engine has the same fields."""

    cycle: float  # infinite for a vehicle that never pauses
    spell: float
    shift: float  # how far into the cycle the run starts

    @classmethod
    def of(cls, availability: float, pause: float, phase: float) -> "Uptime":
        if availability == 1:
            return cls(math.inf, math.inf, 0.0)
        cycle = pause / (1 - availability)
        return cls(cycle, cycle * availability, phase * cycle)


def worked_by(uptime: Uptime, time: float) -> float:
    """The seconds outside pauses until this time on the plant's clock."""
    if uptime.cycle == math.inf:
        return time
    cycles, rest = divmod(time + uptime.shift, uptime.cycle)
    return cycles * uptime.spell + min(rest, uptime.spell) - min(uptime.shift, uptime.spell)


def time_of(uptime: Uptime, worked: float) -> float:
    """When it has worked this long and can go on: after the pause, if one falls just there."""
    if uptime.cycle == math.inf:
        return worked
    worked += min(uptime.shift, uptime.spell)
    cycles = math.floor(worked / uptime.spell + _NUDGE)
    return cycles * uptime.cycle + max(worked - cycles * uptime.spell, 0.0) - uptime.shift


def spells(uptime: Uptime, start: float, end: float) -> Iterator[tuple[float, float]]:
    """The parts of a stretch of time that lie between pauses."""
    begins = start if uptime.cycle == math.inf else start - (start + uptime.shift) % uptime.cycle
    while begins < end:
        if (first := max(begins, start)) < (last := min(begins + uptime.spell, end)):
            yield first, last
        begins += uptime.cycle


also_in_kernels(worked_by, time_of)
