"""Both routings against the least peak that any routing has, on the instances up to 50 stations.

python -m benchmarks.routing
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterator

from benchmarks.cases import best_known, stored_instance
from benchmarks.routing_program import least_peak
from tandem_solver import Instance, evaluate, solve
from tandem_solver.solving.warmup import compile_kernels
from tests.solver.networks import Built

MOST_STATIONS = 50


def designs() -> Iterator[tuple[Instance, list[list[str]]]]:
    """Each instance's best zone design with the fewest loops, and what `auto` finds with two loops more."""
    fewest = {}
    for case in sorted(best_known(), key=lambda case: -case["loop_count"]):
        fewest[case["instance"]] = case
    for name, case in sorted(fewest.items()):
        if len((instance := stored_instance(name)).stations) <= MOST_STATIONS:
            yield instance, case["routes"]
            found = solve(instance, {"loops": case["loop_count"] + 2, "effort": 0.2}).scenario()
            yield instance, [loop.stations for loop in found.loops]


def main() -> None:
    compile_kernels()
    gaps, seconds = defaultdict(list), defaultdict(list)
    for instance, loops in designs():
        peaks = {}
        for transit in (False, True):
            started = time.process_time()
            scenario = evaluate(instance, {"loops": loops}, {"transit": transit}).scenario()
            seconds[scenario.network.routing].append(time.process_time() - started)
            peaks[scenario.network.routing] = scenario.network.peak
        layout = Built(instance.model_dump(), loops).layout
        least = least_peak(instance.model_dump(), layout, known=peaks["careful"])
        for routing, peak in peaks.items():
            gaps[routing].append(peak / least - 1)
    print("| Routing | Designs | Mean gap | Worst gap | Slowest evaluation |\n|---|---|---|---|---|")
    for routing, found in gaps.items():
        figures = f"{statistics.mean(found):.2%} | {max(found):.2%} | {max(seconds[routing]):.2f} s"
        print(f"| {routing} | {len(found)} | {figures} |")


if __name__ == "__main__":
    main()
