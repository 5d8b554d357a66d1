"""The search with transit against the best known peaks.

python -m benchmarks.transit [--seeds 3] [--aisles]
"""

import argparse
import statistics
import time

from benchmarks.cases import best_known, stored_instance
from tandem_solver import solve
from tandem_solver.solving.warmup import compile_kernels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--aisles", action="store_true")
    arguments = parser.parse_args()
    seeds, gaps = range(arguments.seeds), []
    cases = best_known("aisles/best_known.json" if arguments.aisles else "best_known_transit.json")
    compile_kernels()
    print("| Instance | Loops | Best known | Mean gap | Worst gap | CPU s a run |\n|---|---|---|---|---|---|")
    for case in cases:
        instance, started = stored_instance(case["instance"]), time.process_time()
        options = {"loops": case["loop_count"], "max_workload": 1}
        found = [
            solve(instance, options | {"seed": seed}).scenarios[0].value / case["peak"] - 1 for seed in seeds
        ]
        seconds = (time.process_time() - started) / len(seeds)
        figures = f"{case['peak']:.3f} | {statistics.mean(found):+.2%} | {max(found):+.2%} | {seconds:.1f}"
        print(f"| {case['instance']} | {case['loop_count']} | {figures} |", flush=True)
        gaps += found
    print(f"\nMean gap {statistics.mean(gaps):+.2%}, worst {max(gaps):+.2%}")


if __name__ == "__main__":
    main()
