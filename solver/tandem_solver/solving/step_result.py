"""What a step leaves: its report for the planner, its designs for later steps, and its scenario."""

import math
from dataclasses import dataclass, replace

from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario, SharedFleet
from tandem_solver.scoring.shared_fleet import shared_fleet
from tandem_solver.search.auto.steps import Advance
from tandem_solver.search.search import Search, size_of
from tandem_solver.search.step import Report, Standing
from tandem_solver.search.trial import Brief, Finding
from tandem_solver.selection.summary import broken_rules, judged_peak


@dataclass(frozen=True)
class StepResult:
    report: Report
    designs: bytes = b""  # for the steps that name this one as a source
    scenario: Scenario | None = None


def given_result(plant: Plant, options: ResolvedOptions, scenario: Scenario) -> StepResult:
    """The first step of an evaluation with a target, whose design takes the place of a search."""
    search = Search(
        plant.in_period(options.period), options, scenario.loop_count, 0.0, Clock(), lambda *_: None
    )
    result = result_of(search, Advance(None, closed=True), scenario, is_conclusive=True)
    timing = {"seconds": scenario.seconds, "cut_short": scenario.stopped_early}
    return replace(
        result, report=result.report.model_copy(update=timing | {"cancelled": scenario.status == "cancelled"})
    )


def result_of(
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
        brief=brief_of(search) if options.target else None,
        finding=finding,
    )
    return StepResult(found, designs.packed(), scenario)


def brief_of(search: Search) -> Brief:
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
