"""Oldest first: the load that has waited longest wins, and gets the nearest free vehicle."""

from tandem_solver.kernels.compiled import inner


@inner
def oldest_first(fetch: float, waiting_since: float) -> tuple[float, float]:
    return waiting_since, fetch
