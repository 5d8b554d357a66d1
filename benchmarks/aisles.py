"""Default sweeps on aisles, on all cores. Each result is checked against the plain model.

python -m benchmarks.aisles [NAME ...]
"""

import sys
import time

from benchmarks.plants import plant
from tandem_solver import solve
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles
from tandem_solver.solving.warmup import compile_kernels
from tests.reference import faults

PLANTS = [
    "gearbox-hall",
    "gearbox",
    "blocks-24-1",
    "blocks-50-1",
    "blocks-100-1",
    "ring-30-1",
    "spine-24-1",
    "spine-40-1",
]
PLANTS += ["opentcs-demo", "opentcs-aodon", "rmf-airport"]


def main() -> None:
    compile_kernels()
    print(
        "| Plant | Stations | Nodes | Wall s | Vehicles | Peak | "
        "Stands | Faults |\n|---|---|---|---|---|---|---|---|"
    )
    for name in sys.argv[1:] or PLANTS:
        if not (instance := plant(name)):
            continue
        if not instance.aisles:
            name, instance = f"{name}, `--draw-aisles`", drawn_aisles(instance)
        started, result = time.monotonic(), solve(instance)
        seconds, chosen = time.monotonic() - started, result.scenario()
        found = len(list(faults(instance.model_dump(), result.model_dump())))
        design = f"{chosen.loop_count} | {chosen.peak:.3f} | {len(chosen.network.transfers)}"
        size = f"{len(instance.stations)} | {len(instance.aisles.nodes)}"
        print(f"| {name} | {size} | {seconds:.1f} | {design} | {found} |", flush=True)


if __name__ == "__main__":
    main()
