"""Moves whole flows, one at a time, to paths that relieve the busiest loops."""

import math
from dataclasses import dataclass

from tandem_solver.kernels.arrays import Floats
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.routing.graph import Graph, empty_travel
from tandem_solver.kernels.routing.paths import (
    Paths,
    Tree,
    best_entry,
    carry,
    grow_tree,
    path_cost,
    write_path,
)

LIGHT_PRICE = 0.01  # keeps paths short among loops that are far below the peak
OVER_PEAK = 1e6
# Moving one of two opposite flows causes empty travel until the other follows, so a pass heeds it in part.
EMPTY_HEED = 0.3


@dataclass(frozen=True, eq=False)
class Relief(Bundle):
    """A pass lowers the sum of the loops' strains. The sharper they are, the more only the peak counts.

    With a sharpness of 0 it lowers the total workload instead, and lets no loop rise above the peak.
    """

    peak: float
    sharpness: float
    empty: Floats  # each loop's empty share before the pass
    load: Floats
    prices: Floats
    strain: Floats


@inner
def _strain(graph: Graph, relief: Relief, loop: int) -> tuple[float, float]:
    """A loop's strain, and its slope."""
    change = empty_travel(graph, relief.load, loop)[0] - relief.empty[loop]
    heed = EMPTY_HEED if relief.sharpness else 1.0
    share = (relief.load[loop] + relief.empty[loop] + heed * change) / relief.peak
    if relief.sharpness == 0.0:
        return (share if share <= 1 + 1e-12 else share + OVER_PEAK), 1.0
    pressure = math.exp(min(relief.sharpness * (share - 1), 30.0))
    return LIGHT_PRICE * share + pressure / relief.sharpness, LIGHT_PRICE + pressure


@inner
def _set_prices(graph: Graph, relief: Relief) -> None:
    for loop in range(graph.lap.size):
        relief.strain[loop], relief.prices[loop] = _strain(graph, relief, loop)


@inner
def _update_strains(graph: Graph, relief: Relief, paths: Paths, path: int, begin: int, stop: int) -> float:
    """Bring the strains of the loops along some exits of a path up to date, and return how much they rose."""
    rise = 0.0
    for step in range(begin, stop + 1):
        loop = graph.end_loop[paths.exits[step]] if step < stop else graph.loop_of[paths.target[path]]
        strain = _strain(graph, relief, loop)[0]
        rise += strain - relief.strain[loop]
        relief.strain[loop] = strain
    return rise


@inner
def _switch(graph: Graph, relief: Relief, paths: Paths, path: int, begin: int, stop: int) -> float:
    """Move a flow to other exits, and return how much the strain rose."""
    old_begin, old_stop = paths.begin[path], paths.stop[path]
    carry(graph, paths, path, -paths.rate[path], relief.load)
    paths.begin[path], paths.stop[path] = begin, stop
    carry(graph, paths, path, paths.rate[path], relief.load)
    return _update_strains(graph, relief, paths, path, old_begin, old_stop) + _update_strains(
        graph, relief, paths, path, begin, stop
    )


@kernel
def relieve(
    graph: Graph, relief: Relief, tree: Tree, paths: Paths, first: int, stop: int, used: int
) -> tuple[int, int]:
    """Offer each flow its cheapest path. Returns what `take_cheaper_paths` does."""
    for path in range(first, stop):
        if used + graph.mate.size > paths.exits.size:
            return path, used
        if path == first or paths.source[path] != paths.source[path - 1]:
            _set_prices(graph, relief)
            grow_tree(graph, relief.prices, paths.source[path], tree)
        entry, cost = best_entry(graph, relief.prices, tree, paths.source[path], paths.target[path])
        if cost + 1e-9 * abs(cost) >= path_cost(graph, relief.prices, paths, path):
            continue
        old_begin, old_stop = paths.begin[path], paths.stop[path]
        write_path(graph, tree, entry, paths, path, used)
        new_stop = paths.stop[path]
        paths.begin[path], paths.stop[path] = old_begin, old_stop
        if _switch(graph, relief, paths, path, used, new_stop) < -1e-13:
            used = new_stop
        else:
            _switch(graph, relief, paths, path, old_begin, old_stop)
    return stop, used
