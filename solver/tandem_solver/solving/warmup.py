"""Compiles the kernels ahead of their use, so that no search's time limit pays for it.

The solver is imported only where it is run, so that asking `needs_compiling` does not load numba.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from subprocess import DEVNULL

from tandem_solver.kernels.cache import cache_folder
from tandem_solver.runtime.clock import usable_cores
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.solving.cache_marker import cache_is_whole, mark_cache_whole


def needs_compiling() -> bool:
    """Whether `compile_kernels` will take a minute or two, rather than a second."""
    return not (compile_kernels.cache_info().currsize or cache_is_whole())


@cache
def compile_kernels() -> None:
    """Loads every kernel and library, by solving a small plant in each way. Safe before a fork."""
    with _second_compiler():
        _run_by_zones()
        _solve(21, effort=0.01)
        _simulate()
        _run_on_aisles()
    mark_cache_whole()


@contextmanager
def _second_compiler() -> Iterator[None]:
    """numba compiles on one thread, so another process puts the later kernels in the cache meanwhile."""
    process = None
    if needs_compiling() and usable_cores() > 1:
        with suppress(OSError):
            cache_folder().mkdir(parents=True, exist_ok=True)
            if os.access(cache_folder(), os.W_OK):
                command = [sys.executable, "-P", "-m", __name__]
                process = subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)
    try:
        yield
    finally:
        if process:
            process.kill()
            process.wait()


def _run_by_zones() -> None:
    # No design is within this limit, so that none is routed yet.
    for algorithm in ("partition", "exact", "ots"):
        _solve(6, algorithm=algorithm, max_workload=0.01)
    _solve(21, transit=False, effort=0.01)


def _run_on_aisles() -> None:
    from tandem_solver.plant.example import example_instance

    hall = example_instance("gearbox-hall")
    # Only a vehicle with motion needs every kernel.
    vehicle = DEFAULT_VEHICLE.model_copy(update={"acceleration": 0.5})
    _run(hall.model_copy(update={"vehicle": vehicle}), {"loops": 3, "effort": 0.001})


def _simulate() -> None:
    from tandem_solver.plant.generator import generate
    from tandem_solver.simulation.replications import simulate
    from tandem_solver.solving.evaluation import evaluate

    plant = generate(4, density=0.5)
    scenario = evaluate(plant, {"loops": [[station.id for station in plant.stations]]}).scenarios[0]
    simulate(plant, scenario, {"hours": 0.01, "replications": 2})


def _solve(stations: int, **given: object) -> None:
    from tandem_solver.plant.generator import generate

    _run(generate(stations, density=0.1), given | {"loops": stations // 3})


def _run(instance: Instance, options: dict[str, object]) -> None:
    from tandem_solver.plant.option_checks import resolve_options
    from tandem_solver.plant.plant import Plant
    from tandem_solver.solving.local import LocalJob

    LocalJob(Plant(instance), resolve_options(instance, Options.model_validate(options))).run(threads=1)


if __name__ == "__main__":
    _run_on_aisles()
