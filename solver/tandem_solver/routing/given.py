"""The routes that came with a scenario, as far as they still serve the plant."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import fsum, isclose
from typing import NamedTuple

import numpy as np

from tandem_solver.floors.floor import NO_TRANSFER, Layout
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.plant import Demand
from tandem_solver.routing.quick import mended
from tandem_solver.routing.routed import Routed, graphs_of
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.given_network import GivenRoute


class _Way(NamedTuple):
    source: int
    target: int
    rate: float
    exits: list[int]


def given_routes(
    layout: Layout, transfers: dict[str, int], design: Design, split: bool
) -> list[Paths] | None:
    """By period, if all fit. `transfers` gives the layout's number for each of the design's ids."""
    found = []
    for demand in layout.plant.demands:
        routes = _routes_in(design, demand)
        paths = _paths(list(_ways(layout, transfers, routes)))
        if paths.rate.size < len(routes) or not _carry(layout, paths, demand, split):
            return None
        found.append(paths)
    return found


def adapted_routing(layout: Layout, transfers: dict[str, int], design: Design, split: bool) -> Routed:
    """Each flow keeps the routes that still fit, in their shares. One without any takes its shortest way."""
    plant, graphs, assignments = layout.plant, graphs_of(layout), []
    terminal_of = plant.terminal_of.tolist()
    for graph, demand in zip(graphs, plant.demands, strict=True):
        given: defaultdict[tuple[int, int], list[_Way]] = defaultdict(list)
        for way in _ways(layout, transfers, _routes_in(design, demand)):
            given[terminal_of[way.source], terminal_of[way.target]].append(way)
        ways = []
        for source, target, rate in _flows(demand):
            own = sorted(given[source, target], key=lambda way: -way.rate)[: None if split else 1]
            own = own or [_Way(plant.stations_of(source)[0], plant.stations_of(target)[0], 1, [NO_TRANSFER])]
            total = fsum(way.rate for way in own)
            ways += [way._replace(rate=rate * (way.rate / total)) for way in own]
        assignment = mended(graph.arrays, graph.paths_of(_paths(ways)))
        assert assignment, "every flow must have a way over the layout's transfers"
        assignments.append(assignment)
    return Routed(layout, graphs, assignments)


def _routes_in(design: Design, demand: Demand) -> list[GivenRoute]:
    network = design.network_in(demand.period)
    return network.routes if network else []


def _flows(demand: Demand) -> Iterator[tuple[int, int, float]]:
    return zip(demand.sources.tolist(), demand.targets.tolist(), demand.rates.tolist(), strict=True)


def _ways(layout: Layout, transfers: dict[str, int], routes: list[GivenRoute]) -> Iterator[_Way]:
    """The routes that lead from their source to their target on this layout."""
    numbers, pairs, home = layout.plant.numbers, layout.pairs.tolist(), layout.home.tolist()
    for route in routes:
        if route.source not in numbers or route.target not in numbers:
            continue
        loop, exits = home[numbers[route.source]], []
        for name in route.via:
            if name not in transfers or loop not in (pair := pairs[transfers[name]]):
                break
            exits.append(2 * transfers[name] + pair.index(loop))
            loop = pair[1 - pair.index(loop)]
        if len(exits) == len(route.via) and loop == home[numbers[route.target]]:
            yield _Way(numbers[route.source], numbers[route.target], route.rate, exits)


def _paths(ways: list[_Way]) -> Paths:
    lengths = np.array([len(way.exits) for way in ways], np.int64)
    return Paths(
        np.array([way.source for way in ways], np.int64),
        np.array([way.target for way in ways], np.int64),
        np.array([way.rate for way in ways], float),
        lengths.cumsum() - lengths,
        lengths.cumsum(),
        np.array([end for way in ways for end in way.exits], np.int64),
    )


def _carry(layout: Layout, routes: Paths, demand: Demand, split: bool) -> bool:
    """Whether the routes carry just the demand."""
    terminal_of, carried = layout.plant.terminal_of, Counter[tuple[int, int]]()
    for source, target, rate in zip(
        terminal_of[routes.source].tolist(), terminal_of[routes.target].tolist(), routes.rate, strict=True
    ):
        carried[source, target] += rate
    return (
        len(carried) == demand.rates.size
        and (split or routes.rate.size == demand.rates.size)
        and all(
            isclose(carried[source, target], rate, rel_tol=1e-9) for source, target, rate in _flows(demand)
        )
    )
