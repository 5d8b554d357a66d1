"""The shifts of the option `shifts`, and the hours of each that a log covers."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.times import DAY, shown
from tandem_solver.readers.logs.clock import Minutes
from tandem_solver.readers.logs.moves import Moves

_CLOCK = r"([01]?\d|2[0-4])(?:[:.h]([0-5]\d))?"
_SHIFT = re.compile(rf"(?:([^=]+)=)? ?{_CLOCK} ?[-\u2013] ?{_CLOCK}")
_SHORT_PAUSE = 30  # minutes. A shift may always begin or end with so long a pause


class Coverage(NamedTuple):
    hours: float
    shifts: int  # how often the shift has a move
    cuts: list[int]  # the minutes at which the log begins or ends within it


class Shift(NamedTuple):
    name: str
    start: int  # the minute of the day, in local time
    length: int

    def holds(self, local: Minutes) -> NDArray[np.bool_]:
        return (local - self.start) % DAY < self.length

    def coverage(self, log: Moves) -> Coverage:
        """The shift counts on each day on which it has a move, as far as the log reaches.

        A log is cut where it begins or ends, and around a day or more without moves. A shift counts only up
        to such a cut, unless the time that is missing could be a pause like others in that shift.
        """
        if not log.stamps.has_dates:
            return Coverage(self.length / 60, 1, [])
        clock, inside = log.stamps.clock, np.flatnonzero(self.holds(log.local))
        days = (log.local[inside] - self.start) // DAY
        is_new = np.diff(days, prepend=-1) != 0
        firsts, lasts = inside[is_new], inside[np.roll(is_new, -1)]
        local_starts = days[is_new] * DAY + self.start
        starts, ends = clock.passed(local_starts), clock.passed(local_starts + self.length)
        pause = np.diff(log.minutes[inside])[~is_new[1:]].max(initial=_SHORT_PAUSE) + 1
        is_cut = np.concatenate([[True], np.diff(log.minutes) >= DAY, [True]])  # before each minute
        begun = np.maximum(starts, log.minutes[firsts] - _to_boundary(log.local[firsts], pause))
        ended = np.minimum(ends, log.minutes[lasts] + 1 + _to_boundary(-log.local[lasts] - 1, pause))
        begun = np.where(is_cut[firsts] & (log.minutes[firsts] - starts > pause), begun, starts)
        ended = np.where(is_cut[lasts + 1] & (ends - log.minutes[lasts] > pause), ended, ends)
        cuts = sorted([*begun[begun > starts].tolist(), *ended[ended < ends].tolist()])
        return Coverage(float(np.maximum(ended - begun, 1).sum()) / 60, len(starts), cuts)


def _to_boundary(local: Minutes, pause: int) -> Minutes:
    """Logs are cut at midnight or at a full hour. The minutes since midnight count if they fit a pause."""
    return np.where(local % DAY <= pause, local % DAY, local % 60)


def parse_shifts(written: str) -> list[Shift]:
    shifts = {}
    for part in re.split("[,;]", written):
        if not (found := _SHIFT.fullmatch(part.strip())):
            detail = (
                f"Write each shift as 06:00-14:00 or Early=06:00-14:00, with commas between; got {part!r}."
            )
            raise InputError(Problem("--shifts", detail))
        start, end = (int(found[at]) * 60 + int(found[at + 1] or 0) for at in (2, 4))
        name = (found[1] or "").strip() or f"{shown(start % DAY)}-{shown(end % DAY)}"
        if name in shifts:
            raise InputError(Problem("--shifts", f"Two shifts are called {name!r}. Give each its own name."))
        shifts[name] = Shift(name, start, (end - start) % DAY or DAY)
    return list(shifts.values())
