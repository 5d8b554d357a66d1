"""Who is over the workload limit. That is a stricter test than keeping up, which takes a workload below 1."""

from typing import NamedTuple

from tandem_solver.schema.job.result import Network
from tandem_solver.schema.job.simulation import SimulatedFleet
from tandem_solver.simulation.plan.tracks import FLEET


class Excess(NamedTuple):
    limit: float
    workloads: dict[str, float]  # those above it, by loop


def check_limit(network: Network, fleet: SimulatedFleet | None) -> Excess | None:
    """Loops go by the model's workloads, and a shared fleet by the one that was measured."""
    if network.headroom is None:
        return None
    # A scenario does not name its limit, but its headroom is the growth that would reach it.
    limit = round(network.peak * (1 + network.headroom), 10)
    if not fleet and network.headroom >= 0:
        return None
    workloads = {FLEET: fleet.workload.mean} if fleet else {loop.id: loop.workload for loop in network.loops}
    over = {name: workload for name, workload in workloads.items() if workload > limit}
    return Excess(limit, over) if over else None
