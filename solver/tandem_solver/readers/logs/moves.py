"""The moves of a log, and what their times show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tandem_solver.readers.cells.times import shown
from tandem_solver.readers.logs.clock import Minutes
from tandem_solver.readers.logs.stamps import Stamps


@dataclass
class Moves:
    """Each array has an entry for each move."""

    stamps: Stamps
    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    loads: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.loads)

    def only(self, which: NDArray[np.bool_] | NDArray[np.int64]) -> "Moves":
        stamps = self.stamps._replace(minutes=self.stamps.minutes[which])
        return Moves(stamps, self.sources[which], self.targets[which], self.loads[which])

    @cached_property
    def minutes(self) -> Minutes:
        """The minutes that have a move, in order."""
        return np.unique(self.stamps.minutes)

    @cached_property
    def local(self) -> Minutes:
        """The same minutes on the plant's clock."""
        return self.stamps.clock.local(self.minutes)

    def shown(self, minute: int) -> str:
        return shown(int(self.stamps.clock.local(np.array([minute]))[0]), self.stamps.has_clock)

    @property
    def span(self) -> str:
        zone = " UTC" if self.stamps.kind == "utc" and not self.stamps.clock.offsets.any() else ""
        return f"from {self.shown(self.minutes[0])} to {self.shown(self.minutes[-1])}{zone}"

    @property
    def span_hours(self) -> float:
        return float(self.minutes[-1] - self.minutes[0]) / 60

    @property
    def active_hours(self) -> int:
        return len(np.unique(self.minutes // 60))

    @cached_property
    def days(self) -> int:
        """A working day may run past midnight, so it starts at the hour that gives the fewest days."""
        hours = np.unique(self.local // 60)
        starts = range(24 if self.stamps.has_clock else 1)
        return min(len(np.unique((hours - start) // 24)) for start in starts)

    def busiest_hour(self) -> tuple[int, float]:
        """The first minute of the sixty with the most loads, and those loads."""
        by_minute = np.bincount(np.searchsorted(self.minutes, self.stamps.minutes), self.loads)
        before = np.concatenate([[0], np.cumsum(by_minute)])
        loads = before[np.searchsorted(self.minutes, self.minutes + 60)] - before[:-1]
        best = int(np.argmax(loads >= loads.max() * (1 - 1e-9)))
        return int(self.minutes[best]), float(loads[best])

    def flows(self, hours: float) -> list[tuple[int, int, float]]:
        """Each pair of stations with its loads an hour, in the order of their first moves."""
        pairs = self.sources * (self.targets.max() + 1) + self.targets
        _, firsts, which = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        rates, firsts = np.bincount(which, self.loads)[order] / hours, firsts[order]
        return list(
            zip(self.sources[firsts].tolist(), self.targets[firsts].tolist(), rates.tolist(), strict=True)
        )
