"""What the engine writes down while a trace is recorded."""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner

# What a vehicle does, in the order of the trace's states.
EMPTY, PICKUP, LOADED, DROPOFF, PAUSED, IDLE = range(6)
# The kinds of rows, and what `origin` and `goal` are in each.
DRIVE = 0  # two points of the track, which are one for a vehicle that stands
FREE_TIME = 1  # the point at which it was freed. `worked` is how long it had worked by then
ON_LINK = 2  # a link of the lanes. The row has the times of the whole run that the link is part of
ON_SPOT = 3  # a spot of the lanes, at which it stands
BUFFER = 4  # how many loads wait from `start` on. `who` is the site, and otherwise the vehicle


@dataclass(frozen=True, eq=False)
class Log(Bundle):
    rows: Records
    window: Record  # only what overlaps the time from `start` to `end` is kept


def new_log(rows: int = 0, start: float = 0.0, end: float = -1.0) -> Log:
    whole, real = np.int64, np.float64
    window = record(start=real, end=real, written=whole)
    window["start"], window["end"] = start, end
    numbers = dict.fromkeys(("what", "who", "state", "origin", "goal"), whole)
    return Log(records(rows, **numbers, start=real, end=real, worked=real), window)


@inner
def note(
    log: Log, what: int, who: int, state: int, start: float, end: float, origin: int, goal: int, worked: float
) -> None:
    window = log.window
    if start <= window.end and end >= window.start and window.written < len(log.rows):
        row = log.rows[window.written]
        row.what, row.who, row.state, row.origin, row.goal = what, who, state, origin, goal
        row.start, row.end, row.worked = start, end, worked
        window.written += 1
