"""From a design, found or given, to its scenario."""

from typing import Literal

from tandem_solver.floors.floor import Layout
from tandem_solver.routing.given import given_routes
from tandem_solver.routing.pruning import pruned
from tandem_solver.routing.result import as_built
from tandem_solver.routing.routed import Routed
from tandem_solver.routing.work import CHEAP_SECONDS, NEEDLESS, routing_seconds
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.result import Scenario
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.scoring.score import Scoring
from tandem_solver.search.auto.laying import laid_out
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import met_limit

# Why a design is scored. One that is far over the limit is spared a slow careful routing.
Purpose = Literal["evaluated", "found", "far off"]


def scenario_of(
    scoring: Scoring, why: Purpose, layout: Layout | None = None, design: Design | None = None
) -> Scenario:
    """Checks the design and, if it is valid, routes it."""
    router, plant, options = scoring.router, scoring.router.plant, scoring.router.options
    bare = layout or router.floor.lay_out(scoring.home, design, transfers=False)
    if violations := scoring.violations(bare, is_built=False):
        return scoring.scenario(bare, None, violations)
    if (
        not options.transit
        and why != "evaluated"
        and not (zoned := scoring.scenario(bare, None, [])).feasible
    ):
        return zoned
    layout = layout or router.floor.lay_out(scoring.home, design)
    if violation := scoring.disconnection(layout):
        return scoring.scenario(layout, None, [violation])

    cheap = routing_seconds(plant.size, plant.flow_count, len(scoring.ids), careful=True) < CHEAP_SECONDS
    careful = options.transit and (why != "far off" or cheap)
    routes = None
    if careful and design and design.network:
        layout, transfers = router.floor.match(layout, design)
        routes = given_routes(layout, transfers, design, options.split_flows)
    if routes is None or not design or not design.network:
        return scoring.routed_scenario(pruned(router, router.afresh(layout, careful=careful)))

    given = Routed.along(layout, routes).without_unused()
    anew = (
        router.afresh(layout, careful=True) if router.floor.is_fixed_by_stations else router.carefully(given)
    )
    anew = pruned(router, anew)
    return scoring.routed_scenario(
        anew if _is_to_replace(scoring, given, anew, design.network.routing) else given.marked(anew.careful)
    )


def scenario_on_any_nodes(search: Search, scoring: Scoring, design: Design | None) -> Scenario:
    """For loops on aisles whose nodes are not all given."""
    home = scoring.home
    found = laid_out(search, design, home, scoring.ids)
    if isinstance(found, list):
        misplaced = misplaced_stations(search.plant, search.options, home, scoring.ids)
        return scoring.scenario(search.floor.lay_out(home, transfers=False), None, [*found, *misplaced])
    if found.routed:
        return scoring.routed_scenario(found.routed)
    return scenario_of(scoring, "evaluated", found.layout)


def _is_to_replace(scoring: Scoring, given: Routed, anew: Routed, routing: str) -> bool:
    """A careful network stands unless the new one is clearly better, and a quick one only if it is itself."""
    options, limit = scoring.router.options, scoring.router.options.max_workload
    was_valid, is_valid = (not scoring.violations(as_built(one).layout) for one in (given, anew))
    if was_valid != is_valid:
        return is_valid
    was_feasible, is_feasible = (met_limit(one.peak, limit) <= limit for one in (given, anew))
    if was_feasible != is_feasible:
        return is_feasible
    if options.target and is_feasible:
        return False  # the given routes may be the punctual ones, and a lower peak is bought with detours
    if options.objective == "cost" and is_feasible and given.cost and anew.cost and given.cost != anew.cost:
        return anew.cost.total < given.cost.total
    if routing != "careful" and scoring.router.floor.is_fixed_by_stations:
        return anew.peak <= given.peak * (1 + 2 * NEEDLESS)
    return anew.peak * (1 + 2 * NEEDLESS) < given.peak
