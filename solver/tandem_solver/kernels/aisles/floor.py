"""Aisles as an annealer holds them: who owns each junction of a contracted graph, and the rules that breaks.

A corridor is a run of aisle between two junctions. It has two halves, 2c and 2c + 1, one at each junction.
"""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.walk import mixed, shift, touch_place

FREE = -1  # the owner of a junction that no loop has
TOGETHER, APART, CLEAR = range(3)
# A rule is about two parts of the aisles. Each is two junctions: a corridor's, or one junction twice.
KIND = 4  # the column after them
EMPTY, LOADED = range(2)


@dataclass(frozen=True, eq=False)
class Corridors(Bundle):
    """Each of a junction's `first_` fields starts a run that ends where the next junction's starts."""

    junctions: Records  # first_half, first_station, first_rule
    halves: Records  # in order of junction: the half, the junction at its other end, and the corridor's hours
    stations: Ints  # in order of junction
    rules: Ints  # in order of junction, and so once for each of a rule's junctions
    junction_of: Ints  # by station
    half_at: Ints  # by half: its junction
    hours: Floats  # by corridor
    first_span: Ints  # by corridor
    spans: Floats  # [span]: from and to how many hours after the corridor's first junction a stand may be
    # A bar is a part of the aisles, from `one` to `other`, that the way to a stand comes near. The loops of
    # the junctions `own` and `their` would drive there. A part that is a border counts only if it is `prior`.
    first_bar: Ints  # by corridor
    bars: Records
    has_clearance: bool
    # The rest is for a vehicle with motion. A half's course is the drive from its junction to the other one.
    has_motion: bool
    courses: Records  # first_corner, headings `leaving` and `arriving`, metres an hour, a load's `slowing`
    corners: Records  # in order of half: so many hours from its junction, and the angle
    ramps: float  # in hours squared a metre
    turn_hours: float  # for one radian


@dataclass(frozen=True, eq=False)
class AisleArrays(Bundle):
    graph: Corridors
    owner: Ints
    marks: Records  # by junction
    arrivals: Records  # by half, and two more: the quickest drive that comes to its junction by it
    shifted: Ints  # the junctions that the trial has moved
    queue: Ints
    members: Ints
    state: Record


def new_aisle_arrays(graph: Corridors, owner: Ints, price: float) -> AisleArrays:
    """`price` is a stand's."""
    count = len(owner)
    state = record(shifted=np.int64, visit=np.int64, start=np.int64, sliding=np.bool_, price=np.float64)
    state["price"] = price
    marks = records(
        count, visit=np.int64, was=np.int64, moved=np.bool_, queued=np.bool_, hours=(np.float64, 2)
    )
    arrivals = records(
        len(graph.half_at) + 2 if graph.has_motion else 0,
        visit=np.int64,
        queued=np.bool_,
        heading=np.float64,
        metres=np.float64,  # of its last run
        # Empty and loaded: the hours before that run, those of the run at full speed, and those in all.
        **dict.fromkeys(("rested", "plain", "hours"), (np.float64, 2)),
    )
    shifted, members = np.zeros((2, count + 1), np.int64)
    queue = np.zeros(max(count, len(arrivals)) + 1, np.int64)
    return AisleArrays(graph, owner.astype(np.int64), marks, arrivals, shifted, queue, members, state)


@inner
def give(floor: AisleArrays, walk: Record, junction: int, place: int) -> None:
    """Changes a junction's owner. One with stations cannot be freed."""
    mark, old, graph = floor.marks[junction], floor.owner[junction], floor.graph
    if old == place:
        return
    if not mark.moved:
        mark.moved, mark.was, floor.shifted[floor.state.shifted] = True, old, junction
        floor.state.shifted += 1
    floor.owner[junction], walk.mark = place, walk.mark + mixed(junction + (place << 32))
    for owner in (old, place):
        if owner != FREE:
            touch_place(walk, owner)
    for row in range(graph.junctions[junction].first_station, graph.junctions[junction + 1].first_station):
        shift(walk, graph.stations[row], place)


@inner
def spread_hours(floor: AisleArrays, walk: Record, start: int, column: int) -> int:
    """Marks the hours from a junction to all that its owner has in one piece with it, and lists those."""
    graph, marks, queue, owner = floor.graph, floor.marks, floor.queue, floor.owner[start]
    floor.state.visit += 1
    marks[start].visit, marks[start].hours[column] = floor.state.visit, 0.0
    queue[0] = floor.members[0] = start
    head, tail, count = 0, 1, 1
    while head != tail:
        here = queue[head]
        head, marks[here].queued = (head + 1 if head + 1 < len(queue) else 0), False
        walk.work += 20
        for row in range(graph.junctions[here].first_half, graph.junctions[here + 1].first_half):
            there = graph.halves[row].other
            if floor.owner[there] != owner:
                continue
            mark, hours = marks[there], marks[here].hours[column] + graph.halves[row].hours
            if mark.visit != floor.state.visit:
                mark.visit, floor.members[count] = floor.state.visit, there
                count += 1
            elif hours >= mark.hours[column]:
                continue
            mark.hours[column] = hours
            if not mark.queued:
                mark.queued, queue[tail] = True, there
                tail = tail + 1 if tail + 1 < len(queue) else 0
    return count


@inner
def _holder(floor: AisleArrays, one: int, other: int, before: bool) -> int:
    """The loop that has both junctions, now or before the trial. Otherwise FREE."""
    first = floor.marks[one].was if before and floor.marks[one].moved else floor.owner[one]
    second = floor.marks[other].was if before and floor.marks[other].moved else floor.owner[other]
    return int(first) if first == second else FREE


@inner
def _is_broken(floor: AisleArrays, row: int, before: bool) -> bool:
    rules = floor.graph.rules
    one = _holder(floor, rules[row, 0], rules[row, 1], before)
    other = _holder(floor, rules[row, 2], rules[row, 3], before)
    if rules[row, KIND] == APART:
        return one == other
    return one != other and one != FREE and other != FREE


def loop_faults(floor: AisleArrays, walk: Record, mending: bool) -> int:
    """Two parts of the aisles are at fault when their owners break a rule: together, apart or clear."""
    graph, faults = floor.graph, 0
    for item in range(floor.state.shifted):
        here = floor.shifted[item]
        for row in range(graph.junctions[here].first_rule, graph.junctions[here + 1].first_rule):
            counts = True  # at the lowest of its junctions that has moved
            for column in range(KIND):
                there = graph.rules[row, column]
                counts &= there >= here or not floor.marks[there].moved
            if counts:
                faults += int(_is_broken(floor, row, False)) - int(_is_broken(floor, row, True))
            walk.work += 8
    return faults


def pair_faults(floor: AisleArrays, walk: Record, mending: bool) -> int:
    """`loop_faults` has counted them all."""
    return 0


def guess(floor: AisleArrays, walk: Record, place: int) -> float:
    return 0.0


def settle(floor: AisleArrays, walk: Record, keep: bool) -> bool:
    for item in range(floor.state.shifted):
        mark = floor.marks[floor.shifted[item]]
        mark.moved = False
        if not keep:
            floor.owner[floor.shifted[item]] = mark.was
    floor.state.shifted, floor.state.sliding = 0, False
    return True
