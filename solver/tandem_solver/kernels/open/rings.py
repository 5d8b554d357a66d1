"""Lays changed loops of the open floor into a live network: their conveyors, stops and times.

A stop's `offset` is its metres along the route, and an end's `x` and `y` are its place on the floor.
"""

import math

from tandem_solver.kernels.arrays import Ints, Record
from tandem_solver.kernels.compiled import inlined, inner
from tandem_solver.kernels.open.conveyors import find_links, frame_loops, leg_between
from tandem_solver.kernels.open.floor import OpenArrays
from tandem_solver.kernels.open.pool import route_of
from tandem_solver.kernels.plant import SECONDS_PER_HOUR, PlantArrays, straight, travel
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


def lay_out(floor: OpenArrays, walk: Record, live: Live) -> None:
    pool, conveyors, home = floor.pool, floor.conveyors, walk.home[: walk.size]
    frame_loops(pool, floor.trial, conveyors.boxes)
    conveyors.terms.work = 4 * walk.loops
    for row in range(walk.touched):
        place = walk.places[row]
        reshape(live, place)
        count = find_links(pool, floor.trial, home, conveyors, place, 0, 0)
        _drop_lost_links(floor, live, place, count)
        for link in range(count):
            _build(live, place, conveyors.links[link], conveyors.terms)
    if walk.touched < walk.loops:
        _drop_crossed_links(floor, walk, live)
    for item in range(live.state.touched[LOOPS]):
        loop = live.touched[LOOPS, item]
        if live.loops[loop].reshaped:
            _measure_ring(pool.plant, route_of(pool, floor.trial[loop]), live, loop)
    walk.work += conveyors.terms.work


@inlined
def _drop_lost_links(floor: OpenArrays, live: Live, loop: int, count: int) -> None:
    for place in range(live.loops[loop].exits - 1, -1, -1):
        end = live.exits[loop, place]
        other, found = live.stops[end ^ 1].loop, False
        for link in range(count):
            found |= (
                floor.conveyors.links[link].loops[0] + floor.conveyors.links[link].loops[1] == loop + other
            )
        if not found:
            remove_stop(live, end)
            remove_stop(live, end ^ 1)


@inlined
def _drop_crossed_links(floor: OpenArrays, walk: Record, live: Live) -> None:
    """Drops the conveyors between unchanged loops that a changed one has come in the way of."""
    boxes = floor.conveyors.boxes
    for end in range(live.state.first_end, live.state.stops, 2):
        p, q = live.stops[end], live.stops[end + 1]
        if p.loop == NONE or walk.is_touched[p.loop] or walk.is_touched[q.loop]:
            continue
        reach = abs(p.x - q.x) + abs(p.y - q.y)
        for row in range(walk.touched):
            place = walk.places[row]
            if boxes[place, 0] - reach <= p.x <= boxes[place, 2] + reach and leg_between(
                floor.pool, floor.trial, boxes, place, p.x, p.y, q.x, q.y
            ):
                remove_stop(live, end)
                remove_stop(live, end + 1)
                break
    walk.work += 20 * walk.loops


@inner
def _build(live: Live, loop: int, link: Record, terms: Record) -> None:
    """Adds one of a loop's links to the network, or moves the conveyor that it has there."""
    own = int(link.loops[1] == loop)
    other, end = link.loops[1 - own], NONE
    for place in range(live.loops[loop].exits):
        if live.stops[live.exits[loop, place] ^ 1].loop == other:
            end = live.exits[loop, place]
    end = add_transfer(live, loop, other) if end == NONE else end
    if end == NONE:
        return
    for side in range(2):
        stop, at = live.stops[end ^ side], link.ends[own ^ side]
        touch(live.touched, live.state, STOPS, end ^ side, stop)
        if stop.offset != at[2]:
            reshape(live, stop.loop)
        stop.x, stop.y, stop.offset = at[0], at[1], at[2]
    length = straight(link.ends[0, 0] - link.ends[1, 0], link.ends[0, 1] - link.ends[1, 1])
    # An over-long conveyor is a fault that shrinks with its length, which leads a walk towards the limit.
    fault = 1 + 2 * math.log(length / terms.longest) if length > terms.longest else 0.0
    set_price(live, end, terms.each + terms.per_metre * length, fault)


@inner
def _measure_ring(plant: PlantArrays, route: Ints, live: Live, loop: int) -> None:
    """Polling follows the route, and a load takes the shorter way round."""
    lap, state, offsets = 0.0, live.state, live.scratch[0]
    for place in range(len(route)):
        here, there = route[place], route[place + 1 if place + 1 < len(route) else 0]
        offsets[live.stops[here].slot] = lap
        lap += travel(plant.euclidean, plant.x[there] - plant.x[here], plant.y[there] - plant.y[here])
    for place in range(live.loops[loop].exits):
        end = live.stops[live.exits[loop, place]]
        offsets[end.slot] = end.offset

    count, order = live.loops[loop].count, live.order[loop * state.periods]
    for place in range(1, count):
        slot = order[place]
        while place and offsets[order[place - 1]] > offsets[slot]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = slot
    pace = 1 / plant.speed / SECONDS_PER_HOUR
    for place in range(count):
        one = order[place]
        for period in range(1, state.periods):
            live.order[loop * state.periods + period, place] = one
        for earlier in range(place + 1):
            way = offsets[one] - offsets[order[earlier]]
            way = min(way, lap - way)
            hours = way * pace if way > plant.eps else 0.0
            live.hours[loop, one, order[earlier]] = live.hours[loop, order[earlier], one] = hours
    if state.has_laden:
        slowing, starts = plant.speed / plant.loaded_speed, plant.starts / SECONDS_PER_HOUR
        for place in range(count):
            one = order[place]
            for other in order[: place + 1]:
                set_laden(live, loop, one, other, live.hours[loop, one, other] * slowing + starts)
    state.work += 40 + 3 * count * count
