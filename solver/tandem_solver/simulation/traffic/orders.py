"""Plans an order as a whole, and reserves its way. Before and after it, the vehicle is off the aisles."""

from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.log import (
    DROPOFF,
    EMPTY,
    IDLE,
    LOADED,
    ON_LINK,
    ON_SPOT,
    PICKUP,
    Log,
    note,
)
from tandem_solver.simulation.traffic.runs import second_at
from tandem_solver.simulation.traffic.searching import search
from tandem_solver.simulation.traffic.state import DONE, NO_LABEL, NO_LINK, TO_DROPOFF, TO_PICKUP, Traffic
from tandem_solver.simulation.traffic.windows import take


@inner
def plan_order(
    traffic: Traffic, log: Log, vehicle: int, now: float, point: int, leg: Record, fetch: float
) -> tuple[float, float]:
    """For a vehicle that waits beside this point. Returns when the pickup starts, and the drop-off ends."""
    order, spot = traffic.order, traffic.lanes.stops[point].spot
    order.now = now
    order.stop[TO_PICKUP], order.stop[TO_DROPOFF] = leg.point, leg.end_point
    order.handling[TO_PICKUP], order.handling[TO_DROPOFF] = leg.pickup, leg.dropoff
    order.bare[TO_PICKUP], order.bare[TO_DROPOFF] = fetch, leg.drive
    order.after[TO_PICKUP], order.after[TO_DROPOFF] = leg.pickup + leg.drive + leg.dropoff, leg.dropoff
    label, earliest = NO_LABEL, now
    while label == NO_LABEL:
        # In a jam that is too dense to search, the vehicle waits until the aisles are clear.
        label, earliest = search(traffic, spot, earliest), max(order.last_taken, earliest) + leg.drive + 1
    count = 0
    while label != NO_LABEL:
        traffic.way[count], label, count = label, traffic.labels[label].parent, count + 1
    return _reserve(traffic, log, vehicle, point, count)


@inner
def _reserve(traffic: Traffic, log: Log, vehicle: int, point: int, count: int) -> tuple[float, float]:
    lanes, order, way = traffic.lanes, traffic.order, traffic.way
    spot, first = lanes.stops[point].spot, traffic.labels[way[count - 2]]
    enters = first.began - (order.handling[TO_PICKUP] if first.link == NO_LINK else 0.0)
    traffic.waited[spot] += enters - order.now
    note(log, ON_SPOT, vehicle, IDLE, order.now, enters, spot, 0, 0.0)
    # A vehicle that is between two spots must not find this one suddenly in its way.
    _take_near(traffic, spot, enters - lanes.stops[point].notice, enters)

    since, at_load, last = enters, enters, first
    for place in range(count - 2, -1, -1):
        label = traffic.labels[way[place]]
        if label.link == NO_LINK:
            handled = label.began - order.handling[label.stage - 1]
            at_load = at_load if label.stage == DONE else handled
            note(
                log,
                ON_SPOT,
                vehicle,
                DROPOFF if label.stage == DONE else PICKUP,
                since,
                label.began,
                spot,
                0,
                0.0,
            )
            _take_near(traffic, spot, since, label.began)
            since = label.began
            continue
        state = LOADED if label.stage == TO_DROPOFF else EMPTY
        if label.starts_run:
            last = traffic.labels[way[_end_of_run(traffic, place)]]
            traffic.waited[spot] += label.waited if place < count - 2 else 0.0
            note(log, ON_SPOT, vehicle, state, since, label.began, spot, 0, 0.0)
        note(log, ON_LINK, vehicle, state, label.began, last.at_rest, label.link, 0, 0.0)
        since, spot = _take_link(traffic, label, last, since), label.spot

    # Nor may it come too near just before this one leaves the aisles.
    stop = order.stop[TO_DROPOFF]
    for place in range(lanes.first_around[stop], lanes.first_around[stop + 1]):
        take(traffic, lanes.around[place], since - lanes.stops[stop].notice, since)
    return at_load, since


@inner
def _end_of_run(traffic: Traffic, place: int) -> int:
    """The place in the way at which the run ends that starts at this one."""
    while True:
        following = traffic.labels[traffic.way[place - 1]]
        if following.link == NO_LINK or following.starts_run:
            return place
        place -= 1


@inner
def _take_near(traffic: Traffic, spot: int, start: float, end: float) -> None:
    lanes = traffic.lanes
    for place in range(lanes.first_near[spot], lanes.first_near[spot + 1]):
        take(traffic, lanes.near[place].spot, start, end)


@inner
def _take_link(traffic: Traffic, label: Record, last: Record, since: float) -> float:
    """The vehicle has been at the link's tail `since` then. Returns when it comes to the head."""
    lanes = traffic.lanes
    link = lanes.links[label.link]
    for place in range(lanes.first_near[link.tail], lanes.first_near[link.tail + 1]):
        near = lanes.near[place]
        take(traffic, near.spot, since, _passes(traffic, label, last, min(near.reach / link.metres, 1.0)))
    arrives = _passes(traffic, label, last, 1.0)
    for place in range(lanes.first_near[link.head], lanes.first_near[link.head + 1]):
        near = lanes.near[place]
        take(
            traffic, near.spot, _passes(traffic, label, last, max(1 - near.reach / link.metres, 0.0)), arrives
        )
    return arrives


@inner
def _passes(traffic: Traffic, label: Record, last: Record, share: float) -> float:
    """When the vehicle has driven this share of the label's link. `last` is the label that ends the run."""
    come = label.steady - (1 - share) * traffic.lanes.links[label.link].steady[label.stage]
    return float(
        label.began + second_at(traffic.lanes.motion, max(come, 0.0), last.steady, last.at_rest - last.began)
    )
