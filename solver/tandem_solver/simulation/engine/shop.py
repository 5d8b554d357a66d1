"""All that one replication holds, as the kernels see it. Things go by their numbers."""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.simulation.engine.agenda import Agenda
from tandem_solver.simulation.engine.log import Log
from tandem_solver.simulation.traffic.state import Traffic

NONE = -1
# What a vehicle is doing until its next event.
FREE, FETCHING, PICKING_UP, CARRYING = range(4)


@dataclass(frozen=True, eq=False)
class Shop(Bundle):
    clock: Record
    rules: Record
    # An entry for each vehicle, then for each track's wait for a pause to end, then for each site's conveyor.
    agenda: Agenda
    loads: Records  # in the order in which they appear
    legs: Records  # the trips of each stream, one after the other
    vehicles: Records
    tracks: Records
    sites: Records
    queues: Records
    occupied: Ints  # from a track's `first_queue` on: its queues that hold a load, in any order
    marks: Floats  # by point of all tracks: the seconds along the polling lap
    looks: Ints  # by point of all tracks: how many more looks it has had than the point before
    fetches: Floats  # from a track's `first_fetch` on: the empty drives from each of its points to each
    entries: Ints  # [entry]: a site, and the place that an arriving load took there
    traffic: Traffic
    log: Log


def _rows(count: int, whole: str, real: str) -> Records:
    """Each string has the names of the fields of that type."""
    return records(count, **dict.fromkeys(whole.split(), np.int64), **dict.fromkeys(real.split(), np.float64))


def new_clock() -> Record:
    """`work` counts what the engine has done, so that it can hand control back now and then."""
    return record(now=np.float64, appeared=np.int64, entries=np.int64, work=np.int64)


def new_rules() -> Record:
    """`pace` is the share of its time that a vehicle is not blocked, where the lanes are not simulated."""
    return record(dispatch=np.int64, stand_places=np.int64, in_lanes=np.bool_, pace=np.float64)


def new_loads(count: int) -> Records:
    """`behind` is the next load in its queue or on its conveyor, and `since` when it joins that queue."""
    return _rows(count, "leg behind", "appeared since delivered")


def new_legs(count: int) -> Records:
    """From the buffer at `site` to `end_point`, and in `ride` seconds on to `next_site`, if any."""
    return _rows(count, "site queue point end_point next_site", "approach pickup drive dropoff ride")


def new_vehicles(count: int) -> Records:
    """`point` is that of its last drop-off, and `since` when it was last freed or sent.

    A polling vehicle will meet a load after `goal_passed` points, unless that is NONE.
    Seconds are added to `loaded` and `fetching` when they begin. `*_lost` is the part that traffic took.
    """
    return _rows(
        count,
        "track point phase load goal_passed looks_counted",
        "cycle spell shift since worked_when_freed picked_up_at done_at "
        "loaded loaded_until loaded_lost fetching fetching_until fetching_lost paused",
    )


def new_tracks(count: int) -> Records:
    return _rows(count, "first_vehicle vehicles first_point points first_queue occupied first_fetch", "lap")


def new_sites(count: int) -> Records:
    """`claimed` counts the loads at a transfer's end and on their way to it. Track `feeder` brings them."""
    return _rows(count, "in_use claimed feeder first_riding last_riding pickups", "waited")


def new_queues(count: int) -> Records:
    """The loads at one point that no vehicle has taken on. Where stands are limited, by their next stand."""
    return _rows(count, "track point next_site first last length place_in_occupied never_cleared", "")
