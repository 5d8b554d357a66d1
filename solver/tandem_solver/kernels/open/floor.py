"""The open floor as an annealer holds it: a design of loops from the pool, and that design's faults."""

from dataclasses import dataclass

from tandem_solver.kernels.arrays import Ints, Record
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.open.conveyors import Conveyors
from tandem_solver.kernels.open.pool import (
    NO_LOOP,
    Pool,
    cross,
    find,
    is_crowded,
    loop_of,
    route_of,
    workload_of,
)


@dataclass(frozen=True, eq=False)
class OpenArrays(Bundle):
    """`trial` equals `design`, but for the change on trial."""

    pool: Pool
    design: Ints
    trial: Ints
    near: Ints  # each station's nearest others, nearest first
    conveyors: Conveyors


@inner
def gather(pool: Pool, design: Ints, walk: Record, place: int, count: int) -> int:
    """Lists the stations now at a place in `members`, from `count` on, and returns the new count."""
    route = route_of(pool, design[place])
    for row in range(len(route)):
        if walk.home[route[row]] == place:
            walk.members[count] = route[row]
            count += 1
    for row in range(walk.shifted):
        station = walk.stations[row]
        if walk.home[station] == place and walk.was[station] != place + 1:
            walk.members[count] = station
            count += 1
    return count


def loop_faults(floor: OpenArrays, walk: Record, mending: bool) -> int:
    """Fills the trial. A loop is at fault for each station that blocks it."""
    pool, faults, work = floor.pool, 0, floor.pool.state.work
    for row in range(walk.touched):
        place = walk.places[row]
        loop = find(pool, walk.new_keys[place])
        if loop == NO_LOOP:
            loop = loop_of(pool, walk.members[: gather(pool, floor.design, walk, place, 0)])
        floor.trial[place] = loop
        faults += pool.loops[loop].blocked - pool.loops[floor.design[place]].blocked
        if pool.loops[loop].blocked and not mending:
            break
    walk.work += 100 * (pool.state.work - work)
    return faults


def pair_faults(floor: OpenArrays, walk: Record, mending: bool) -> int:
    """Two loops are at fault when they cross."""
    pool, faults = floor.pool, 0
    for row in range(walk.touched):
        place = walk.places[row]
        for other in range(walk.loops):
            if other < place or not walk.is_touched[other]:
                faults += cross(pool, floor.trial[place], floor.trial[other])
                if mending:
                    faults -= cross(pool, floor.design[place], floor.design[other])
    return faults


def guess(floor: OpenArrays, walk: Record, place: int) -> float:
    """By the zone estimate."""
    pool, work = floor.pool, floor.pool.state.work
    added = workload_of(pool, floor.trial[place]) - workload_of(pool, floor.design[place])
    walk.work += 100 * (pool.state.work - work)
    return added


def settle(floor: OpenArrays, walk: Record, keep: bool) -> bool:
    for row in range(walk.touched):
        place = walk.places[row]
        floor.design[place] = floor.trial[place] = floor.trial[place] if keep else floor.design[place]
    return not is_crowded(floor.pool)
