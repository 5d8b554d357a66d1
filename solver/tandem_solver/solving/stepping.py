"""Runs one step of a job. The local sweep and the workers both call this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tandem_solver.plant.plant import Plant
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.search.budget import FULL
from tandem_solver.search.step import Report, Standing, Step
from tandem_solver.solving.scenario import _searched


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
) -> StepResult:
    """`sources` are the designs of `step.sources`. `on_progress` gets the share done and the best value."""
    scenario, _ = _searched(
        plant.in_period(options.period),
        options,
        step.loop_count,
        FULL,
        None,
        should_stop,
        on_progress and (lambda p: on_progress(p.fraction, p.best_value)),
    )
    standing = Standing(broken=0, feasible=scenario.feasible, value=scenario.value or 0, peak=0)
    return StepResult(
        Report(
            seconds=scenario.seconds,
            cancelled=scenario.status == "cancelled",
            cut_short=scenario.stopped_early,
            standing=standing,
        ),
        b"",
        scenario,
    )
