"""The dispatching rules by number. Each but polling ranks the pairs of a free vehicle and a waiting load."""

from tandem_solver.kernels.compiled import inner
from tandem_solver.simulation.dispatching.nearest import nearest_first
from tandem_solver.simulation.dispatching.oldest import oldest_first

POLLING, NEAREST, OLDEST = range(3)
RULES = {"polling": POLLING, "nearest": NEAREST, "oldest": OLDEST}


@inner
def rank(rule: int, fetch: float, waiting_since: float) -> tuple[float, float]:
    """The pair with the least is served first. `fetch` is the vehicle's drive to the load, in seconds."""
    if rule == OLDEST:
        return oldest_first(fetch, waiting_since)
    return nearest_first(fetch, waiting_since)
