"""The annealer's random changes to a design on the open floor."""

import math

from tandem_solver.kernels.arrays import Ints, Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.open.floor import OpenArrays, gather
from tandem_solver.kernels.open.pool import Pool, route_of
from tandem_solver.kernels.walk import below, shift, uniform

CHAIN_SHARE = 0.75
RECUT_SHARE = 0.17  # the rest dissolve one loop and split another
LONGEST_CHAIN = 4
TRIES = 4


def propose(floor: OpenArrays, walk: Record, station: int) -> bool:
    pool, design, near = floor.pool, floor.design, floor.near
    kind, focus = uniform(walk), walk.home[station]
    if kind < CHAIN_SHARE:
        _chain(pool, design, near, walk, station)
    elif kind < CHAIN_SHARE + RECUT_SHARE:
        _cut(pool, design, walk, focus, walk.home[_neighbour(near, walk, station)])
    else:
        freed = below(walk, walk.loops)
        _dissolve(pool, design, near, walk, freed)
        _cut(pool, design, walk, focus, freed)

    # Two loops that have only swapped their places are no change.
    for row in range(walk.touched):
        key, known = walk.new_keys[walk.places[row]], False
        for other in range(walk.touched):
            known |= key == walk.keys[walk.places[other]]
        if not known:
            return True
    return False


@inner
def _neighbour(near: Ints, walk: Record, station: int) -> int:
    """A station nearby, of another loop if one turns up."""
    other = station
    for _ in range(TRIES):
        draw = uniform(walk)
        other = near[station, int(draw * draw * draw * near.shape[1])]
        if walk.home[other] != walk.home[station]:
            break
    return other


@inner
def _chain(pool: Pool, design: Ints, near: Ints, walk: Record, station: int) -> None:
    """A station joins a loop nearby, which may pass one on in its turn, perhaps back to the first loop."""
    first = walk.home[station]
    for _ in range(LONGEST_CHAIN):
        met = _neighbour(near, walk, station)
        place = walk.home[met]
        _shift_bundle(pool.rules.mates, walk, station, place)
        draw = uniform(walk)
        if draw < 0.3 or place == first:
            return
        entry = pool.loops[design[place]]
        station = met if uniform(walk) < 0.3 else pool.routes[entry.start + below(walk, entry.size)]
        if draw < 0.6:
            break
    _shift_bundle(pool.rules.mates, walk, station, first)


@inner
def _cut(pool: Pool, design: Ints, walk: Record, one: int, other: int) -> None:
    """Parts the stations of two places again, by a straight line through one of them."""
    x, y, members = pool.plant.x, pool.plant.y, walk.members
    count = gather(pool, design, walk, one, 0)
    count = gather(pool, design, walk, other, count) if other != one else 0
    if count < 2:
        return
    pivot, angle = members[below(walk, count)], 2 * math.pi * uniform(walk)
    across, up, ahead, staying = math.cos(angle), math.sin(angle), 0, 0
    line = x[pivot] * across + y[pivot] * up
    for row in range(count):
        station = members[row]
        ahead = x[station] * across + y[station] * up >= line
        staying += ahead == (walk.home[station] == one)
    # Each side takes the place that more of its stations have, so that fewer flows are cut.
    if 2 * staying < count:
        one, other = other, one
    for row in range(count):
        station = members[row]
        place = one if x[station] * across + y[station] * up >= line else other
        _shift_bundle(pool.rules.mates, walk, station, place)


@inner
def _dissolve(pool: Pool, design: Ints, near: Ints, walk: Record, place: int) -> None:
    """Hands a loop's stations to one neighbour, or each to its own."""
    route = route_of(pool, design[place])
    heir, scatter = place, uniform(walk) < 0.5
    for row in range(len(route)):
        if heir == place or scatter:
            found = walk.home[_neighbour(near, walk, route[row])]
            heir = heir if found == place else found
        _shift_bundle(pool.rules.mates, walk, route[row], heir)


@inner
def _shift_bundle(mates: Ints, walk: Record, first: int, place: int) -> None:
    """Moves a station, with all that must share its loop."""
    station = first
    while True:
        shift(walk, station, place)
        station = mates[station]
        if station == first:
            return
