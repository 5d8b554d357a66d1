"""Finds the figures of the design that a command was given."""

from collections import defaultdict
from math import isclose
from pathlib import Path

from tandem_cli.designs import design_of, naming_file, read_design, read_result, scenario_with_design
from tandem_cli.flags import naming_flags
from tandem_cli.plants import with_reading_warnings
from tandem_cli.progress import load_kernels
from tandem_cli.terminal import err
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.design import Design
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.options import Options
from tandem_solver.schema.reading import Reading
from tandem_solver.schema.result import Result, Scenario

_STALE = "This result is for another plant, or the plant has changed. Use --design to score it anew."


def score_design(reading: Reading, path: Path, loop_count: int | None, options: Options) -> Result:
    from tandem_solver.plant.option_checks import check_design

    design = read_design(path, loop_count)
    with naming_file(path):
        check_design(reading.instance, design)
    with naming_flags():
        return with_reading_warnings(_evaluate(reading.instance, design, options), reading)


def given_scenario(
    reading: Reading, design: Path | None, saved: Path | None, loop_count: int | None, options: Options
) -> tuple[Result, Scenario]:
    """The scenario that --design or --result names, and the result that holds it."""
    if design and not saved:
        result = score_design(reading, design, loop_count, options)
        return result, result.scenarios[0]
    if design or not saved:
        raise InputError(Problem("", "Give either --design or --result."))
    with naming_flags():
        for name in sorted(options.model_fields_set):
            raise InputError(Problem(f"/{name}", "A --result keeps its own options. Use --design instead."))
    result = read_result(saved)
    with naming_file(saved):
        scenario = scenario_with_design(result, loop_count)
        if not _fits(reading.instance, scenario):
            raise InputError(Problem("", _STALE))
    return result, scenario


def _fits(instance: Instance, scenario: Scenario) -> bool:
    """Whether the plant still has the stations, flows, distances and vehicle that the figures came from."""
    stations = [name for loop in scenario.loops for name in loop.stations]
    if sorted(stations) != sorted(station.id for station in instance.stations):
        return False
    if scenario.network:
        routed: defaultdict[tuple[str, str], float] = defaultdict(float)
        for route in scenario.network.routes:
            routed[route.source, route.target] += route.rate
        rates = instance.rates()
        if not all(_same(routed[pair], rates.get(pair, 0)) for pair in {*routed, *rates}):
            return False
    again = _evaluate(instance, design_of(scenario), Options(transit=False)).scenarios[0]
    workloads = {loop.id: loop.workload for loop in again.loops}
    return all(_same(loop.workload, workloads[loop.id]) for loop in scenario.loops)


def _same(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=1e-6, abs_tol=1e-9)


def _evaluate(instance: Instance, design: Design, options: Options) -> Result:
    load_kernels()
    from tandem_solver.solving.evaluation import evaluate

    with err.status("Scoring the design"):
        return evaluate(instance, design, options)
