"""The plant's clock, which turns the minutes as they passed into local time and back."""

from bisect import bisect_left
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import NDArray

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.times import DAY, offset_of

Minutes = NDArray[np.int64]

_MINUTE = timedelta(minutes=1)
_SUMMER_TIME_RULES = ("Europe/Berlin", "America/New_York", "Australia/Sydney")


class Clock(NamedTuple):
    """`offsets` has the minutes ahead of UTC before the first of the `changes`, and after each."""

    changes: Minutes
    offsets: Minutes

    @classmethod
    def steady(cls) -> "Clock":
        return cls(np.zeros(0, np.int64), np.zeros(1, np.int64))

    @classmethod
    def of_zone(cls, zone: tzinfo, minutes: Minutes) -> "Clock":
        """It holds for two days around each of these minutes."""
        days = np.unique(np.unique(minutes // DAY)[:, None] + np.arange(-2, 4))
        known = [(minute, _offset_at(zone, minute)) for minute in (days * DAY).tolist()]
        changes, offsets = [], [known[0][1]]
        for (start, old), (stop, new) in pairwise(known):
            if old != new:
                found = bisect_left(range(start, stop), True, key=lambda at: _offset_at(zone, at) != old)
                changes.append(start + found)
                offsets.append(new)
        return cls(np.array(changes, np.int64), np.array(offsets, np.int64))

    @classmethod
    def of_stamps(cls, minutes: Minutes, offsets: Minutes) -> "Clock":
        """The clocks are taken to change midway between two stamps whose offsets differ."""
        order = np.argsort(minutes, kind="stable")
        minutes, offsets = minutes[order], offsets[order]
        before = np.flatnonzero(np.diff(offsets))
        return cls((minutes[before] + minutes[before + 1] + 1) // 2, offsets[[0, *(before + 1)]])

    def local(self, minutes: Minutes) -> Minutes:
        return minutes + self.offsets[np.searchsorted(self.changes, minutes, "right")]

    def passed(self, local: Minutes, second_time: bool = False) -> Minutes:
        """When the clock showed these local minutes. It shows an hour a second time when it goes back."""
        side = np.minimum if second_time else np.maximum
        changes = self.changes + side(self.offsets[:-1], self.offsets[1:])
        return local - self.offsets[np.searchsorted(changes, local, "right")]


def zone_named(name: str) -> tzinfo:
    """By its name in the IANA database, its city alone, or a fixed offset such as UTC+2."""
    zones = _zones()
    if key := zones.get(name.strip().casefold().replace(" ", "_")):
        return ZoneInfo(key)
    if (offset := offset_of(name)) is not None:
        return timezone(offset * _MINUTE)
    hint = did_you_mean(name[:80], sorted(set(zones.values()))) or " Write it as Europe/Berlin."
    raise InputError(Problem("--time-zone", f"Unknown time zone {quoted(name)}.{hint}"))


@cache
def _zones() -> dict[str, str]:
    # "localtime" is the zone of the machine, and would make the service read otherwise than the command.
    keys = sorted(available_timezones() - {"localtime"})
    # The sign of Etc/GMT+2 is the reverse of what GMT+2 means.
    cities = {key.rpartition("/")[2].casefold(): key for key in keys if not key.startswith("Etc/")}
    return cities | {key.casefold(): key for key in keys}


def own_names(zone: tzinfo) -> dict[str, int]:
    """What the zone calls its winter and summer time, with their offsets. CST is China's and Chicago's."""
    moments = (datetime(2025, month, 1, tzinfo=zone) for month in (1, 7))
    return {(at.tzname() or "").casefold(): (at.utcoffset() or _MINUTE * 0) // _MINUTE for at in moments}


def night_of_change(local: Minutes) -> int | None:
    """The first of these minutes that lies in small hours in which many countries change their clocks."""
    early = local[(local >= DAY) & (local % DAY >= 60) & (local % DAY < 4 * 60)]
    for day in np.unique(early // DAY).tolist():
        for zone in map(ZoneInfo, _SUMMER_TIME_RULES):
            midnight = datetime.fromordinal(day).replace(tzinfo=zone)
            if midnight.utcoffset() != midnight.replace(hour=5).utcoffset():
                return int(early[early // DAY == day].min())
    return None


def _offset_at(zone: tzinfo, minute: int) -> int:
    moment = datetime.min.replace(tzinfo=UTC) + max(minute - DAY, 2 * DAY) * _MINUTE
    return (moment.astimezone(zone).utcoffset() or _MINUTE * 0) // _MINUTE
