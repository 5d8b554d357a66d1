"""What a network's routes tell a load at each stop that they pass."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from tandem_solver.exports.plan import Plan
from tandem_solver.exports.trips import Place, trips
from tandem_solver.schema.job.result import Network


class Stop(NamedTuple):
    """A place, and the loop that takes a load on from there. A hub has none, nor has a delivered load."""

    loop: str
    place: Place


Rates = dict[Stop, float]  # loads an hour, by the stop that they go to next
_Steps = dict[Stop, Rates]


def planned_ways(plan: Plan, network: Network) -> dict[Stop, dict[str, dict[str, Rates]]]:
    """By stop, destination and origin. Origins and destinations are hubs, not docks."""
    hubs = {station.id: station.dock_of for station in plan.instance.stations if station.dock_of}
    flows: defaultdict[tuple[str, str], list[tuple[float, list[Stop]]]] = defaultdict(list)
    for route, driven in trips(network, plan.loop_of):
        if route.rate:
            origin, destination = hubs.get(route.source, route.source), hubs.get(route.target, route.target)
            stops = [Stop("", Place("hub", origin))] if route.source in hubs else []
            stops += [*(Stop(trip.loop, trip.start) for trip in driven), Stop("", driven[-1].end)]
            flows[origin, destination].append((route.rate, stops))
    ways: dict[Stop, dict[str, dict[str, Rates]]] = {}
    for (origin, destination), routes in flows.items():
        for stop, rates in _steps(routes).items():
            ways.setdefault(stop, {}).setdefault(destination, {})[origin] = rates
    return ways


def _steps(routes: list[tuple[float, list[Stop]]]) -> _Steps:
    """Of one flow. Two of its routes may pass two stops in opposite order, and a table would then circle."""
    steps: _Steps = {}
    for rate, stops in routes:
        for here, there in pairwise(stops):
            rates = steps.setdefault(here, {})
            rates[there] = rates.get(there, 0.0) + rate
    if len(steps) < sum(len(stops) - 1 for _, stops in routes):
        while circle := _circle(steps):
            circling = min(steps[here][there] for here, there in circle)
            for here, there in circle:
                steps[here][there] -= circling
                if steps[here][there] <= 1e-12 * circling:
                    del steps[here][there]
    return {stop: rates for stop, rates in steps.items() if rates}


def _circle(steps: _Steps) -> list[tuple[Stop, Stop]]:
    try:
        TopologicalSorter(steps).prepare()
    except CycleError as error:
        # The sorter takes a stop's next stops for those before it.
        return list(pairwise(reversed(error.args[1])))
    return []
