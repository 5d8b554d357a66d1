"""Which loops are neighbours, and where they come closest.

Two loops are neighbours when no third has a station or a leg in the disc between their closest points.
Whether a station is in it depends on the two loops alone, so that is remembered for each pair.
"""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.open.pool import Pool, route_of
from tandem_solver.kernels.plant import PlantArrays, travel
from tandem_solver.kernels.walk import mixed

UNBLOCKED = -1
MOST_LINKS = 4  # for each loop. Links never cross, so there are fewer than three


@dataclass(frozen=True, eq=False)
class Conveyors(Bundle):
    """A link's `ends` hold x, y and offset on each of its `loops`."""

    boxes: Floats  # [place]: least x, least y, greatest x, greatest y
    blockers: Ints  # [place, place]: a station that lay between the two when they were last looked at
    measured: Records  # links by the keys of their loops
    links: Records  # those that `find_links` found
    nearby: Ints
    terms: Record


def new_conveyors(
    loops: int, memory: int, longest: float = math.inf, each: float = 0.0, per_metre: float = 0.0
) -> Conveyors:
    """`memory` is the pairs to remember for each loop. The rest are a conveyor's limit and its prices."""
    link = {"key": np.int64, "blocker": np.int64, "loops": (np.int64, 2), "ends": (np.float64, (2, 3))}
    terms = record(longest=np.float64, each=np.float64, per_metre=np.float64, work=np.int64)
    terms["longest"], terms["each"], terms["per_metre"] = longest, each, per_metre
    return Conveyors(
        np.zeros((loops, 4)),
        np.full((loops, loops), UNBLOCKED, np.int64),
        records(1 << min((memory * loops).bit_length(), 17), **link),
        records(MOST_LINKS * loops, **link),
        np.zeros(loops, np.int64),
        terms,
    )


@inner
def _square(dx: float, dy: float) -> float:
    return dx * dx + dy * dy


@inner
def _nearest_point(
    plant: PlantArrays, route: Ints, px: float, py: float
) -> tuple[float, float, float, float]:
    """The distance to a loop's nearest point, and that point's x, y and offset.

    The first of equally near legs wins, which on a loop in line is on the way out.
    """
    x, y = plant.x, plant.y
    nearest, to_beat, offset = (math.inf, 0.0, 0.0, 0.0), math.inf, 0.0
    for place in range(len(route)):
        here, there = route[place], route[place + 1 if place + 1 < len(route) else 0]
        dx, dy = x[there] - x[here], y[there] - y[here]
        along, square = (px - x[here]) * dx + (py - y[here]) * dy, dx * dx + dy * dy
        share = 0.0 if along <= 0.0 else 1.0 if along >= square else along / square
        qx, qy, leg = x[here] + share * dx, y[here] + share * dy, travel(plant.euclidean, dx, dy)
        squared = _square(px - qx, py - qy)
        if squared < to_beat:
            nearest = (math.sqrt(squared), qx, qy, offset + share * leg)
            closer = max(nearest[0] - plant.eps, 0.0)
            to_beat = closer * closer
        offset += leg
    return nearest


@inner
def _box_is_within(boxes: Floats, place: int, px: float, py: float, reach: float) -> bool:
    dx = max(max(boxes[place, 0] - px, px - boxes[place, 2]), 0.0)
    dy = max(max(boxes[place, 1] - py, py - boxes[place, 3]), 0.0)
    return _square(dx, dy) <= reach * reach


@inner
def _closest_spot(
    plant: PlantArrays, boxes: Floats, a: int, b: int, one: Ints, other: Ints
) -> tuple[float, float]:
    """The point of route `one`, at place `a`, nearest to the other: on parallel legs, their middle."""
    eps, least = plant.eps, math.inf
    ux = uy = vx = vy = 0.0  # the closest stretch runs from u to v
    for row in range(len(one) + len(other)):
        own = row < len(one)
        station = one[row] if own else other[row - len(one)]
        px, py = plant.x[station], plant.y[station]
        if not _box_is_within(boxes, b if own else a, px, py, least + eps):
            continue
        distance, qx, qy, _ = _nearest_point(plant, other if own else one, px, py)
        if not own:
            px, py = qx, qy
        if distance < least - eps:
            least, ux, uy, vx, vy = distance, px, py, px, py
        elif distance <= least + eps:
            if _square(px - vx, py - vy) > _square(px - ux, py - uy):
                ux, uy, vx, vy = vx, vy, ux, uy
            mx, my = (ux + px) / 2, (uy + py) / 2
            if (
                _square(px - ux, py - uy) > _square(vx - ux, vy - uy)
                and _nearest_point(plant, one, mx, my)[0] <= eps
                and _nearest_point(plant, other, mx, my)[0] <= least + eps
            ):
                vx, vy = px, py
    return (ux + vx) / 2, (uy + vy) / 2


@inner
def _station_near(
    plant: PlantArrays, home: Ints, a: int, b: int, px: float, py: float, qx: float, qy: float
) -> int:
    """A third loop's station in the disc from p to q.

    One deep inside will still block after small changes.
    """
    mx, my, span = (px + qx) / 2, (py + qy) / 2, _square(px - qx, py - qy)
    radius = math.sqrt(span) / 2 + plant.eps
    found, least = UNBLOCKED, radius * radius
    right, stop = 0, len(plant.x)  # stations are numbered from left to right
    while right < stop:
        middle = (right + stop) // 2
        right, stop = (middle + 1, stop) if plant.x[middle] < mx else (right, middle)
    left = right - 1
    while 16 * least >= radius * radius and (left >= 0 or right < len(plant.x)):
        rightward = left < 0 or (right < len(plant.x) and plant.x[right] - mx < mx - plant.x[left])
        station = right if rightward else left
        left, right = left - (not rightward), right + rightward
        x, y = plant.x[station], plant.y[station]
        if (x - mx) * (x - mx) > least:
            break
        # What eps adds to the disc counts only if it is nearer to both ends, lest it cut the design in two.
        inside = _square(x - mx, y - my) <= least and home[station] != a and home[station] != b
        if inside and max(_square(x - px, y - py), _square(x - qx, y - qy)) < span:
            found, least = station, _square(x - mx, y - my)
    return found


@inner
def _blocks_boxes(plant: PlantArrays, boxes: Floats, home: Ints, a: int, b: int, station: int) -> bool:
    """Whether a station is inside the disc wherever in their boxes the two loops come closest."""
    if station == UNBLOCKED or home[station] == a or home[station] == b:
        return False
    dot = 0.0
    for axis in range(2):
        at = plant.x[station] if axis == 0 else plant.y[station]
        p0, p1 = boxes[a, axis] - at, boxes[a, axis + 2] - at
        q0, q1 = boxes[b, axis] - at, boxes[b, axis + 2] - at
        dot += max(max(p0 * q0, p0 * q1), max(p1 * q0, p1 * q1))
    return dot < 0.0


@inner
def _measure_pair(pool: Pool, design: Ints, home: Ints, conveyors: Conveyors, a: int, b: int) -> int:
    """The pair's row in `measured`, or UNBLOCKED if it is plain that a station lies between the two."""
    plant, boxes, blockers = pool.plant, conveyors.boxes, conveyors.blockers
    if blockers[a, b] == UNBLOCKED and _square(
        boxes[a, 0] - boxes[b, 0], boxes[a, 1] - boxes[b, 1]
    ) > 16 * _square(
        boxes[a, 2] - boxes[a, 0] + boxes[b, 2] - boxes[b, 0],
        boxes[a, 3] - boxes[a, 1] + boxes[b, 3] - boxes[b, 1],
    ):
        station = _station_near(plant, home, a, b, boxes[a, 0], boxes[a, 1], boxes[b, 0], boxes[b, 1])
        blockers[a, b] = blockers[b, a] = station
        conveyors.terms.work += 150
        if _blocks_boxes(plant, boxes, home, a, b, station):
            return UNBLOCKED

    one, other = route_of(pool, design[a]), route_of(pool, design[b])
    if other[0] < one[0]:
        a, b, one, other = b, a, other, one
    key = mixed(mixed(pool.loops[design[a]].key) + pool.loops[design[b]].key)
    row = (key >> 24) & (len(conveyors.measured) - 1)
    link = conveyors.measured[row]
    conveyors.terms.work += 40
    if link.key != key:
        x, y = _closest_spot(plant, boxes, a, b, one, other)
        for side in range(2):
            _, x, y, offset = _nearest_point(plant, other if side else one, x, y)
            link.ends[side, 0], link.ends[side, 1], link.ends[side, 2] = x, y, offset
        link.key, link.blocker = key, _station_near(plant, home, a, b, link.ends[0, 0], link.ends[0, 1], x, y)
        conveyors.terms.work += 250 + 12 * len(one) * len(other)
    link.loops[0], link.loops[1] = a, b
    blockers[a, b] = blockers[b, a] = link.blocker
    return int(row)


@inner
def leg_between(
    pool: Pool, design: Ints, boxes: Floats, place: int, px: float, py: float, qx: float, qy: float
) -> bool:
    """Whether the loop at a place reaches into the disc from p to q."""
    mx, my, span = (px + qx) / 2, (py + qy) / 2, _square(px - qx, py - qy)
    radius = math.sqrt(span) / 2 + pool.plant.eps
    if not _box_is_within(boxes, place, mx, my, radius):
        return False
    distance, x, y, _ = _nearest_point(pool.plant, route_of(pool, design[place]), mx, my)
    return distance <= radius and max(_square(x - px, y - py), _square(x - qx, y - qy)) < span


@inner
def frame_loops(pool: Pool, design: Ints, boxes: Floats) -> None:
    for place in range(len(design)):
        entry = pool.loops[design[place]]
        boxes[place, 0], boxes[place, 1] = entry.left, entry.bottom
        boxes[place, 2], boxes[place, 3] = entry.right, entry.top


@inner
def find_links(
    pool: Pool, design: Ints, home: Ints, conveyors: Conveyors, a: int, first: int, count: int
) -> int:
    """Adds loop `a`'s links to the places from `first` on to `links`, after `count`.

    Returns the new count.
    """
    boxes, links, start, reach = conveyors.boxes, conveyors.links, count, 0.0
    cx, cy = (boxes[a, 0] + boxes[a, 2]) / 2, (boxes[a, 1] + boxes[a, 3]) / 2
    for b in range(first, len(design)):
        if b == a or _blocks_boxes(pool.plant, boxes, home, a, b, conveyors.blockers[a, b]):
            continue
        row = _measure_pair(pool, design, home, conveyors, a, b)
        if row != UNBLOCKED and conveyors.measured[row].blocker == UNBLOCKED and count < len(links):
            links[count] = conveyors.measured[row]
            ends, count = links[count].ends, count + 1
            middle = _square((ends[0, 0] + ends[1, 0]) / 2 - cx, (ends[0, 1] + ends[1, 1]) / 2 - cy)
            span = _square(ends[0, 0] - ends[1, 0], ends[0, 1] - ends[1, 1])
            reach = max(reach, math.sqrt(middle) + math.sqrt(span) / 2 + 2 * pool.plant.eps)

    near = 0
    for place in range(len(design)):
        conveyors.nearby[near] = place
        near += place != a and _box_is_within(boxes, place, cx, cy, reach)
    kept = start
    for row in range(start, count):
        ends, clear = links[row].ends, True
        for place in conveyors.nearby[:near]:
            if clear and place != links[row].loops[0] and place != links[row].loops[1]:
                clear = not leg_between(
                    pool, design, boxes, place, ends[0, 0], ends[0, 1], ends[1, 0], ends[1, 1]
                )
        links[kept] = links[row]
        kept += clear
    conveyors.terms.work += 12 * len(design) + 10 * near * (count - start)
    return kept


@kernel
def find_all_links(pool: Pool, design: Ints, home: Ints, conveyors: Conveyors) -> int:
    frame_loops(pool, design, conveyors.boxes)
    count = 0
    for a in range(len(design)):
        count = find_links(pool, design, home, conveyors, a, a + 1, count)
    return count
