"""Paths over the transfers. A path lists its exits: the ends at which a load leaves each loop on its way."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.routing.graph import Graph, end_stop, trip

NO_END = -1
MAX_VISITS = 20  # of each end, on average; after that a tree only grows to the ends that it lacks


class Paths(NamedTuple):
    """Loads on their way. Path i takes the exits from `begin[i]` up to `stop[i]`."""

    source: Ints
    target: Ints
    rate: Floats
    begin: Ints
    stop: Ints
    exits: Ints


@dataclass(frozen=True, eq=False)
class Tree(Bundle):
    """The cheapest ways from one station, by the end at which they enter a loop."""

    cost: Floats
    before: Ints  # the end at which the way entered the loop before, or NO_END
    queue: Ints
    queued: Ints
    steps: Ints  # one number: the steps that all its growing has taken


class Columns(NamedTuple):
    """A sparse matrix, column by column."""

    start: Ints
    row: Ints
    value: Floats


def new_tree(graph: Graph) -> Tree:
    ends = graph.mate.size
    return Tree(np.zeros(ends), *(np.zeros(size, np.int64) for size in (ends, ends + 1, ends, 1)))


@inner
def carry(graph: Graph, paths: Paths, path: int, rate: float, load: Floats) -> None:
    """Add a rate along a path to `load`."""
    loops = graph.lap.size
    loop, here = graph.loop_of[paths.source[path]], paths.source[path]
    for step in range(paths.begin[path], paths.stop[path]):
        exit_end = paths.exits[step]
        entry = graph.mate[exit_end]
        load[loop] += rate * trip(graph, here, end_stop(graph, exit_end))
        load[loops + exit_end] += rate
        load[loops + entry] -= rate
        loop, here = graph.end_loop[entry], end_stop(graph, entry)
    load[loop] += rate * trip(graph, here, paths.target[path])


@kernel
def carry_all(graph: Graph, paths: Paths, load: Floats) -> None:
    for path in range(paths.rate.size):
        carry(graph, paths, path, paths.rate[path], load)


@inner
def _hop_cost(graph: Graph, prices: Floats, here: int, exit_end: int) -> float:
    loops, loop = graph.lap.size, graph.end_loop[exit_end]
    toll = prices[loops + exit_end] - prices[loops + graph.mate[exit_end]]
    return float(prices[loop] * trip(graph, here, end_stop(graph, exit_end)) + toll)


@inner
def path_cost(graph: Graph, prices: Floats, paths: Paths, path: int) -> float:
    """What one load an hour costs along a path."""
    cost, here = 0.0, paths.source[path]
    for step in range(paths.begin[path], paths.stop[path]):
        cost += _hop_cost(graph, prices, here, paths.exits[step])
        here = end_stop(graph, graph.mate[paths.exits[step]])
    loop = graph.loop_of[paths.target[path]]
    return float(cost + prices[loop] * trip(graph, here, paths.target[path]))


@kernel
def fill_path_costs(graph: Graph, prices: Floats, paths: Paths, costs: Floats) -> None:
    for path in range(paths.rate.size):
        costs[path] = path_cost(graph, prices, paths, path)


@inner
def _has_crossed(graph: Graph, tree: Tree, entry: int, end: int) -> bool:
    """Whether the way to `entry` has already used the transfer of `end`."""
    while entry != NO_END and entry != end and entry != graph.mate[end]:
        entry = tree.before[entry]
        tree.steps[0] += 1
    return entry != NO_END


@inner
def grow_tree(graph: Graph, prices: Floats, source: int, tree: Tree) -> None:
    """Correct costs until none falls: a load that saves empty travel can cost less than nothing."""
    ends = graph.mate.size
    for end in range(ends):
        tree.cost[end], tree.queued[end] = math.inf, 0
    head = tail = 0
    entry, loop, here, cost = NO_END, graph.loop_of[source], source, 0.0
    visits_left = MAX_VISITS * ends
    while True:
        visits_left -= 1
        tree.steps[0] += 2 * (graph.first_end[loop + 1] - graph.first_end[loop])
        for exit_end in range(graph.first_end[loop], graph.first_end[loop + 1]):
            onward = graph.mate[exit_end]
            onward_cost = cost + _hop_cost(graph, prices, here, exit_end)
            if (
                onward_cost < tree.cost[onward] - 1e-12 * abs(cost)
                and (visits_left > 0 or tree.cost[onward] == math.inf)
                and not _has_crossed(graph, tree, entry, onward)
            ):
                tree.cost[onward], tree.before[onward] = onward_cost, entry
                if not tree.queued[onward] and graph.end_loop[onward] < graph.vehicles:
                    tree.queue[tail], tree.queued[onward] = onward, 1
                    tail = tail + 1 if tail < ends else 0
        if head == tail:
            break
        entry = tree.queue[head]
        head = head + 1 if head < ends else 0
        tree.queued[entry] = 0
        loop, here, cost = graph.end_loop[entry], end_stop(graph, entry), tree.cost[entry]


@inner
def best_entry(graph: Graph, prices: Floats, tree: Tree, source: int, target: int) -> tuple[int, float]:
    """Where the cheapest way enters the target's loop (NO_END if it never leaves it), and its cost."""
    loop, best, least = graph.loop_of[target], NO_END, math.inf
    if graph.loop_of[source] == loop:
        least = prices[loop] * trip(graph, source, target)
    for entry in range(graph.first_end[loop], graph.first_end[loop + 1]):
        cost = tree.cost[entry] + prices[loop] * trip(graph, end_stop(graph, entry), target)
        if cost < least:
            best, least = entry, cost
    return best, least


@inner
def write_path(graph: Graph, tree: Tree, entry: int, paths: Paths, path: int, used: int) -> None:
    """Make the tree's way to `entry` the path, with its exits stored from `used` on."""
    stop, end = used, entry
    while end != NO_END:
        stop, end = stop + 1, tree.before[end]
    paths.begin[path], paths.stop[path] = used, stop
    while entry != NO_END:
        stop -= 1
        paths.exits[stop], entry = graph.mate[entry], tree.before[entry]


@kernel
def take_cheaper_paths(
    graph: Graph, prices: Floats, costs: Floats, tree: Tree, paths: Paths, first: int, stop: int, used: int
) -> tuple[int, int]:
    """Replace each path that has a way cheaper than its entry in `costs`, and lower that entry.

    Returns the path that it stopped at, early if `exits` is full, and how many exits are now used.
    """
    for path in range(first, stop):
        if used + graph.mate.size > paths.exits.size:
            return path, used
        if path == first or paths.source[path] != paths.source[path - 1]:
            grow_tree(graph, prices, paths.source[path], tree)
        entry, cost = best_entry(graph, prices, tree, paths.source[path], paths.target[path])
        if cost < costs[path]:
            costs[path] = cost
            write_path(graph, tree, entry, paths, path, used)
            used = paths.stop[path]
    return stop, used


@kernel
def fill_changes(graph: Graph, new: Paths, old: Paths, load: Floats, columns: Columns) -> None:
    """What moving each flow from its old path to its new one adds to a load vector. `load` is left all 0."""
    count = 0
    for path in range(new.rate.size):
        columns.start[path] = count
        carry(graph, new, path, new.rate[path], load)
        carry(graph, old, path, -new.rate[path], load)
        for entry in range(load.size):
            if load[entry] != 0.0:
                columns.row[count], columns.value[count] = entry, load[entry]
                load[entry] = 0.0
                count += 1
    columns.start[new.rate.size] = count
