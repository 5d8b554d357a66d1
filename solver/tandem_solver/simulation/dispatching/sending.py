"""Dispatching by a fleet manager: a free vehicle is sent straight to a load, or else stands still."""

import numpy as np

from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.dispatching.rules import rank
from tandem_solver.simulation.engine.agenda import schedule
from tandem_solver.simulation.engine.shop import FREE, NONE, Shop
from tandem_solver.simulation.engine.uptime import time_of
from tandem_solver.simulation.engine.vehicles import send, worked
from tandem_solver.simulation.places.queues import waiting_since
from tandem_solver.simulation.places.stands import has_room

# Seconds. A vehicle whose pause ends this soon counts as ready, whatever rounding did to the clock.
_SLACK = 1e-4


@inner
def send_vehicles(shop: Shop, track: int) -> None:
    while shop.tracks[track].occupied and _send_best(shop, track):
        pass


@inner
def _send_best(shop: Shop, number: int) -> bool:
    """Whether a vehicle was sent. Ties go by the points' order, then to the one that has stood longest."""
    track = shop.tracks[number]
    best, best_vehicle, best_queue, best_fetch = ((np.inf, np.inf), 0, 0, 0.0), NONE, NONE, 0.0
    first_ready = np.inf
    for candidate in range(track.first_vehicle, track.first_vehicle + track.vehicles):
        vehicle = shop.vehicles[candidate]
        if vehicle.phase != FREE:
            continue
        ready_at = time_of(vehicle, worked(shop, vehicle))
        if ready_at > shop.clock.now + _SLACK:
            first_ready = min(first_ready, ready_at)
            continue
        shop.clock.work += track.occupied // 16
        for place in range(track.first_queue, track.first_queue + track.occupied):
            queue = shop.occupied[place]
            point = shop.queues[queue].point
            fetch = shop.fetches[track.first_fetch + vehicle.point * track.points + point]
            ranked = rank(shop.rules.dispatch, fetch, waiting_since(shop, queue))
            pair = ranked, point, vehicle.point, vehicle.since
            if pair < best and has_room(shop, queue):
                best, best_vehicle, best_queue, best_fetch = pair, candidate, queue, fetch
    if best_vehicle != NONE:
        send(shop, best_vehicle, best_queue, best_fetch)
    elif first_ready < np.inf:
        # Loads wait while free vehicles pause, so no other event would send them.
        schedule(shop.agenda, len(shop.vehicles) + number, first_ready)
    return best_vehicle != NONE
