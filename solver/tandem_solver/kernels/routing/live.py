"""A network that is kept up to date while a design changes, at a cost that follows the size of the change.

Stops are numbered stations first. Transfer ends follow in pairs, so that `end ^ 1` is the other end, and the
even one stands for the transfer. A stop keeps its slot in its loop's tables for as long as it stays. A path
lists the two stops of each of its trips.

Every array holds two copies, one after the other: the trial, and what was last kept. `settle` copies whatever
was touched one way or the other.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.routing.polling import SCRATCH_ROWS

NONE = -1
MOST_TRANSFERS = 13_000  # so that a stop's number fits in 16 bits
STOPS, LOOPS, FLOWS = range(3)  # the rows of `touched`


@dataclass(frozen=True, eq=False)
class Live(Bundle):
    """Tables by period have one row for each loop and period: `loop * periods + period`."""

    stops: Records
    loops: Records
    slots: Ints  # [loop, slot]: the stop, or NONE
    exits: Ints  # [loop]: its transfer ends
    hours: Floats  # [loop, slot, slot]: the empty drive
    # The same for a loaded trip, less the state's `handling`. Unless `has_laden`, this very array is `hours`.
    laden: Floats
    own_handling: Floats  # [stop]: what its own times add to a pickup, and to a drop-off
    carried: Floats  # [row, slot, slot]: loads an hour
    surplus: Floats  # [row, slot]
    # [row, slot]: the empty travel that one more load an hour delivered there adds, as last worked out
    potentials: Floats
    order: Ints  # [row]: slots in polling order
    loaded: Floats  # [row]
    empty: Floats  # [row]
    workloads: Floats  # [row]
    passing: Ints  # [loop]: one bit for each flow that it carries
    flows: Records
    paths: NDArray[np.int16]
    touched: Ints
    polled: Ints  # room for one order
    scratch: Floats
    state: Record


def new_live(
    stations: int,
    loops: int,
    periods: int,
    flows: int,
    transfers: int,
    width: int,
    trips: int,
    has_laden: bool,
) -> Live:
    """Room for so many transfers, for `width` stops in a loop, and for so many trips in a path."""
    first_end = stations + stations % 2
    stop_count, rows = first_end + 2 * transfers, loops * periods
    sizes = {"first_end": first_end, "stops": stop_count, "loops": loops, "periods": periods, "flows": flows}
    state = record(
        **dict.fromkeys(sizes, np.int64),
        touched=(np.int64, 3),
        next_end=np.int64,
        built=np.int64,  # transfers in use, and the sums of their prices and faults
        cost=np.float64,
        fault=np.float64,
        kept=(np.float64, 3),
        handling=np.float64,  # hours for each load
        has_laden=np.bool_,
        free_order=np.bool_,  # whether a loop may poll in any order
        overflow=np.bool_,  # whether a station found no slot
        work=np.int64,  # about nanoseconds
    )
    for name, size in sizes.items():
        state[name] = size
    state["has_laden"], hours = has_laden, np.zeros((2 * loops, width, width))
    stops = records(
        2 * stop_count,
        **dict.fromkeys(("loop", "slot", "users", "next_dock", "touched"), np.int32),
        # The floor's own note of where the stop is.
        anchor=np.int32,
        **dict.fromkeys(("offset", "x", "y"), np.float64),
        price=np.float64,
        fault=np.float64,  # above 0 for a transfer that may not be built
    )
    stops["loop"], stops["next_dock"] = NONE, np.tile(np.arange(stop_count), 2)
    counts = dict.fromkeys(("top", "count", "exits", "touched", "reshaped", "cut"), np.int32)
    return Live(
        stops,
        records(2 * loops, **counts),
        slots=np.full((2 * loops, width), NONE, np.int64),
        exits=np.zeros((2 * loops, width), np.int64),
        hours=hours,
        laden=np.zeros(hours.shape) if has_laden else hours,
        own_handling=np.zeros((stop_count, 2)),
        carried=np.zeros((2 * rows, width, width)),
        surplus=np.zeros((2 * rows, width)),
        potentials=np.zeros((rows, width)),
        order=np.zeros((2 * rows, width), np.int64),
        loaded=np.zeros(2 * rows),
        empty=np.zeros(2 * rows),
        workloads=np.zeros(2 * rows),
        passing=np.zeros((2 * loops, flows // 64 + 1), np.int64),
        flows=records(2 * flows, rate=np.float64, period=np.int32, length=np.int32, touched=np.int32),
        paths=np.zeros((2 * flows, 2 * trips), np.int16),
        touched=np.zeros((3, max(stop_count, flows)), np.int64),
        polled=np.zeros(width, np.int64),
        scratch=np.zeros((SCRATCH_ROWS, width)),
        state=state,
    )


@inner
def touch(touched: Ints, state: Record, kind: int, item: int, entry: Record) -> None:
    if not entry.touched:
        entry.touched = 1
        touched[kind, state.touched[kind]] = item
        state.touched[kind] += 1


@inner
def reshape(live: Live, loop: int) -> None:
    """Marks a loop whose times the floor must fill in again."""
    touch(live.touched, live.state, LOOPS, loop, live.loops[loop])
    live.loops[loop].reshaped = 1


@inner
def _free_slot(live: Live, loop: int) -> int:
    """A slot that was freed in this trial still holds trips, until their flows are repaired."""
    for slot in range(live.slots.shape[1]):
        if live.slots[loop, slot] == NONE and live.slots[loop + live.state.loops, slot] == NONE:
            return slot
    return NONE


@inner
def add_stop(live: Live, stop: int, loop: int) -> None:
    """The stop comes last in the polling order."""
    state, entry, slot = live.state, live.loops[loop], _free_slot(live, loop)
    if slot == NONE:
        state.overflow = True
        return
    reshape(live, loop)
    touch(live.touched, state, STOPS, stop, live.stops[stop])
    live.stops[stop].loop, live.stops[stop].slot, live.slots[loop, slot] = loop, slot, stop
    for row in range(loop * state.periods, (loop + 1) * state.periods):
        live.order[row, entry.count], live.surplus[row, slot], live.potentials[row, slot] = slot, 0.0, 0.0
        for other in range(max(entry.top, slot + 1)):
            live.carried[row, slot, other] = live.carried[row, other, slot] = 0.0
    entry.count, entry.top = entry.count + 1, max(entry.top, slot + 1)
    if stop >= state.first_end:
        live.exits[loop, entry.exits] = stop
        entry.exits += 1


@kernel
def add_stops(live: Live, stops: Ints, loop: int) -> None:
    for place in range(len(stops)):
        add_stop(live, stops[place], loop)


@inner
def _delete(row: Ints, count: int, value: int) -> None:
    place = 0
    while row[place] != value:
        place += 1
    for later in range(place + 1, count):
        row[later - 1] = row[later]


@inner
def remove_stop(live: Live, stop: int) -> None:
    state, loop, slot = live.state, live.stops[stop].loop, live.stops[stop].slot
    entry = live.loops[loop]
    reshape(live, loop)
    touch(live.touched, state, STOPS, stop, live.stops[stop])
    live.stops[stop].loop = live.slots[loop, slot] = NONE
    for row in range(loop * state.periods, (loop + 1) * state.periods):
        _delete(live.order[row], entry.count, slot)
    entry.count -= 1
    entry.cut |= stop < state.first_end or live.stops[stop & ~1].users > 0
    if stop >= state.first_end:
        _delete(live.exits[loop], entry.exits, stop)
        entry.exits -= 1


@inner
def add_transfer(live: Live, one: int, other: int) -> int:
    """Returns its end in loop `one`, which is even, or NONE if there is no room for it."""
    state = live.state
    if _free_slot(live, one) == NONE or _free_slot(live, other) == NONE:
        return NONE
    for _ in range((state.stops - state.first_end) // 2):
        end = state.first_end + state.next_end
        state.next_end = state.next_end + 2 if end + 2 < state.stops else 0
        if live.stops[end].loop == NONE and live.stops[end + state.stops].loop == NONE:
            add_stop(live, end, one)
            add_stop(live, end + 1, other)
            return int(end)
    return NONE


@inner
def set_price(live: Live, end: int, price: float, fault: float) -> None:
    state, transfer = live.state, live.stops[end & ~1]
    touch(live.touched, state, STOPS, end & ~1, transfer)
    if transfer.users:
        state.cost += price - transfer.price
        state.fault += fault - transfer.fault
    transfer.price, transfer.fault = price, fault


@inner
def set_laden(live: Live, loop: int, one: int, other: int, driving: float) -> None:
    """Enters the loaded trips between two slots, both ways. Only for a network that `has_laden`."""
    first, second = live.own_handling[live.slots[loop, one]], live.own_handling[live.slots[loop, other]]
    live.laden[loop, one, other] = driving + first[0] + second[1]
    live.laden[loop, other, one] = driving + second[0] + first[1]


@inner
def carry(live: Live, flow: int, first: int, stop: int, sign: int, as_kept: bool) -> None:
    """Adds a path's trips from place `first` up to `stop` to their loops. Sign -1 takes them off.

    `as_kept` finds the stops where they were before the trial.
    """
    state, stops = live.state, live.stops
    rate, period, shift = sign * live.flows[flow].rate, live.flows[flow].period, state.stops * as_kept
    word, bit = flow >> 6, np.int64(1) << (flow & 63)
    for place in range(first, stop, 2):
        start, end = live.paths[flow, place], live.paths[flow, place + 1]
        loop, one, other = stops[start + shift].loop, stops[start + shift].slot, stops[end + shift].slot
        row = loop * state.periods + period
        touch(live.touched, state, LOOPS, loop, live.loops[loop])
        live.carried[row, one, other] += rate
        live.surplus[row, one] -= rate
        live.surplus[row, other] += rate
        live.loaded[row] += rate * (live.laden[loop, one, other] + state.handling)
        live.passing[loop, word] = (
            live.passing[loop, word] | bit if sign > 0 else live.passing[loop, word] & ~bit
        )
        if end >= state.first_end:
            transfer = stops[end & ~1]
            touch(live.touched, state, STOPS, end & ~1, transfer)
            change = int(transfer.users + sign > 0) - int(transfer.users > 0)
            transfer.users += sign
            if change:
                state.built += change
                state.cost += change * transfer.price
                state.fault += change * transfer.fault
    state.work += 10 + 6 * (stop - first)


@inner
def _copy_loop(live: Live, source: int, target: int) -> None:
    periods, entry = live.state.periods, live.loops[source]
    top = max(entry.top, live.loops[target].top)
    if entry.reshaped or live.loops[target].reshaped:
        for one in range(top):
            live.slots[target, one], live.exits[target, one] = (
                live.slots[source, one],
                live.exits[source, one],
            )
            for other in range(top):
                live.hours[target, one, other] = live.hours[source, one, other]
        for one in range(top if live.state.has_laden else 0):
            for other in range(top):
                live.laden[target, one, other] = live.laden[source, one, other]
    for period in range(periods):
        old, new = source * periods + period, target * periods + period
        live.loaded[new], live.workloads[new] = live.loaded[old], live.workloads[old]
        live.empty[new] = live.empty[old]
        for one in range(top):
            live.surplus[new, one], live.order[new, one] = live.surplus[old, one], live.order[old, one]
            for other in range(top):
                live.carried[new, one, other] = live.carried[old, one, other]
    for word in range(live.passing.shape[1]):
        live.passing[target, word] = live.passing[source, word]
    while entry.top and live.slots[source, entry.top - 1] == NONE:
        entry.top -= 1
    entry.touched = entry.reshaped = entry.cut = 0
    live.loops[target] = entry
    live.state.work += 30 + (periods + 1) * top * top + live.passing.shape[1]


@inner
def settle(live: Live, keep: bool) -> None:
    """Ends a trial: keeps it, or takes it back."""
    state = live.state
    old, new = (0, 1) if keep else (1, 0)
    for item in range(state.touched[LOOPS]):
        loop = live.touched[LOOPS, item]
        _copy_loop(live, loop + old * state.loops, loop + new * state.loops)
    for item in range(state.touched[STOPS]):
        stop = live.touched[STOPS, item]
        live.stops[stop].touched = 0
        live.stops[stop + new * state.stops] = live.stops[stop + old * state.stops]
    for item in range(state.touched[FLOWS]):
        flow = live.touched[FLOWS, item]
        source, target = flow + old * state.flows, flow + new * state.flows
        live.flows[flow].touched, live.flows[target].length = 0, live.flows[source].length
        for place in range(live.flows[source].length):
            live.paths[target, place] = live.paths[source, place]
    state.work += 10 * (state.touched[STOPS] + state.touched[FLOWS])
    state.touched[STOPS] = state.touched[LOOPS] = state.touched[FLOWS] = 0
    state.overflow = False
    if keep:
        # Sums of prices that came and went leave rounding noise, and no fault is below 1.
        state.fault = state.fault if state.fault > 0.5 else 0.0
        state.kept[0], state.kept[1], state.kept[2] = state.built, state.cost, state.fault
    else:
        state.built, state.cost, state.fault = int(state.kept[0]), state.kept[1], state.kept[2]
