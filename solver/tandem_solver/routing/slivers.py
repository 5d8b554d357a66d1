"""A sliver is a route with so little of its flow that no plant could set it up."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.routing.assignment import Assignment, select

LEAST_SHARE = 0.05


def flow_numbers(paths: Paths) -> Ints:
    """Paths between the same two terminals are parts of one flow."""
    pairs = paths.source * (paths.target.max(initial=0) + 1) + paths.target
    return np.unique(pairs, return_inverse=True)[1]


def shares_of_flows(paths: Paths) -> Floats:
    flows = flow_numbers(paths)
    return np.asarray(paths.rate / np.bincount(flows, paths.rate)[flows], float)


def first_of_route(paths: Paths, rows: Ints) -> Ints:
    """For each of these paths, the first among them that takes the same way for the same flow."""
    firsts: dict[tuple[int, int, bytes], int] = {}
    columns = (rows, paths.source[rows], paths.target[rows], paths.begin[rows], paths.stop[rows])
    return np.array(
        [
            firsts.setdefault((source, target, paths.exits[begin:stop].tobytes()), row)
            for row, source, target, begin, stop in zip(*(one.tolist() for one in columns), strict=True)
        ],
        np.int64,
    )


def without_slivers(graph: Graph, routing: Assignment) -> Assignment:
    """Thin paths join those that take the same way, and what is still a sliver joins the flow's main route.

    No single path is left thin, so moving whole paths later cannot make a sliver.
    """
    paths = routing.paths
    flows, shares = flow_numbers(paths), shares_of_flows(paths)
    if not (shares < LEAST_SHARE).any():
        return routing
    rows = np.flatnonzero(np.isin(flows, flows[shares < LEAST_SHARE]))
    joins = np.arange(flows.size)
    joins[rows] = first_of_route(paths, rows)
    shares = np.asarray(np.bincount(joins, shares, flows.size), float)
    by_size = np.lexsort((-shares, flows))
    main = by_size[np.unique(flows[by_size], return_index=True)[1]]
    joins = np.where(shares[joins] < LEAST_SHARE, main[flows], joins)
    rates = np.asarray(np.bincount(joins, paths.rate, flows.size), float)
    return Assignment.of(graph, select(paths._replace(rate=rates), np.unique(joins)))
