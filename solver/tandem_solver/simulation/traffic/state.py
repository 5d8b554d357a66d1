"""The lanes and what is reserved on them, as the kernels see it.

The lanes are cut into spots, less than a gap apart, and a link leads from one to the next. A spot is taken
while a vehicle is within a gap of it. So a vehicle that passes only free spots keeps its distance.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.simulation.engine.agenda import Agenda, new_agenda

# An order's stages. The first two also number the figures of the empty and of the loaded vehicle.
TO_PICKUP, TO_DROPOFF, DONE = range(3)
NO_LINK = NO_LABEL = -1
# With more taken times at one spot, the two nearest are joined. That only makes vehicles more careful.
_MOST_TAKEN = 64
_LABELS_FOR_WAITING = 60_000


@dataclass(frozen=True, eq=False)
class Lanes(Bundle):
    """Each `first_*` has one more entry than there are spots or stops, so that the next one's ends a list."""

    motion: Record
    links: Records  # in the order of their tails
    first_link: Ints  # by spot
    near: Records  # for each spot, those within a gap of it: `reach` metres within
    first_near: Ints
    stops: Records  # by point of the fleet's track
    around: Ints  # for each stop, the spots from which one link leads to within a gap of it
    first_around: Ints
    remaining: NDArray[
        np.float32
    ]  # by stage, stop and link: no vehicle gets from the link's end there sooner


@dataclass(frozen=True, eq=False)
class Traffic(Bundle):
    lanes: Lanes
    taken: Floats  # by spot: the starts and ends of the times at which it is taken, in order
    taken_count: Ints
    waited: Floats  # by spot: the seconds that vehicles have waited there
    # The search for one order's way.
    order: Record
    labels: Records
    newest: Records  # by link and stage: the last label that an order made for it
    agenda: Agenda
    way: Ints  # the labels of the way that was found, from its end back


def new_motion() -> Record:
    """At a speed v, a start and a stop cost v times `ramp` seconds. The start's share of that is `rising`.

    `turn_seconds` is for one degree. No link has a speed below `slowest`.
    """
    real, by_stage = np.float64, (np.float64, 2)
    return record(ramp=real, rising=real, turn_seconds=real, corner=real, most_loss=by_stage, slowest=real)


def new_links(count: int) -> Records:
    """`slack` is how much longer the link takes than it would at the highest speed."""
    real, by_stage = np.float64, (np.float64, 2)
    ends = dict.fromkeys(("tail", "head"), np.int64)
    return records(count, **ends, metres=real, leaves=real, arrives=real, steady=by_stage, slack=by_stage)


def new_near(count: int) -> Records:
    return records(count, spot=np.int64, reach=np.float64)


def new_stops(count: int) -> Records:
    """`notice` is a little longer than any vehicle is between two spots nearby."""
    return records(count, spot=np.int64, notice=np.float64)


def no_lanes() -> Lanes:
    first, remaining = np.zeros(1, np.int64), np.zeros((2, 0, 0), np.float32)
    return Lanes(new_motion(), new_links(0), first, new_near(0), first, new_stops(0), first, first, remaining)


def new_traffic(lanes: Lanes, vehicles: int) -> Traffic:
    """A label is a vehicle at the end of a link, or standing at a stop, in one of that spot's free times.

    Its present run `began` at some time, and has come so many `metres` and `steady` seconds.
    """
    whole, real, spots = np.int64, np.float64, lanes.first_link.size - 1
    states = 3 * (lanes.links.size + 1)
    # Without any reservation there is at most one label for each state, so some way is always found.
    labels = states + (_LABELS_FOR_WAITING if spots else 0)
    return Traffic(
        lanes,
        taken=np.empty((spots, min(4 * vehicles + 4, _MOST_TAKEN) + 1, 2)),
        taken_count=np.zeros(spots, whole),
        waited=np.zeros(spots),
        order=record(
            **dict.fromkeys(("search", "labels"), whole),
            **dict.fromkeys(("now", "last_taken"), real),
            stop=(whole, 2),
            **dict.fromkeys(("handling", "bare", "after"), (real, 2)),
        ),
        labels=records(
            labels,
            **dict.fromkeys(("link", "spot", "stage", "parent", "sibling"), whole),
            **dict.fromkeys(("free_until", "began", "metres", "steady", "at_rest", "waited"), real),
            starts_run=np.bool_,
        ),
        newest=records(states, search=whole, label=whole),
        agenda=new_agenda(labels),
        way=np.empty(labels, whole),
    )
