"""Times a drive by listing every run that it could have."""

import heapq
import math
from collections import defaultdict
from itertools import pairwise

CORNER = math.radians(35)


class Motion:
    """One vehicle's way of moving, loaded or empty."""

    def __init__(self, vehicle, loaded):
        self.speed = (loaded and vehicle.get("loaded_speed")) or vehicle["speed"]
        up = vehicle.get("acceleration") or math.inf
        self.ramps = 1 / up + 1 / (vehicle.get("deceleration") or up)
        self.turn_rate = math.radians(vehicle.get("turn_rate") or 0)

    def run(self, metres, plain):
        """From rest to rest, where `plain` is the time at full speed all along."""
        if not metres:
            return 0.0
        speed = metres / plain
        return (
            plain + speed * self.ramps / 2
            if metres >= speed**2 * self.ramps / 2
            else math.sqrt(2 * metres * self.ramps)
        )


class Lines:
    """Aisles cut into straight pieces, each a tuple of its far point, metres, speed limit and heading."""

    def __init__(self):
        self.onward = defaultdict(list)

    def add(self, start, end, line, length, limit, both_ways=True):
        """`start` and `end` name the ends of `line`. A stated length is spread evenly over it."""
        line = [p for p, before in zip(line, [None, *line], strict=False) if p != before]
        line = line if len(line) > 1 else line * 2
        drawn = sum(math.dist(p, q) for p, q in pairwise(line))
        names = [start, *(object() for _ in line[2:]), end]
        for (a, b), (p, q) in zip(pairwise(names), pairwise(line), strict=True):
            metres = length * math.dist(p, q) / drawn if drawn else length
            heading = math.atan2(q[1] - p[1], q[0] - p[0]) if drawn else None
            self.onward[a].append((b, metres, limit, heading))
            if both_ways:
                self.onward[b].append((a, metres, limit, heading if heading is None else heading + math.pi))

    def times_from(self, source, motion):
        """The least seconds to every point. A vehicle sets off and arrives with any heading."""
        if not motion.turn_rate:
            return self._without_stops(source, motion)
        times, settled, heap, count = {}, set(), [(0.0, 0, source, None)], 0
        while heap:
            time, _, here, heading = heapq.heappop(heap)
            if (here, heading) in settled:
                continue
            settled.add((here, heading))
            times.setdefault(here, time)
            for piece in self.onward[here]:
                start = time + bend(heading, piece[3]) / motion.turn_rate
                for there, last, metres, plain in self._runs(piece, motion, {here}, 0.0, 0.0, heading):
                    heapq.heappush(heap, (start + motion.run(metres, plain), count := count + 1, there, last))
        return times

    def _runs(self, piece, motion, passed, metres, plain, heading):
        """Every place where a run that goes on with this piece may end."""
        stack = [(piece, passed, metres, plain, heading)]
        while stack:
            (there, length, limit, turned), passed, metres, plain, heading = stack.pop()
            heading = heading if turned is None else turned
            metres, plain = metres + length, plain + length / min(motion.speed, limit)
            yield there, heading, metres, plain
            for after in self.onward[there]:
                if after[0] not in passed and bend(heading, after[3]) <= CORNER:
                    stack.append((after, passed | {there}, metres, plain, heading))

    def _without_stops(self, source, motion):
        times, heap, count = {}, [(0.0, 0.0, 0, source)], 0
        while heap:
            plain, metres, _, here = heapq.heappop(heap)
            if here not in times:
                times[here] = motion.run(metres, plain)
                for there, length, limit, _ in self.onward[here]:
                    onward = (
                        plain + length / min(motion.speed, limit),
                        metres + length,
                        (count := count + 1),
                        there,
                    )
                    heapq.heappush(heap, onward)
        return times


def bend(one, other):
    return 0.0 if one is None or other is None else abs(math.remainder(other - one, math.tau))


def cut(line, share):
    """The line up to this share of its length."""
    left, kept = share * sum(math.dist(p, q) for p, q in pairwise(line)), line[:1]
    for p, q in pairwise(line):
        if (step := math.dist(p, q)) and left <= step * (1 + 1e-9):
            return [*kept, (p[0] + (q[0] - p[0]) * left / step, p[1] + (q[1] - p[1]) * left / step)]
        left, kept = left - step, [*kept, q]
    return kept
