"""What the annealer aims at, as one number over a design's workloads: one for each loop and period."""

import math

import numpy as np

from tandem_solver.kernels.arrays import Floats, Record, record
from tandem_solver.kernels.compiled import inner

# TOTAL only breaks ties of the peak. QUEUES stands in for the time that loads spend in the plant.
PEAK, TOTAL, MSE, MAD, COST, QUEUES = range(6)
WALL = 20.0  # the energy of a workload of twice the cap
COST_WALL = 1.5  # the same for the cost, times 2 ** `squarings` and over the number of loops
COST_PEAK_WEIGHT = 0.5  # a design with room to spare is a step towards a cheaper one
WAITING_WEIGHT = 2.0  # with 0, a walk fills some loops up to the cap, and their queues make loads late
TINY = 1e-12


def new_goal(aim: int, cap: float = math.inf) -> Record:
    """No workload should exceed `cap`. The peak is stood in for by the p-norm, with p = 2 ** `squarings`."""
    goal = record(aim=np.int64, cap=np.float64, squarings=np.int64, periods=np.int64, base_cost=np.float64)
    goal["aim"], goal["cap"], goal["periods"] = aim, cap, 1
    return goal


@inner
def peak_and_total(workloads: Floats) -> tuple[float, float]:
    peak = total = 0.0
    for row in range(len(workloads)):
        peak, total = max(peak, workloads[row]), total + workloads[row]
    return peak, total


@inner
def _queues(workloads: Floats) -> float:
    """Loads under way, roughly: those on the vehicles, and those that wait, which grow with the square."""
    loads = 0.0
    for row in range(len(workloads)):
        loads += workloads[row] * (1 + WAITING_WEIGHT * workloads[row])
    return loads


@inner
def _deviation(goal: Record, workloads: Floats, peak: float) -> float:
    """The mean squared or the mean absolute deviation, in the busiest period."""
    first, loops = 0, len(workloads) // goal.periods
    while goal.periods > 1 and workloads[first] != peak:
        first += 1
    mean = summed = 0.0
    for row in range(first % goal.periods, len(workloads), goal.periods):
        mean += workloads[row] / loops
    for row in range(first % goal.periods, len(workloads), goal.periods):
        gap = abs(workloads[row] - mean)
        summed += gap * gap if goal.aim == MSE else gap
    return float(summed / loops)


@inner
def value_of(goal: Record, workloads: Floats, cost: float) -> tuple[float, float]:
    """What designs within the cap are ranked by, first and second."""
    peak, total = peak_and_total(workloads)
    if goal.aim == COST:
        return cost, peak
    if goal.aim == QUEUES:
        return _queues(workloads), peak
    return (_deviation(goal, workloads, peak) if goal.aim == MSE or goal.aim == MAD else peak), total


@inner
def _log_norm(goal: Record, workloads: Floats, peak: float) -> float:
    scale, powers = 1 / (peak + TINY), TINY
    for row in range(len(workloads)):
        share = workloads[row] * scale
        for _ in range(goal.squarings):
            share *= share
        powers += share
    return math.log(peak + TINY) + math.log(powers) / (1 << int(goal.squarings))


@inner
def energy(goal: Record, workloads: Floats, cost: float) -> float:
    """A logarithm, so that one temperature suits plants of any scale. `cost` is that of the transfers."""
    peak, total = peak_and_total(workloads)
    if goal.aim == PEAK:
        return _log_norm(goal, workloads, peak)

    excess = 0.0
    for row in range(len(workloads) if peak > goal.cap else 0):
        excess += max(workloads[row] - goal.cap, 0.0) / float(goal.cap + TINY)
    if goal.aim == COST:
        wall = COST_WALL * (1 << int(goal.squarings)) * goal.periods / len(workloads)
        spare = COST_PEAK_WEIGHT * _log_norm(goal, workloads, peak)
        return float(math.log(max(cost, 0.0) + goal.base_cost + TINY) + wall * excess + spare)
    if goal.aim == QUEUES:
        return math.log(_queues(workloads) + TINY) + WALL * excess
    value = total if goal.aim == TOTAL else _deviation(goal, workloads, peak)
    return math.log((math.sqrt(value) if goal.aim == MSE else value) + TINY) + WALL * excess
