"""What every vehicle does, whoever sends it: it fetches and carries one load at a time, and pauses.

A pause that falls due while it has a load, or is sent for one, is taken in full after the drop-off.
"""

from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.agenda import schedule
from tandem_solver.simulation.engine.log import DRIVE, DROPOFF, EMPTY, FREE_TIME, LOADED, PICKUP, note
from tandem_solver.simulation.engine.shop import FETCHING, FREE, PICKING_UP, Shop
from tandem_solver.simulation.engine.uptime import worked_by
from tandem_solver.simulation.places.queues import take_oldest
from tandem_solver.simulation.places.stands import claim_place
from tandem_solver.simulation.traffic.orders import plan_order


@inner
def worked(shop: Shop, vehicle: Record) -> float:
    """Its seconds so far outside pauses."""
    if vehicle.phase == FREE:
        return float(max(worked_by(vehicle, shop.clock.now), vehicle.worked_when_freed))
    return float(worked_by(vehicle, vehicle.since) + (shop.clock.now - vehicle.since))


@inner
def send(shop: Shop, number: int, queue: int, fetch: float) -> None:
    """For the queue's oldest load, which is `fetch` seconds away if nothing holds the vehicle up."""
    vehicle, now = shop.vehicles[number], shop.clock.now
    note_free_time(shop, number)
    claim_place(shop, queue)
    vehicle.load, vehicle.phase, vehicle.since = take_oldest(shop, queue), FETCHING, now
    leg = shop.legs[shop.loads[vehicle.load].leg]
    if shop.rules.in_lanes:
        at_load, vehicle.done_at = plan_order(shop.traffic, shop.log, number, now, vehicle.point, leg, fetch)
        vehicle.picked_up_at = at_load + leg.pickup
        shop.clock.work += shop.traffic.order.labels
    else:
        at_load = _time_order(shop, number, leg, fetch)
    vehicle.fetching += at_load - now
    vehicle.fetching_lost += at_load - now - fetch
    vehicle.fetching_until = at_load
    if at_load > now:
        schedule(shop.agenda, number, at_load)
    else:
        reach_load(shop, number)


@inner
def _time_order(shop: Shop, number: int, leg: Record, fetch: float) -> float:
    """Without lanes, all takes longer by one factor. Returns when the vehicle's approach begins."""
    vehicle, now, pace, log = shop.vehicles[number], shop.clock.now, shop.rules.pace, shop.log
    at_load = now + fetch / pace
    stands_at = at_load + leg.approach
    vehicle.picked_up_at = stands_at + leg.pickup / pace
    arrives_at = vehicle.picked_up_at + leg.drive / pace
    vehicle.done_at = arrives_at + leg.dropoff / pace
    note(log, DRIVE, number, EMPTY, now, stands_at, vehicle.point, leg.point, 0.0)
    note(log, DRIVE, number, PICKUP, stands_at, vehicle.picked_up_at, leg.point, leg.point, 0.0)
    note(log, DRIVE, number, LOADED, vehicle.picked_up_at, arrives_at, leg.point, leg.end_point, 0.0)
    note(log, DRIVE, number, DROPOFF, arrives_at, vehicle.done_at, leg.end_point, leg.end_point, 0.0)
    return float(at_load)


@inner
def reach_load(shop: Shop, number: int) -> None:
    vehicle, now = shop.vehicles[number], shop.clock.now
    load = shop.loads[vehicle.load]
    leg = shop.legs[load.leg]
    site = shop.sites[leg.site]
    site.pickups += 1
    site.waited += now + leg.approach - load.since
    vehicle.loaded += vehicle.done_at - now
    vehicle.loaded_lost += vehicle.done_at - now - (leg.approach + leg.pickup + leg.drive + leg.dropoff)
    vehicle.loaded_until, vehicle.phase = vehicle.done_at, PICKING_UP
    schedule(shop.agenda, number, vehicle.picked_up_at)


@inner
def set_free(shop: Shop, number: int, point: int) -> None:
    vehicle, now = shop.vehicles[number], shop.clock.now
    so_far = worked_by(vehicle, now)
    pause_owed = (now - vehicle.since) - (so_far - worked_by(vehicle, vehicle.since))
    vehicle.worked_when_freed = so_far + max(pause_owed, 0.0)
    vehicle.point, vehicle.phase, vehicle.since = point, FREE, now


@inner
def note_free_time(shop: Shop, number: int) -> None:
    """From when it was freed until now."""
    one = shop.vehicles[number]
    note(shop.log, FREE_TIME, number, 0, one.since, shop.clock.now, one.point, 0, one.worked_when_freed)
