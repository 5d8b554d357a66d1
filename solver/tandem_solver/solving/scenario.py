"""Solves one loop count. The local sweep and the workers both call this."""

from collections.abc import Callable

from tandem_solver.plant.coordinates import most_loops
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock, Progress
from tandem_solver.schema.notice import Violation
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import name_loops
from tandem_solver.scoring.score import score, timed
from tandem_solver.search.auto.auto import auto
from tandem_solver.search.exact.exact import exact
from tandem_solver.search.paper.partition import partition
from tandem_solver.search.paper.tabu import madts, msets, ots
from tandem_solver.search.search import Outcome, Search
from tandem_solver.wording import listed

ALGORITHMS = {search.__name__: search for search in (auto, ots, msets, madts, partition, exact)}


def solve_scenario(
    plant: Plant,
    options: ResolvedOptions,
    loop_count: int,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Scenario:
    """The best design found with this many loops. A search that is stopped keeps the best that it has."""

    def report(fraction: float, best_value: float | None) -> None:
        if on_progress:
            on_progress(Progress(loop_count, fraction, best_value))

    clock = Clock(options.time_limit, should_stop)
    search = Search(plant, options, loop_count, peak_bound(plant, options, loop_count), clock, report)
    outcome = _ruled_out(search) or ALGORITHMS[options.algorithm](search)
    return timed(_scenario_of(search, outcome), clock)


def _ruled_out(search: Search) -> Outcome | None:
    options, count = search.options, search.loop_count
    fit = most_loops(search.plant.spots.bundles(options.together, options.clearance), options.max_singletons)
    if count > fit:
        return Outcome(None, f"{count} loops do not fit: the stations that can be parted fill at most {fit}.")
    if len(group := max(options.apart, key=len, default=[])) > count:
        return Outcome(None, f"Keeping {listed(group)} apart takes {len(group)} loops.")
    return None


def _scenario_of(search: Search, outcome: Outcome) -> Scenario:
    plant, options = search.plant, search.options
    bound = max(search.peak_bound, outcome.peak_bound)
    if outcome.loop_of is None:
        return Scenario(
            loop_count=search.loop_count,
            status="succeeded",
            violations=[Violation(code="no_design", message=outcome.reason)],
            lower_bound=bound if options.objective == "peak" else None,
        )
    home, ids = name_loops(plant, outcome.loop_of, options.start)
    rough = outcome.rough or search.hopeless
    scenario = score(plant, options, home, ids, bound, search.clock, "rough" if rough else "found")
    scenario.optimal |= outcome.optimal
    return scenario
