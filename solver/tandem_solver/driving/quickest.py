"""The quickest drives over a track. The solver compiles these functions, and exports run them as they are.

A run's time is not the sum of its pieces', so this is Dijkstra's method over labels. A label is one way of
getting to the end of an arc, with the run that the vehicle is then in. An arc keeps only the labels that no
other beats however the run goes on, which is one or two even on a dense grid.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.driving.runs import CORNER, NO_HEADING, bend, run_time

NONE = -1
ROUNDING = 1e-10  # seconds

ARC = np.dtype([("end", np.int64), *((name, np.float64) for name in ("metres", "plain", "heading"))])
LABEL = np.dtype(
    [
        ("point", np.int64),
        ("place", np.int64),  # its arc, or without turns its point. Labels of one place are rivals
        ("before", np.int64),
        ("rival", np.int64),  # the next older label of its place that is not beaten
        ("beaten", np.int64),
        ("heading", np.float64),
        ("rested", np.float64),  # seconds until this run began
        ("metres", np.float64),  # of this run
        ("plain", np.float64),  # this run's seconds at full speed
        ("seconds", np.float64),  # of the whole drive, if it ends here
        ("driven", np.float64),  # metres of the whole drive
        ("rank", np.float64),  # what the way is chosen by
    ]
)


class Course(NamedTuple):
    """A track as one vehicle drives it. The arcs out of point p are `arcs[first[p]:first[p + 1]]`."""

    first: NDArray[np.int64]
    arcs: NDArray[Any]
    ramps: float
    turn_rate: float
    slowest: float  # of the speeds on its arcs
    fastest: float


class Room(NamedTuple):
    """Between searches, `newest` and `arrival` hold only NONE."""

    labels: NDArray[Any]
    heap: NDArray[np.int64]
    newest: NDArray[np.int64]  # by place: a label
    arrival: NDArray[np.int64]  # by point: its quickest label


class Found(NamedTuple):
    seconds: NDArray[np.float64]  # by drive. Infinite if it has no way
    metres: NDArray[np.float64]
    passed: NDArray[np.bool_]  # by point: whether a drive passes it. Not filled if it is empty


def drive_all(course: Course, room: Room, starts: NDArray[Any], ends: NDArray[Any], found: Found) -> bool:
    """Drives in a row with one start share a search. False if the labels need more room."""
    first = 0
    while first < len(starts):
        stop = first
        while stop < len(starts) and starts[stop] == starts[first]:
            stop += 1
        count = search(course, room, starts[first], ends[first:stop])
        if count == NONE:
            return False
        for drive in range(first, stop):
            label = room.arrival[ends[drive]]
            found.seconds[drive] = math.inf if label == NONE else room.labels[label]["seconds"]
            found.metres[drive] = math.inf if label == NONE else room.labels[label]["driven"]
            while label != NONE and len(found.passed):
                found.passed[room.labels[label]["point"]], label = True, room.labels[label]["before"]
        for label in range(count):
            room.newest[room.labels[label]["place"]] = room.arrival[room.labels[label]["point"]] = NONE
        first = stop
    return True


def search(course: Course, room: Room, start: int, ends: NDArray[np.int64]) -> int:
    """Fills `arrival` until it has all ends. Returns the number of labels, or NONE if they do not fit."""
    labels, heap, origin = room.labels, room.heap, room.labels[0]
    origin["point"], origin["place"], origin["before"], origin["heading"] = start, 0, NONE, NO_HEADING
    heap[0], count, waiting, reached = 0, 1, 1, 0
    while waiting:
        number, waiting = pop(labels, heap, waiting), waiting - 1
        label = labels[number]
        here = label["point"]
        if label["beaten"] or (room.arrival[here] != NONE and not course.turn_rate):
            continue
        if room.arrival[here] == NONE:
            room.arrival[here] = number
        while reached < len(ends) and room.arrival[ends[reached]] != NONE:
            reached += 1
        if reached == len(ends):
            break
        behind = labels[label["before"]]["point"] if number else NONE
        for arc in range(course.first[here], course.first[here + 1]):
            if count == len(labels):
                return NONE
            if course.arcs[arc]["end"] != behind:
                follow(course, label, arc, labels[count])
                labels[count]["before"] = number
                if enter(course, labels, room.newest, count):
                    push(labels, heap, waiting, count)
                    count, waiting = count + 1, waiting + 1
    return count


def follow(course: Course, old: Any, number: int, new: Any) -> None:
    """Makes `new` the label that goes on from `old` over an arc."""
    arc, turns = course.arcs[number], course.turn_rate > 0
    rested, metres, plain = old["rested"], old["metres"], old["plain"]
    angle = bend(old["heading"], arc["heading"]) if turns else 0.0
    if angle > CORNER:
        rested, metres, plain = old["seconds"] + angle / course.turn_rate, 0.0, 0.0
    metres, plain = metres + arc["metres"], plain + arc["plain"]
    new["point"], new["place"], new["beaten"] = arc["end"], number if turns else arc["end"], 0
    new["heading"] = old["heading"] if arc["heading"] == NO_HEADING else arc["heading"]
    new["rested"], new["metres"], new["plain"] = rested, metres, plain
    new["seconds"] = rested + run_time(metres, plain, course.ramps)
    new["driven"], new["rank"] = old["driven"] + arc["metres"], new["seconds"] if turns else plain


def enter(course: Course, labels: NDArray[Any], newest: NDArray[np.int64], number: int) -> bool:
    """Puts a label among its rivals and drops those that it beats, unless one of them beats it."""
    new = labels[number]
    rival = newest[new["place"]]
    while rival != NONE:
        if beats(course, labels[rival], new):
            return False
        rival = labels[rival]["rival"]
    rival, newest[new["place"]], last = newest[new["place"]], number, number
    while rival != NONE:
        if beats(course, new, labels[rival]):
            labels[rival]["beaten"] = 1
        else:
            labels[last]["rival"], last = rival, rival
        rival = labels[rival]["rival"]
    labels[last]["rival"] = NONE
    return True


def beats(course: Course, one: Any, other: Any) -> bool:
    """Whether `one` is no later than `other`, wherever the run ends."""
    if not course.turn_rate:
        return not comes_first(other, one)
    if one["heading"] != other["heading"] or one["seconds"] > other["seconds"] + ROUNDING:
        return False
    lead = other["rested"] + other["plain"] - one["rested"] - one["plain"] + ROUNDING
    # At one speed, the gap between the two moves steadily from what it is now to the lead.
    if course.slowest == course.fastest:
        return bool(lead >= 0)
    # A run's time grows with its metres and with its time at full speed.
    if (
        one["rested"] <= other["rested"] + ROUNDING
        and one["metres"] <= other["metres"] + ROUNDING
        and one["plain"] <= other["plain"] + ROUNDING
    ):
        return True
    least_delay = run_time(course.slowest * other["plain"], other["plain"], course.ramps) - other["plain"]
    return bool(lead + least_delay >= course.fastest * course.ramps / 2)


def comes_first(one: Any, other: Any) -> bool:
    """Of equally quick ways, the shorter."""
    if one["rank"] == other["rank"]:
        return bool(one["driven"] < other["driven"])
    return bool(one["rank"] < other["rank"])


def push(labels: NDArray[Any], heap: NDArray[np.int64], size: int, number: int) -> None:
    """As heapq's, which needs a list, and kernels allocate nothing."""
    at = size
    while at and comes_first(labels[number], labels[heap[(at - 1) // 2]]):
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = number


def pop(labels: NDArray[Any], heap: NDArray[np.int64], size: int) -> int:
    top, moved, at, child = heap[0], heap[size - 1], 0, 1
    while child < size - 1:
        if child + 2 < size and comes_first(labels[heap[child + 1]], labels[heap[child]]):
            child += 1
        if not comes_first(labels[heap[child]], labels[moved]):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moved
    return int(top)
