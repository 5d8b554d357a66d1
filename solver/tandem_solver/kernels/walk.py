"""Which loop each station is in, and the change to that which an annealer is trying. Both floors share this.

A change is made in `home` at once and noted, so that it can be taken back. A loop's number is its place.
"""

import numpy as np

from tandem_solver.kernels.arrays import Ints, Record, record
from tandem_solver.kernels.compiled import inner
from tandem_solver.schema.limits import MAX_STATIONS

MIXER = 6364136223846793005


def station_keys(count: int) -> Ints:
    """A set of stations is known by the XOR of its stations' keys."""
    return np.random.default_rng(0).integers(1, 2**63, count)


def new_walk(home: Ints, seed: int) -> Record:
    row = (np.int64, MAX_STATIONS)
    walk = record(
        random=np.uint64,
        work=np.int64,  # about nanoseconds
        size=np.int64,
        loops=np.int64,
        home=row,
        station_keys=row,
        # By place, before the change:
        keys=row,
        sizes=row,
        # The change:
        mark=np.int64,  # the floor's key of whatever it changes besides stations
        touched=np.int64,
        places=row,
        is_touched=row,  # by place
        new_keys=row,  # by touched place
        new_sizes=row,  # by touched place
        shifted=np.int64,
        stations=row,
        was=row,  # by station: its old place plus one, or 0 if it has not moved
        members=row,  # room for working
    )
    keys = station_keys(len(home))
    walk["random"], walk["size"], walk["loops"] = seed, len(home), home.max() + 1
    walk["home"][: len(home)], walk["station_keys"][: len(home)] = home, keys
    np.bitwise_xor.at(walk["keys"], home, keys)
    np.add.at(walk["sizes"], home, 1)
    return walk


def put_all_on_trial(walk: Record) -> None:
    """Makes the whole design a change, as if no station had had a loop before."""
    size, loops = walk["size"], walk["loops"]
    walk["touched"], walk["places"][:loops], walk["is_touched"][:loops] = loops, np.arange(loops), 1
    walk["shifted"], walk["stations"][:size] = size, np.arange(size)
    walk["new_keys"], walk["new_sizes"] = walk["keys"], walk["sizes"]


@inner
def uniform(walk: Record) -> float:
    """From 0 up to 1, by a 64-bit linear congruential generator's upper bits."""
    walk.random = walk.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(walk.random >> np.uint64(24)) * 2.0**-40)


@inner
def below(walk: Record, count: int) -> int:
    return int(uniform(walk) * count)


@inner
def mixed(key: int) -> int:
    """Keys can be added up once they are mixed. Their plain XOR would be the same for every design."""
    key *= MIXER
    return (key ^ (key >> 29)) * MIXER


@inner
def change_key(walk: Record) -> int:
    """The same whenever the same loops are changed in the same way."""
    key = walk.mark
    for row in range(walk.touched):
        key += mixed(walk.new_keys[walk.places[row]]) - mixed(~walk.keys[walk.places[row]])
    return int(key)


@inner
def touch_place(walk: Record, place: int) -> None:
    if not walk.is_touched[place]:
        walk.is_touched[place], walk.new_keys[place], walk.new_sizes[place] = (
            1,
            walk.keys[place],
            walk.sizes[place],
        )
        walk.places[walk.touched] = place
        walk.touched += 1


@inner
def shift(walk: Record, station: int, place: int) -> None:
    old = walk.home[station]
    if old != place:
        if not walk.was[station]:
            walk.was[station], walk.stations[walk.shifted] = old + 1, station
            walk.shifted += 1
        touch_place(walk, old)
        touch_place(walk, place)
        walk.new_keys[old] ^= walk.station_keys[station]
        walk.new_keys[place] ^= walk.station_keys[station]
        walk.new_sizes[old] -= 1
        walk.new_sizes[place] += 1
        walk.home[station] = place


@inner
def settle_walk(walk: Record, keep: bool) -> None:
    """Keeps the change, or takes it back, and forgets it."""
    for row in range(walk.shifted):
        station = walk.stations[row]
        if not keep:
            walk.home[station] = walk.was[station] - 1
        walk.was[station] = 0
    for row in range(walk.touched):
        place = walk.places[row]
        if keep:
            walk.keys[place], walk.sizes[place] = walk.new_keys[place], walk.new_sizes[place]
        walk.is_touched[place] = 0
    walk.shifted = walk.touched = walk.mark = 0
