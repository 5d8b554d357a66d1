"""A bounded cache of loops by their set of stations.

A loop is known by its row in the pool, and a design is an array of such rows. It is valid when none of its
loops is `blocked`, no two `cross`, and few enough have one station. Rows last until `clear`.
"""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Flags, Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inlined, inner, kernel
from tandem_solver.kernels.open.overlap import covers, routes_cross
from tandem_solver.kernels.open.tour import tour_scratch, write_route
from tandem_solver.kernels.open.zone_workload import zone_scratch, zone_workload
from tandem_solver.kernels.plant import PlantArrays
from tandem_solver.kernels.walk import station_keys
from tandem_solver.schema.limits import MAX_STATIONS

NO_LOOP = -1
UNSCORED = -1.0


@dataclass(frozen=True, eq=False)
class Rules(Bundle):
    """What a valid design must keep to."""

    margin: float  # shapes this near each other are too near
    max_singletons: int
    mates: Ints  # stations that must share a loop form a ring: each names the next, or itself
    apart: Flags  # N x N, or 0 x 0 when no stations must be apart


@dataclass(frozen=True, eq=False)
class Pool(Bundle):
    """`loops` holds each loop's `key`, `size`, box, whether it is `in_line`, and how often it is `blocked`:
    by a foreign station in or near its shape, a missing mate, or two stations that must be apart.
    """

    plant: PlantArrays
    rules: Rules
    loops: Records
    routes: Ints
    table: Ints  # open addressing by key; holds a row plus one
    keys: Ints  # one for each station. A set's key is the XOR of its stations'
    gaps: Floats
    state: Record
    tour: Record
    zone: Record


def new_pool(plant: PlantArrays, rules: Rules, capacity: int = 1 << 16) -> Pool:
    """Holds about `capacity` loops of eight stations before it is crowded."""
    stations = len(plant.x)
    rows = capacity + 8 * stations
    box = dict.fromkeys(("left", "right", "bottom", "top"), np.float64)
    loops = records(
        rows,
        key=np.int64,
        workload=np.float64,
        start=np.int64,
        size=np.int32,
        blocked=np.int16,
        in_line=np.bool_,
        **box,
    )
    return Pool(
        plant,
        rules,
        loops,
        routes=np.empty(8 * capacity + 64 * stations, np.int64),
        table=np.zeros(1 << (2 * rows).bit_length(), np.int64),
        keys=station_keys(stations),
        gaps=np.empty(stations * stations),
        state=record(
            count=np.int64,
            used=np.int64,
            work=np.int64,  # grows with each new loop by about the 100 ns that it cost
            members=(np.int64, MAX_STATIONS),
            marks=(np.int8, MAX_STATIONS),
        ),
        tour=tour_scratch(),
        zone=zone_scratch(),
    )


def clear(pool: Pool) -> None:
    pool.table.fill(0)
    pool.state["count"] = pool.state["used"] = 0


@kernel
def is_crowded(pool: Pool) -> bool:
    """Until this holds, there is room for eight more whole designs. After that, `clear` the pool."""
    stations = len(pool.keys)
    return bool(
        pool.state.count + 8 * stations > len(pool.loops) or pool.state.used + 8 * stations > len(pool.routes)
    )


@inlined
def route_of(pool: Pool, loop: int) -> Ints:
    entry = pool.loops[loop]
    return pool.routes[entry.start : entry.start + entry.size]


@inner
def _place_in_table(pool: Pool, key: int) -> int:
    last = len(pool.table) - 1
    place = key & last
    while pool.table[place] and pool.loops[pool.table[place] - 1].key != key:
        place = (place + 1) & last
    return place


@inner
def find(pool: Pool, key: int) -> int:
    """The loop with this key, or NO_LOOP."""
    return int(pool.table[_place_in_table(pool, key)] - 1)


@inner
def loop_of(pool: Pool, stations: Ints) -> int:
    """The loop of these stations, in any order. It is added if it is new."""
    key, size, state = 0, len(stations), pool.state
    for place in range(size):
        key ^= pool.keys[stations[place]]
    slot = _place_in_table(pool, key)
    if pool.table[slot]:
        return int(pool.table[slot] - 1)
    if state.count == len(pool.loops) or state.used + size > len(pool.routes):
        raise MemoryError("The pool of loops is full.")

    members = state.members[:size]
    for place in range(size):
        station = stations[place]
        while place and members[place - 1] > station:
            members[place] = members[place - 1]
            place -= 1
        members[place] = station
    entry, route = pool.loops[state.count], pool.routes[state.used : state.used + size]
    entry.key, entry.start, entry.size, entry.workload = key, state.used, size, UNSCORED
    entry.in_line = write_route(pool.plant, members, route, pool.gaps, pool.tour)
    _frame(pool.plant, members, entry)
    entry.blocked = min(_count_blocks(pool, route, entry), MAX_STATIONS)

    state.used += size
    state.count += 1
    state.work += 2 * size + (size * size if size > 7 else 0) * (4 if 10 < size < 40 else 1)
    pool.table[slot] = state.count
    return int(state.count - 1)


@inner
def _frame(plant: PlantArrays, members: Ints, entry: Record) -> None:
    entry.left, entry.right = plant.x[members[0]], plant.x[members[len(members) - 1]]
    entry.bottom = entry.top = plant.y[members[0]]
    for place in range(1, len(members)):
        y = plant.y[members[place]]
        entry.bottom, entry.top = min(entry.bottom, y), max(entry.top, y)


@inner
def _count_blocks(pool: Pool, route: Ints, entry: Record) -> int:
    plant, rules, marks = pool.plant, pool.rules, pool.state.marks
    blocks = 0
    for place in range(len(route)):
        marks[route[place]] = True
    station = route[0]
    while station and plant.x[station - 1] >= entry.left - rules.margin:
        station -= 1
    while station < len(plant.x) and plant.x[station] <= entry.right + rules.margin:
        if entry.bottom - rules.margin <= plant.y[station] <= entry.top + rules.margin and not marks[station]:
            blocks += covers(plant, route, entry.in_line, station, rules.margin)
        station += 1
    for place in range(len(route)):
        blocks += not marks[rules.mates[route[place]]]
        for earlier in range(place if len(rules.apart) else 0):
            blocks += rules.apart[route[place], route[earlier]]
    for place in range(len(route)):
        marks[route[place]] = False
    return blocks


@inner
def workload_of(pool: Pool, loop: int) -> float:
    """By the zone estimate, worked out when it is first asked for."""
    entry = pool.loops[loop]
    if entry.workload == UNSCORED:
        loaded, empty = zone_workload(pool.plant, route_of(pool, loop), pool.zone)
        entry.workload = loaded + empty
        pool.state.work += entry.size * len(pool.plant.partners) // len(pool.keys) // 8
    return float(entry.workload)


@inner
def cross(pool: Pool, one: int, other: int) -> bool:
    a, b = pool.loops[one], pool.loops[other]
    if a.left > b.right or b.left > a.right or a.bottom > b.top or b.bottom > a.top:
        return False
    return routes_cross(pool.plant, route_of(pool, one), route_of(pool, other))


@kernel
def load_design(pool: Pool, home: Ints, design: Ints, buffer: Ints) -> None:
    """Fills `design` with its loops, scored, given each station's place in it. `buffer` is room for N."""
    for place in range(len(design)):
        size = 0
        for station in range(len(home)):
            if home[station] == place:
                buffer[size] = station
                size += 1
        design[place] = loop_of(pool, buffer[:size])
        workload_of(pool, design[place])


@kernel
def count_faults(pool: Pool, design: Ints) -> int:
    """0 for a valid design, and more the further it is from one."""
    faults = singletons = 0
    for place in range(len(design)):
        entry = pool.loops[design[place]]
        faults += entry.blocked
        singletons += entry.size == 1
        for earlier in range(place):
            faults += cross(pool, design[place], design[earlier])
    return faults + max(singletons - pool.rules.max_singletons, 0)


@kernel
def zone_shares(pool: Pool, loop: int) -> tuple[float, float]:
    """A loop's loaded and empty shares, counted afresh."""
    return zone_workload(pool.plant, route_of(pool, loop), pool.zone)


def design_of(pool: Pool, home: Ints) -> Ints:
    """The design in which station s is in loop `home[s]`. Every number up to the highest must be in use."""
    if is_crowded(pool):
        clear(pool)
    design = np.empty(home.max() + 1, np.int64)
    load_design(pool, np.ascontiguousarray(home, np.int64), design, np.empty(len(home), np.int64))
    return design


def routes_of(pool: Pool, design: Ints) -> list[Ints]:
    entries = pool.loops[design]
    return [
        pool.routes[at : at + size].copy() for at, size in zip(entries["start"], entries["size"], strict=True)
    ]
