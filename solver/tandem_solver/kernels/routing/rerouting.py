"""Moves flows of a live network to other paths: those that a change has cut, and those that relieve a loop.

Only the part of a path near the change is sought again, so a long flow costs no more than a short one.
"""

import numpy as np

from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.routing.live import FLOWS, LOOPS, NONE, Live, carry, remove_stop, settle, touch
from tandem_solver.kernels.routing.ways import FAULT_TOLL, Ways, find_way, forget, strain_at
from tandem_solver.kernels.routing.workloads import recount, update_potentials, update_workload

# How far a search for a way looks: how many more trips it takes in on the side that it starts from and on the
# other side, and after how many labels any way will do.
REPAIRING, RELIEVING, THOROUGH = (0, 1, 16), (1, 2, 24), (0, 0, -1)
# The share of a change in empty travel that a move is let off. One flow on a new way causes empty travel
# until an opposite one follows it.
LENIENCY = 0.6
PASS_HEED = 0.2

Reach = tuple[int, int, int]


@inner
def _extend(live: Live, path: Ints, length: int, start: int, end: int) -> int:
    """Adds a trip. A path that comes back to a loop takes the direct trip within it instead."""
    for place in range(0, length, 2):
        if live.stops[path[place]].loop == live.stops[start].loop:
            path[place + 1] = end
            return place + 2
    path[length], path[length + 1] = start, end
    return length + 2


@inner
def _seek(live: Live, ways: Ways, flow: int, first: int, last: int, backward: bool, reach: Reach) -> int:
    """Puts the flow's path in `ways.path`, with a new way round the trips at `first` to `last`.

    Returns its length, or 0 if there is no way. A `backward` way grows from its end, to share that stop's
    tree.
    """
    old, found, length = live.paths[flow], ways.found, live.flows[flow].length
    near, far, patience = reach
    first = max(first - 2 * (far if backward else near), 0)
    last = min(last + 2 * (near if backward else far), length - 2)
    origin, goal = int(old[last + 1 if backward else first]), int(old[first if backward else last + 1])
    count = find_way(live, ways, live.flows[flow].period, origin, goal, patience)
    if not count:
        return 0
    for place in range(first):
        ways.path[place] = old[place]
    new_length = first
    for place in range(0, count, 2):
        at = place if backward else count - 1 - place
        new_length = _extend(live, ways.path, new_length, found[at], found[at ^ 1])
    for place in range(last + 2, length, 2):
        new_length = _extend(live, ways.path, new_length, int(old[place]), int(old[place + 1]))
    return new_length if new_length <= len(old) else 0


@inner
def _shared_ends(
    old: Ints, length: int, new: Ints, new_length: int, most_head: int, most_tail: int
) -> tuple[int, int]:
    """How many stops two paths have in common at their start and at their end, in whole trips."""
    head = tail = 0
    while head < min(most_head, new_length) and old[head] == new[head] and old[head + 1] == new[head + 1]:
        head += 2
    while tail < min(most_tail, min(length, new_length) - head):
        if (
            old[length - tail - 1] != new[new_length - tail - 1]
            or old[length - tail - 2] != new[new_length - tail - 2]
        ):
            break
        tail += 2
    return head, tail


@inner
def _exchange(live: Live, flow: int, new: Ints, new_length: int, head: int, tail: int, as_kept: bool) -> None:
    """Gives the flow the path in `new`, and leaves its old one there."""
    entry, old = live.flows[flow], live.paths[flow]
    touch(live.touched, live.state, FLOWS, flow, entry)
    carry(live, flow, head, entry.length - tail, -1, as_kept)
    for place in range(head, max(entry.length, new_length)):
        old[place], new[place] = new[place], old[place]
    entry.length = new_length
    carry(live, flow, head, new_length - tail, 1, False)
    # A careful routing's path may come back to a loop, so losing one trip there is not leaving it.
    for place in range(0, new_length, 2):
        live.passing[live.stops[old[place]].loop, flow >> 6] |= np.int64(1) << (flow & 63)


@inner
def _next_flow(live: Live, loop: int, flow: int) -> int:
    """The first flow from this one on that the loop carries, or NONE."""
    words = live.passing[loop]
    while flow < live.state.flows:
        rest = words[flow >> 6] >> (flow & 63)
        if rest & 1:
            return flow
        flow = flow + (1 if rest & 255 else min(8, 64 - (flow & 63))) if rest else (flow | 63) + 1
    return NONE


@inner
def _is_cut(live: Live, closed: int, stop: int) -> bool:
    return bool(live.stops[stop].loop != live.stops[stop + live.state.stops].loop or stop & ~1 == closed)


@inner
def repair(live: Live, ways: Ways) -> bool:
    """Finds new paths for the flows that the trial has cut. False if one has no way left."""
    state, closed = live.state, ways.prices.closed
    forget(ways.prices)
    for item in range(state.touched[LOOPS]):
        loop = live.touched[LOOPS, item]
        flow = _next_flow(live, loop, 0) if live.loops[loop].cut else NONE
        while flow != NONE:
            old, length = live.paths[flow], live.flows[flow].length
            first, last = length, -1
            for place in range(0 if live.flows[flow].touched else length):
                if _is_cut(live, closed, int(old[place])):
                    first, last = min(first, place & ~1), place & ~1
            state.work += 8 + 2 * length
            if last >= 0:
                backward = _is_cut(live, closed, int(old[length - 1])) and first > 0
                new_length = _seek(live, ways, flow, first, last, backward, REPAIRING)
                if not new_length:
                    return False
                head, tail = _shared_ends(old, length, ways.path, new_length, first, length - last - 2)
                _exchange(live, flow, ways.path, new_length, head, tail, True)
            flow = _next_flow(live, loop, flow + 1)
    recount(live)
    return True


@inner
def _update_strains(live: Live, ways: Ways, period: int, path: Ints, first: int, stop: int) -> float:
    """Brings the workloads along a part of a path up to date, and returns how much their strain rose."""
    rise = 0.0
    for place in range(first, stop, 2):
        loop = live.stops[path[place]].loop
        row = loop * live.state.periods + period
        rise -= strain_at(ways.prices, live.workloads[row])
        before = live.empty[row]
        update_workload(live, loop, row)
        rise += strain_at(ways.prices, live.workloads[row] - LENIENCY * (live.empty[row] - before))
    return rise


@inner
def _offer_way(live: Live, ways: Ways, flow: int, first: int, last: int, reach: Reach) -> None:
    """Gives a flow the cheapest way round some trips, if that lowers the strain with empty travel."""
    state, prices, entry, new = live.state, ways.prices, live.flows[flow], ways.path
    length, new_length = entry.length, _seek(live, ways, flow, first, last, False, reach)
    head, tail = _shared_ends(live.paths[flow], length, new, new_length, length, length)
    if not new_length or head == length:
        return
    for _ in range(2):
        cost, fault = _cost_at_stake(live, prices.free), state.fault
        _exchange(live, flow, new, new_length, head, tail, False)
        rise = prices.money * (_cost_at_stake(live, prices.free) - cost) + FAULT_TOLL * (state.fault - fault)
        rise += _update_strains(live, ways, entry.period, new, head, length - tail)
        for place in range(head, new_length - tail):
            ways.found[place] = live.paths[flow, place]
        rise += _update_strains(live, ways, entry.period, ways.found, head, new_length - tail)
        if rise < -1e-12 * prices.peak:
            for place in range(head, new_length - tail, 2):
                update_potentials(live, live.stops[ways.found[place]].loop)
            return
        # The second exchange takes the first one back.
        length, new_length = new_length, length


@inner
def _cost_at_stake(live: Live, free: int) -> float:
    return float(
        live.state.cost - (live.stops[free].price if free != NONE and live.stops[free].users else 0.0)
    )


@inner
def relieve_loop(live: Live, ways: Ways, loop: int, start: int, most: int) -> None:
    """Offers other ways to at most so many of a loop's flows, in turn from flow `start`."""
    flow, wrapped = start, False
    for _ in range(most):
        flow = _next_flow(live, loop, flow)
        if flow == NONE and not wrapped:
            flow, wrapped = _next_flow(live, loop, 0), True
        if flow == NONE or (wrapped and flow >= start):
            return
        place = 0
        while live.stops[live.paths[flow, place]].loop != loop:
            place += 2
        _offer_way(live, ways, flow, place, place, RELIEVING)
        flow += 1


@kernel
def route_all(live: Live, ways: Ways, paths_given: bool) -> bool:
    """Puts the flows on a network that has none yet. False if one has no way.

    Without `paths_given`, a path holds just its two stations, and gets the shortest way between them.
    """
    forget(ways.prices)
    for flow in range(live.state.flows):
        entry = live.flows[flow]
        touch(live.touched, live.state, FLOWS, flow, entry)
        if not paths_given:
            entry.length = _seek(live, ways, flow, 0, 0, False, THOROUGH)
            if not entry.length:
                return False
            for place in range(entry.length):
                live.paths[flow, place] = ways.path[place]
        carry(live, flow, 0, entry.length, 1, False)
    recount(live)
    settle(live, True)
    return True


@kernel
def rebalance(live: Live, ways: Ways, first: int, stop: int) -> None:
    """Offers each of these flows the cheapest way from end to end."""
    ways.prices.heed = PASS_HEED
    for loop in range(live.state.loops):
        update_potentials(live, loop)
    for flow in range(first, stop):
        if flow == first or live.paths[flow, 0] != live.paths[flow - 1, 0]:
            forget(ways.prices)
        _offer_way(live, ways, flow, 0, live.flows[flow].length - 2, THOROUGH)
    ways.prices.heed = 0.0
    recount(live)
    settle(live, True)


@inner
def close_transfer(live: Live, ways: Ways, end: int) -> None:
    """Marks the flows over a transfer as cut, until `prices.closed` is NONE again."""
    ways.prices.closed, loop = end & ~1, live.stops[end].loop
    touch(live.touched, live.state, LOOPS, loop, live.loops[loop])
    live.loops[loop].cut = 1


@kernel
def do_without(live: Live, ways: Ways, end: int, cap: float, most: int) -> bool:
    """Takes a transfer away for good, unless a workload then exceeds the cap."""
    state = live.state
    remove_stop(live, end)
    remove_stop(live, end ^ 1)
    fits = repair(live, ways)
    for item in range(state.touched[LOOPS] if fits else 0):
        if _peak_of(live, live.touched[LOOPS, item]) > cap:
            forget(ways.prices)
            relieve_loop(live, ways, live.touched[LOOPS, item], 0, most)
    if fits:
        recount(live)
    for item in range(state.touched[LOOPS]):
        fits &= _peak_of(live, live.touched[LOOPS, item]) <= cap
    fits &= not live.stops[end & ~1].users
    settle(live, fits)
    return bool(fits)


@inner
def _peak_of(live: Live, loop: int) -> float:
    peak = 0.0
    for row in range(loop * live.state.periods, (loop + 1) * live.state.periods):
        peak = max(peak, live.workloads[row])
    return peak
