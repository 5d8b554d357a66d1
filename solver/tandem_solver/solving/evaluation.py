"""Scores a given design."""

from collections.abc import Callable

from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.option_checks import check_design, resolve_for_design
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options, ResolvedOptions
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.scoring.replanning import installed_homes
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.scoring.score import Scoring, concluded
from tandem_solver.search.auto.laying import laid_out
from tandem_solver.search.search import Search
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.finishing import scenario_of


def evaluate(
    instance: Instance | Plain, design: Design | Scenario | Plain, options: Options | Plain | None = None
) -> Result:
    """A result with one scenario: the design's figures, and the rules that it breaks."""
    instance = parse(Instance, instance)
    if isinstance(design, Scenario):
        design = design.model_dump(include={"loops", "network", "periods"})
    design = parse(Design, design)
    check_design(instance, design)
    resolved = resolve_for_design(instance, design, parse(Options, options or {}))
    return aggregate(resolved, [evaluate_scenario(Plant(instance), resolved, design)], instance.warnings())


def evaluate_scenario(
    plant: Plant, options: ResolvedOptions, design: Design, should_stop: Callable[[], bool] | None = None
) -> Scenario:
    plant, clock = plant.in_period(options.period), Clock(options.time_limit, should_stop)
    home, ids = installed_homes(plant, design), list(design.named_loops())
    search = Search(plant, options, len(ids), peak_bound(plant, options, len(ids)), clock, lambda *_: None)
    scoring = Scoring(search.router, home, ids, search.peak_bound)
    if search.floor.is_fixed_by_stations or None not in design.node_lists():
        return concluded(scenario_of(scoring, "evaluated", design=design), search.router)
    return concluded(_with_nodes_found(search, scoring, design, home), search.router)


def _with_nodes_found(search: Search, scoring: Scoring, design: Design, home: Ints) -> Scenario:
    found = laid_out(search, design, home, scoring.ids)
    if isinstance(found, list):
        misplaced = misplaced_stations(search.plant, search.options, home, scoring.ids)
        return scoring.scenario(search.floor.lay_out(home, transfers=False), None, [*found, *misplaced])
    if found.routed:
        return scoring.routed_scenario(found.routed)
    return scenario_of(scoring, "evaluated", found.layout)
