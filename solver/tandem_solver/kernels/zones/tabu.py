"""The paper's neighbourhood: a station leaves its loop for another, and takes its mates along."""

import numpy as np

from tandem_solver.kernels.arrays import Ints, Records, records
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.open.pool import NO_LOOP, Pool, cross, is_crowded, loop_of, route_of, workload_of


def new_moves(stations: Ints, origins: Ints, destinations: Ints) -> Records:
    """Origins and destinations are places in a design. With NO_LOOP as destination, a station only leaves."""
    moves = records(
        len(stations),
        station=np.int64,
        origin=np.int64,
        destination=np.int64,
        possible=np.bool_,
        origin_size=np.int64,
        origin_workload=np.float64,
        destination_workload=np.float64,
    )
    moves["station"], moves["origin"], moves["destination"] = stations, origins, destinations
    return moves


@kernel
def score_moves(pool: Pool, design: Ints, moves: Records, first: int, work: int, buffer: Ints) -> int:
    """Fills in what each move leads to. Pauses after so much work or in a crowded pool, and says where."""
    pause = pool.state.work + work
    for index in range(first, len(moves)):
        if pool.state.work > pause or is_crowded(pool):
            return index
        move = moves[index]
        shrunk = _without(pool, design[move.origin], move.station, buffer)
        if shrunk == NO_LOOP or _overlaps(pool, design, shrunk, move.origin, move.destination):
            continue
        if move.destination != NO_LOOP:
            grown = _with(pool, design[move.destination], move.station, buffer)
            if _overlaps(pool, design, grown, move.origin, move.destination) or cross(pool, shrunk, grown):
                continue
            move.destination_workload = workload_of(pool, grown)
        move.possible = True
        move.origin_size, move.origin_workload = pool.loops[shrunk].size, workload_of(pool, shrunk)
    return len(moves)


@inner
def _without(pool: Pool, loop: int, station: int, buffer: Ints) -> int:
    route, size = route_of(pool, loop), 0
    for place in range(len(route)):
        mate = pool.rules.mates[station]
        while mate != station and mate != route[place]:
            mate = pool.rules.mates[mate]
        if mate != route[place]:
            buffer[size] = route[place]
            size += 1
    return loop_of(pool, buffer[:size]) if size else NO_LOOP


@inner
def _with(pool: Pool, loop: int, station: int, buffer: Ints) -> int:
    route = route_of(pool, loop)
    for place in range(len(route)):
        buffer[place] = route[place]
    buffer[len(route)], size = station, len(route) + 1
    while pool.rules.mates[buffer[size - 1]] != station:
        buffer[size] = pool.rules.mates[buffer[size - 1]]
        size += 1
    return loop_of(pool, buffer[:size])


@inner
def _overlaps(pool: Pool, design: Ints, loop: int, origin: int, destination: int) -> bool:
    """Whether the loop covers a foreign station, or crosses one of the loops that the move leaves alone."""
    if pool.loops[loop].blocked:
        return True
    for place in range(len(design)):
        if place != origin and place != destination and cross(pool, loop, design[place]):
            return True
    return False
