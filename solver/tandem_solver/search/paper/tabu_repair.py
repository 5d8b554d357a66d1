"""Mending overloads and singletons (the paper's sections 3.1.3 and 3.1.8)."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Records
from tandem_solver.search.paper.tabu_design import Workbench

# From this workload a vehicle cannot keep up. The option max_workload only judges the finished design.
CAPACITY = 1.0
NEARBY_STATIONS = 12


def relieve_overloads(bench: Workbench) -> None:
    """Moves stations out of loops that cannot keep up, for as long as that evens out the two loops."""
    stuck = np.zeros(bench.search.loop_count, bool)
    while not bench.spent:
        workloads = np.where(stuck, 0, bench.workloads)
        origin = int(workloads.argmax())
        if workloads[origin] < CAPACITY:
            return
        moves = bench.candidate_moves(origin)
        moves = moves[(_busier(moves) < workloads[origin]) & (moves["origin_size"] > 1)]
        if len(moves):
            bench.make(moves[_busier(moves).argmin()])
        else:
            stuck[origin] = True


def reduce_singletons(bench: Workbench, just_moved: int | None = None) -> None:
    """Gives singletons a station from a loop nearby that can spare one, until few enough are left."""
    for loop in np.flatnonzero(bench.sizes == 1):
        if not bench.extra_singletons or bench.search.clock.expired():
            return
        moves = _moves_into(bench, loop)
        moves = moves[(moves["origin_size"] > 1) & (moves["station"] != just_moved)]
        if len(moves):
            bench.make(moves[_busier(moves).argmin()])


def pass_on_singletons(bench: Workbench) -> None:
    """Ours: a singleton among pairs takes a station from one, and so on until a larger loop is reached."""
    for loop in np.flatnonzero(bench.sizes == 1):
        visited = np.zeros(bench.search.loop_count, bool)
        while bench.extra_singletons and not bench.search.clock.expired():
            visited[loop] = True
            moves = _moves_into(bench, loop)
            if len(final := moves[moves["origin_size"] > 1]):
                bench.make(final[_busier(final).argmin()])
                break
            moves = moves[~visited[moves["origin"]]]
            spare = np.flatnonzero(bench.sizes[bench.home] > 2)
            if not len(moves) or not len(spare):
                break
            onward = np.flatnonzero(np.isin(bench.home, moves["origin"]))
            loop = bench.home[bench.nearest(onward, spare, 1)[0]]
            moves = moves[moves["origin"] == loop]
            bench.make(moves[_busier(moves).argmin()])


def _moves_into(bench: Workbench, loop: np.int64) -> Records:
    others = bench.movers[bench.home[bench.movers] != loop]
    nearby = bench.nearest(others, np.flatnonzero(bench.home == loop), NEARBY_STATIONS)
    return bench.possible_moves(nearby, np.array([loop]))


def _busier(moves: Records) -> Floats:
    workloads: Floats = np.maximum(moves["origin_workload"], moves["destination_workload"])
    return workloads
