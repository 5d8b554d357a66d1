"""The integer program of the partitioning heuristic, on HiGHS."""

import math
from typing import Any

import highspy
import numpy as np

from tandem_solver.runtime.highs import new_highs, run_highs
from tandem_solver.search.paper.partition_runs import Run
from tandem_solver.search.search import Search

# For one program at effort 1. A count and not a time, so that every machine gives the same design.
NODES = 500


def choose_runs(search: Search, runs: list[Run], least_total: bool) -> list[Run] | None:
    """One run for each loop, with each station once and few enough singletons, if such are found."""
    if not runs or search.clock.expired():
        return None
    highs = new_highs(
        mip_rel_gap=0.0,
        mip_max_nodes=math.ceil(NODES * search.options.effort),
        time_limit=search.clock.remaining,
        mip_heuristic_run_feasibility_jump=False,  # it cannot be interrupted
    )

    def watch_clock(event: Any) -> None:
        if search.clock.expired():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(watch_clock)
    highs.cbSimplexInterrupt.subscribe(watch_clock)
    highs.passModel(_program(search, runs, least_total))
    run_highs(highs)
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    return [run for run, share in zip(runs, highs.getSolution().col_value, strict=True) if share > 0.5]


def _program(search: Search, runs: list[Run], least_total: bool) -> highspy.HighsLp:
    """A column for each run. A row for each station, one to count loops and one to count singletons."""
    stations = search.plant.size
    columns = [[*run.stations.tolist(), stations, *[stations + 1] * (len(run.stations) == 1)] for run in runs]
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(runs), stations + 2
    program.col_cost_ = np.array([run.workload * least_total for run in runs])
    program.col_lower_, program.col_upper_ = [0.0] * len(runs), [1.0] * len(runs)
    program.integrality_ = [highspy.HighsVarType.kInteger] * len(runs)
    program.row_lower_ = [*[1.0] * stations, search.loop_count, 0]
    program.row_upper_ = [*[1.0] * stations, search.loop_count, search.options.max_singletons]
    program.a_matrix_.start_ = np.cumsum([0, *map(len, columns)]).tolist()
    program.a_matrix_.index_ = [row for column in columns for row in column]
    program.a_matrix_.value_ = [1.0] * sum(map(len, columns))
    return program
