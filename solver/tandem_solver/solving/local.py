"""Runs a job's rounds on this machine's threads."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Lock

from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Progress
from tandem_solver.runtime.memory import release_freed_memory
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Scenario
from tandem_solver.search.params import PARAMS, Params
from tandem_solver.search.search import size_of
from tandem_solver.search.step import Finished, Step
from tandem_solver.solving.planner import Round, next_round
from tandem_solver.solving.settling import Settlement, settlement
from tandem_solver.solving.shelf import Shelf
from tandem_solver.solving.step_result import StepResult, given_result
from tandem_solver.solving.stepping import run_step

_TRUST = 0.05  # the expected seconds count as much as having watched this share of the job run


class LocalJob:
    """Callbacks run on the search's threads. A `given` scenario takes the place of a search."""

    def __init__(
        self,
        plant: Plant,
        options: ResolvedOptions,
        should_stop: Callable[[], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        on_scenario: Callable[[Scenario], None] | None = None,
        params: Params = PARAMS,
        given: Scenario | None = None,
    ) -> None:
        self._given = given
        self._plant, self._options, self._params = plant.in_period(options.period), options, params
        self._should_stop, self._on_progress, self._on_scenario = should_stop, on_progress, on_scenario
        self._abandoned = Event()
        self.finished: dict[int, list[Finished]] = {count: [] for count in options.loop_counts}
        self._designs: dict[str, bytes] = {}
        self._shelf = Shelf()
        self._settled: dict[int, Settlement] = {}

    def run(self, threads: int) -> list[Scenario]:
        """A scenario for each loop count. Once it is stopped, the best so far."""
        forecast = _Forecast(threads)
        with ThreadPoolExecutor(threads) as executor:
            try:
                while (planned := self._next_round()).steps:
                    forecast.add(planned)
                    if not all(list(executor.map(lambda step: self._run(step, forecast), planned.steps))):
                        break
            finally:
                # After an error or Ctrl-C, the other threads must not search on.
                self._abandoned.set()
        return self._scenarios()

    def _next_round(self) -> Round:
        finished = [one for some in self.finished.values() for one in some]
        planned = next_round(
            size_of(self._plant), self._options, finished, self._params, evaluates=bool(self._given)
        )
        for count in planned.settled:
            self._settle(count)
        return planned

    def _is_stopped(self) -> bool:
        return self._abandoned.is_set() or bool(self._should_stop and self._should_stop())

    def _run(self, step: Step, forecast: "_Forecast") -> bool:
        """Says whether the step ran to its end."""

        def report(fraction: float, best_value: float | None) -> None:
            if self._on_progress:
                self._on_progress(forecast.progress(step, fraction, best_value))

        if self._is_stopped():
            return False
        sources = [self._designs[key] for key in step.sources]
        if self._given and step.searches:
            result = given_result(self._plant, self._options, self._given)
        else:
            result = run_step(
                self._plant, self._options, step, sources, self._is_stopped, report, self._params
            )
        forecast.progress(step, 1.0, None)
        self._keep(step, result)
        if Finished(step, result.report).settles:
            self._settle(step.loop_count)
        return not result.report.cancelled

    def _keep(self, step: Step, result: StepResult) -> None:
        self._designs[step.key] = result.designs
        if result.scenario:
            self._shelf.put(step.key, result.scenario)
        self.finished[step.loop_count].append(Finished(step, result.report))

    def _settle(self, count: int, *, cancelled: bool = False) -> None:
        if count in self._settled:
            return
        self._settled[count] = settlement(
            self.finished[count], cancelled=cancelled, tuning=self._params.proof
        )
        if self._on_scenario and self._settled[count].key:
            scenario = self._scenario(count)
            if scenario.feasible or count >= self._options.loops.min:
                self._on_scenario(scenario)

    def _scenario(self, count: int) -> Scenario:
        chosen = self._settled[count]
        if not chosen.key:
            return Scenario(loop_count=count, status="cancelled")
        return chosen.applied_to(self._shelf.get(chosen.key))

    def _scenarios(self) -> list[Scenario]:
        """All scenarios. Any that is not settled by now was stopped. The search's memory is freed first."""
        for count in self._options.loop_counts:
            self._settle(count, cancelled=True)
        self._shelf.keep_only([one.key for one in self._settled.values() if one.key])
        self._plant.forget()
        self._designs.clear()
        release_freed_memory()
        return [self._scenario(count) for count in self._options.loop_counts]


class _Forecast:
    """The time left: at first as expected of an ordinary machine, and more and more at this one's pace."""

    def __init__(self, threads: int) -> None:
        self._threads, self._started, self._lock = threads, time.monotonic(), Lock()
        self._planned = self._later = self._done = 0.0
        self._width = 1
        self._of_step: dict[str, float] = {}
        self._of_count: dict[int, float] = {}
        self._best: dict[int, float] = {}

    def add(self, planned: Round) -> None:
        self._planned += sum(step.seconds for step in planned.steps)
        self._later, self._width = planned.seconds_later, min(self._threads, len(planned.steps))

    def progress(self, step: Step, fraction: float, best_value: float | None) -> Progress:
        count = step.loop_count
        with self._lock:
            gain = max(fraction - self._of_step.get(step.key, 0.0), 0.0)
            self._of_step[step.key] = self._of_step.get(step.key, 0.0) + gain
            self._of_count[count] = min(self._of_count.get(count, 0.0) + gain * step.share, 1.0)
            self._done += gain * step.seconds
            if best_value is not None:
                self._best[count] = min(best_value, self._best.get(count, best_value))
            total = self._planned + self._later
            trusted = _TRUST * total
            pace = (time.monotonic() - self._started + trusted / self._width) / (self._done + trusted)
            return Progress(
                count, self._of_count[count], self._best.get(count), max(total - self._done, 0) * pace
            )
