"""Scores a walk on the open floor by the zone estimate."""

from dataclasses import dataclass

from tandem_solver.kernels.annealing.energy import energy
from tandem_solver.kernels.annealing.floors import pair_faults
from tandem_solver.kernels.arrays import Floats, Record
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.open.floor import OpenArrays
from tandem_solver.kernels.open.pool import workload_of


@dataclass(frozen=True, eq=False)
class ZoneScore(Bundle):
    workloads: Floats


def judge(
    score: ZoneScore, floor: OpenArrays, walk: Record, goal: Record, state: Record, ceiling: float
) -> bool:
    pool, work = floor.pool, floor.pool.state.work
    # Most changes fail by their energy, so while that cannot lift the ceiling, pairs are looked at last.
    faults = pair_faults(floor, walk, True) if state.faults else 0
    for row in range(walk.touched):
        score.workloads[walk.places[row]] = workload_of(pool, floor.trial[walk.places[row]])
    walk.work += 100 * (pool.state.work - work)
    state.trial_energy = energy(goal, score.workloads, 0.0)
    state.trial_faults += faults
    if state.trial_energy <= ceiling - state.fault_price * faults and (
        state.faults or not pair_faults(floor, walk, False)
    ):
        return True
    for row in range(walk.touched):
        score.workloads[walk.places[row]] = pool.loops[floor.design[walk.places[row]]].workload
    return False


def keep_if_good(score: ZoneScore, walk: Record, goal: Record, state: Record, is_best: bool) -> None:
    """The annealer's own note of the best stations says all."""
