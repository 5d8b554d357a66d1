"""Valid designs for `auto` to start from on the open floor."""

from dataclasses import replace

import numpy as np

from tandem_solver.floors.floor import Sketch
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.annealing.energy import PEAK, new_goal
from tandem_solver.kernels.arrays import Ints
from tandem_solver.scoring.replanning import installed_homes
from tandem_solver.search.auto.annealer import NO_OWNERS, Annealer, Found, Schedule
from tandem_solver.search.auto.by_zones import by_zones, first_look
from tandem_solver.search.auto.installed import adapted, too_many_moves
from tandem_solver.search.auto.leads import with_count
from tandem_solver.search.auto.with_transit import Starts, with_transit
from tandem_solver.search.budget import FULL
from tandem_solver.search.exact.exact import exact, is_small
from tandem_solver.search.paper.tabu import ots
from tandem_solver.search.paper.tabu_design import Workbench
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.starts import load_tiles

MENDING = Schedule(hot=2.0, cold=0.2, first_squarings=1, last_squarings=2, focus=0, singleton_price=6)
MENDING_WORK = 500_000  # for each station, in each try
MENDING_TRIES = 6
TABU_SECONDS = 0.01  # for each station. With less time than that, it is better spent on annealing


def search_open_floor(search: Search) -> Outcome:
    options = search.options
    if is_small(search) and not options.transit and not options.start:
        return exact(search)

    if search.lead and not options.start and (led := with_count(search, search.lead)) is not None:
        return with_transit(search, Annealer(search), Starts([Sketch(led, NO_OWNERS)], settled=True))

    homes, origin = [], None
    if options.start:
        installed, origin = adapted(search, installed_homes(search.plant, options.start))
        homes.append(installed)
    annealer = Annealer(search, origin if options.max_moves is not None else None)
    hurried = options.transit and search.clock.remaining < TABU_SECONDS * search.plant.size
    tabu = (
        _tabu_design(search) if options.max_moves is None and search.effort == FULL and not hurried else None
    )
    homes += [] if tabu is None else [tabu]
    mended = [_mended(annealer, home) for home in homes or [_any_design(search)]]
    valid = [found.home for found in mended if not found.faults]
    if not valid:
        return too_many_moves(search, annealer.origin, min(mended).home) or Outcome(
            min(mended).home, rough=True
        )
    if search.hopeless and not options.transit:
        return Outcome(min(mended).home, rough=True)
    if not options.transit:
        return by_zones(search, annealer, valid)
    if options.max_moves == 0 and (annealer.origin != ANYWHERE).all() and options.objective != "cost":
        return Outcome(valid[0])

    sketches = [Sketch(home, NO_OWNERS) for home in valid]
    installed_design = (
        (sketches[0], search.floor.lay_out(valid[0])) if options.start and not mended[0].faults else None
    )
    rival = sketches[-1] if tabu is not None and not mended[-1].faults else None
    return with_transit(
        search, annealer, Starts([first_look(annealer, valid).sketch, *sketches], installed_design, rival)
    )


def _tabu_design(search: Search) -> Ints | None:
    """Just what `ots` answers, so that `auto` is never worse. With transit it is only a place to begin."""
    options = search.options
    if options.transit and options.effort > 1:
        options = options.model_copy(update={"effort": 1.0})
    return ots(replace(search, options=options, report=lambda *_: None)).loop_of


def _any_design(search: Search) -> Ints:
    """Compact loops that keep stations together where they must be, but may break other rules."""
    bench = Workbench(search)
    load_tiles(bench)
    return np.array(bench.home)


def _mended(annealer: Annealer, home: Ints) -> Found:
    """The design itself if it is valid, or else the nearest to valid that annealing finds."""
    goal, search = new_goal(PEAK), annealer.search
    best = annealer.assess(home, goal)
    for _ in range(MENDING_TRIES):
        if not best.faults:
            break
        best = annealer.by_zones(
            best.home, goal, MENDING, MENDING_WORK * len(home) * max(search.options.effort, 1)
        )
    return best
