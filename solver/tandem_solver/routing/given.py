"""The routes that came with a scenario, if they still serve the plant."""

from collections import Counter
from math import isclose

import numpy as np

from tandem_solver.floors.floor import Layout
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.plant.plant import Demand
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.given_network import GivenRoute


def given_routes(
    layout: Layout, transfers: dict[str, int], design: Design, split: bool
) -> list[Paths] | None:
    """By period. `transfers` gives the layout's number for each of the design's ids."""
    assert design.network
    networks = {period.name: period.network for period in design.periods or []}
    found = []
    for demand in layout.plant.demands:
        routes = _paths(layout, transfers, networks.get(demand.period or "", design.network).routes)
        if routes is None or not _carry(layout, routes, demand, split):
            return None
        found.append(routes)
    return found


def _paths(layout: Layout, transfers: dict[str, int], routes: list[GivenRoute]) -> Paths | None:
    numbers, pairs, home = layout.plant.numbers, layout.pairs.tolist(), layout.home.tolist()
    exits: list[int] = []
    for route in routes:
        if route.source not in numbers or route.target not in numbers:
            return None
        loop = home[numbers[route.source]]
        for name in route.via:
            if name not in transfers or loop not in (pair := pairs[transfers[name]]):
                return None
            exits.append(2 * transfers[name] + pair.index(loop))
            loop = pair[1 - pair.index(loop)]
        if loop != home[numbers[route.target]]:
            return None
    sources = layout.plant.numbered(route.source for route in routes)
    targets = layout.plant.numbered(route.target for route in routes)
    lengths = np.array([len(route.via) for route in routes], np.int64)
    rates = np.array([route.rate for route in routes], float)
    return Paths(
        sources, targets, rates, lengths.cumsum() - lengths, lengths.cumsum(), np.array(exits, np.int64)
    )


def _carry(layout: Layout, routes: Paths, demand: Demand, split: bool) -> bool:
    """Whether the routes carry just the demand."""
    terminal_of, carried = layout.plant.terminal_of, Counter[tuple[int, int]]()
    for source, target, rate in zip(
        terminal_of[routes.source].tolist(), terminal_of[routes.target].tolist(), routes.rate, strict=True
    ):
        carried[source, target] += rate
    wanted = zip(demand.sources.tolist(), demand.targets.tolist(), demand.rates, strict=True)
    return (
        len(carried) == demand.rates.size
        and (split or routes.rate.size == demand.rates.size)
        and all(isclose(carried[source, target], rate, rel_tol=1e-9) for source, target, rate in wanted)
    )
