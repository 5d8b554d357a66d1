"""Loads that wait: in a buffer until their pickup ends, and in a queue until a vehicle takes them on."""

import numpy as np

from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.log import BUFFER, note
from tandem_solver.simulation.engine.shop import Shop


@inner
def put_down(shop: Shop, load: int) -> int:
    """At the start of its next trip. Returns the track whose vehicles must fetch it."""
    leg, clock = shop.legs[shop.loads[load].leg], shop.clock
    queue, site = shop.queues[leg.queue], shop.sites[leg.site]
    shop.loads[load].since = clock.now
    site.in_use += 1
    shop.entries[clock.entries, 0], shop.entries[clock.entries, 1] = leg.site, site.in_use
    clock.entries += 1
    _note_buffer(shop, leg.site)

    if queue.length:
        shop.loads[queue.last].behind = load
    else:
        track = shop.tracks[queue.track]
        queue.first, queue.place_in_occupied = load, track.first_queue + track.occupied
        shop.occupied[queue.place_in_occupied] = leg.queue
        track.occupied += 1
    queue.last = load
    queue.length += 1
    return int(queue.track)


@inner
def take_oldest(shop: Shop, number: int) -> int:
    queue = shop.queues[number]
    load = queue.first
    queue.first = shop.loads[load].behind
    queue.length -= 1
    if not queue.length:
        track = shop.tracks[queue.track]
        track.occupied -= 1
        moved = shop.occupied[track.first_queue + track.occupied]
        shop.occupied[queue.place_in_occupied] = moved
        shop.queues[moved].place_in_occupied = queue.place_in_occupied
        queue.never_cleared = 0
    return int(load)


@inner
def waiting_since(shop: Shop, queue: int) -> float:
    """Of the queue's oldest load."""
    return float(shop.loads[shop.queues[queue].first].since)


@inner
def leave_buffer(shop: Shop, site: int) -> None:
    shop.sites[site].in_use -= 1
    _note_buffer(shop, site)


@inner
def _note_buffer(shop: Shop, site: int) -> None:
    if shop.clock.now >= shop.log.window.start:
        note(shop.log, BUFFER, site, 0, shop.clock.now, np.inf, shop.sites[site].in_use, 0, 0.0)
