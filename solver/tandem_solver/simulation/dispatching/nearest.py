"""Nearest first: the shortest empty drive wins, and of equal ones the load that has waited longest."""

from tandem_solver.kernels.compiled import inner


@inner
def nearest_first(fetch: float, waiting_since: float) -> tuple[float, float]:
    return fetch, waiting_since
