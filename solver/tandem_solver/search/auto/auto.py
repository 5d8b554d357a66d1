"""Tandem's own search: where it starts, and which estimate it goes on by."""

from dataclasses import replace

import numpy as np

from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.annealing.energy import PEAK, new_goal
from tandem_solver.kernels.arrays import Ints
from tandem_solver.search.auto.annealer import Annealer, Found, Schedule
from tandem_solver.search.auto.by_zones import by_zones
from tandem_solver.search.auto.installed import adapted_start
from tandem_solver.search.auto.with_transit import with_transit
from tandem_solver.search.exact.exact import exact, is_small
from tandem_solver.search.paper.tabu import ots
from tandem_solver.search.paper.tabu_design import Workbench
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.starts import load_tiles
from tandem_solver.wording import counted

MENDING = Schedule(hot=2.0, cold=0.2, first_squarings=1, last_squarings=2, focus=0, singleton_price=6)
MENDING_WORK = 5_000  # for each station, in each try
MENDING_TRIES = 6


def auto(search: Search) -> Outcome:
    options = search.options
    if is_small(search) and not options.transit and not options.start:
        return exact(search)

    installed, origin = adapted_start(search) if options.start else (None, None)
    annealer = Annealer(search, origin if options.max_moves is not None else None)
    starts = [] if installed is None else [installed]
    if options.max_moves is None and (tabu := _tabu_design(search)) is not None:
        starts.append(tabu)
    mended = [_mended(annealer, home) for home in starts or [_any_design(search)]]
    valid = [found.home for found in mended if not found.faults]
    if not valid:
        return _nearly_valid(annealer, min(mended).home)
    if search.hopeless:
        return Outcome(valid[0] if options.transit else min(mended).home, rough=True)
    if options.transit:
        return with_transit(search, annealer, valid)
    return by_zones(search, annealer, valid)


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
    goal = new_goal(PEAK)
    best = annealer.assess(home, goal)
    for _ in range(MENDING_TRIES):
        if not best.faults:
            break
        best = annealer.run(
            best.home, goal, MENDING, MENDING_WORK * len(home) * max(annealer.search.options.effort, 1)
        )
    return best


def _nearly_valid(annealer: Annealer, home: Ints) -> Outcome:
    """Its violations show what stands in the way, unless it moves too many stations to be offered."""
    search, origin = annealer.search, annealer.origin
    allowed = search.options.max_moves
    if allowed is not None and ((origin != ANYWHERE) & (origin != home)).sum() > allowed:
        reason = (
            f"No way was found to make {search.loop_count} loops by moving {counted(allowed, 'station')}."
        )
        return Outcome(None, f"{reason} Raise max_moves.")
    return Outcome(home, rough=True)
