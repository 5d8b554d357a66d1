"""Finds the figures of the design that a command was given."""

from collections.abc import Mapping
from math import isclose
from pathlib import Path

from tandem_cli.designs import (
    design_of,
    naming_file,
    read_design,
    read_result,
    scenario_with_design,
)
from tandem_cli.flags import naming_flags
from tandem_cli.plants import with_reading_warnings
from tandem_cli.progress import load_kernels
from tandem_cli.terminal import err, say
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.files.reading import Reading
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.plant.instance import Instance

_STALE = "This result is for another plant, or the plant has changed"
_REMEDY = "Use --design to calculate its figures again."
_INHERITED = {
    "floor": "The design is for the open floor, and is scored there. --floor aisles lays it on the aisles.",
    "period": "The design was made for the period {} only, and is scored for that period.",
    "clearance": "The design has a clearance of {:g} m, and is scored with that. --clearance changes it.",
    "stand_room": "The design has a stand room of {:g} m, and is scored with that. --stand-room changes it.",
    "keep_layout": (
        "The design was saved with --keep-layout, so its layout is kept. --no-keep-layout makes a new layout."
    ),
    "split_flows": "The design has one route for each flow, and keeps that rule. --split-flows allows more.",
}


def say_inherited(options: Mapping[str, object]) -> None:
    for name, value in options.items():
        say(_INHERITED[name].format(value))


def score_design(reading: Reading, path: Path, loop_count: int | None, options: Options) -> Result:
    from tandem_solver.plant.option_checks import check_design, inherited_options

    design = read_design(path, loop_count)
    with naming_file(path):
        check_design(reading.instance, design, options)
    say_inherited(inherited_options(reading.instance, design, options))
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
            raise InputError(
                Problem(f"/{name}", "The options of a --result cannot be changed. Use --design instead.")
            )
    result = read_result(saved)
    with naming_file(saved):
        scenario = scenario_with_design(result, loop_count)
        _check_fits(reading.instance, result, scenario)
    return result, scenario


def _check_fits(instance: Instance, result: Result, scenario: Scenario) -> None:
    """Refuses a plant that no longer has the stations, flows, ways and vehicle that the figures came from."""
    from tandem_solver.exports.plan import MismatchError, Plan

    try:
        plan = Plan(instance, result, scenario.loop_count)
    except MismatchError as error:
        raise InputError(Problem("", f"{_STALE}: {error.cause}. {_REMEDY}")) from None
    # A plan checks the vehicle on aisles alone. On the open floor the zone estimate shows a change.
    if plan.has_zone_estimate:
        by_zones = Options(transit=False, period=plan.period)
        again = _evaluate(instance, design_of(scenario).without_network(), by_zones).scenarios[0]
        workloads = {loop.id: loop.workload for loop in again.loops}
        if not all(isclose(x.workload, workloads[x.id], rel_tol=1e-6, abs_tol=1e-9) for x in scenario.loops):
            raise InputError(Problem("", f"{_STALE}: it gives other workloads. {_REMEDY}"))


def _evaluate(instance: Instance, design: Design, options: Options) -> Result:
    load_kernels()
    from tandem_solver.solving.evaluation import evaluate

    with err.status("Scoring the design"):
        return evaluate(instance, design, options)
