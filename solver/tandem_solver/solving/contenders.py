"""Which counts of a sweep may be its answer, and so get the full search. Nothing here loads the kernels."""

import math

from tandem_solver.selection.choice import scores
from tandem_solver.solving.counts import Count, Sweep


def contenders(sweep: Sweep) -> list[Count]:
    """The counts that may be selected, and always the count below the answer."""
    if sweep.searches_all:
        return sweep.usable
    if not (fewest := sweep.fewest):
        return _nearest_to_working(sweep)
    chosen, tuning = _likely_choices(sweep), sweep.tuning
    wanted = {fewest.loops - 1, chosen[0] - 1, chosen[0], fewest.loops}
    if not sweep.has_many_loops:
        below = [count for count in sweep.valid if count.loops < fewest.loops][-tuning.most_contenders :]
        # More search lowers a peak, but seldom makes up for a lateness that one more vehicle leaves.
        below = [] if any(count.is_late for count in below) else below
        wanted |= {*chosen, *(count.loops for count in below if count.is_within(tuning.reach_of_exploring))}
        wanted |= {count.loops - 1 for count in below if count.is_within(tuning.likely)}
    elif fewest.done("lead") and not fewest.done("explore"):
        # A lead is as good as a full search. One that is under way goes on, since its design may be the best.
        wanted.remove(fewest.loops)
    return [count for count in sweep.usable if count.loops in wanted]


def _nearest_to_working(sweep: Sweep) -> list[Count]:
    """The count with the least peak, and a few more that are near the limit or have no valid design yet."""
    tuning = sweep.tuning
    possible = (count for count in sweep.usable if count.peak < math.inf or not count.closed)
    ranked = sorted(possible, key=lambda count: count.peak)[
        : 1 if sweep.has_many_loops else tuning.most_contenders
    ]
    return ranked[:1] + [count for count in ranked[1:] if count.may_reach(tuning.reach_of_exploring)]


def _likely_choices(sweep: Sweep) -> list[int]:
    """The counts that alpha may select, the likeliest first."""
    options, tuning = sweep.options, sweep.tuning
    values = {count.loops: count.value for count in sweep.usable if count.serves and count.value is not None}
    ranked = scores(values, options.alpha)
    best = sorted(values, key=lambda loops: round(ranked[loops], 12))
    if options.alpha and options.objective in ("mse", "mad"):
        # A light search says little about the balance that a count can reach.
        return best
    margin = ranked[best[0]] + options.alpha * (tuning.reach_of_exploring - 1)
    return [loops for loops in best[: tuning.most_contenders] if ranked[loops] <= margin]
