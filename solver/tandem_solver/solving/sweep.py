"""Solves every loop count on this machine's cores."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Progress, usable_cores
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.options import Options, ResolvedOptions
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.result import Result, Scenario
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.duration import expected_seconds
from tandem_solver.solving.scenario import planned_scenario, seconds_by_turn, survey_of
from tandem_solver.solving.warmup import compile_kernels


def solve(
    instance: Instance | Plain,
    options: Options | Plain | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_scenario: Callable[[Scenario], None] | None = None,
    threads: int | None = None,
) -> Result:
    """Searches for a design with each loop count, and selects one. Raises `InputError` for bad input.

    Callbacks run on the search's threads. Once `should_stop` is true, the best so far is returned.
    """
    instance = parse(Instance, instance)
    resolved = resolve_options(instance, parse(Options, options or {}))
    compile_kernels()
    plant, abandoned = Plant(instance, resolved.period), Event()
    threads = threads or _useful_threads(plant, resolved)
    forecast = _Forecast(
        expected_seconds(plant.size, plant.flow_count, resolved), min(threads, len(resolved.loop_counts))
    )

    def stopped() -> bool:
        return abandoned.is_set() or bool(should_stop and should_stop())

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, seconds_left=forecast.seconds_left(progress)))

    def run(loop_count: int) -> Scenario:
        if stopped() and loop_count not in survey.done:
            found = survey.found.get(loop_count) or Scenario(loop_count=loop_count, status="cancelled")
            return found.model_copy(update={"status": "cancelled", "stopped_early": bool(found.loops)})
        scenario = planned_scenario(plant, resolved, survey, loop_count, stopped, report)
        forecast.seconds_left(Progress(loop_count, 1.0, None))
        if on_scenario and (scenario.feasible or loop_count >= resolved.loops.min):
            on_scenario(scenario)
        return scenario

    survey = survey_of(plant, resolved, stopped, report)
    forecast.start(seconds_by_turn(plant, resolved, survey))
    with ThreadPoolExecutor(threads) as executor:
        try:
            scenarios = list(executor.map(run, survey.order))
        finally:
            # After an error or Ctrl-C, the other threads must not search on.
            abandoned.set()
    return aggregate(resolved, scenarios, instance.warnings())


class _Forecast:
    """The time left: at first as expected of an ordinary machine, and more and more at this one's pace."""

    def __init__(self, seconds: float, threads: int) -> None:
        self._total, self._threads, self._started = seconds, threads, time.monotonic()
        self._seconds: dict[int, float] = {}
        self._done: dict[int, float] = {}

    def start(self, seconds: dict[int, float]) -> None:
        self._seconds, self._done = seconds, dict.fromkeys(seconds, 0.0)
        self._total, self._started = sum(seconds.values()), time.monotonic()

    def seconds_left(self, progress: Progress) -> float:
        if self._seconds:
            self._done[progress.loop_count] = progress.fraction * self._seconds[progress.loop_count]
        done, trusted = sum(self._done.values()), 0.05 * self._total + 1e-9
        elapsed = time.monotonic() - self._started if self._seconds else 0.0
        return max(self._total - done, 0.0) * (elapsed + trusted / self._threads) / (done + trusted)


def _useful_threads(plant: Plant, options: ResolvedOptions) -> int:
    """A tabu search of a small plant spends its time in Python, where threads only hinder each other."""
    return 1 if options.algorithm in ("ots", "msets", "madts") and plant.size <= 200 else usable_cores()
