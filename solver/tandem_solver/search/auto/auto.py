"""Tandem's own search: where it starts, and which estimate it goes on by."""

import numpy as np

from tandem_solver.search.auto.aisle_starts import search_aisles
from tandem_solver.search.auto.open_starts import search_open_floor
from tandem_solver.search.search import Outcome, Search

_BY_FLOOR = {"open": search_open_floor, "aisles": search_aisles}


def auto(search: Search) -> Outcome:
    if search.loop_count == 1 and search.floor.is_fixed_by_stations:
        return Outcome(np.zeros(search.plant.size, np.int64), optimal=True)
    return _BY_FLOOR[search.options.floor](search)
