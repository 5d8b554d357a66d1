"""Lays changed loops on aisles into a live network: their stands, stops and times.

An end's `anchor` is its half of the stand's corridor, and its `offset` the hours out from that half's
junction.
"""

from tandem_solver.kernels.aisles.floor import FREE, AisleArrays, Corridors, spread_hours
from tandem_solver.kernels.aisles.motion import AT_JUNCTION, hours_to, spread_drives
from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inlined, inner
from tandem_solver.kernels.routing.live import (
    LOOPS,
    NONE,
    STOPS,
    Live,
    add_transfer,
    remove_stop,
    reshape,
    set_laden,
    set_price,
    touch,
)
from tandem_solver.kernels.routing.polling import insert_cheaply
from tandem_solver.kernels.walk import below, uniform

MOST_STANDS = 6  # between one pair of loops. A border across a fine grid has hundreds of edges


def lay_out(floor: AisleArrays, walk: Record, live: Live) -> None:
    graph, first = floor.graph, not live.loops[walk.loops].count  # nothing has been kept yet
    if floor.state.sliding:
        loop = walk.places[0]
        if live.loops[loop].exits:
            _place_stand(graph, walk, live, live.exits[loop, below(walk, live.loops[loop].exits)], 0.3)
    else:
        for row in range(walk.touched):
            reshape(live, walk.places[row])
            _drop_lost_stands(floor, live, walk.places[row])
        for item in range(len(floor.owner) if first else floor.state.shifted):
            _add_stands(floor, walk, live, item if first else floor.shifted[item])
        if len(graph.bars):
            _mark_barred_stands(floor, walk, live)
    for item in range(live.state.touched[LOOPS]):
        loop = live.touched[LOOPS, item]
        if live.loops[loop].reshaped:
            _measure_loop(floor, walk, live, loop)


@inlined
def _drop_lost_stands(floor: AisleArrays, live: Live, loop: int) -> None:
    for place in range(live.loops[loop].exits - 1, -1, -1):
        end = live.exits[loop, place]
        own, other = (
            floor.graph.half_at[live.stops[end].anchor],
            floor.graph.half_at[live.stops[end ^ 1].anchor],
        )
        if floor.owner[own] != loop or floor.owner[other] != live.stops[end ^ 1].loop:
            remove_stop(live, end)
            remove_stop(live, end ^ 1)


@inlined
def _add_stands(floor: AisleArrays, walk: Record, live: Live, junction: int) -> None:
    """Puts a stand on each border at a junction. One that allows none gets a stand that is a fault to use."""
    graph, loop = floor.graph, floor.owner[junction]
    for row in range(graph.junctions[junction].first_half, graph.junctions[junction + 1].first_half):
        half, other = graph.halves[row].half, floor.owner[graph.halves[row].other]
        if min(loop, other) == FREE or other == loop:
            continue
        closed, room = _is_closed(floor, half >> 1), MOST_STANDS
        for place in range(live.loops[loop].exits):
            end = live.exits[loop, place]
            if live.stops[end ^ 1].loop == other:
                room -= (
                    MOST_STANDS
                    if closed or live.stops[end].anchor == half
                    else not live.stops[end & ~1].fault
                )
        end = add_transfer(live, loop, other) if room > 0 else NONE
        if end != NONE:
            live.stops[end].anchor, live.stops[end + 1].anchor = half, half ^ 1
            set_price(live, end, floor.state.price, 1.0 if closed else 0.0)
            _place_stand(graph, walk, live, end, 0.5)


@inner
def _is_closed(floor: AisleArrays, corridor: int) -> bool:
    """Whether a border has no place for a stand, or the way to it would come near another loop."""
    graph, owner = floor.graph, floor.owner
    for row in range(graph.first_bar[corridor], graph.first_bar[corridor + 1]):
        bar = graph.bars[row]
        driven = min(owner[bar.one], owner[bar.other]) != FREE
        if (
            driven
            and (bar.prior or owner[bar.one] == owner[bar.other])
            and owner[bar.own] != owner[bar.their]
        ):
            return True
    return bool(graph.first_span[corridor] == graph.first_span[corridor + 1])


@inner
def _mark_barred_stands(floor: AisleArrays, walk: Record, live: Live) -> None:
    """A change may bar or free a stand between two loops that it does not touch."""
    for end in range(live.state.first_end, live.state.stops, 2):
        if live.stops[end].loop != NONE:
            fault = 1.0 if _is_closed(floor, live.stops[end].anchor >> 1) else 0.0
            if fault != live.stops[end].fault:
                set_price(live, end, floor.state.price, fault)
            walk.work += 5


@inner
def _place_stand(graph: Corridors, walk: Record, live: Live, end: int, near_share: float) -> None:
    """Moves a stand to a random place that its corridor allows: often the nearest to this end's junction."""
    half = live.stops[end].anchor
    hours, first, stop = (
        graph.hours[half >> 1],
        graph.first_span[half >> 1],
        graph.first_span[(half >> 1) + 1],
    )
    wanted = 0.0 if uniform(walk) < near_share else uniform(walk) * hours
    wanted = hours - wanted if half & 1 else wanted
    at, least = wanted, 2 * hours
    for span in range(first, stop):
        nearest = min(max(wanted, graph.spans[span, 0]), graph.spans[span, 1])
        if abs(nearest - wanted) < least:
            at, least = nearest, abs(nearest - wanted)
    for side in (end, end ^ 1):
        touch(live.touched, live.state, STOPS, side, live.stops[side])
        reshape(live, live.stops[side].loop)
        live.stops[side].offset = max(hours - at, 0.0) if live.stops[side].anchor & 1 else at


@inner
def _where(graph: Corridors, live: Live, stop: int) -> tuple[int, int, float]:
    """A stop's junction, the half that leads out from there to it, and the hours along that."""
    if stop < live.state.first_end:
        return graph.junction_of[stop], AT_JUNCTION, 0.0
    half = int(live.stops[stop].anchor)
    return graph.half_at[half], half, live.stops[stop].offset


@inner
def _measure_loop(floor: AisleArrays, walk: Record, live: Live, loop: int) -> None:
    """Fills in the times that may have changed, and fits new stops into the polling orders."""
    state, count, order = live.state, live.loops[loop].count, live.order[loop * live.state.periods]
    whole = walk.is_touched[loop] and not floor.state.sliding
    measured = NONE
    for place in range(count):
        one = order[place]
        stop = live.slots[loop, one]
        junction, half, out = _where(floor.graph, live, stop)
        if not whole and not (stop >= state.first_end and live.stops[stop].touched):
            continue
        if floor.graph.has_motion:
            spread_drives(floor, walk, junction, half, out)
        elif junction != measured:
            spread_hours(floor, walk, junction, 0)
            measured = junction
        for other in order[: place if whole else count]:
            there, by_half, back = _where(floor.graph, live, live.slots[loop, other])
            if floor.graph.has_motion:
                empty, loaded = hours_to(floor, there, by_half, back)
            else:
                empty = loaded = out + floor.marks[there].hours[0] + back
            live.hours[loop, one, other] = live.hours[loop, other, one] = empty
            if state.has_laden:
                set_laden(live, loop, one, other, loaded)
        live.hours[loop, one, one] = 0.0
        if state.has_laden:
            set_laden(live, loop, one, one, 0.0)
        state.work += 5 * count

    for row in range(loop * state.periods, (loop + 1) * state.periods):
        for place in range(count):
            if live.slots[loop + state.loops, live.order[row, place]] == NONE:
                insert_cheaply(live.hours[loop], live.order[row], place, live.order[row, place])
