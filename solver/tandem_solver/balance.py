"""The three objectives, over the workloads of a design's loops."""

from collections.abc import Iterable
from math import fsum
from typing import TypedDict


class Balance(TypedDict):
    peak: float
    mse: float
    mad: float


def balance(workloads: Iterable[float]) -> Balance:
    """Exact sums, so that the order of the loops cannot change a figure."""
    values = [float(workload) for workload in workloads]
    mean = fsum(values) / len(values) if min(values) < max(values) else values[0]
    return Balance(
        peak=max(values),
        mse=fsum((value - mean) ** 2 for value in values) / len(values),
        mad=fsum(abs(value - mean) for value in values) / len(values),
    )
