"""Runs the two kinds of step that a target adds to a job."""

from collections.abc import Callable, Sequence
from itertools import chain

from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario
from tandem_solver.scoring.score import concluded
from tandem_solver.search.auto.direct import other_designs
from tandem_solver.search.auto.steps import Advance
from tandem_solver.search.candidate import Designs
from tandem_solver.search.params import Params
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.step import Report, Step
from tandem_solver.simulation.findings import record
from tandem_solver.solving.proof.bench import Bench
from tandem_solver.solving.proof.choosing import chosen_for_target
from tandem_solver.solving.rebuilding import Rebuilding
from tandem_solver.solving.step_result import StepResult, brief_of, result_of


def choose_design(
    search: Search, sources: list[Designs], scored: Callable[[Outcome], Scenario]
) -> StepResult:
    """The first source has the count's best scenario so far."""
    best = Scenario.model_validate_json(sources[0].scenario or "")
    others = (concluded(scored(one), search.router) for one in other_designs(search, sources))
    # An earlier choice holds its scenario alone.
    earlier = (
        Scenario.model_validate_json(one.scenario)
        for one in sources[1:]
        if one.scenario and not one.candidates
    )
    installed = Rebuilding(search).installed if search.options.start and best.changes else None
    kept = [concluded(installed, search.router)] if installed else []
    scenario, finding = chosen_for_target(
        search, brief_of(search).periods, best, chain(kept, earlier, others)
    )
    return result_of(search, Advance(None), scenario, is_conclusive=True, finding=finding)


def run_trial(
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
