"""The track that each loop's vehicle follows.

A loop's stops are its stations and its transfer ends. Under the rectilinear metric the straight line between
two stops becomes a staircase. Lines are laid one at a time, each clear of the staircases already laid and of
the lines still waiting, so that every later line still has room beside it.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import dist

import shapely

from tandem_solver.exports.floors.open.staircase import Room, corner, staircase
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Point, Segment, between
from tandem_solver.schema.job.result import Loop, Transfer

# Each round: how often a line may be halved, and whether it must keep clear of its own loop too.
_ROUNDS = ((0, True), (5, True), (13, False))
_MARGIN_OF_SPACING = 0.4


@dataclass
class Waypoint:
    """A stop on a guide path, or a corner if it has neither stations nor transfers."""

    point: Point
    stations: list[str] = field(default_factory=list)
    transfers: list[str] = field(default_factory=list)


@dataclass
class _Stretch:
    """The way from one stop of a loop to the next, or a conveyor between two loops."""

    loops: tuple[str, ...]
    points: list[Point]
    outside_left: bool = False


def guide_paths(
    frame: Frame, loops: Sequence[Loop], transfers: Sequence[Transfer], clearance: float
) -> dict[str, list[Waypoint]]:
    """Each loop's waypoints in route order, from its first station. The last one leads back to the first."""
    ends: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for transfer in transfers:
        for end in transfer.ends:
            ends[end.loop][transfer.id] = end.offset
    stops = {loop.id: _stops(frame, loop, ends[loop.id]) for loop in loops}
    if not frame.rectilinear:
        return stops

    tracks = {
        name: [_Stretch((name,), [a.point, b.point]) for a, b in pairwise([*path, path[0]])]
        for name, path in stops.items()
    }
    conveyors = [
        _Stretch(tuple(end.loop for end in transfer.ends), list(line))
        for transfer, line in zip(transfers, conveyor_lines(stops, transfers), strict=True)
    ]
    _lay(tracks, conveyors, max(clearance, _MARGIN_OF_SPACING * frame.spacing), frame.eps)
    return {
        name: [
            waypoint
            for stop, track in zip(path, tracks[name], strict=True)
            for waypoint in (stop, *map(Waypoint, track.points[1:-1]))
        ]
        for name, path in stops.items()
    }


def conveyor_lines(paths: Mapping[str, list[Waypoint]], transfers: Sequence[Transfer]) -> list[Segment]:
    """Each transfer's two ends, as the very points that the paths pass through."""
    at = {
        (loop, name): stop.point for loop, path in paths.items() for stop in path for name in stop.transfers
    }
    return [(at[t.ends[0].loop, t.id], at[t.ends[1].loop, t.id]) for t in transfers]


def _stops(frame: Frame, loop: Loop, ends: Mapping[str, float]) -> list[Waypoint]:
    stops: list[Waypoint] = []
    offsets: list[float] = []
    for name, offset in zip(loop.stations, loop.offsets, strict=True):
        if not stops or stops[-1].point != frame.at[name]:
            stops.append(Waypoint(frame.at[name]))
            offsets.append(offset)
        stops[-1].stations.append(name)
    offsets.append(loop.length)
    for name, offset in ends.items():
        leg = min(max(bisect_right(offsets, offset), 1), len(stops)) - 1
        start, end = stops[leg], stops[(leg + 1) % len(stops)]
        if offset - offsets[leg] <= frame.eps:
            start.transfers.append(name)
        elif offsets[leg + 1] - offset <= frame.eps:
            end.transfers.append(name)
        else:
            share = (offset - offsets[leg]) / (offsets[leg + 1] - offsets[leg])
            stops.insert(leg + 1, Waypoint(between(start.point, end.point, share), transfers=[name]))
            offsets.insert(leg + 1, offset)
    return stops


def _lay(loops: Mapping[str, list[_Stretch]], conveyors: list[_Stretch], margin: float, eps: float) -> None:
    """Turn every slanting track of the loops into a staircase."""
    tracks = [track for loop in loops.values() for track in loop]
    everything = tracks + conveyors
    # A staircase never leaves the box of its line, so one index serves throughout.
    index = shapely.STRtree([shapely.LineString(track.points) for track in everything])

    def around(track: _Stretch) -> list[_Stretch]:
        (x0, y0), (x1, y1) = track.points[0], track.points[-1]
        box = min(x0, x1) - margin, min(y0, y1) - margin, max(x0, x1) + margin, max(y0, y1) + margin
        return [everything[i] for i in index.query(shapely.box(*box)) if everything[i] is not track]

    for loop in loops.values():
        if _is_slanting(loop[-1]) and _is_in_line(loop, eps):
            _open_out(loop[-1], around(loop[-1]), margin, eps)
        clockwise = (
            sum(_turn(loop[0].points[0], p, q) for track in loop for p, q in pairwise(track.points)) < 0
        )
        for track in loop:
            track.outside_left = clockwise

    waiting = list(filter(_is_slanting, tracks))
    for halvings, clear_of_itself in _ROUNDS:
        tried, waiting = waiting, []
        for track in tried:
            near = [other for other in around(track) if clear_of_itself or track.loops[0] not in other.loops]
            room = Room(track.points, list(_segments(near)), margin, eps)
            if way := staircase(track.points, room, track.outside_left, halvings):
                track.points = way
            else:
                waiting.append(track)
    # Wedged in on both sides by gaps thousands of times smaller than the leg: the length still holds.
    for track in waiting:
        start, end = track.points[0], track.points[-1]
        track.points = [start, corner(start, end, track.outside_left), end]


def _open_out(back: _Stretch, near: list[_Stretch], margin: float, eps: float) -> None:
    """Bend the way back of a loop in line a little, so that it gets a side of its own."""
    p, q = back.points
    line = shapely.LineString(back.points)
    gaps = [line.distance(shapely.LineString(t.points)) for t in near if back.loops[0] not in t.loops]
    bend = min(abs(q[0] - p[0]), abs(q[1] - p[1]), margin, *(gap for gap in gaps if gap > eps)) / 4
    conveyors_left = 0
    for track in near:
        if len(track.loops) == 2 and back.loops[0] in track.loops:
            own = track.loops.index(back.loops[0])
            if track.points[own] not in back.points:
                conveyors_left += 1 if _turn(p, q, track.points[1 - own]) > 0 else -1
    leftward = (-bend if conveyors_left > 0 else bend) / dist(p, q)
    x, y = between(p, q, 0.5)
    back.points.insert(1, (x - leftward * (q[1] - p[1]), y + leftward * (q[0] - p[0])))


def _segments(tracks: list[_Stretch]) -> Iterator[Segment]:
    return (segment for track in tracks for segment in pairwise(track.points))


def _is_slanting(track: _Stretch) -> bool:
    (x0, y0), (x1, y1) = track.points[0], track.points[-1]
    return x0 != x1 and y0 != y1


def _is_in_line(loop: list[_Stretch], eps: float) -> bool:
    p, q = loop[-1].points
    return all(abs(_turn(p, q, track.points[0])) <= eps * dist(p, q) for track in loop)


def _turn(a: Point, b: Point, c: Point) -> float:
    """Twice the triangle's area: positive if c lies to the left of the line from a to b."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
