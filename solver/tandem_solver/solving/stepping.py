"""Runs one step of a job. The local sweep and the workers both call this."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import get_args

from tandem_solver.plant.coordinates import most_loops
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.runtime.memory import release_freed_memory
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario, SharedFleet
from tandem_solver.schema.notice import Violation
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import name_loops
from tandem_solver.scoring.score import Scoring, concluded
from tandem_solver.scoring.shared_fleet import shared_fleet
from tandem_solver.search.auto.auto import auto
from tandem_solver.search.auto.direct import other_designs
from tandem_solver.search.auto.steps import Advance, advance
from tandem_solver.search.candidate import Designs
from tandem_solver.search.exact.exact import exact
from tandem_solver.search.paper.partition import partition
from tandem_solver.search.paper.tabu import madts, msets, ots
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.search import Outcome, Search, size_of
from tandem_solver.search.step import Kind, Report, Standing, Step
from tandem_solver.search.trial import Brief, Finding
from tandem_solver.selection.summary import broken_rules, judged_peak
from tandem_solver.simulation.findings import record
from tandem_solver.solving.finishing import scenario_of
from tandem_solver.solving.less_room import with_less_room
from tandem_solver.solving.proof.bench import Bench
from tandem_solver.solving.proof.choosing import chosen_for_target
from tandem_solver.solving.rebuilding import Rebuilding
from tandem_solver.solving.settling import CONCLUSIVE
from tandem_solver.wording import listed

ALGORITHMS = {search.__name__: search for search in (auto, ots, msets, madts, partition, exact)}
_TIDIED_STATIONS = 200  # from here, a step leaves enough freed memory to be worth returning


@dataclass(frozen=True)
class StepResult:
    report: Report
    designs: bytes = b""  # for the steps that name this one as a source
    scenario: Scenario | None = None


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
        return _simulated(plant, options, step, sources, clock, on_progress, params)
    stream = () if step.kind == "whole" else (get_args(Kind).index(step.kind), step.index)
    bound, report = peak_bound(plant, options, count), on_progress or (lambda *_: None)
    search = Search(plant, options, count, bound, clock, report, params, stream)
    # Worked out once for all scenarios, and first, so that the time limit covers it.
    shared_fleet(plant, search.floor, options)
    if step.kind == "choose":
        return _chosen(search, [Designs.unpacked(source) for source in sources])
    if rebuilding := options.start and Rebuilding(search):
        search = replace(search, report=rebuilding.reporting(report))
    gained = _advance(search, step, sources)
    scenario = _scenario_of(search, gained.outcome) if gained.outcome else None
    scenario = scenario and concluded(rebuilding.chosen(scenario) if rebuilding else scenario, search.router)
    if scenario and not scenario.feasible and step.kind in CONCLUSIVE:
        scenario.warnings += with_less_room(search)
    if plant.size >= _TIDIED_STATIONS:
        release_freed_memory()
    return _result(search, gained, scenario, is_conclusive=step.kind in CONCLUSIVE)


def given_result(plant: Plant, options: ResolvedOptions, scenario: Scenario) -> StepResult:
    """The first step of an evaluation with a target, whose design takes the place of a search."""
    search = Search(
        plant.in_period(options.period), options, scenario.loop_count, 0.0, Clock(), lambda *_: None
    )
    result = _result(search, Advance(None, closed=True), scenario, is_conclusive=True)
    timing = {"seconds": scenario.seconds, "cut_short": scenario.stopped_early}
    return replace(
        result, report=result.report.model_copy(update=timing | {"cancelled": scenario.status == "cancelled"})
    )


def _result(
    search: Search,
    gained: Advance,
    scenario: Scenario | None,
    *,
    is_conclusive: bool,
    finding: Finding | None = None,
) -> StepResult:
    options, clock, designs = search.options, search.clock, gained.designs
    if options.target and scenario and is_conclusive:
        designs = replace(designs, scenario=scenario.model_dump_json())
    found = Report(
        size=size_of(search.plant),
        seconds=clock.elapsed,
        cancelled=clock.cancelled,
        cut_short=clock.cut_short,
        closed=gained.closed,
        peak=gained.peak,
        standing=_standing(options, scenario, gained.cap) if scenario else None,
        brief=_brief(search) if options.target else None,
        finding=finding,
    )
    return StepResult(found, designs.packed(), scenario)


def _brief(search: Search) -> Brief:
    plant, options = search.plant, search.options
    fleet, in_lanes = shared_fleet(plant, search.floor, options), options.floor == "aisles"
    edges = plant.instance.aisles.edges if plant.instance.aisles and in_lanes else []
    return Brief(
        periods=[demand.period for demand in plant.demands],
        fleet=fleet if isinstance(fleet, SharedFleet) else None,
        fleet_share=options.max_workload * (1 if in_lanes else options.traffic_factor),
        in_lanes=in_lanes,
        two_lanes=sum(edge.lanes == 2 for edge in edges) / max(len(edges), 1),
        vehicle_price=plant.instance.costs.vehicle if plant.instance.costs else None,
    )


def _chosen(search: Search, sources: list[Designs]) -> StepResult:
    best = Scenario.model_validate_json(sources[0].scenario or "")
    others = (concluded(_scenario_of(search, one), search.router) for one in other_designs(search, sources))
    # An earlier choice holds its scenario alone.
    earlier = (
        Scenario.model_validate_json(one.scenario)
        for one in sources[1:]
        if one.scenario and not one.candidates
    )
    installed = Rebuilding(search).installed if search.options.start and best.changes else None
    kept = [concluded(installed, search.router)] if installed else []
    scenario, finding = chosen_for_target(search, _brief(search).periods, best, chain(kept, earlier, others))
    return _result(search, Advance(None), scenario, is_conclusive=True, finding=finding)


def _simulated(
    plant: Plant,
    options: ResolvedOptions,
    step: Step,
    sources: Sequence[bytes],
    clock: Clock,
    on_progress: Callable[[float, float | None], None] | None,
    params: Params,
) -> StepResult:
    """A design's trial has that design as its first source. The others hold earlier replications."""
    assert step.trial
    scenario = None
    if step.trial.design:
        scenario = Scenario.model_validate_json(Designs.unpacked(sources[0]).scenario or "")
    bench = Bench(plant, options, step.trial, scenario, params.proof)
    records = [one for source in sources[bool(scenario) :] for one in record.unpacked(source)]
    report = None if on_progress is None else lambda done: on_progress(done, None)
    records += bench.replicate(range(step.index, step.index + step.parts), clock.is_cancelled, report)
    finding = bench.judge(records) if step.concludes and not clock.cancelled else None
    found = Report(seconds=clock.elapsed, cancelled=clock.cancelled, finding=finding)
    return StepResult(found, b"" if step.concludes else record.packed(records))


def _advance(search: Search, step: Step, sources: Sequence[bytes]) -> Advance:
    if outcome := _ruled_out(search):
        return Advance(outcome, closed=True)
    if step.kind != "whole":
        return advance(search, step, [Designs.unpacked(source) for source in sources])
    algorithm = auto if search.loop_count == 1 else ALGORITHMS[search.options.algorithm]
    return Advance(algorithm(search), closed=True)


def _standing(options: ResolvedOptions, scenario: Scenario, cap: float) -> Standing:
    """One without a design comes last, and one without figures next to last."""
    judged = scenario.value is not None
    peak = judged_peak(options, scenario) if judged else math.inf
    return Standing(
        broken=broken_rules(scenario) if scenario.loops else math.inf,
        feasible=scenario.feasible,
        value=math.inf if scenario.value is None else scenario.value,
        peak=peak,
        cap=max(cap, peak),
    )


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
