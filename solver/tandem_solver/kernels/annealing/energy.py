"""What the annealer aims at, as one number over a design's workloads."""

import math

import numpy as np

from tandem_solver.kernels.arrays import Floats, Record, record
from tandem_solver.kernels.compiled import inner

PEAK, TOTAL, MSE, MAD = range(4)
WALL = 20.0  # the energy of a workload of twice the cap
TINY = 1e-12


def new_goal(aim: int, cap: float = math.inf) -> Record:
    """No workload should exceed `cap`. The peak is stood in for by the p-norm, with p = 2 ** `squarings`."""
    goal = record(aim=np.int64, cap=np.float64, squarings=np.int64)
    goal["aim"], goal["cap"] = aim, cap
    return goal


@inner
def peak_and_total(workloads: Floats) -> tuple[float, float]:
    peak = total = 0.0
    for loop in range(len(workloads)):
        peak, total = max(peak, workloads[loop]), total + workloads[loop]
    return peak, total


@inner
def deviation(aim: int, workloads: Floats, total: float) -> float:
    """The mean squared or the mean absolute deviation."""
    mean, summed = total / len(workloads), 0.0
    for loop in range(len(workloads)):
        gap = abs(workloads[loop] - mean)
        summed += gap * gap if aim == MSE else gap
    return summed / len(workloads)


@inner
def energy(goal: Record, workloads: Floats) -> float:
    """A logarithm, so that one temperature suits plants of any scale."""
    peak, total = peak_and_total(workloads)
    if goal.aim == PEAK:
        scale, powers = 1 / (peak + TINY), TINY
        for loop in range(len(workloads)):
            share = workloads[loop] * scale
            for _ in range(goal.squarings):
                share *= share
            powers += share
        return math.log(peak + TINY) + math.log(powers) / (1 << int(goal.squarings))

    excess = 0.0
    for loop in range(len(workloads) if peak > goal.cap else 0):
        excess += max(workloads[loop] - goal.cap, 0.0)
    if goal.aim == TOTAL:
        value = total
    elif goal.aim == MSE:
        value = math.sqrt(deviation(MSE, workloads, total))
    else:
        value = deviation(MAD, workloads, total)
    return math.log(value + TINY) + WALL * excess / float(goal.cap + TINY)
