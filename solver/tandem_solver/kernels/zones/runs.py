"""Scores sets of stations as loops, whatever they overlap."""

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import kernel
from tandem_solver.kernels.open.pool import Pool, is_crowded, loop_of, workload_of


@kernel
def score_runs(pool: Pool, runs: Ints, workloads: Floats, first: int, work: int) -> int:
    """One run for each row. Pauses after so much work or in a crowded pool, and says where."""
    pause = pool.state.work + work
    for row in range(first, len(runs)):
        if pool.state.work > pause or is_crowded(pool):
            return row
        workloads[row] = workload_of(pool, loop_of(pool, runs[row]))
    return len(runs)
