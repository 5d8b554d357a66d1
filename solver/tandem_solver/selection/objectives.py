"""How the workloads of a design's loops are judged: by the limit, and by the objectives."""

from collections.abc import Iterable
from math import fsum, isclose
from typing import TypedDict

from tandem_solver.schema.job.options import Objective
from tandem_solver.schema.job.result import Cost


class Balance(TypedDict):
    peak: float
    mse: float
    mad: float


def met_limit(workload: float, limit: float) -> float:
    """A workload within rounding noise of the limit becomes the limit, so that it costs no vehicle."""
    return limit if isclose(workload, limit, rel_tol=1e-12) else float(workload)


def balance(workloads: Iterable[float]) -> Balance:
    """Exact sums, so that the order of the loops cannot change a figure."""
    values = [float(workload) for workload in workloads]
    mean = fsum(values) / len(values) if min(values) < max(values) else values[0]
    return Balance(
        peak=max(values),
        mse=fsum((value - mean) ** 2 for value in values) / len(values),
        mad=fsum(abs(value - mean) for value in values) / len(values),
    )


def value_of(objective: Objective, workloads: Iterable[float], cost: Cost | None) -> float:
    if objective == "cost":
        assert cost
        return cost.total
    return balance(workloads)[objective]
