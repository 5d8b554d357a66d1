"""How a caller follows and stops one scenario, and how many can run at once."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """How far a scenario is, from 0 to 1, and the best value that it has so far.

    In a sweep on this machine, `seconds_left` is an estimate for the whole sweep.
    """

    loop_count: int
    fraction: float
    best_value: float | None
    seconds_left: float | None = None


class Clock:
    """A search asks `expired` between slices of work, each well under a second long."""

    def __init__(self, seconds: float | None = None, should_stop: Callable[[], bool] | None = None) -> None:
        self._started = time.monotonic()
        self._deadline = math.inf if seconds is None else self._started + seconds
        self._should_stop = should_stop
        self.cancelled = False
        self.cut_short = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def expired(self, reserve: float = 0.0) -> bool:
        """Whether to stop now, so that `reserve` seconds are left for what follows."""
        stop = self.is_cancelled() or self.remaining <= reserve
        self.cut_short |= stop
        return stop

    def is_cancelled(self) -> bool:
        """For work that the time limit does not cover."""
        if self._should_stop and self._should_stop():
            self.cancelled = self.cut_short = True
        return self.cancelled


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
