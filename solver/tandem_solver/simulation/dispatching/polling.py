"""The paper's dispatching: first encountered, first served (FEFS).

Empty, the vehicle polls for ever. One event for each point that it passes would make an idle or tiny loop
spin, so it sleeps until it reaches a load, and counts the points that it passed afterwards.
"""

import numpy as np

from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.agenda import schedule
from tandem_solver.simulation.engine.shop import FREE, NONE, Shop
from tandem_solver.simulation.engine.uptime import time_of
from tandem_solver.simulation.engine.vehicles import send, worked
from tandem_solver.simulation.places.queues import waiting_since
from tandem_solver.simulation.places.stands import has_room


@inner
def look_ahead(shop: Shop, number: int) -> None:
    """Works out which load the track's vehicle will meet first. It does not hurry for any."""
    track = shop.tracks[number]
    vehicle = shop.vehicles[track.first_vehicle]
    if vehicle.phase != FREE:
        return
    for place in range(track.first_queue, track.first_queue + track.occupied):
        queue = shop.occupied[place]
        passed, worked_then = _next_visit(shop, vehicle, shop.queues[queue].point)
        if (vehicle.goal_passed == NONE or passed < vehicle.goal_passed) and has_room(shop, queue):
            vehicle.goal_passed = passed
            schedule(shop.agenda, track.first_vehicle, max(time_of(vehicle, worked_then), shop.clock.now))


@inner
def meet_load(shop: Shop, number: int) -> None:
    """The vehicle has come to the point that it was looking ahead to, and takes the oldest load there."""
    vehicle = shop.vehicles[number]
    track = shop.tracks[vehicle.track]
    point, oldest = (vehicle.point + vehicle.goal_passed) % track.points, NONE
    for place in range(track.first_queue, track.first_queue + track.occupied):
        queue = shop.occupied[place]
        if shop.queues[queue].point == point and has_room(shop, queue):  # noqa: SIM102
            if oldest == NONE or waiting_since(shop, queue) < waiting_since(shop, oldest):
                oldest = queue
    _count_looks(shop, vehicle, vehicle.goal_passed + 1)
    vehicle.goal_passed, vehicle.looks_counted = NONE, 0
    send(shop, number, oldest, 0.0)


@inner
def count_looks_so_far(shop: Shop, vehicle: Record) -> None:
    looks = _next_visit(shop, vehicle, 0)[0]
    for point in range(1, shop.tracks[vehicle.track].points):
        looks = min(looks, _next_visit(shop, vehicle, point)[0])
    _count_looks(shop, vehicle, looks)


@inner
def _next_visit(shop: Shop, vehicle: Record, point: int) -> tuple[int, float]:
    """When the current drive next is at this point: the points passed by then, and the seconds worked."""
    track, so_far = shop.tracks[vehicle.track], worked(shop, vehicle)
    if not track.lap:
        return 0, so_far
    ahead = shop.marks[track.first_point + point] - shop.marks[track.first_point + vehicle.point]
    first = vehicle.worked_when_freed + ahead % track.lap
    laps = max(int(np.ceil((so_far - first) / track.lap)), 0)
    return (point - vehicle.point) % track.points + laps * track.points, first + laps * track.lap


@inner
def _count_looks(shop: Shop, vehicle: Record, looks: int) -> None:
    """Brings the count up to this many looks on the current drive, in constant time."""
    track = shop.tracks[vehicle.track]
    first = (vehicle.point + vehicle.looks_counted) % track.points
    laps, stop = divmod(first + looks - vehicle.looks_counted, track.points)
    shop.looks[track.first_point] += laps
    shop.looks[track.first_point + first] += 1
    shop.looks[track.first_point + stop] -= 1
    vehicle.looks_counted = looks
