"""Tandem's own search, where it is one step. With transit it is otherwise the many of `steps.py`."""

import numpy as np

from tandem_solver.search.auto.by_zones import by_zones
from tandem_solver.search.auto.open_starts import OpenStarts
from tandem_solver.search.exact.exact import exact, is_small
from tandem_solver.search.search import Outcome, Search


def auto(search: Search) -> Outcome:
    """By the zone estimate. Never worse than `ots`, or than the installed design."""
    options = search.options
    if search.loop_count == 1:
        return Outcome(np.zeros(search.plant.size, np.int64), optimal=True)
    if is_small(search) and not options.start:
        return exact(search)

    starts = OpenStarts(search)
    papers = starts.papers_design()
    mended = [*([starts.plainest] if options.start or not papers else []), *([papers] if papers else [])]
    if not (valid := [found.home for found in mended if not found.faults]):
        return starts.nearest_miss(min(mended))
    if search.hopeless:
        return Outcome(min(mended).home, far_off=True)
    return by_zones(search, starts.annealer, valid)
