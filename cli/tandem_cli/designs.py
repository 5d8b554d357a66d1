"""Reads designs, and saved results and simulations."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.files.json_text import load_json
from tandem_solver.schema.job.design import SCENARIO_KEYS, Design
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.parsing import parse


def read_design(path: Path, loop_count: int | None = None) -> Design:
    """A design or a scenario. From a whole result, the one with `loop_count` loops, or the selected one."""
    data = _load(path)
    with naming_file(path):
        if isinstance(data, dict) and "scenarios" in data:
            result = parse(Result, data)
            design = design_of(scenario_with_design(result, loop_count))
            return design.model_copy(update={"scored_with": result.options.scored_with()})
        design = parse(Design, data)
        if loop_count not in (None, len(design.loops)):
            raise InputError(Problem("", f"This design has {len(design.loops)} loops. Leave out --loops."))
        return design


def read_result(path: Path) -> Result:
    data = _load(path)
    with naming_file(path):
        if not (isinstance(data, dict) and "scenarios" in data):
            raise InputError(
                Problem(
                    "", "This file is not a result of tandem solve. If it is a design, give it with --design."
                )
            )
        return parse(Result, data)


def read_simulation(path: Path) -> Simulation:
    data = _load(path)
    with naming_file(path):
        if not (isinstance(data, dict) and "replications" in data and "verdict" in data):
            raise InputError(
                Problem("", "This file is not a simulation. Save one with tandem simulate --json.")
            )
        return parse(Simulation, data)


def scenario_with_design(result: Result, loop_count: int | None) -> Scenario:
    try:
        scenario = result.scenario(loop_count)
    except LookupError as error:
        raise InputError(Problem("", str(error))) from None
    if not scenario.loops:
        raise InputError(Problem("", f"The scenario with {scenario.loop_count} loops has no design."))
    return scenario


def design_of(scenario: Scenario) -> Design:
    """The scenario as a design with its nodes, transfers and routes, so that scoring can keep them."""
    return parse(Design, scenario.model_dump(include=SCENARIO_KEYS))


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
    """Adds the file's name to the place of each fault."""
    try:
        yield
    except InputError as error:
        placed = (
            Problem(f"{path}, {p.pointer}" if p.pointer else str(path), p.detail) for p in error.problems
        )
        raise InputError(*placed) from None


def _load(path: Path) -> object:
    try:
        return load_json(str(path), path.read_bytes())
    except OSError as error:
        raise InputError(Problem(str(path), f"{error.strerror}.")) from None
