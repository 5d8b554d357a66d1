"""Scores a given design."""

from collections.abc import Callable

from tandem_solver.plant.option_checks import check_design, resolve_for_design
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.design import Design
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.options import Options, ResolvedOptions
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.result import Result, Scenario
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import installed_homes
from tandem_solver.scoring.score import score, timed
from tandem_solver.selection.choice import aggregate


def evaluate(
    instance: Instance | Plain, design: Design | Scenario | Plain, options: Options | Plain | None = None
) -> Result:
    """A result with one scenario: the design's figures, and the rules that it breaks."""
    instance = parse(Instance, instance)
    design = parse(Design, design.model_dump(include={"loops"}) if isinstance(design, Scenario) else design)
    check_design(instance, design)
    resolved = resolve_for_design(instance, design, parse(Options, options or {}))
    return aggregate(resolved, [evaluate_scenario(Plant(instance), resolved, design)], instance.warnings())


def evaluate_scenario(
    plant: Plant, options: ResolvedOptions, design: Design, should_stop: Callable[[], bool] | None = None
) -> Scenario:
    clock = Clock(options.time_limit, should_stop)
    home, ids = installed_homes(plant, design), list(design.named_loops())
    scenario = score(plant, options, home, ids, peak_bound(plant, options, len(ids)), clock, "evaluated")
    return timed(scenario, clock)
