"""`auto` by the zone estimate: rounds of annealing, each followed by recombining the loops met so far."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from tandem_solver.kernels.annealing.energy import MAD, MSE, PEAK, TOTAL, new_goal
from tandem_solver.kernels.arrays import Floats, Ints, Record
from tandem_solver.kernels.open.pool import design_of
from tandem_solver.search.auto.annealer import Annealer, Found
from tandem_solver.search.auto.recombination import recombined
from tandem_solver.search.search import Outcome, Search

BALANCE_AIMS = {"mse": MSE, "mad": MAD}
TIE = 1 + 1e-11


def by_zones(search: Search, annealer: Annealer, starts: list[Ints]) -> Outcome:
    """Never worse than any of the starts. With `start`, the first of them is the installed design."""
    options = search.options
    lowest = first_look(annealer, starts)
    if lowest.value > search.params.sweep.reach_of_walk * options.max_workload:
        return Outcome(lowest.home, far_off=True)
    balancing = options.objective != "peak"
    lowest = _lower_peak(annealer, lowest, share=0.5 if balancing else 0.9)
    if lowest.faults:
        return Outcome(lowest.home)
    if not balancing or lowest.value > options.max_workload:
        return Outcome(_lower_total(annealer, lowest).home)
    cap = min(lowest.value * (TIE + options.peak_slack), options.max_workload)
    best = _balance(annealer, [lowest.home, *starts], cap)
    if options.start:
        # A feasible installed design is not given up for a less balanced one, even if it is past the slack.
        aim = BALANCE_AIMS[options.objective]
        best = min(best, annealer.assess(starts[0], new_goal(aim, options.max_workload)))
    return Outcome(best.home)


def first_look(annealer: Annealer, starts: list[Ints], effort: float = 1.0) -> Found:
    """The lowest peak of a short run from the best start. A lower `effort` makes it shorter."""
    goal = new_goal(PEAK)
    best = min(annealer.assess(home, goal) for home in starts)
    search = annealer.search
    work = search.params.zones.first_look * _budget(search) * math.sqrt(effort)
    # With transit it is only a place to begin, and nothing is shown until it ends.
    work /= max(search.options.effort, 1) if search.options.transit else 1
    return annealer.by_zones(best.home, goal, search.params.zones.peak[1], work)


def _budget(search: Search) -> float:
    """Units of work for one aim."""
    size, tuning = search.plant.size, search.params.zones
    return float(
        tuning.work_scale * size * max(size / tuning.usual_stations, 1) ** 0.5 * search.options.effort
    )


def _rounds(search: Search) -> int:
    """More effort buys longer rounds and more of them."""
    return math.ceil(search.params.zones.rounds * math.sqrt(search.options.effort))


def _walks(search: Search) -> int:
    """In each round."""
    size = search.plant.size / search.loop_count
    return round(
        min(max((size / search.params.budget.usual_loop_size) ** 2, 1), search.params.zones.most_walks)
    )


def _lower_peak(annealer: Annealer, best: Found, share: float) -> Found:
    search, goal = annealer.search, new_goal(PEAK)
    rounds = _rounds(search)
    for done in range(rounds):
        reported = best.value if search.options.objective == "peak" and not best.faults else None
        search.report(share * (done + search.params.zones.first_look) / rounds, reported)
        if not best.faults and best.value <= search.peak_bound * TIE:
            break
        for _ in range(_walks(search)):
            best = annealer.by_zones(
                best.home, goal, search.params.zones.peak[done % 2], _budget(search) / rounds
            )
        for _ in range(4 + search.loop_count // 4):
            busiest = int(_workloads(annealer, best.home)[best.home].argmax())
            better = _recombine(
                annealer, best, goal, busiest, best.value / TIE, partial(_crowding, best.value)
            )
            if better is best:
                break
            best = better
    return best


def _lower_total(annealer: Annealer, best: Found) -> Found:
    """Among designs with the same peak."""
    cap = best.value * TIE
    goal, tuning = new_goal(TOTAL, cap), annealer.search.params.zones
    best = annealer.by_zones(best.home, goal, tuning.total, _budget(annealer.search) * tuning.total_share)
    for centre in _centres(annealer):
        best = _recombine(annealer, best, goal, centre, best.value * TIE, np.asarray)
    return best


def _balance(annealer: Annealer, starts: list[Ints], cap: float) -> Found:
    search = annealer.search
    squared, rounds = search.options.objective == "mse", _rounds(search)
    goal = new_goal(BALANCE_AIMS[search.options.objective], cap)
    best, means = min(annealer.assess(home, goal) for home in starts), search.params.zones.means
    for done in range(rounds):
        search.report(0.5 + 0.5 * done / rounds, best.value)
        best = annealer.by_zones(
            best.home, goal, search.params.zones.balance[done % 2], _budget(search) / rounds
        )
        for centre in _centres(annealer):
            mean = best.total / search.loop_count * means[done % len(means)]
            best = _recombine(annealer, best, goal, centre, cap, partial(_deviation, mean, 1 + squared))
    return best


def _recombine(
    annealer: Annealer, best: Found, goal: Record, centre: int, cap: float, cost: Callable[[Floats], Floats]
) -> Found:
    search = annealer.search
    # Recombining cannot count the stations moved.
    if best.faults or not best.value or search.options.limits_moves or search.clock.expired():
        return best
    home = recombined(annealer.pool, best.home, centre, cap, cost, search.params.zones)
    return best if home is None else min(best, annealer.assess(home, goal))


def _centres(annealer: Annealer) -> list[int]:
    """Enough random stations for their regions to reach most of the floor."""
    size, region = annealer.search.plant.size, annealer.search.params.zones.region_stations
    count = 1 if size <= region else 2 * size // region
    return [int(station) for station in annealer.random.integers(size, size=count)]


def _workloads(annealer: Annealer, home: Ints) -> Floats:
    design = design_of(annealer.pool, home)
    return np.asarray(annealer.pool.loops["workload"][design])


def _crowding(peak: float, workloads: Floats) -> Floats:
    return (workloads / peak) ** 4


def _deviation(mean: float, power: int, workloads: Floats) -> Floats:
    return np.abs(workloads / mean - 1) ** power
