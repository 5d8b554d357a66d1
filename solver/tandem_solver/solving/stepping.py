"""Runs one step of a job. The local sweep and the workers both call this."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from tandem_solver.plant.coordinates import most_loops
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.runtime.memory import release_freed_memory
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.notice import Violation
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import name_loops
from tandem_solver.scoring.score import Scoring, concluded
from tandem_solver.scoring.shared_fleet import shared_fleet
from tandem_solver.search.auto.auto import auto
from tandem_solver.search.auto.steps import Advance, advance
from tandem_solver.search.candidate import Designs
from tandem_solver.search.exact.exact import exact
from tandem_solver.search.paper.partition import partition
from tandem_solver.search.paper.tabu import madts, msets, ots
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.step import Kind, Step
from tandem_solver.solving.finishing import scenario_of
from tandem_solver.solving.less_room import with_less_room
from tandem_solver.solving.proof.running import choose_design, run_trial
from tandem_solver.solving.rebuilding import Rebuilding
from tandem_solver.solving.settling import CONCLUSIVE
from tandem_solver.solving.step_result import StepResult, result_of
from tandem_solver.wording import listed

ALGORITHMS = {search.__name__: search for search in (auto, ots, msets, madts, partition, exact)}
_TIDIED_STATIONS = 200  # from here, a step leaves enough freed memory to be worth returning


def run_step(
    plant: Plant,
    options: ResolvedOptions,
    step: Step,
    sources: Sequence[bytes],
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[float, float | None], None] | None = None,
    params: Params = PARAMS,
) -> StepResult:
    """`sources` are the designs of `step.sources`. `on_progress` gets the share done and the best value.

    A step that is stopped keeps the best that it has.
    """
    plant, count, clock = (
        plant.in_period(options.period),
        step.loop_count,
        Clock(step.time_limit, should_stop),
    )
    if step.trial:
        return run_trial(plant, options, step, sources, clock, on_progress, params)
    stream = () if step.kind == "whole" else (get_args(Kind).index(step.kind), step.index)
    bound, report = peak_bound(plant, options, count), on_progress or (lambda *_: None)
    search = Search(plant, options, count, bound, clock, report, params, stream)
    # Worked out once for all scenarios, and first, so that the time limit covers it.
    shared_fleet(plant, search.floor, options)
    if step.kind == "choose":
        return choose_design(
            search, [Designs.unpacked(source) for source in sources], partial(_scenario_of, search)
        )
    if rebuilding := options.start and Rebuilding(search):
        search = replace(search, report=rebuilding.reporting(report))
    gained = _advance(search, step, sources)
    scenario = _scenario_of(search, gained.outcome) if gained.outcome else None
    scenario = scenario and concluded(rebuilding.chosen(scenario) if rebuilding else scenario, search.router)
    if scenario and not scenario.feasible and step.kind in CONCLUSIVE:
        scenario.warnings += with_less_room(search)
    if plant.size >= _TIDIED_STATIONS:
        release_freed_memory()
    return result_of(search, gained, scenario, is_conclusive=step.kind in CONCLUSIVE)


def _advance(search: Search, step: Step, sources: Sequence[bytes]) -> Advance:
    if outcome := _ruled_out(search):
        return Advance(outcome, closed=True)
    if step.kind != "whole":
        return advance(search, step, [Designs.unpacked(source) for source in sources])
    algorithm = auto if search.loop_count == 1 else ALGORITHMS[search.options.algorithm]
    return Advance(algorithm(search), closed=True)


def _ruled_out(search: Search) -> Outcome | None:
    options, count = search.options, search.loop_count
    bundles = search.plant.spots.bundles(options.together, options.clearance, options.floor)
    if count > (fit := most_loops(bundles, options.max_singletons)):
        why = f"the stations fill at most {fit} when max_singletons is {options.max_singletons}"
        return Outcome(None, f"{count} loops do not fit: {why}.")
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
    scoring = Scoring(search.router, *name_loops(plant, outcome.loop_of, options), bound)
    if outcome.routed:
        scenario = scoring.routed_scenario(outcome.routed)
    else:
        scenario = scenario_of(
            scoring, "far off" if outcome.far_off or search.hopeless else "found", outcome.layout
        )
    scenario.optimal |= outcome.optimal
    return scenario
