"""Designs tandem AGV systems. The names listed here are the library; its modules are private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tandem_solver.errors import InputError
    from tandem_solver.exports.drawing.drawing import draw
    from tandem_solver.exports.formats import export
    from tandem_solver.plant.generator import generate
    from tandem_solver.readers.reading import read
    from tandem_solver.schema.job.design import Design
    from tandem_solver.schema.job.options import Options
    from tandem_solver.schema.job.result import Result
    from tandem_solver.schema.job.simulation import SimulationOptions
    from tandem_solver.schema.plant.instance import Instance
    from tandem_solver.simulation.replications import simulate
    from tandem_solver.solving.evaluation import evaluate
    from tandem_solver.solving.sweep import solve

__all__ = [
    "Design",
    "InputError",
    "Instance",
    "Options",
    "Result",
    "SimulationOptions",
    "draw",
    "evaluate",
    "export",
    "generate",
    "read",
    "simulate",
    "solve",
]

_MODULES = {
    "Design": "schema.job.design",
    "InputError": "errors",
    "Instance": "schema.plant.instance",
    "Options": "schema.job.options",
    "Result": "schema.job.result",
    "SimulationOptions": "schema.job.simulation",
    "draw": "exports.drawing.drawing",
    "evaluate": "solving.evaluation",
    "export": "exports.formats",
    "generate": "plant.generator",
    "read": "readers.reading",
    "simulate": "simulation.replications",
    "solve": "solving.sweep",
}


def __getattr__(name: str) -> Any:
    """Imports a name when it is first used, since numba takes a second to load."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
