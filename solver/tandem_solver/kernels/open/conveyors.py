"""Which loops are neighbours, and where they come closest."""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.plant import PlantArrays, travel

UNBLOCKED = -1


class Rings(NamedTuple):
    """A valid design's loops on the floor. One loop can be replaced without measuring the others again."""

    x: Floats
    y: Floats
    eps: float
    euclidean: bool
    loop_of: Ints
    successor: Ints  # the next station on the route
    offset: Floats
    leg: Floats  # the length of the leg that leaves each station
    first: Ints  # each route's first station
    lap: Floats
    box: Floats  # [loop]: least x, least y, greatest x, greatest y
    blocker: Ints  # [loop, loop]: a third loop's station that lies between the two, or UNBLOCKED
    contact: Floats  # [a, b]: x, y and offset of a's closest point to b; stale where the pair is blocked


def new_rings(plant: PlantArrays, loop_count: int) -> Rings:
    return Rings(
        x=plant.x,
        y=plant.y,
        eps=plant.eps,
        euclidean=plant.euclidean,
        loop_of=np.zeros(plant.x.size, np.int64),
        successor=np.zeros(plant.x.size, np.int64),
        offset=np.zeros(plant.x.size),
        leg=np.zeros(plant.x.size),
        first=np.zeros(loop_count, np.int64),
        lap=np.zeros(loop_count),
        box=np.zeros((loop_count, 4)),
        blocker=np.full((loop_count, loop_count), UNBLOCKED, np.int64),
        contact=np.zeros((loop_count, loop_count, 3)),
    )


@kernel
def place_loop(rings: Rings, loop: int, route: Ints) -> None:
    """Lay a route down. Once every station has its loop, measure the pairs that this loop is in."""
    x, y = rings.x, rings.y
    left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
    lap = 0.0
    for place in range(route.size):
        here = route[place]
        there = route[place + 1 if place + 1 < route.size else 0]
        rings.loop_of[here] = loop
        rings.successor[here] = there
        rings.offset[here] = lap
        rings.leg[here] = travel(rings.euclidean, x[there] - x[here], y[there] - y[here])
        lap += rings.leg[here]
        left, right = min(left, x[here]), max(right, x[here])
        bottom, top = min(bottom, y[here]), max(top, y[here])
    rings.first[loop] = route[0]
    rings.lap[loop] = lap
    rings.box[loop, 0], rings.box[loop, 1] = left, bottom
    rings.box[loop, 2], rings.box[loop, 3] = right, top


@inner
def nearest_point(rings: Rings, loop: int, px: float, py: float) -> tuple[float, float, float, float]:
    """The distance to the loop's nearest point, and that point's x, y and offset.

    The first of equally near legs wins, which on a loop in line is on the way out.
    """
    x, y = rings.x, rings.y
    nearest = (math.inf, 0.0, 0.0, 0.0)
    to_beat = math.inf
    here = rings.first[loop]
    while True:
        there = rings.successor[here]
        dx, dy = x[there] - x[here], y[there] - y[here]
        along, square = (px - x[here]) * dx + (py - y[here]) * dy, dx * dx + dy * dy
        share = 0.0 if along <= 0.0 else 1.0 if along >= square else along / square
        qx, qy = x[here] + share * dx, y[here] + share * dy
        squared = (px - qx) * (px - qx) + (py - qy) * (py - qy)
        if squared < to_beat:
            nearest = (math.sqrt(squared), qx, qy, rings.offset[here] + share * rings.leg[here])
            closer = max(nearest[0] - rings.eps, 0.0)
            to_beat = closer * closer
        here = there
        if here == rings.first[loop]:
            return nearest


@inner
def _square(dx: float, dy: float) -> float:
    return dx * dx + dy * dy


@inner
def _box_is_within(rings: Rings, loop: int, px: float, py: float, reach: float) -> bool:
    dx = max(max(rings.box[loop, 0] - px, px - rings.box[loop, 2]), 0.0)
    dy = max(max(rings.box[loop, 1] - py, py - rings.box[loop, 3]), 0.0)
    return _square(dx, dy) <= reach * reach


@inner
def _closest_spot(rings: Rings, a: int, b: int) -> tuple[float, float]:
    """The point of `a` that is closest to `b`: on parallel legs, the middle of the stretch that is."""
    eps, least = rings.eps, math.inf
    ux = uy = vx = vy = 0.0  # the stretch runs from u to v
    for side in range(2):
        own, other = (a, b) if side == 0 else (b, a)
        station = rings.first[own]
        while True:
            px, py = rings.x[station], rings.y[station]
            if _box_is_within(rings, other, px, py, least + eps):
                distance, qx, qy, _ = nearest_point(rings, other, px, py)
                if side == 1:
                    px, py = qx, qy
                if distance < least - eps:
                    least, ux, uy, vx, vy = distance, px, py, px, py
                elif distance <= least + eps:
                    if _square(px - vx, py - vy) > _square(px - ux, py - uy):
                        ux, uy, vx, vy = vx, vy, ux, uy
                    mx, my = (ux + px) / 2, (uy + py) / 2
                    if (
                        _square(px - ux, py - uy) > _square(vx - ux, vy - uy)
                        and nearest_point(rings, a, mx, my)[0] <= eps
                        and nearest_point(rings, b, mx, my)[0] <= least + eps
                    ):
                        vx, vy = px, py
            station = rings.successor[station]
            if station == rings.first[own]:
                break
    return (ux + vx) / 2, (uy + vy) / 2


@inner
def link_length(rings: Rings, a: int, b: int) -> float:
    contact = rings.contact
    return math.sqrt(_square(contact[a, b, 0] - contact[b, a, 0], contact[a, b, 1] - contact[b, a, 1]))


@inner
def _disc(rings: Rings, a: int, b: int) -> tuple[float, float, float]:
    """The centre and radius of the disc whose diameter joins the closest points of two loops."""
    contact = rings.contact
    mx, my = (contact[a, b, 0] + contact[b, a, 0]) / 2, (contact[a, b, 1] + contact[b, a, 1]) / 2
    return mx, my, link_length(rings, a, b) / 2 + rings.eps


@inner
def _is_nearer_to_both(rings: Rings, a: int, b: int, x: float, y: float) -> bool:
    """True of any point in the disc, but not of all that eps adds: those could cut the design in two."""
    px, py, qx, qy = (
        rings.contact[a, b, 0],
        rings.contact[a, b, 1],
        rings.contact[b, a, 0],
        rings.contact[b, a, 1],
    )
    return max(_square(x - px, y - py), _square(x - qx, y - qy)) < _square(px - qx, py - qy)


@inner
def _blocks_boxes(rings: Rings, a: int, b: int, station: int) -> bool:
    """Whether a station is inside the disc wherever in their boxes the two loops come closest."""
    if station == UNBLOCKED or rings.loop_of[station] == a or rings.loop_of[station] == b:
        return False
    dot = 0.0
    for axis in range(2):
        at = rings.x[station] if axis == 0 else rings.y[station]
        p0, p1 = rings.box[a, axis] - at, rings.box[a, axis + 2] - at
        q0, q1 = rings.box[b, axis] - at, rings.box[b, axis + 2] - at
        dot += max(max(p0 * q0, p0 * q1), max(p1 * q0, p1 * q1))
    return dot < 0.0


@inner
def _station_between(rings: Rings, a: int, b: int) -> int:
    """A third loop's station in the disc. One deep inside is likely to block after the next change too."""
    mx, my, radius = _disc(rings, a, b)
    found, least = UNBLOCKED, radius * radius
    count = rings.x.size
    station = (rings.first[a] + rings.first[b]) // 2  # stations are numbered from left to right
    for _ in range(count):
        x, y = rings.x[station], rings.y[station]
        squared = _square(x - mx, y - my)
        third = squared <= least and rings.loop_of[station] != a and rings.loop_of[station] != b
        if third and _is_nearer_to_both(rings, a, b, x, y):
            found, least = station, squared
            if 9 * squared < radius * radius:
                break
        station = station + 1 if station + 1 < count else 0
    return found


@inner
def measure_pair(rings: Rings, a: int, b: int) -> None:
    """Measure a pair of loops. The outcome holds for as long as neither changes."""
    if _blocks_boxes(rings, a, b, rings.blocker[a, b]):
        return
    if rings.first[b] < rings.first[a]:
        a, b = b, a
    x, y = _closest_spot(rings, a, b)
    for own, other in ((a, b), (b, a)):
        _, x, y, offset = nearest_point(rings, own, x, y)
        rings.contact[own, other, 0], rings.contact[own, other, 1] = x, y
        rings.contact[own, other, 2] = offset
    rings.blocker[a, b] = rings.blocker[b, a] = _station_between(rings, a, b)


@kernel
def measure_pairs(rings: Rings) -> None:
    for a in range(rings.lap.size):
        for b in range(a):
            measure_pair(rings, a, b)


@inner
def _leg_between(rings: Rings, a: int, b: int) -> bool:
    mx, my, radius = _disc(rings, a, b)
    for loop in range(rings.lap.size):
        if loop != a and loop != b and _box_is_within(rings, loop, mx, my, radius):
            distance, x, y, _ = nearest_point(rings, loop, mx, my)
            if distance <= radius and _is_nearer_to_both(rings, a, b, x, y):
                return True
    return False


def new_links(loop_count: int) -> Ints:
    """Room for every link: they never cross, so there are fewer than three for each loop."""
    return np.zeros((4 * loop_count, 2), np.int64)


@kernel
def find_links(rings: Rings, links: Ints) -> int:
    """List the pairs of neighbours in `links`, and count them."""
    count = 0
    for a in range(rings.lap.size):
        for b in range(a + 1, rings.lap.size):
            if rings.blocker[a, b] == UNBLOCKED and count < len(links) and not _leg_between(rings, a, b):
                links[count, 0], links[count, 1] = a, b
                count += 1
    return count
