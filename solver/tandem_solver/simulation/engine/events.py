"""The event loop: loads appear, vehicles reach the ends of what they are doing, and conveyors deliver."""

import numpy as np

from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.simulation.dispatching.polling import count_looks_so_far, look_ahead, meet_load
from tandem_solver.simulation.dispatching.rules import POLLING
from tandem_solver.simulation.dispatching.sending import send_vehicles
from tandem_solver.simulation.engine.agenda import first_due, schedule, take_first
from tandem_solver.simulation.engine.shop import CARRYING, FETCHING, FREE, NONE, PICKING_UP, Shop
from tandem_solver.simulation.engine.vehicles import note_free_time, reach_load, set_free, worked
from tandem_solver.simulation.places.queues import leave_buffer, put_down
from tandem_solver.simulation.places.stands import free_place


@kernel
def advance(shop: Shop, until: float, most_work: int) -> bool:
    """Whether it has come to that time. It stops before, once the work is done or the log is half full."""
    clock = shop.clock
    clock.work = 0
    while clock.work < most_work and 2 * shop.log.window.written <= len(shop.log.rows):
        appears = shop.loads[clock.appeared].appeared if clock.appeared < len(shop.loads) else np.inf
        due = first_due(shop.agenda)
        clock.now = min(appears, due, until)
        clock.work += 1
        if clock.now == until:
            return True
        if appears < due:
            clock.appeared += 1
            track = put_down(shop, clock.appeared - 1)
        else:
            track = _next_event(shop)
        if track != NONE and shop.rules.dispatch == POLLING:
            look_ahead(shop, track)
        elif track != NONE:
            send_vehicles(shop, track)
    return False


@kernel
def take_stock(shop: Shop, ends_trace: bool) -> None:
    """Brings up to date what is otherwise counted only when a vehicle is sent."""
    for number in range(len(shop.vehicles)):
        vehicle = shop.vehicles[number]
        vehicle.paused = shop.clock.now - worked(shop, vehicle)
        if vehicle.phase == FREE and shop.rules.dispatch == POLLING:
            count_looks_so_far(shop, vehicle)
        if vehicle.phase == FREE and ends_trace:
            note_free_time(shop, number)


@inner
def _next_event(shop: Shop) -> int:
    """Returns the track on which a vehicle may now find something new to do, or NONE."""
    number = take_first(shop.agenda)
    if number < len(shop.vehicles):
        return _vehicle_event(shop, number)
    number -= len(shop.vehicles)
    return number if number < len(shop.tracks) else _end_ride(shop, number - len(shop.tracks))


@inner
def _vehicle_event(shop: Shop, number: int) -> int:
    vehicle = shop.vehicles[number]
    if vehicle.phase == FREE:
        meet_load(shop, number)
        return NONE
    if vehicle.phase == FETCHING:
        reach_load(shop, number)
        return NONE
    leg = shop.legs[shop.loads[vehicle.load].leg]
    if vehicle.phase == PICKING_UP:
        vehicle.phase = CARRYING
        schedule(shop.agenda, number, vehicle.done_at)
        leave_buffer(shop, leg.site)
        return free_place(shop, leg.site)
    set_free(shop, number, leg.end_point)
    if leg.next_site == NONE:
        shop.loads[vehicle.load].delivered = shop.clock.now
    else:
        _start_ride(shop, vehicle.load)
    return int(vehicle.track)


@inner
def _start_ride(shop: Shop, number: int) -> None:
    """All loads take equally long to one end of a transfer, so none passes another."""
    load = shop.loads[number]
    leg = shop.legs[load.leg]
    site = shop.sites[leg.next_site]
    load.leg, load.since, load.behind = load.leg + 1, shop.clock.now + leg.ride, NONE
    if site.first_riding == NONE:
        site.first_riding = number
        schedule(shop.agenda, len(shop.vehicles) + len(shop.tracks) + leg.next_site, load.since)
    else:
        shop.loads[site.last_riding].behind = number
    site.last_riding = number


@inner
def _end_ride(shop: Shop, number: int) -> int:
    site = shop.sites[number]
    load = site.first_riding
    site.first_riding = shop.loads[load].behind
    if site.first_riding != NONE:
        schedule(
            shop.agenda, len(shop.vehicles) + len(shop.tracks) + number, shop.loads[site.first_riding].since
        )
    return put_down(shop, load)
