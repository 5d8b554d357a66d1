"""Loops and stands on aisles."""

import heapq
import math
from collections import defaultdict
from itertools import combinations, pairwise

from shapely import LineString, Point, union_all

from tests.reference.motion import Lines, cut

STAND_ROOM = 1.0


class Aisles:
    """`around` has the ways out of each node for a loop, and `lawful` those for a shared fleet."""

    def __init__(self, instance, motion):
        self.at = {n["id"]: (n["x"], n["y"]) for n in instance["aisles"]["nodes"]}
        self.node_of = {s["id"]: s.get("node") for s in instance["stations"]}
        self.motion, self.around, self.lawful = motion, {node: {} for node in self.at}, Lines()
        for edge in instance["aisles"]["edges"]:
            u, v, limit = edge["from"], edge["to"], edge.get("speed") or math.inf
            line = [self.at[u], *map(tuple, edge.get("points") or []), self.at[v]]
            length = edge.get("length") or sum(math.dist(p, q) for p, q in pairwise(line))
            time = length / min(motion[False].speed, limit)
            if u != v and time < self.around[u].get(v, {"time": math.inf})["time"]:
                way = {
                    "length": length,
                    "time": time,
                    "limit": limit,
                    "transfers": edge.get("transfers", True),
                }
                self.around[u][v], self.around[v][u] = way | {"line": line}, way | {"line": line[::-1]}
            self.lawful.add(u, v, line, length, limit, both_ways=not edge.get("one_way"))

    def times_from(self, source, nodes):
        """Seconds at full speed from a node to every other that can be reached without leaving `nodes`."""
        times, heap = {}, [(0.0, source)]
        while heap:
            time, u = heapq.heappop(heap)
            if u not in times:
                times[u] = time
                for v, way in self.around[u].items():
                    if v in nodes:
                        heapq.heappush(heap, (time + way["time"], v))
        return times


class AisleLoop:
    """A stop is ("station", id) or ("transfer", id). `stops` gives each one's point on `lines`."""

    def __init__(self, aisles, stations, nodes):
        self.aisles, self.route, self.nodes = aisles, stations, set(nodes)
        self.stops = {("station", s): aisles.node_of[s] for s in stations}
        self.lines, self._times = Lines(), {}
        self.shapes, self.stands = [Point(aisles.at[u]) for u in self.nodes], {}
        for u in self.nodes:
            for v, way in aisles.around[u].items():
                if v in self.nodes and u < v:
                    self._drive(u, v, way["line"], way["length"], way["limit"])

    def _drive(self, start, end, line, length, limit):
        self.lines.add(start, end, line, length, limit)
        self.shapes += [LineString(line)] if len(set(line)) > 1 else []

    def add_stand(self, name, node, towards, share):
        way = self.aisles.around[node][towards]
        self.stops["transfer", name] = stop = "transfer", name
        line = cut(way["line"], share)
        self.stands[name] = Point(line[-1])
        self._drive(node, stop, line, share * way["length"], way["limit"])

    def room_at(self, stand):
        """Metres from a stand to the first fork or stop on its way into the loop."""
        before, here, metres, stops = None, ("transfer", stand), 0.0, set(self.stops.values())
        while before is None or (len(self.lines.onward[here]) == 2 and here not in stops):
            there, length, *_ = next(piece for piece in self.lines.onward[here] if piece[0] != before)
            before, here, metres = here, there, metres + length
        return metres

    def time(self, a, b, loaded=False):
        if (a, loaded) not in self._times:
            self._times[a, loaded] = self.lines.times_from(self.stops[a], self.aisles.motion[loaded])
        return self._times[a, loaded][self.stops[b]]

    def workload(self, trips, polling, handling):
        loaded, surplus = 0.0, defaultdict(float)
        for start, end, rate in trips:
            loaded += rate * (self.time(start, end, loaded=True) + handling)
            surplus[start] -= rate
            surplus[end] += rate
        running, gaps = 0.0, []
        for here, there in pairwise(polling + polling[:1]):
            running += surplus[here]
            if time := self.time(here, there):
                gaps.append((running, time))
        empty = sum((running - min(gaps)[0]) * time for running, time in gaps)
        return (loaded + empty) / 3600


def broken_rules(aisles, loops):
    """Pairs of a violation's code and what is wrong."""
    for name, loop in loops.items():
        own = {aisles.node_of[s] for s in loop.route}
        if not own <= loop.nodes or aisles.times_from(min(own), loop.nodes).keys() != loop.nodes:
            yield "unreachable", f"the nodes of {name} do not join its stations in one piece"
    for (a, one), (b, other) in combinations(loops.items(), 2):
        if one.nodes & other.nodes:
            yield "overlap", f"{a} and {b} share {min(one.nodes & other.nodes)}"


def lack_of_room(loops, options):
    """As `broken_rules`, once the stands are placed."""
    clearance, room = options.get("clearance") or 0, options.get("stand_room") or 0
    tracks = {name: union_all(loop.shapes) for name, loop in loops.items()}
    for (a, one), (b, other) in combinations(loops.items(), 2):
        if tracks[a].distance(tracks[b]) > clearance + 1e-6:
            continue
        shared = one.stands.keys() & other.stands.keys()
        discs = union_all([one.stands[name].buffer(clearance + 0.01, quad_segs=64) for name in shared])
        gap = (tracks[a] - discs).distance(tracks[b] - discs)
        if gap < 1e-9:
            yield "overlap", f"{a} and {b} cross"
        elif gap < clearance * (1 - 1e-6):
            yield "clearance", f"{a} and {b} are {gap:g} m apart"
    for name, loop in loops.items():
        for stand in loop.stands:
            if (metres := loop.room_at(stand)) < room * (1 - 1e-6):
                yield "stand_room", f"{stand} is {metres:g} m from a fork or stop of {name}"


def place_transfers(aisles, loops, transfers):
    """Adds each transfer to its two loops' stops, and yields what is wrong with it."""
    taken = set()
    for transfer in transfers:
        name, (u, v), at = transfer["id"], transfer["edge"], transfer["at"]
        way, ends = aisles.around[u].get(v), [end["loop"] for end in transfer["ends"]]
        if not way or not way["transfers"] or frozenset((u, v)) in taken:
            yield f"{name} has no edge of its own that allows a transfer"
            continue
        taken.add(frozenset((u, v)))
        room = min(STAND_ROOM, way["length"] / 2) * (1 - 1e-9)
        if not room <= at <= way["length"] - room:
            yield f"{name} is too near the end of its edge"
        if ends[0] == ends[1] or u not in loops[ends[0]].nodes or v not in loops[ends[1]].nodes:
            yield f"{name} does not lead from a node of {ends[0]} to one of {ends[1]}"
            continue
        share = at / way["length"] if way["length"] else 0.0
        loops[ends[0]].add_stand(name, u, v, share)
        loops[ends[1]].add_stand(name, v, u, 1 - share)
