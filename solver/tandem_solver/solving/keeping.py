"""Scores a design as it is installed. Only routes and polling orders change, and what must be mended."""

from dataclasses import replace
from math import isclose

import numpy as np

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.aisles.mending import AisleMender
from tandem_solver.floors.keeping import NEW, Mended, Mender
from tandem_solver.floors.open.floor import OpenFloor
from tandem_solver.floors.open.mending import OpenMender
from tandem_solver.kernels.arrays import Flags, Ints
from tandem_solver.routing.given import adapted_routing, given_routes
from tandem_solver.routing.pruning import pruned
from tandem_solver.routing.routed import Routed
from tandem_solver.routing.router import Router
from tandem_solver.routing.work import NEEDLESS
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.notice import Notice
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.scoring.score import Scoring
from tandem_solver.search.auto.installed import with_nearest_loops
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import met_limit
from tandem_solver.solving.finishing import scenario_on_any_nodes

LAYOUT_UNKNOWN = "layout_unknown"
MOST_TRIALS = 60  # of another loop for a station


def kept_scenario(search: Search, design: Design) -> Scenario:
    """The design's loops on its own layout. If it has none, on the layout of the option `start`."""
    plant, options = search.plant, search.options
    installed = design if design.has_layout else options.start or design
    loops = {name: set(names) & plant.numbers.keys() for name, names in design.named_loops().items()}
    ids, home = [name for name in loops if loops[name]], np.full(plant.size, NEW)
    for place, name in enumerate(ids):
        home[plant.numbered(loops[name])] = place

    if options.floor == "aisles" and not installed.has_nodes:
        home = with_nearest_loops(plant.points, home, home != NEW)
        scoring = Scoring(search.router, home, ids, search.peak_bound, installed)
        return _warned(scenario_on_any_nodes(search, scoring, None), "aisles and stands")
    # A station that the user has put in another loop stays there.
    built_in = installed.installed_loops()
    movable = [
        place == NEW or (built_in.get(name) == ids[place] and name not in options.hold)
        for name, place in zip(plant.ids, home.tolist(), strict=True)
    ]
    home, mended = _least_mended(search, _mender(search, installed), home, ids, np.array(movable))
    scoring = Scoring(search.router, home, ids, search.peak_bound, installed)
    if violations := scoring.violations(mended.layout, is_built=False):
        return scoring.scenario(mended.layout, None, violations)
    if violation := scoring.disconnection(mended.layout):
        return scoring.scenario(mended.layout, None, [violation])
    if mended.layout.is_kept:
        return scoring.routed_scenario(_rerouted(search.router, mended, installed))
    routed = pruned(
        search.router, search.router.afresh(mended.layout, careful=options.transit)
    ).without_unused()
    routed = Routed.along(replace(routed.layout, is_kept=True), routed.routes, routed.careful)
    return _warned(scoring.routed_scenario(routed), "stands" if options.floor == "aisles" else "conveyors")


def _mender(search: Search, installed: Design) -> Mender:
    if isinstance(search.floor, AisleFloor):
        return AisleMender(search.floor, installed)
    assert isinstance(search.floor, OpenFloor)
    return OpenMender(search.floor, installed)


def _warned(scenario: Scenario, missing: str) -> Scenario:
    message = (
        f"The design does not say where its {missing} are, so Tandem chose them again. "
        "To keep them, give a result, or export the design file again."
    )
    scenario.warnings.append(Notice(code=LAYOUT_UNKNOWN, message=message))
    return scenario


def _least_mended(
    search: Search, mender: Mender, given: Ints, ids: list[str], movable: Flags
) -> tuple[Ints, Mended]:
    """Tries the loops nearby for each station in doubt. No loop is left without a station."""

    def tried(home: Ints) -> tuple[tuple[int, int, tuple[float, float]], Ints, Mended]:
        mended = mender.mended(home, ids, int(((home != given) & (given != NEW)).sum()))
        misplaced = len(list(misplaced_stations(search.plant, search.options, home, ids)))
        return (mended.faults, misplaced, mended.work), home, mended

    def with_loop(home: Ints, stations: Ints, loop: int) -> Ints:
        changed = home.copy()
        changed[stations] = loop
        return changed if np.isin(np.arange(len(ids)), changed).all() else home

    home, doubts = given, mender.doubts(given, ids, movable)
    for stations, loops in doubts:
        home = with_loop(home, stations, loops[0])
    best = tried(home)
    for stations, loop in [(stations, loop) for stations, loops in doubts for loop in loops[1:]][
        :MOST_TRIALS
    ]:
        if (home := with_loop(best[1], stations, loop)) is not best[1] and not search.clock.expired():
            best = min(best, tried(home), key=lambda one: one[0])
    return best[1:]


def _rerouted(router: Router, mended: Mended, installed: Design) -> Routed:
    """The installed routes stay, unless others are clearly better."""
    layout, options = mended.layout, router.options
    assert installed.network
    if routes := given_routes(layout, mended.transfers, installed, options.split_flows):
        same = Routed.along(layout, routes, installed.network.routing == "careful")
        # Routing again might gain a little each time, and a saved design must give its own figures.
        if isclose(same.peak, installed.network.peak or 0, rel_tol=1e-9) and same.careful >= options.transit:
            return same
    given = adapted_routing(layout, mended.transfers, installed, options.split_flows)
    # A lower peak is bought with detours, which would make loads late that were in time.
    # A search without a target must not rebuild for a gain that other routes alone would bring.
    was_for_target = options.keep_layout and installed.scored_with and installed.scored_with.target
    is_within = met_limit(given.peak, options.max_workload) <= options.max_workload
    if (options.target or was_for_target) and installed.network.routes and is_within:
        return given.marked(options.transit and installed.network.routing == "careful")
    anew = router.afresh(layout, careful=options.transit)
    if options.transit and (improved := router.carefully(given)).beats(anew):
        anew = improved
    is_better = anew.peak * (1 + 2 * NEEDLESS) < given.peak or anew.peak <= options.max_workload < given.peak
    return anew if is_better or not installed.network.routes else given.marked(anew.careful)
