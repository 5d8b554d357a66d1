"""How a new design relates to the installed one."""

from itertools import count

import numpy as np

from tandem_solver.floors.keeping import NEW
from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options


def installed_homes(plant: Plant, design: Design) -> Ints:
    """Each station's place among the design's loops, or NEW."""
    places = {name: place for place, loop in enumerate(design.loops) for name in loop.stations}
    return np.array([places.get(name, NEW) for name in plant.ids], np.int64)


def move_weights(plant: Plant, options: Options) -> Ints:
    """By station: as how many moves it counts. One that is held counts as more than can be allowed."""
    weights = np.ones(plant.size, np.int64)
    weights[plant.numbered(options.hold)] = plant.size + 1
    return weights


def moves_allowed(plant: Plant, options: Options) -> int:
    return plant.size if options.max_moves is None else min(options.max_moves, plant.size)


def name_loops(plant: Plant, home: Ints, options: Options) -> tuple[Ints, list[str]]:
    """Orders and names the loops: from left to right, or after `start` so that fewest stations move."""
    _, firsts, home = np.unique(home, return_index=True, return_inverse=True)
    start = options.start
    heirs = _heirs(installed_homes(plant, start), home, move_weights(plant, options)) if start else {}
    order = [*heirs.values(), *(loop for loop in np.argsort(firsts).tolist() if loop not in heirs.values())]
    installed = list(start.named_loops()) if start else []
    unused = (f"L{number}" for number in count(start.numbers_used().loop + 1 if start else 1))
    ids = [installed[place] for place in heirs] + [next(unused) for _ in order[len(heirs) :]]
    return np.argsort(order)[home], ids


def _heirs(installed: Ints, home: Ints, weights: Ints) -> dict[int, int]:
    """The new loop that takes over from each installed one, in the installed order."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    kept = installed != NEW
    shared = np.zeros((installed.max() + 1, home.max() + 1))
    np.add.at(shared, (installed[kept], home[kept]), weights[kept])
    old, new = linear_sum_assignment(shared, maximize=True)
    return dict(zip(old.tolist(), new.tolist(), strict=True))
