"""Makes a graph of loose lines: a node wherever they end, cross or end on each other."""

from collections import Counter, defaultdict
from itertools import accumulate, pairwise, product
from math import dist, floor
from typing import NamedTuple

import numpy as np

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.layouts.layout import Layout, Line, Link, check_size, rounded, same_course
from tandem_solver.schema.aisles.graph import Point, length_of
from tandem_solver.schema.aisles.segments import Segments, cross

JOIN_WITHIN = 0.05  # metres
_NEAR_MISS = 0.5  # metres
_MOST_PAIRS = 5_000_000  # of segments compared
_LEAST_ANGLE = 0.15  # as its sine. A course that is drawn twice weaves through itself at less


class _Stop(NamedTuple):
    """A node on a line."""

    metres: float
    miss: float  # how far it lies beside the line
    node: int


def add_graph(layout: Layout, lines: list[Line]) -> None:
    """Gives the layout nodes, numbered from the left, and edges. What is drawn twice counts once."""
    if not (lines := [line for line in lines if length_of(line)]):
        return
    check_size(layout.place, edges=len(lines) // 2, corners=sum(len(line) - 2 for line in lines) // 2)
    segments = Segments(lines)
    ends = Counter(end for line in lines for end in (line[0], line[-1]))
    # Where several ends meet exactly, that is the junction which the others were aimed at.
    spots = sorted(ends, key=lambda end: (-ends[end], end)) + _crossings(segments, lines, layout.place)
    points = rounded(_thinned(spots))
    check_size(layout.place, nodes=len(points))
    courses: defaultdict[tuple[int, int], list[Line]] = defaultdict(list)
    for line, stops in zip(lines, _stops(segments, lines, points), strict=True):
        for first, last, corners in _stretches(line, stops, points):
            course = [points[first], *corners, points[last]]
            drawn = courses[min(first, last), max(first, last)]
            if not any(same_course(course, other) for other in drawn[:8]):
                drawn.append(course if first < last else course[::-1])
    used = sorted({node for pair in courses for node in pair}, key=points.__getitem__)
    names = {node: f"N{number}" for number, node in enumerate(used, start=1)}
    layout.nodes = {name: points[node] for node, name in names.items()}
    for (first, last), drawn in sorted(courses.items(), key=lambda item: [points[node] for node in item[0]]):
        layout.links += [Link(names[first], names[last], points=tuple(course[1:-1])) for course in drawn]


def near_misses(layout: Layout) -> list[Point]:
    """Dead ends that stop just short of another aisle."""
    around: defaultdict[str, set[str]] = defaultdict(set)
    for link in layout.links:
        around[link.source].add(link.target)
        around[link.target].add(link.source)
    if not (tips := [name for name, others in around.items() if len(others) == 1]):
        return []
    segments = Segments([layout.line(link) for link in layout.links])
    missing = set()
    for tip, segment in segments.within(np.array([layout.nodes[tip] for tip in tips]), _NEAR_MISS):
        link, (root,) = layout.links[segments.owners[segment]], around[tips[tip]]
        # A line that overshoots its junction ends near aisles that it has met already.
        overshoots = dist(layout.nodes[tips[tip]], layout.nodes[root]) <= 2 * _NEAR_MISS
        if tips[tip] not in link[:2] and not (overshoots and not around[root].isdisjoint(link[:2])):
            missing.add(layout.nodes[tips[tip]])
    return sorted(missing)


def _crossings(segments: Segments, lines: list[Line], place: str) -> list[Point]:
    is_curved = np.array([len(line) > 2 for line in lines])[segments.owners]
    spans = segments.ends - segments.starts
    found: set[Point] = set()
    compared = 0
    for one, other in segments.neighbours(0):
        crossing, at = segments.crossings(one, other)
        if (compared := compared + len(one)) > _MOST_PAIRS or crossing.sum() > _MOST_PAIRS // 10:
            raise InputError(Problem(place, "The lines are too tangled to be aisles."))
        crossing &= (segments.owners[one] != segments.owners[other]) | (other - one > 1)
        one, other, at = one[crossing], other[crossing], at[crossing]
        spread = np.abs(cross(spans[one], spans[other]))
        is_steep = spread > _LEAST_ANGLE * segments.lengths[one] * segments.lengths[other]
        are_alike = is_curved[one] | is_curved[other] | (segments.tip_gaps(one, other) <= JOIN_WITHIN)
        found.update(zip(*at[is_steep | ~are_alike].round(6).T.tolist(), strict=True))
        check_size(place, nodes=len(found) // 2)
    return sorted(found)


def _thinned(spots: list[Point]) -> list[Point]:
    """The spots that are not near an earlier spot that is kept."""
    kept: list[Point] = []
    cells: defaultdict[tuple[int, int], list[Point]] = defaultdict(list)
    for spot in spots:
        x, y = (floor(value / JOIN_WITHIN) for value in spot)
        nearby = (
            other for cell in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for other in cells.get(cell, ())
        )
        if all(dist(spot, other) > JOIN_WITHIN + 1e-9 for other in nearby):
            kept.append(spot)
            cells[x, y].append(spot)
    return kept


def _stops(segments: Segments, lines: list[Line], points: list[Point]) -> list[list[_Stop]]:
    """For each line, the nodes that it passes, in order."""
    at = np.array(points)
    nodes, near = np.array(list(segments.within(at, JOIN_WITHIN + 1e-5)), np.intp).reshape(-1, 2).T
    feet = segments.feet(near, at[nodes])
    before = np.cumsum(segments.lengths) - segments.lengths
    metres = before[near] - before[near - segments.steps[near]] + np.hypot(*(feet - segments.starts[near]).T)
    passed = zip(metres.tolist(), np.hypot(*(feet - at[nodes]).T).tolist(), nodes.tolist(), strict=True)
    stops: list[list[_Stop]] = [[] for _ in lines]
    for owner, stop in sorted(zip(segments.owners[near].tolist(), map(_Stop._make, passed), strict=True)):
        own = stops[owner]
        # A node lies near several segments of a curve, and is passed at the nearest.
        again = [
            old for old in own[-4:] if old.node == stop.node and stop.metres - old.metres < 4 * JOIN_WITHIN
        ]
        if again and stop.miss < again[0].miss:
            own.remove(again[0])
        if not again or stop.miss < again[0].miss:
            own.append(stop)
    return stops


def _stretches(line: Line, stops: list[_Stop], points: list[Point]) -> list[tuple[int, int, Line]]:
    """The two nodes and the corners of each edge along a line. A ring gets nodes, which `points` gains."""
    marks = [0.0, *accumulate(map(dist, line, line[1:]))]
    stretches = []
    for start, end in pairwise(stops):
        low, high = np.searchsorted(marks, [start.metres + JOIN_WITHIN, end.metres - JOIN_WITHIN]).tolist()
        corners = rounded(line[low:high])
        if start.node != end.node:
            stretches.append((start.node, end.node, corners))
        elif len(corners) > 1:
            one, two, added = len(corners) // 3, 2 * len(corners) // 3, len(points)
            points += [corners[one], corners[two]]
            stretches += [
                (start.node, added, corners[:one]),
                (added, added + 1, corners[one + 1 : two]),
                (added + 1, end.node, corners[two + 1 :]),
            ]
    return stretches
