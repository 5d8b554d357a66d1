"""The rules on which stations share a loop. They are the same on both floors."""

from collections.abc import Iterator

import numpy as np

from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.notice import Violation, ViolationCode
from tandem_solver.wording import counted, listed


def misplaced_stations(plant: Plant, options: Options, home: Ints, ids: list[str]) -> Iterator[Violation]:
    loop_of = {name: ids[loop] for name, loop in zip(plant.ids, home, strict=True)}

    def violation(code: ViolationCode, stations: list[str], message: str) -> Violation:
        loops = list(dict.fromkeys(loop_of[name] for name in stations))
        return Violation(code=code, message=message, stations=stations, loops=loops)

    order = np.argsort(home, kind="stable")
    alone = plant.named(order[np.bincount(home)[home[order]] == 1])
    if len(alone) > options.max_singletons:
        message = f"{listed(alone)}: {counted(len(alone), 'loop')} with one station"
        yield violation(
            "singletons", alone, f"{message}, but max_singletons allows only {options.max_singletons}."
        )
    for group in options.together:
        if len({loop_of[name] for name in group}) > 1:
            yield violation(
                "together", group, f"{listed(group)} must share a loop, but are in different loops."
            )
    for group in options.apart:
        by_loop: dict[str, list[str]] = {}
        for name in group:
            by_loop.setdefault(loop_of[name], []).append(name)
        for loop, names in by_loop.items():
            if len(names) > 1:
                yield violation("apart", names, f"{listed(names)} must be apart, but share loop {loop}.")
