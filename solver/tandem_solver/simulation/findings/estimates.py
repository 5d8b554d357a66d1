"""Means and confidence intervals over independent replications."""

import math
from collections import Counter
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from tandem_solver.schema.job.simulation import Estimate


def mean_of(figures: ArrayLike, least: float = 0.0, most: float = math.inf) -> Estimate:
    """The mean of one value from each replication. The interval is cut to what the figure can be."""
    values: list[float] = np.asarray(figures, float).tolist()
    mean = math.fsum(values) / len(values)
    if len(values) < 2:
        return Estimate(mean=mean, low=None, high=None)
    margin = _margin([value - mean for value in values])
    return Estimate(mean=mean, low=max(mean - margin, least), high=min(mean + margin, most))


def ratio_of(sums: ArrayLike, numbers: ArrayLike, most: float = math.inf) -> Estimate | None:
    """The mean of all observations, given each replication's total and count.

    A mean of the replications' own means would overweigh those that saw few, and fail where one saw none.
    """
    totals, counts = np.asarray(sums, float).tolist(), np.asarray(numbers, float).tolist()
    if not any(counts):
        return None
    mean = math.fsum(totals) / sum(counts)
    if sum(map(bool, counts)) < 2:
        return Estimate(mean=mean, low=None, high=None)
    residuals = [total - mean * count for total, count in zip(totals, counts, strict=True)]
    margin = _margin(residuals) * len(counts) / sum(counts)
    return Estimate(mean=mean, low=max(mean - margin, 0.0), high=min(mean + margin, most))


def percentile_95(counts: Counter[int]) -> int:
    """The least value that covers 95% of the observations; 0 without any."""
    covered, total = 0, counts.total()
    for value in sorted(counts):
        covered += counts[value]
        if 20 * covered >= 19 * total:
            return value
    return 0


def _margin(residuals: list[float]) -> float:
    count = len(residuals)
    return _student_t(count - 1) * math.sqrt(math.fsum(r * r for r in residuals) / (count - 1) / count)


@cache
def _student_t(degrees_of_freedom: int) -> float:
    return float(stdtrit(degrees_of_freedom, 0.975))
