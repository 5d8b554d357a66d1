"""What one scored move of the search with transit costs as plants grow, with the refused ones before it.

python -m benchmarks.moves
"""

import time

from benchmarks.plants import plant
from tandem_solver import Options
from tandem_solver.kernels.annealing.energy import PEAK, new_goal
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.search.auto.annealer import Annealer
from tandem_solver.search.auto.open_starts import OpenStarts
from tandem_solver.search.search import Search
from tandem_solver.solving.warmup import compile_kernels

WORK = 1e9


def main() -> None:
    compile_kernels()
    print("| Stations | Loops | Microseconds a scored move |\n|---|---|---|")
    for stations in (100, 500, 1000):
        instance, loops = plant(f"shop-{stations}-1"), stations // 4
        options = resolve_options(instance, Options(loops=loops))
        search = Search(Plant(instance), options, loops, 0.0, Clock(), lambda *_: None)
        start, annealer = OpenStarts(search).first(effort=0.01), Annealer(search)
        started = time.process_time()
        annealer.with_transit(start, new_goal(PEAK), search.params.walks.refining, WORK)
        print(
            f"| {stations:,} | {loops} | {(time.process_time() - started) / annealer.scored * 1e6:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
