"""Sums by group."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """For at least `count` groups. Unlike numpy's, the sums of no values are floats too."""
    return np.asarray(np.bincount(groups, values, count), float)
