"""Loops and conveyors on the open floor."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, groupby, pairwise

from shapely import LineString, Point, Polygon

from tests.reference.figures import close, mismatches, spread

EXACT_TOUR_LIMIT = 10


class Loop:
    def __init__(self, floor, route):
        self.floor, self.route = floor, route
        self.points = [floor.at[s] for s in route]
        self.legs = list(pairwise(self.points + self.points[:1]))
        self.marks = [0.0]
        for p, q in self.legs:
            self.marks.append(self.marks[-1] + floor.distance(p, q))
        self.lap = self.marks[-1]
        self.offset = dict(zip(route, self.marks, strict=False))
        first, last = min(self.points), max(self.points)
        line = LineString([first, last]) if first != last else Point(first)
        self.in_line = all(line.distance(Point(p)) <= floor.eps for p in self.points)
        self.shape = line if self.in_line else Polygon(self.points)

    def point_at(self, offset):
        for (p, q), (start, end) in zip(self.legs, pairwise(self.marks), strict=True):
            if start < end and offset <= end + self.floor.eps:
                t = (offset - start) / (end - start)
                return Point(p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]))
        return Point(self.points[0])

    def gates(self, outsider):
        """Offsets of the leg midpoints nearest to an outside station."""
        far = [
            (
                self.floor.distance(((p[0] + q[0]) / 2, (p[1] + q[1]) / 2), self.floor.at[outsider]),
                (a + b) / 2,
            )
            for (p, q), (a, b) in zip(self.legs, pairwise(self.marks), strict=True)
            if p != q or not self.lap
        ]
        return [offset for d, offset in far if d <= min(far)[0] + self.floor.eps]

    def zone_trips(self):
        for (a, b), rate in self.floor.nearest_flows.items():
            if a in self.offset or b in self.offset:
                starts = [self.offset[a]] if a in self.offset else self.gates(a)
                ends = [self.offset[b]] if b in self.offset else self.gates(b)
                share = rate / len(starts) / len(ends)
                yield from ((s, e, share) for s in starts for e in ends)

    def workload(self, trips):
        """Loaded share, and empty share as the largest phi_i in the better polling direction."""
        loaded, surplus = 0.0, defaultdict(float, {0.0: 0.0})
        each = self.floor.handling + sum(m.speed * m.ramps / 2 for m in self.floor.motion.values())

        @cache
        def point(offset):
            gaps = {p: abs(offset - p) for p in surplus}
            return next((p for p, g in gaps.items() if min(g, self.lap - g) <= self.floor.eps), offset)

        for start, end, rate in trips:
            way = min(abs(end - start), self.lap - abs(end - start))
            loaded += rate * (way / self.floor.motion[True].speed + each)
            surplus[point(start)] -= rate
            surplus[point(end)] += rate
        empty = min(
            max(sum(s * (turn * (i - j) % (self.lap or 1)) for j, s in surplus.items()) for i in surplus)
            for turn in (1, -1)
        )
        hour = 3600 * self.floor.availability
        return loaded / hour, empty / self.floor.speed / hour

    def is_model_route(self):
        """Whether the route is the model's, from any start and either way round. Long ones pass."""
        spots = sorted(set(self.points))
        if len(spots) > EXACT_TOUR_LIMIT and not self.in_line:
            return True

        @cache
        def onward(here, left):
            best = (math.inf if left else math.dist(here, spots[0])), ()
            for spot in sorted(left):
                length, rest = onward(spot, left - {spot})
                if length + math.dist(here, spot) < best[0] - self.floor.eps:
                    best = length + math.dist(here, spot), (spot, *rest)
            return best

        tour = spots if self.in_line else [spots[0], *onward(spots[0], frozenset(spots[1:]))[1]]
        ours = [p for p, _ in groupby(self.points)]
        ours = ours[:-1] if len(ours) > 1 and ours[0] == ours[-1] else ours
        start = ours.index(spots[0])
        ours = ours[start:] + ours[:start]
        return tour in (ours, ours[:1] + ours[:0:-1])

    def is_outbound(self, offset):
        """On a loop in line, whether the offset is on the pass that serves the stations."""
        first, last = (self.marks[self.points.index(p)] for p in (min(self.points), max(self.points)))
        inner = [
            m
            for m, p in zip(self.marks, self.points, strict=False)
            if min(self.points) < p < max(self.points)
        ]
        low, high = sorted((first, last))
        if inner and not low < inner[0] < high:
            return not low + self.floor.eps < offset < high - self.floor.eps
        return low - self.floor.eps <= offset <= high + self.floor.eps or offset >= self.lap - self.floor.eps


def broken_shapes(floor, loops, options):
    """Pairs of a violation's code and what is wrong."""
    for a, b in combinations(loops, 2):
        gap = loops[a].shape.distance(loops[b].shape)
        if gap <= floor.eps:
            yield "overlap", f"{a} and {b} overlap"
        elif gap < (options.get("clearance") or 0) - floor.eps:
            yield "clearance", f"{a} and {b} are {gap:g} m apart"


def zone_faults(loops, scenario):
    workloads = []
    for entry in scenario["loops"]:
        loop = loops[entry["id"]]
        if not loop.is_model_route():
            yield f"{entry['id']} is not the first of its shortest tours"
        loaded, empty = loop.workload(loop.zone_trips())
        flows = [(*pair, rate) for pair, rate in loop.floor.nearest_flows.items()]
        loaded += loop.floor.own_handling(loop.offset, flows)
        workloads.append(loaded + empty)
        expected = {"loaded": loaded, "empty": empty, "workload": loaded + empty, "length": loop.lap}
        yield from mismatches(f"{entry['id']}.", entry, expected)
    yield from mismatches("", scenario, spread(workloads))


def conveyor_faults(floor, loops, transfer, ends, options):
    name = transfer["id"]
    p, q = (loops[loop].point_at(offset) for loop, offset in ends.items())
    a, b = (loops[loop].shape for loop in ends)
    if not close(p.distance(q), a.distance(b)):
        yield f"{name} does not join its loops where they come closest"
    if p.distance(q) > (options.get("max_conveyor_length") or math.inf) + floor.eps:
        yield f"{name} is {p.distance(q):g} m long"
    yield from mismatches(f"{name}.", transfer, {"length": p.distance(q)})
    middle = Point((p.x + q.x) / 2, (p.y + q.y) / 2)
    for other in loops.keys() - ends.keys():
        if loops[other].shape.distance(middle) <= (p.distance(q) + floor.eps) / 2:
            yield f"{name} joins loops that are not neighbours: {other} is in the way"
    for loop, offset in ends.items():
        if loops[loop].in_line and not loops[loop].is_outbound(offset):
            yield f"{name} is on the return pass of {loop}"
