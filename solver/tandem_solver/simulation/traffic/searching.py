"""The way by which an order ends soonest, through the windows that earlier orders have left free.

This is Phillips and Likhachev's A* search over safe intervals (2011), after Kim and Tanchoco (1991). Whether
a run will end at a spot is not known when it passes there. So the spot must be free from the earliest that
the vehicle can be there until the latest, which is one start and stop later.
"""

from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.engine.agenda import clear, schedule, take_first
from tandem_solver.simulation.traffic.runs import least_delay, run_seconds, turn_seconds
from tandem_solver.simulation.traffic.state import DONE, NO_LABEL, NO_LINK, TO_PICKUP, Traffic
from tandem_solver.simulation.traffic.windows import SLACK, window

# Of ways that are equally quick, the one that has come furthest is tried first. A grid has very many.
_TIE_BREAK = 1.0001


@inner
def search(traffic: Traffic, spot: int, earliest: float) -> int:
    """The last label of the way from beside this spot, or NO_LABEL if the labels ran out."""
    order = traffic.order
    order.search += 1
    order.labels = 0
    clear(traffic.agenda)
    for number in range(traffic.taken_count[spot] + 1):
        start, end = window(traffic, spot, number)
        if end > earliest:
            _stand(traffic, NO_LABEL, spot, TO_PICKUP, end, start if start > earliest + SLACK else earliest)
    while traffic.agenda.counts.listed and order.labels < len(traffic.labels):
        number = take_first(traffic.agenda)
        label = traffic.labels[number]
        if label.stage == DONE:
            return number
        handled = label.at_rest + order.handling[label.stage]
        if label.spot == traffic.lanes.stops[order.stop[label.stage]].spot and handled <= label.free_until:
            _stand(traffic, number, label.spot, label.stage + 1, label.free_until, handled)
        for link in range(traffic.lanes.first_link[label.spot], traffic.lanes.first_link[label.spot + 1]):
            _drive(traffic, number, link)
    return NO_LABEL


@inner
def _stand(traffic: Traffic, parent: int, spot: int, stage: int, free_until: float, time: float) -> None:
    """The vehicle has entered the aisles or has handled its load, and may leave in any direction."""
    order = traffic.order
    rest = 0.0 if stage == DONE else order.bare[stage] + order.after[stage]
    number = _label(traffic, NO_LINK, stage, free_until, time, rest)
    if number != NO_LABEL:
        label = traffic.labels[number]
        label.spot, label.parent, label.began, label.metres, label.steady = spot, parent, time, 0.0, 0.0


@inner
def _drive(traffic: Traffic, parent: int, number: int) -> None:
    """Along this link, into each window of its head: without a stop if it can, or else after a wait."""
    lanes, here = traffic.lanes, traffic.labels[parent]
    link, stage, motion = lanes.links[number], here.stage, lanes.motion
    steady, slack, loss = link.steady[stage], link.slack[stage], motion.most_loss[stage]
    rolls, ready = False, here.at_rest
    if here.link != NO_LINK:
        turn = turn_seconds(motion, lanes.links[here.link], link)
        rolls, ready = not turn and link.head != lanes.links[here.link].tail, ready + turn
    passes = here.began + here.steady
    rolls = rolls and passes + loss + slack <= here.free_until
    arrives = passes + least_delay(motion, here.steady) + steady - slack
    for window_number in range(traffic.taken_count[link.head] + 1):
        start, end = window(traffic, link.head, window_number)
        if rolls and start <= arrives + SLACK and passes + steady + loss <= end:
            _arrive(traffic, parent, number, end, here.began, here.metres, here.steady, 0.0)
            continue
        leaves = start - steady + slack if start - steady + slack > ready + SLACK else ready
        if leaves + loss + slack > here.free_until:
            if start > arrives:
                return
        elif leaves + steady + loss <= end:
            _arrive(traffic, parent, number, end, leaves, 0.0, 0.0, leaves - ready)


@inner
def _arrive(
    traffic: Traffic,
    parent: int,
    number: int,
    free_until: float,
    began: float,
    metres_before: float,
    steady_before: float,
    waited: float,
) -> None:
    lanes, order, stage = traffic.lanes, traffic.order, traffic.labels[parent].stage
    link = lanes.links[number]
    metres, steady = metres_before + link.metres, steady_before + link.steady[stage]
    rest = lanes.remaining[stage, order.stop[stage], number] + order.after[stage]
    found = _label(
        traffic, number, stage, free_until, began + run_seconds(lanes.motion, metres, steady), rest
    )
    if found != NO_LABEL:
        label = traffic.labels[found]
        label.spot, label.parent, label.began, label.waited = link.head, parent, began, waited
        label.metres, label.steady, label.starts_run = metres, steady, not metres_before


@inner
def _label(traffic: Traffic, link: int, stage: int, free_until: float, at_rest: float, rest: float) -> int:
    """The label for this state, to be filled in. NO_LABEL if the vehicle can get there sooner already.

    `at_rest` is when it would stand there, and `rest` the least that the order takes from then on.
    """
    order, newest = traffic.order, traffic.newest[3 * (link + 1) + stage]
    first = number = newest.label if newest.search == order.search else NO_LABEL
    while number != NO_LABEL and traffic.labels[number].free_until != free_until:
        number = traffic.labels[number].sibling
    if number == NO_LABEL:
        if order.labels == len(traffic.labels):
            return NO_LABEL
        number = newest.label = order.labels
        order.labels, newest.search = number + 1, order.search
        traffic.labels[number].sibling = first
    elif at_rest >= traffic.labels[number].at_rest or not traffic.agenda.entries[number].rank:
        return NO_LABEL
    label: Record = traffic.labels[number]
    label.link, label.stage, label.free_until, label.at_rest = link, stage, free_until, at_rest
    schedule(traffic.agenda, number, at_rest + _TIE_BREAK * rest)
    return int(number)
