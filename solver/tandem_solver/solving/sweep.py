"""Solves every loop count on this machine's cores."""

from collections.abc import Callable

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Progress, usable_cores
from tandem_solver.schema.job.options import Options, ResolvedOptions
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.local import LocalJob
from tandem_solver.solving.warmup import compile_kernels, needs_compiling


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
    # Otherwise each kernel is loaded when it is first used, which no time limit should pay for.
    if needs_compiling() or resolved.time_limit:
        compile_kernels()
    plant = Plant(instance, resolved.period)
    job = LocalJob(plant, resolved, should_stop, on_progress, on_scenario)
    return aggregate(resolved, job.run(threads or _useful_threads(plant, resolved)), instance.warnings())


def _useful_threads(plant: Plant, options: ResolvedOptions) -> int:
    """A tabu search of a small plant spends its time in Python, where threads only hinder each other."""
    return 1 if options.algorithm in ("ots", "msets", "madts") and plant.size <= 200 else usable_cores()
