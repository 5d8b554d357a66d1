"""The search's times for a vehicle that speeds up, brakes and turns.

Each half of a corridor keeps one arrival at its junction: the quickest for the empty vehicle, which the
loaded one follows. A corridor counts as having one speed. So the times are exact where a loop has no rings
and no speed limits, and close elsewhere.
"""

import math

from tandem_solver.driving import runs
from tandem_solver.driving.runs import CORNER, NO_HEADING
from tandem_solver.kernels.aisles.floor import EMPTY, LOADED, AisleArrays, Corridors
from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner

AT_JUNCTION = -1  # in place of a half, for a stop that is a station. Its arrival follows those of the halves
TRIAL = -2  # the arrival that is room for working
ROUNDING = 1 - 1e-9

run_time, bend = inner(runs.run_time), inner(runs.bend)


@inner
def spread_drives(floor: AisleArrays, walk: Record, start: int, half: int, out: float) -> None:
    """Marks the arrivals in a loop from a stop, which is `out` hours from its junction along a half."""
    graph, arrivals, queue, owner = floor.graph, floor.arrivals, floor.queue, floor.owner[start]
    floor.state.visit += 1
    origin, trial = arrivals[half], arrivals[TRIAL]
    origin.metres, origin.heading, origin.visit = 0.0, NO_HEADING, floor.state.visit
    for kind in (EMPTY, LOADED):
        origin.rested[kind] = origin.plain[kind] = origin.hours[kind] = 0.0
    if half != AT_JUNCTION:
        length = graph.hours[half >> 1]
        _drive(graph, origin, half ^ 1, length - out, length)
    floor.state.start, queue[0], head, tail = start, half, 0, 1
    while head != tail:
        came_by = queue[head]
        head, arrivals[came_by].queued = (head + 1 if head + 1 < len(queue) else 0), False
        here = start if came_by == AT_JUNCTION else graph.half_at[came_by]
        walk.work += 20
        for row in range(graph.junctions[here].first_half, graph.junctions[here + 1].first_half):
            onward = graph.halves[row]
            if onward.half == came_by or floor.owner[onward.other] != owner:
                continue
            _leave(graph, arrivals[came_by], trial, onward.half, onward.hours)
            known = arrivals[onward.half ^ 1]
            if known.visit != floor.state.visit or trial.hours[EMPTY] < known.hours[EMPTY] * ROUNDING:
                _copy(trial, known)
                known.visit = floor.state.visit
                if not known.queued:
                    known.queued, queue[tail] = True, onward.half ^ 1
                    tail = tail + 1 if tail + 1 < len(queue) else 0


@inner
def hours_to(floor: AisleArrays, junction: int, half: int, out: float) -> tuple[float, float]:
    """Empty and loaded, from the stop that was last spread from to another."""
    graph, trial, empty, loaded = floor.graph, floor.arrivals[TRIAL], math.inf, math.inf
    first, stop = graph.junctions[junction].first_half, graph.junctions[junction + 1].first_half
    for row in range(first, stop + (junction == floor.state.start)):
        arrival = floor.arrivals[graph.halves[row].half if row < stop else AT_JUNCTION]
        if arrival.visit == floor.state.visit:
            if half != AT_JUNCTION:
                _leave(graph, arrival, trial, half, out)
                arrival = trial
            empty, loaded = min(empty, arrival.hours[EMPTY]), min(loaded, arrival.hours[LOADED])
    return empty, loaded


@inner
def _copy(source: Record, target: Record) -> None:
    target.metres, target.heading = source.metres, source.heading
    for kind in (EMPTY, LOADED):
        target.rested[kind], target.plain[kind] = source.rested[kind], source.plain[kind]
        target.hours[kind] = source.hours[kind]


@inner
def _leave(graph: Corridors, arrival: Record, drive: Record, half: int, hours: float) -> None:
    """Makes `drive` go on from an arrival at a junction, so far along one of its halves."""
    _copy(arrival, drive)
    angle = bend(arrival.heading, graph.courses[half].leaving)
    if angle > CORNER and graph.turn_hours:
        _turn(graph, drive, angle)
    _drive(graph, drive, half, 0.0, hours)


@inner
def _drive(graph: Corridors, drive: Record, half: int, begin: float, end: float) -> None:
    """Along a corridor, between two places that are given in hours from a half's junction."""
    course = graph.courses[half]
    for row in range(course.first_corner, graph.courses[half + 1].first_corner):
        corner = graph.corners[row]
        if begin < corner.at * ROUNDING and corner.at < end * ROUNDING:
            _advance(graph, drive, course, corner.at - begin)
            _turn(graph, drive, corner.angle)
            begin = corner.at
    _advance(graph, drive, course, max(end - begin, 0.0))
    if course.arriving != NO_HEADING:
        drive.heading = course.arriving


@inner
def _advance(graph: Corridors, drive: Record, course: Record, hours: float) -> None:
    drive.metres += hours * course.speed
    drive.plain[EMPTY] += hours
    drive.plain[LOADED] += hours * course.slowing
    for kind in (EMPTY, LOADED):
        drive.hours[kind] = drive.rested[kind] + run_time(drive.metres, drive.plain[kind], graph.ramps)


@inner
def _turn(graph: Corridors, drive: Record, angle: float) -> None:
    drive.metres = 0.0
    for kind in (EMPTY, LOADED):
        drive.rested[kind], drive.plain[kind] = drive.hours[kind] + angle * graph.turn_hours, 0.0
