"""A vehicle that speeds up, brakes and turns: peaks against the best known, and a sweep's CPU time.

python -m benchmarks.motion peaks
python -m benchmarks.motion sweeps [--effort EFFORT] [NAME ...]
"""

import argparse
import resource
import time
from statistics import mean

from benchmarks.cases import best_known, stored_instance
from benchmarks.plants import plant
from tandem_solver import Instance, solve
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.solving.warmup import compile_kernels
from tests.reference import faults

MOTION = {"acceleration": 0.4, "turn_rate": 45}
PLANTS = ["gearbox", "gearbox-hall", "blocks-24-1", "ring-30-1", "rmf-airport"]


def with_vehicle(instance: Instance, keys: dict) -> Instance:
    return instance.model_copy(
        update={"vehicle": (instance.vehicle or DEFAULT_VEHICLE).model_copy(update=keys)}
    )


def peaks() -> None:
    print("| Plant | Loops | Best known | Peak | Gap | Faults |\n|---|---|---|---|---|---|")
    gaps = []
    for case in best_known("aisles/best_known_motion.json"):
        instance = with_vehicle(stored_instance(case["instance"]), case["vehicle"])
        result = solve(instance, {"loops": case["loop_count"], "max_workload": 1}, threads=1)
        peak, found = result.scenario().peak, list(faults(instance.model_dump(), result.model_dump()))
        gaps.append(peak / case["peak"] - 1)
        figures = f"{case['peak']:.4f} | {peak:.4f} | {gaps[-1]:+.1%} | {len(found)}"
        print(f"| {case['instance']} | {case['loop_count']} | {figures} |", flush=True)
    print(f"\nThe mean gap is {mean(gaps):+.1%}, and the worst {max(gaps):+.1%}.")


def sweeps(names: list[str], effort: float) -> None:
    print(
        "| Plant | CPU s, plain | CPU s | Times | Vehicles, plain | Vehicles | Faults |\n" + "|---" * 7 + "|"
    )
    for name in names:
        if not (given := plant(name)):
            continue
        seconds, counts = [], []
        for keys in dict.fromkeys(MOTION), MOTION:
            instance, started = with_vehicle(given, keys), time.process_time()
            result = solve(instance, {"effort": effort}, threads=1)
            seconds.append(time.process_time() - started)
            counts.append(result.selection and result.selection.loop_count)
        found = list(faults(instance.model_dump(), result.model_dump()))
        times = f"{seconds[0]:.1f} | {seconds[1]:.1f} | {seconds[1] / seconds[0]:.2f}"
        print(f"| {name} | {times} | {counts[0]} | {counts[1]} | {len(found)} |", flush=True)
    print(f"\nThe most memory was {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["peaks", "sweeps"])
    parser.add_argument("names", nargs="*", default=PLANTS)
    parser.add_argument("--effort", type=float, default=1.0)
    arguments = parser.parse_intermixed_args()
    compile_kernels()
    if arguments.what == "peaks":
        peaks()
    else:
        sweeps(arguments.names, arguments.effort)


if __name__ == "__main__":
    main()
