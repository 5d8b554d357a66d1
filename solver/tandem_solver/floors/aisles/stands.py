"""Where on their edges the stands should be. Moving one shifts driving from one loop to the other."""

import highspy
import numpy as np
from scipy import sparse

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.runtime.highs import new_highs, run_highs

MEAN_WEIGHT = 1e-3  # among equal peaks, the least total wins


def best_shifts(workloads: Floats, pairs: Ints, slopes: Floats, least: Floats, most: Floats) -> Floats:
    """The shift of each stand, within its bounds, that gives the least peak.

    `workloads` are by period and loop. `slopes[period, stand, side]` is what a whole shift adds to that
    side's.
    """
    (periods, loops), stands, peak = workloads.shape, len(pairs), workloads.max()
    if not stands or not peak:
        return np.zeros(stands)
    rows = np.arange(periods)[:, None, None] * loops + pairs
    columns = np.broadcast_to(np.arange(stands)[:, None], slopes.shape)
    effects = sparse.csr_array(
        (slopes.ravel() / peak, (rows.ravel(), columns.ravel())), (workloads.size, stands)
    )
    matrix = sparse.hstack([effects, np.full((workloads.size, 1), -1.0)], format="csr")

    highs = new_highs()
    highs.addVars(stands + 1, np.append(least, 0.0), np.append(most, np.inf))
    costs = np.append(effects.sum(axis=0) * MEAN_WEIGHT / workloads.size, 1.0)
    highs.changeColsCost(stands + 1, np.arange(stands + 1, dtype=np.int32), costs)
    lower, upper = np.full(workloads.size, -np.inf), -workloads.ravel() / peak
    highs.addRows(workloads.size, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    if run_highs(highs) != highspy.HighsModelStatus.kOptimal:
        return np.zeros(stands)
    return np.array(highs.getSolution().col_value[:stands])
