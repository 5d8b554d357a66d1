"""Follows a network's routes from stop to stop."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.result import FlowRoute, Network, Transfer

EDITED = Problem("", "The result's loops and transfers do not agree. Was it edited?")

# Loads per hour that go onto a transfer, by its id and the loop that brings them.
Handovers = dict[tuple[str, str], float]


class Place(NamedTuple):
    """A station and a transfer may have the same id."""

    kind: Literal["station", "transfer", "hub"]
    id: str


class Trip(NamedTuple):
    """The part of a route that one loop's vehicle drives."""

    loop: str
    start: Place
    end: Place


def trips(network: Network, loop_of: Mapping[str, str]) -> Iterator[tuple[FlowRoute, list[Trip]]]:
    beyond = {
        (transfer.id, near.loop): far.loop
        for transfer in network.transfers
        for near, far in (transfer.ends, transfer.ends[::-1])
    }
    for route in network.routes:
        driven, loop, start = [], loop_of[route.source], Place("station", route.source)
        for name in route.via:
            if (name, loop) not in beyond:
                raise InputError(EDITED)
            driven.append(Trip(loop, start, Place("transfer", name)))
            loop, start = beyond[name, loop], driven[-1].end
        if loop != loop_of[route.target]:
            raise InputError(EDITED)
        yield route, [*driven, Trip(loop, start, Place("station", route.target))]


def handed_over(network: Network, loop_of: Mapping[str, str]) -> Handovers:
    rates: defaultdict[tuple[str, str], float] = defaultdict(float)
    for route, driven in trips(network, loop_of):
        for trip in driven[:-1]:
            rates[trip.end.id, trip.loop] += route.rate
    return dict(rates)


def senders(transfer: Transfer, periods: Sequence[Handovers]) -> list[str]:
    """The loops that hand loads to a transfer in any period: the directions that it is built for."""
    return [end.loop for end in transfer.ends if any(rates.get((transfer.id, end.loop)) for rates in periods)]


def direction(transfer: Transfer, periods: Sequence[Handovers]) -> str:
    first, second = (end.loop for end in transfer.ends)
    match senders(transfer, periods):
        case [sender]:
            return f"from {sender} to {second if sender == first else first}"
        case []:
            return f"between {first} and {second}"
    return f"both ways between {first} and {second}"
