"""The annealer's random changes to a design.

A change is made in `home` at once and noted in `change`, so that it can be taken back.
A place is a loop's position in the design.
"""

import math
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Ints, Record, record
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.open.pool import Pool, route_of
from tandem_solver.schema.limits import MAX_STATIONS

CHAIN_SHARE = 0.75
RECUT_SHARE = 0.17  # the rest dissolve one loop and split another
LONGEST_CHAIN = 4
TRIES = 4


class Walk(NamedTuple):
    """The design that the annealer stands on, and the change that it is trying."""

    design: Ints
    home: Ints  # each station's place
    near: Ints  # each station's nearest others, nearest first
    change: Record


def new_change(seed: int) -> Record:
    per_station = (np.int64, MAX_STATIONS)
    change = record(
        random=np.uint64,
        touched=np.int64,
        places=per_station,
        keys=per_station,  # by place: the XOR of the keys of the stations that came or went
        growth=per_station,  # by place
        is_touched=per_station,  # by place
        shifted=np.int64,
        stations=per_station,
        was=per_station,  # by station: its old place plus one, or 0 if it has not moved
        members=per_station,
    )
    change["random"] = seed
    return change


@inner
def uniform(change: Record) -> float:
    """From 0 up to 1, by a 64-bit linear congruential generator's upper bits."""
    change.random = change.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(change.random >> np.uint64(24)) * 2.0**-40)


@inner
def _below(change: Record, count: int) -> int:
    return int(uniform(change) * count)


@inner
def propose(pool: Pool, walk: Walk, focus: int) -> None:
    """Changes the design at random, starting from the loop at `focus`."""
    kind = uniform(walk.change)
    station = _member(pool, walk, focus)
    if kind < CHAIN_SHARE:
        _chain(pool, walk, station)
    elif kind < CHAIN_SHARE + RECUT_SHARE:
        _cut(pool, walk, focus, walk.home[_neighbour(walk, station)])
    else:
        freed = _below(walk.change, len(walk.design))
        _dissolve(pool, walk, freed)
        _cut(pool, walk, focus, freed)


@inner
def _member(pool: Pool, walk: Walk, place: int) -> int:
    entry = pool.loops[walk.design[place]]
    return int(pool.routes[entry.start + _below(walk.change, entry.size)])


@inner
def _neighbour(walk: Walk, station: int) -> int:
    """A station nearby, of another loop if one turns up."""
    other = station
    for _ in range(TRIES):
        draw = uniform(walk.change)
        other = walk.near[station, int(draw * draw * draw * walk.near.shape[1])]
        if walk.home[other] != walk.home[station]:
            break
    return other


@inner
def _chain(pool: Pool, walk: Walk, station: int) -> None:
    """A station joins a loop nearby, which may pass one on in its turn, perhaps back to the first loop."""
    first = walk.home[station]
    for _ in range(LONGEST_CHAIN):
        met = _neighbour(walk, station)
        place = walk.home[met]
        _shift(pool, walk, station, place)
        draw = uniform(walk.change)
        if draw < 0.3 or place == first:
            return
        station = met if uniform(walk.change) < 0.3 else _member(pool, walk, place)
        if draw < 0.6:
            break
    _shift(pool, walk, station, first)


@inner
def _cut(pool: Pool, walk: Walk, one: int, other: int) -> None:
    """Parts the stations of two places again, by a straight line through one of them."""
    x, y, members = pool.plant.x, pool.plant.y, walk.change.members
    count = gather(pool, walk, one, 0)
    count = gather(pool, walk, other, count) if other != one else 0
    if count < 2:
        return
    pivot, angle = members[_below(walk.change, count)], 2 * math.pi * uniform(walk.change)
    across, up = math.cos(angle), math.sin(angle)
    for row in range(count):
        station = members[row]
        ahead = (x[station] - x[pivot]) * across + (y[station] - y[pivot]) * up >= 0
        _shift(pool, walk, station, one if ahead else other)


@inner
def _dissolve(pool: Pool, walk: Walk, place: int) -> None:
    """Hands a loop's stations to one neighbour, or each to its own."""
    route = route_of(pool, walk.design[place])
    heir, scatter = place, uniform(walk.change) < 0.5
    for row in range(len(route)):
        if heir == place or scatter:
            found = walk.home[_neighbour(walk, route[row])]
            heir = heir if found == place else found
        _shift(pool, walk, route[row], heir)


@inner
def _shift(pool: Pool, walk: Walk, first: int, place: int) -> None:
    """Moves a station, with all that must share its loop."""
    change, station = walk.change, first
    while True:
        if walk.home[station] != place:
            if not change.was[station]:
                change.was[station], change.stations[change.shifted] = walk.home[station] + 1, station
                change.shifted += 1
            _touch(change, walk.home[station], pool.keys[station], -1)
            _touch(change, place, pool.keys[station], 1)
            walk.home[station] = place
        station = pool.rules.mates[station]
        if station == first:
            return


@inner
def _touch(change: Record, place: int, key: int, growth: int) -> None:
    if not change.is_touched[place]:
        change.is_touched[place], change.keys[place], change.growth[place] = 1, 0, 0
        change.places[change.touched] = place
        change.touched += 1
    change.keys[place] ^= key
    change.growth[place] += growth


@inner
def gather(pool: Pool, walk: Walk, place: int, count: int) -> int:
    """Lists the stations now at a place in `members`, from `count` on, and returns the new count."""
    change, route = walk.change, route_of(pool, walk.design[place])
    for row in range(len(route)):
        if walk.home[route[row]] == place:
            change.members[count] = route[row]
            count += 1
    for row in range(change.shifted):
        station = change.stations[row]
        if walk.home[station] == place and change.was[station] != place + 1:
            change.members[count] = station
            count += 1
    return count


@inner
def settle(walk: Walk, keep: bool) -> None:
    """Keeps the change in `home`, or takes it back, and forgets it."""
    change = walk.change
    for row in range(change.shifted):
        station = change.stations[row]
        if not keep:
            walk.home[station] = change.was[station] - 1
        change.was[station] = 0
    for row in range(change.touched):
        change.is_touched[change.places[row]] = 0
    change.shifted = change.touched = 0
