"""Full stands that wait for each other in a circle. No load ever leaves them again."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from tandem_solver.simulation.engine.shop import NONE, Shop


def locked_sites(shop: Shop) -> list[int]:
    """The transfers' ends on such circles, as the shop stands now."""
    places, sites = int(shop.rules["stand_places"]), shop.sites
    waiting: Counter[int] = Counter()
    wanted: defaultdict[int, set[int]] = defaultdict(set)
    for queue in shop.queues[(shop.queues["length"] > 0) & (shop.queues["next_site"] != NONE)]:
        load = queue["first"]
        for _ in range(queue["length"]):
            site = int(shop.legs["site"][shop.loads["leg"][load]])
            if sites["feeder"][site] != NONE:
                waiting[site] += 1
                wanted[site].add(int(queue["next_site"]))
            load = shop.loads["behind"][load]
    stuck = {site for site, loads in waiting.items() if loads == places}
    while loose := {site for site in stuck if not wanted[site] <= stuck}:
        stuck -= loose
    return on_circles((site, other) for site in stuck for other in wanted[site])


def on_circles(waits: Iterable[tuple[int, int]]) -> list[int]:
    """The sites that wait for themselves by way of others. Each pair is a site and one that it waits for."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = np.array(list(waits), np.int32).reshape(-1, 2)
    if not pairs.size:
        return []
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(pairs.max() + 1,) * 2)
    parts = connected_components(graph, connection="strong")[1]
    return [int(site) for site in np.flatnonzero(np.bincount(parts)[parts] > 1)]
