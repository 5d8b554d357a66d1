"""Compiles the kernels ahead of their use, so that no search's time limit pays for it."""

import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from tandem_solver.kernel_cache import cache_folder, fingerprint_of_all


def needs_compiling() -> bool:
    """Whether `compile_kernels` will take up to a minute, rather than a second."""
    return not (compile_kernels.cache_info().currsize or _marker().exists())


@cache
def compile_kernels() -> None:
    """Compiles or loads every kernel, by solving a small plant in each way. Safe before a fork."""
    # Imported here, so that asking `needs_compiling` does not load numba.
    from tandem_solver.generator import generate
    from tandem_solver.plant import Plant
    from tandem_solver.resolving import resolve_options
    from tandem_solver.scenario import ALGORITHMS, solve_scenario
    from tandem_solver.schema.options import Options

    small, larger = generate(6), generate(21, density=0.1)
    runs = [(small, Options(algorithm=name)) for name in ALGORITHMS if name != "auto"]
    runs += [(larger, Options(transit=transit, effort=0.01)) for transit in (False, True)]
    for instance, options in runs:
        solve_scenario(Plant(instance), resolve_options(instance, options), len(instance.stations) // 3)
    with suppress(OSError):
        _marker().touch()


@cache
def _marker() -> Path:
    return (
        cache_folder() / f"compiled-{fingerprint_of_all()}-{sys.implementation.cache_tag}-{version('numba')}"
    )
