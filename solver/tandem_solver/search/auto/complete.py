"""The complete search of a very small plant with transit: every grouping of its stations is tried."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from tandem_solver.floors.floor import Sketch
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.arrays import Ints
from tandem_solver.scoring.bounds import grouping_bound
from tandem_solver.scoring.replanning import move_weights
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.search.auto.aisle_starts import AisleStarts
from tandem_solver.search.auto.annealer import NO_OWNERS
from tandem_solver.search.auto.installed import too_many_moves
from tandem_solver.search.auto.laying import walked_in_place
from tandem_solver.search.auto.walker import Walker
from tandem_solver.search.search import Search


def is_enumerated(search: Search) -> bool:
    return search.plant.size <= search.params.most_enumerated_stations


def try_every_grouping(walker: Walker) -> None:
    """Each gets what `evaluate` would give it, unless a bound shows that it cannot win."""
    search, finalists, origin = walker.search, walker.finalists, walker.annealer.origin
    plant, options, ids = search.plant, search.options, [str(loop) for loop in range(search.loop_count)]
    weights = move_weights(plant, options)
    allowed = [
        home
        for home in (_matched(home, origin, weights) for home in _groupings(plant.size, search.loop_count))
        if not any(misplaced_stations(plant, options, home, ids)) and not too_many_moves(search, origin, home)
    ]
    bounds = [grouping_bound(plant, options, home) for home in allowed]
    for place in np.argsort(bounds, kind="stable"):
        if bounds[place] > finalists.peak_to_win or walker.must_stop():
            break
        (_add_on_open_floor if search.floor.is_fixed_by_stations else _add_on_aisles)(
            walker, allowed[place], ids
        )


def _add_on_open_floor(walker: Walker, home: Ints, ids: list[str]) -> None:
    search, finalists = walker.search, walker.finalists
    if not search.floor.lay_out(home, transfers=False).violations(ids, search.options):
        found = finalists.add_with_every_transfer(Sketch(home, NO_OWNERS))
        if found and finalists.has_prices:
            finalists.prune(found)


def _add_on_aisles(walker: Walker, home: Ints, ids: list[str]) -> None:
    start = AisleStarts(walker.search).joined(home, ids)
    if isinstance(start, Sketch):
        outcome = (laid := walked_in_place(walker.search, start)).outcome(careful=True)
        if outcome and outcome.routed:
            walker.finalists.add_finished(laid.finalists.by_objective()[0].sketch, outcome.routed)


def _groupings(stations: int, loops: int) -> Iterator[list[int]]:
    """Each way to part the stations into so many loops, once."""
    if not stations or not 0 < loops <= stations:
        yield from [[]] if stations == loops else []
        return
    yield from ([*home, loops - 1] for home in _groupings(stations - 1, loops - 1))
    yield from ([*home, loop] for home in _groupings(stations - 1, loops) for loop in range(loops))


def _matched(grouping: list[int], origin: Ints, weights: Ints) -> Ints:
    """With its loops numbered so that the most stations stay at their `origin`."""
    home, loops = np.array(grouping), max(grouping) + 1
    staying = np.zeros((loops, loops + 1))
    np.add.at(staying, (home[origin != ANYWHERE], origin[origin != ANYWHERE]), weights[origin != ANYWHERE])
    return np.asarray(linear_sum_assignment(staying[:, :loops], maximize=True)[1][home])
