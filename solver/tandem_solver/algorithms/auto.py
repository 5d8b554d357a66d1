"""Tandem's own search."""

from tandem_solver.algorithms.annealer import Annealer, Schedule
from tandem_solver.algorithms.search import Outcome, Search
from tandem_solver.algorithms.tabu import ots
from tandem_solver.kernels.energy import PEAK, new_goal


def auto(search: Search) -> Outcome:
    start = ots(search)
    if start.loop_of is None or search.hopeless:
        return start
    work = 20_000 * search.plant.size * search.options.effort
    return Outcome(Annealer(search).run(start.loop_of, new_goal(PEAK), Schedule(0.5, 0.03), work).home)
