"""Solves one loop count. The local sweep and the workers both call this."""

from collections.abc import Callable
from dataclasses import replace

from tandem_solver.floors.open.floor import LARGE_PLANT
from tandem_solver.plant.coordinates import most_loops
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.work import NEEDLESS
from tandem_solver.runtime.clock import Clock, Progress
from tandem_solver.runtime.memory import release_freed_memory
from tandem_solver.schema.notice import Violation
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import name_loops
from tandem_solver.scoring.score import Scoring, concluded
from tandem_solver.scoring.shared_fleet import shared_fleet
from tandem_solver.search.auto.auto import auto
from tandem_solver.search.budget import FULL, Effort, has_survey, light_effort
from tandem_solver.search.exact.exact import exact
from tandem_solver.search.paper.partition import partition
from tandem_solver.search.paper.tabu import madts, msets, ots
from tandem_solver.search.search import Lead, Outcome, Search
from tandem_solver.solving.duration import scenario_seconds
from tandem_solver.solving.finishing import scenario_of
from tandem_solver.solving.survey import Survey, Surveyor, without_survey
from tandem_solver.wording import listed

ALGORITHMS = {search.__name__: search for search in (auto, ots, msets, madts, partition, exact)}


Stop = Callable[[], bool] | None
Report = Callable[[Progress], None] | None


def solve_scenario(
    plant: Plant,
    options: ResolvedOptions,
    loop_count: int,
    should_stop: Stop = None,
    on_progress: Report = None,
) -> Scenario:
    """The best design found with this many loops. A search that is stopped keeps the best that it has."""
    survey = without_survey(options) if loop_count == 1 else survey_of(plant, options, should_stop)
    return planned_scenario(plant, options, survey, loop_count, should_stop, on_progress)


def seconds_by_turn(plant: Plant, options: ResolvedOptions, survey: Survey) -> dict[int, float]:
    """Every loop count of a job in the order in which to run them, with the CPU seconds that it may take."""
    size, flows = plant.size, plant.flow_count
    return {
        count: scenario_seconds(size, flows, options, count, survey.efforts[count]) for count in survey.order
    }


def survey_of(
    plant: Plant, options: ResolvedOptions, should_stop: Stop, on_progress: Report = None
) -> Survey:
    """Made once for a plant and its options, unless it is stopped."""
    if not has_survey(options):
        return without_survey(options)
    plant, key = (
        plant.in_period(options.period),
        ("survey", options.model_dump_json(), options.tries_one_vehicle),
    )

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, fraction=0.0))

    def probe(count: int, effort: Effort, lead: Lead | None) -> tuple[Scenario, Lead | None]:
        if probed and should_stop and should_stop():
            return Scenario(loop_count=count, status="cancelled"), None
        probed.append(count)
        return _searched(plant, options, count, effort, lead, should_stop, report)

    def make() -> Survey:
        bundles = plant.spots.bundles(options.together, options.clearance, options.floor)
        counts = range(
            max(options.loops.min, 2), min(options.loops.max, most_loops(bundles, options.max_singletons)) + 1
        )
        if not counts:
            return without_survey(options)
        possible = (count for count in counts if peak_bound(plant, options, count) <= options.max_workload)
        least = next(possible, counts[-1])
        light = light_effort(plant.size, plant.flow_count / len(plant.demands), options)
        return Surveyor(options, light, least, counts[-1], probe).survey(2 * least)

    probed: list[int] = []
    survey = plant.once(key, make)
    if should_stop and should_stop():
        plant.forget(key)
    return survey


def planned_scenario(
    plant: Plant,
    options: ResolvedOptions,
    survey: Survey,
    loop_count: int,
    should_stop: Stop,
    on_progress: Report,
) -> Scenario:
    if loop_count in survey.done:
        return survey.done[loop_count]
    effort, lead = survey.efforts.get(loop_count, FULL), survey.leads.get(loop_count)
    plant = plant.in_period(options.period)
    scenario, _ = _searched(plant, options, loop_count, effort, lead, should_stop, on_progress)
    if (surveyed := survey.found.get(loop_count)) and _is_better(surveyed, scenario, options):
        how = scenario.model_dump(include={"status", "stopped_early", "seconds"}) | {
            "search": scenario.search
        }
        return surveyed.model_copy(update=how)
    return scenario


def _is_better(surveyed: Scenario, scenario: Scenario, options: ResolvedOptions) -> bool:
    """The survey's design for a count may be the luckier one, or its search may have been stopped."""
    if surveyed.value is None or scenario.value is None or surveyed.feasible != scenario.feasible:
        return surveyed.feasible or (surveyed.value is not None and scenario.value is None)
    return options.objective in ("peak", "cost") and surveyed.value < (1 - NEEDLESS) * scenario.value


def _searched(
    plant: Plant,
    options: ResolvedOptions,
    loop_count: int,
    effort: Effort,
    lead: Lead | None,
    should_stop: Stop,
    on_progress: Report,
) -> tuple[Scenario, Lead | None]:
    def report(fraction: float, best_value: float | None) -> None:
        if on_progress:
            on_progress(Progress(loop_count, fraction, best_value))

    clock = Clock(options.time_limit, should_stop)
    search = Search(
        plant, options, loop_count, peak_bound(plant, options, loop_count), clock, report, effort, lead
    )
    # Worked out once for all scenarios, and first, so that the time limit covers it.
    shared_fleet(plant, search.floor, options)
    algorithm = auto if loop_count == 1 else ALGORITHMS[options.algorithm]
    outcome = _ruled_out(search) or algorithm(search)
    scenario = concluded(_scenario_of(search, outcome), search.router)
    scenario.search = "full" if effort.full else "light"
    if plant.size > LARGE_PLANT:
        release_freed_memory()
    return scenario, outcome.lead


def _ruled_out(search: Search) -> Outcome | None:
    options, count = search.options, search.loop_count
    bundles = search.plant.spots.bundles(options.together, options.clearance, options.floor)
    if count > (fit := most_loops(bundles, options.max_singletons)):
        return Outcome(None, f"{count} loops do not fit: the stations that can be parted fill at most {fit}.")
    if count < options.loops.min and search.hopeless:
        return Outcome(None, "One vehicle cannot handle all loads.")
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
    scoring = Scoring(search.router, *name_loops(plant, outcome.loop_of, options.start), bound)
    if outcome.routed:
        scenario = scoring.routed_scenario(outcome.routed)
    else:
        scenario = scenario_of(
            scoring, "rough" if outcome.rough or search.hopeless else "found", outcome.layout
        )
    scenario.optimal |= outcome.optimal
    return scenario
