"""What is odd about a graph of aisles. Each kind is told once, with a count and a few examples."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import dist

import numpy as np
import shapely

from tandem_solver.schema.aisles.graph import SAME_SPOT, Aisles, Edge, Point, Way
from tandem_solver.schema.aisles.segments import Indices, Segments, cross
from tandem_solver.schema.notice import Notice
from tandem_solver.wording import listed, spot

_ROUNDING = 0.01  # metres by which a stated length may fall short of the straight line
_LEAST_OVERLAP = 0.25  # metres; a curve runs along the straight that it leaves for a little while
_MOST_PAIRS = 2_000_000  # of segments compared, which only a tangle reaches
_MOST_FOUND = 1_000

Pair = tuple[str, str]
Case = tuple[str, Point]  # the ids of the nodes concerned, and where to look

_MESSAGES = {
    "one_way_aisles": (
        "One-way edges ({}): {}. A loop has one vehicle and meets no traffic, so it drives them both ways. "
        "Only the shared fleet follows their direction."
    ),
    "short_edges": (
        "Edges whose stated length is shorter than the straight line between their ends ({}): {}. "
        "The stated lengths are used."
    ),
    "edges_to_themselves": "Edges that end where they start ({}), at {}. They are left out: "
    "give a ring at least three nodes.",
    "nodes_at_one_spot": "Pairs of nodes at one spot ({}): {}. No vehicle drives from one to the other. "
    "If they are one junction, give them one id.",
    "crossing_aisles": "Pairs of edges that cross or touch without a common node ({}): {}. No vehicle turns "
    "there, and only one loop may pass there. If it is a junction, give it a node.",
    "doubled_aisles": (
        "Aisles that are given twice ({}): {}. If several edges join the same two nodes, the quickest is "
        "used. Other edges that lie on each other cannot belong to different loops."
    ),
}


def aisle_warnings(aisles: Aisles) -> Iterator[Notice]:
    if aisles.drawn:
        message = (
            "The aisles were drawn by Tandem from the stations' positions, not measured. "
            "Check that they can be built, or give the plant's real aisles."
        )
        yield Notice(code="aisles_drawn", message=message)
    ways = aisles.ways(1.0)
    between: defaultdict[Pair, list[Way]] = defaultdict(list)
    for way in ways:
        between[_ends(way.edge)].append(way)
    at = {node.id: (node.x, node.y) for node in aisles.nodes}
    crossing, overlapping, all_compared = _meetings(ways)
    found: dict[str, Iterable[Case]] = {
        "one_way_aisles": (
            (f"{first.edge.source!r} to {first.edge.target!r}", _middle(first))
            for first, *others in between.values()
            if all(way.edge.one_way and way.edge.source == first.edge.source for way in (first, *others))
        ),
        "short_edges": (
            (_named(way.edge), _middle(way))
            for way in ways
            if way.length < dist(way.line[0], way.line[-1]) - _ROUNDING
        ),
        "edges_to_themselves": (
            (repr(edge.source), at[edge.source]) for edge in aisles.edges if edge.source == edge.target
        ),
        "nodes_at_one_spot": (
            (f"{one!r} with {other!r}", at[one]) for one, other in _nodes_at_one_spot(aisles)
        ),
        "crossing_aisles": crossing,
        "doubled_aisles": [
            *overlapping,
            *(
                (_named(way.edge), _middle(way))
                for same in between.values()
                if _doubled(same)
                for way in same
            ),
        ],
    }
    for code, cases in found.items():
        if places := dict(sorted(cases)):
            more = "" if all_compared or code not in ("crossing_aisles", "doubled_aisles") else " or more"
            named = listed([f"{name} {spot(*place)}" for name, place in places.items()], 4)
            yield Notice(code=code, message=_MESSAGES[code].format(f"{len(places):,}{more}", named))


def _middle(way: Way) -> Point:
    """Of the way's longest straight."""
    p, q = max(pairwise(way.line), key=lambda ends: (dist(*ends), sorted(ends)))
    return (p[0] + q[0]) / 2, (p[1] + q[1]) / 2


def _ends(edge: Edge) -> Pair:
    return (edge.source, edge.target) if edge.source < edge.target else (edge.target, edge.source)


def _named(edge: Edge) -> str:
    return "{!r}-{!r}".format(*_ends(edge))


def _doubled(ways: list[Way]) -> bool:
    """Whether the edges between two nodes are more than one for each direction."""
    return len(ways) > 1 and len({way.edge.source for way in ways if way.edge.one_way}) < len(ways)


def _nodes_at_one_spot(aisles: Aisles) -> Iterator[Pair]:
    first_at: dict[tuple[float, float], str] = {}
    for name, x, y in sorted((node.id, node.x, node.y) for node in aisles.nodes):
        if (first := first_at.setdefault((x, y), name)) != name:
            yield first, name
    names, spots = list(first_at.values()), np.asarray(shapely.points(list(first_at)))
    nearest = shapely.STRtree(spots).query_nearest(spots, SAME_SPOT / 2, exclusive=True, all_matches=False)
    yield from ((names[min(pair)], names[max(pair)]) for pair in nearest.T.tolist())


def _meetings(ways: list[Way]) -> tuple[set[Case], set[Case], bool]:
    """The pairs of edges that cross and those that overlap, and whether all pairs were compared."""
    found: tuple[set[Case], set[Case]] = set(), set()
    if not ways:
        return *found, True
    segments, compared = Segments([way.line for way in ways]), 0
    number: dict[str, int] = {}
    ends = np.array([[number.setdefault(name, len(number)) for name in _ends(way.edge)] for way in ways])
    tips = np.array([(way.line[0], way.line[-1]) for way in ways])
    for one, other in segments.neighbours(SAME_SPOT):
        if (compared := compared + len(one)) > _MOST_PAIRS + len(one):
            return *found, False
        a, b = segments.owners[one], segments.owners[other]
        overlap = (ends[a] != ends[b]).any(1) & (_overlap(segments, one, other) > _LEAST_OVERLAP)
        # Edges with ends at one spot either share that node, or get the warning of two nodes there.
        apart = np.abs(tips[a][:, :, None] - tips[b][:, None]).max(3).min((1, 2)) > SAME_SPOT / 2
        meet = segments.crossings(one, other)[0] | (segments.tip_gaps(one, other) <= SAME_SPOT / 2)
        touch = meet & apart & ~overlap
        for cases, chosen, word in zip(found, (touch, overlap), (" with ", " along "), strict=True):
            for row in np.flatnonzero(chosen)[:_MOST_FOUND]:
                pair = sorted((ways[a[row]], ways[b[row]]), key=lambda way: _named(way.edge))
                cases.add(
                    (word.join(_named(way.edge) for way in pair), _meeting(segments, one[row], other[row]))
                )
        if max(touch.sum(), overlap.sum()) > _MOST_FOUND:
            return *found, False
    return *found, True


def _meeting(segments: Segments, *pair: int) -> Point:
    """A point at which two segments touch, whichever way they were written."""
    ends = sorted(sorted((segments.starts[k].tolist(), segments.ends[k].tolist())) for k in pair)
    x, y = shapely.shortest_line(*map(shapely.LineString, ends)).coords[0]
    return x, y


def _overlap(segments: Segments, one: Indices, other: Indices) -> np.ndarray:
    """The metres that each pair of segments runs along one line."""
    swap = segments.lengths[one] < segments.lengths[other]
    longer, shorter = np.where(swap, other, one), np.where(swap, one, other)
    start, length = segments.starts[longer], segments.lengths[longer]
    heading = (segments.ends[longer] - start) / np.maximum(length, 1e-300)[:, None]
    p, q = segments.starts[shorter] - start, segments.ends[shorter] - start
    in_line = np.maximum(np.abs(cross(heading, p)), np.abs(cross(heading, q))) <= SAME_SPOT
    along_p, along_q = (np.clip((tip * heading).sum(1), 0, length) for tip in (p, q))
    return np.where(in_line, np.abs(along_p - along_q), 0.0)
