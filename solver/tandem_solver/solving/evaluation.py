"""Scores a given design."""

from collections.abc import Callable

from tandem_solver.plant.option_checks import check_design, resolve_for_design
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock, usable_cores
from tandem_solver.schema.job.design import SCENARIO_KEYS, Design
from tandem_solver.schema.job.options import Options, ResolvedOptions
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import installed_homes
from tandem_solver.scoring.score import Scoring, concluded
from tandem_solver.search.search import Search
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.finishing import scenario_of, scenario_on_any_nodes
from tandem_solver.solving.keeping import kept_scenario
from tandem_solver.solving.local import LocalJob


def evaluate(
    instance: Instance | Plain, design: Design | Scenario | Plain, options: Options | Plain | None = None
) -> Result:
    """A result with one scenario: the design's figures, and the rules that it breaks."""
    instance = parse(Instance, instance)
    if isinstance(design, Scenario):
        design = design.model_dump(include=SCENARIO_KEYS)
    design, options = parse(Design, design), parse(Options, options or {})
    check_design(instance, design, options)
    resolved = resolve_for_design(instance, design, options)
    plant = Plant(instance)
    scenarios = [evaluate_scenario(plant, resolved, design)]
    if resolved.target:
        scenarios = LocalJob(plant, resolved, given=scenarios[0]).run(usable_cores())
    return aggregate(resolved, scenarios, instance.warnings())


def evaluate_scenario(
    plant: Plant, options: ResolvedOptions, design: Design, should_stop: Callable[[], bool] | None = None
) -> Scenario:
    plant, clock = plant.in_period(options.period), Clock(options.time_limit, should_stop)
    count = options.loops.min
    search = Search(plant, options, count, peak_bound(plant, options, count), clock, lambda *_: None)
    if options.keep_layout:
        return concluded(kept_scenario(search, design), search.router)
    home, ids = installed_homes(plant, design), list(design.named_loops())
    scoring = Scoring(search.router, home, ids, search.peak_bound)
    if search.floor.is_fixed_by_stations or None not in design.node_lists():
        return concluded(scenario_of(scoring, "evaluated", design=design), search.router)
    return concluded(scenario_on_any_nodes(search, scoring, design), search.router)
