"""Gives each station that names no node the nearest point of the nearest aisle."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count, pairwise
from math import dist
from typing import NamedTuple

import numpy as np

from tandem_solver.schema.aisles.graph import SAME_SPOT, Aisles, Edge, Node, Point, Way, length_of
from tandem_solver.schema.aisles.segments import Segments
from tandem_solver.schema.limits import MAX_TEXT

JOINT = "at "  # begins the id of a node that cuts an edge for a station


class _Course(NamedTuple):
    """Where an edge runs, whichever way it was written: from the end with the lower id."""

    first: str
    last: str
    line: tuple[Point, ...]


class _Cut(NamedTuple):
    metres: float  # along the course
    name: str
    step: int  # the segment of the course that it lies on
    point: Point


def join_stations(aisles: Aisles, stations: Mapping[str, Point]) -> tuple[Aisles, dict[str, str]]:
    """The aisles with a node for each of these stations, and each station's node."""
    course_of = {id(way.edge): _course(way) for way in aisles.ways(1.0)}
    # Sorted, so that the order of the rows cannot decide between two aisles that are equally near.
    courses = sorted(dict.fromkeys(course_of.values())) or sorted(
        _Course(node.id, node.id, ((node.x, node.y),) * 2) for node in aisles.nodes
    )
    taken = {node.id for node in aisles.nodes}
    node_of: dict[str, str] = {}
    cuts: defaultdict[_Course, list[_Cut]] = defaultdict(list)
    for course, wanted in _nearest_points(courses, stations):
        if dist(wanted.point, course.line[0]) <= SAME_SPOT:
            node_of[wanted.name] = course.first
        elif dist(wanted.point, course.line[-1]) <= SAME_SPOT:
            node_of[wanted.name] = course.last
        else:
            made = cuts[course]
            if not made or dist(wanted.point, made[-1].point) > SAME_SPOT:
                made.append(wanted._replace(name=unused_id(JOINT + wanted.name, taken)))
            node_of[wanted.name] = made[-1].name
    added = [Node(id=cut.name, x=cut.point[0], y=cut.point[1]) for made in cuts.values() for cut in made]
    edge_ids = {name for edge in aisles.edges for name in (edge.id, edge.back_id) if name}
    edges: list[Edge] = []
    for edge in aisles.edges:
        # An aisle written once for each direction has both edges cut, or one would bypass the node.
        followed = course_of.get(id(edge))
        edges += _split(edge, followed, cuts[followed], edge_ids) if followed and followed in cuts else [edge]
    return aisles.model_copy(update={"nodes": [*aisles.nodes, *added], "edges": edges}), node_of


def unused_id(wanted: str, taken: set[str]) -> str:
    """`wanted`, or the like with a number, which is then taken too."""
    stem = wanted[-(MAX_TEXT - 10) :] if len(wanted) > MAX_TEXT - 10 else wanted
    name = next(name for n in count(1) if (name := f"{stem} ({n})" if n > 1 else stem) not in taken)
    taken.add(name)
    return name


def _course(way: Way) -> _Course:
    source, target = way.edge.source, way.edge.target
    if source < target:
        return _Course(source, target, tuple(way.line))
    return _Course(target, source, tuple(reversed(way.line)))


def _nearest_points(courses: list[_Course], stations: Mapping[str, Point]) -> list[tuple[_Course, _Cut]]:
    """Where each station meets the aisles, in order along each course."""
    segments = Segments([course.line for course in courses])
    found, feet, _ = segments.nearest(np.array(list(stations.values()), float))
    meetings = []
    for name, segment, foot in zip(stations, found.tolist(), feet.tolist(), strict=True):
        owner, step = int(segments.owners[segment]), int(segments.steps[segment])
        metres = float(segments.lengths[segment - step : segment].sum()) + dist(
            courses[owner].line[step], foot
        )
        meetings.append((owner, _Cut(metres, name, step, (round(foot[0], 6) + 0.0, round(foot[1], 6) + 0.0))))
    return [(courses[owner], cut) for owner, cut in sorted(meetings)]


def _split(edge: Edge, course: _Course, cuts: list[_Cut], edge_ids: set[str]) -> list[Edge]:
    first, last, line = course
    drawn = length_of(line)
    marks = [_Cut(0.0, first, 0, line[0]), *cuts, _Cut(drawn, last, len(line) - 2, line[-1])]
    forwards = edge.source == first
    stretches = list(pairwise(marks))
    parts = []
    for number, (start, end) in enumerate(stretches if forwards else reversed(stretches), start=1):
        between = line[start.step + 1 : end.step + 1]
        corners = [p for p in between if min(dist(p, start.point), dist(p, end.point)) > 1e-6]
        source, target = (start, end) if forwards else (end, start)
        changes = {
            "id": edge.id and unused_id(f"{edge.id}.{number}", edge_ids),
            "back_id": edge.back_id and unused_id(f"{edge.back_id}.{number}", edge_ids),
            "source": source.name,
            "target": target.name,
            "points": corners if forwards else corners[::-1],
            "length": edge.length and float(f"{edge.length * (end.metres - start.metres) / drawn:.12g}"),
        }
        parts.append(edge.model_copy(update=changes))
    return parts
