"""One plant on floors of any fineness, and what a vehicle's size costs.

python -m benchmarks.floors fineness [--seeds 1 2 3] [--loops 3 5]
python -m benchmarks.floors size [NAME ...]
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.plants import plant
from tandem_solver import solve
from tandem_solver.solving.warmup import compile_kernels
from tests.plants import gridded_hall
from tests.reference import faults

# Each with the steps into which it cuts 10 m, and its clearance. All hold the first one's aisles.
FLOORS = [("grid", 1, 0), ("grid", 3, 0), ("grid", 7, 0), ("grid", 14, 0), ("divided", 28, 1.5)]
SIZE = {"length": 1.5, "width": 1.0}
SIZED_PLANTS = ["blocks-24-1", "blocks-50-1", "blocks-100-1", "ring-30-1", "spine-24-1", "spine-40-1"]
SIZED_PLANTS += ["opentcs-demo", "opentcs-aodon", "rmf-airport"]


def measured(data: dict, options: dict) -> tuple[int, float, float, float]:
    """The vehicles, the peak, the CPU seconds, and the most megabytes that this process has held."""
    started, chosen = time.process_time(), solve(data, options).scenario()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return chosen.loop_count, chosen.peak, time.process_time() - started, megabytes


def fineness(seeds: list[int], options: dict) -> None:
    print("| Seed | Floor | Nodes | Vehicles | Peak | Over the coarse | CPU s | MB |\n" + "|---" * 8 + "|")
    for seed in seeds:
        coarse = None
        for kind, steps, clearance in FLOORS:
            data = gridded_hall(kind, steps, seed)
            # A process for each, so that its memory is its own.
            with ProcessPoolExecutor(1) as pool:
                run = pool.submit(measured, data, options | {"clearance": clearance})
                count, peak, seconds, megabytes = run.result()
            coarse = coarse or (count, peak)
            over = f"{peak / coarse[1] - 1:+.1%}" if count == coarse[0] else ""
            floor = f"{seed} | {kind} {steps} | {len(data['aisles']['nodes']):,}"
            print(
                f"| {floor} | {count} | {peak:.3f} | {over} | {seconds:.0f} | {megabytes:.0f} |", flush=True
            )


def size(names: list[str], options: dict) -> None:
    print("| Plant | Vehicles | Peak of a point | With a size | Rise | Faults |\n" + "|---" * 6 + "|")
    for instance in filter(None, map(plant, names or SIZED_PLANTS)):
        data = instance.model_dump(by_alias=True)
        point = solve(data, options).scenario()
        data["vehicle"] |= SIZE
        result = solve(data, options)
        sized = next(one for one in result.scenarios if one.loop_count == point.loop_count)
        peaks = f"{point.peak:.3f} | {sized.peak:.3f} | {sized.peak / point.peak - 1:+.1%}"
        found = len(list(faults(data, result.model_dump())))
        print(f"| {instance.name} | {point.loop_count} | {peaks} | {found} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["fineness", "size"])
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--loops", type=int, nargs=2, help="the least and the most, in place of a full sweep")
    given = parser.parse_args()
    options = {"loops": {"min": given.loops[0], "max": given.loops[1]}} if given.loops else {}
    compile_kernels()
    if given.what == "fineness":
        fineness(given.seeds, options)
    else:
        size(given.names, options)


if __name__ == "__main__":
    main()
