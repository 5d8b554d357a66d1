"""Whole sweeps on all cores, the first compilation, and how soon a search stops.

python -m benchmarks.sweeps [--large]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

from benchmarks.cases import stored_instance
from tandem_solver import solve
from tandem_solver.plant.example import example_instance
from tandem_solver.solving.warmup import compile_kernels

SWEEPS = [
    ("random-50-0.25-1", "--algorithm msets", {"algorithm": "msets"}),
    ("random-50-0.25-1", "--no-transit", {"transit": False}),
    ("random-50-0.25-1", "", {}),
    ("example", "", {}),
]
LARGE = [("shop-500-1", "--no-transit --effort 0.1", {"transit": False, "effort": 0.1})]


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as empty:
        started = time.monotonic()
        script = "from tandem_solver.solving.warmup import compile_kernels; compile_kernels()"
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"TANDEM_CACHE_DIR": empty}, check=True
        )
        return time.monotonic() - started


def worst_overrun() -> float:
    """Past the time limit, over the algorithms and over limits that fall in different phases."""
    runs = [{"algorithm": name} for name in ("ots", "partition")] + [{"transit": False}, {"transit": True}]
    return max(
        solve(stored_instance("shop-500-1"), run | {"loops": 110, "time_limit": limit}).scenarios[0].seconds
        - limit
        for run in runs
        for limit in (0.1, 1, 3)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="only the sweep of 500 stations")
    large = parser.parse_args().large
    compile_kernels()
    print("| Instance | Options | Scenarios | Wall time | Spent on infeasible counts | Vehicles | Peak |")
    print("|---|---|---|---|---|---|---|")
    for name, flags, options in LARGE if large else SWEEPS:
        started = time.monotonic()
        result = solve(stored_instance(name) or example_instance(), options)
        seconds, chosen, scenarios = time.monotonic() - started, result.scenario(), result.scenarios
        wasted = sum(s.seconds for s in scenarios if not s.feasible) / sum(s.seconds for s in scenarios)
        peak = chosen.network.peak if result.options.transit else chosen.peak
        figures = f"{len(scenarios)} | {seconds:.1f} s | {wasted:.0%} | {chosen.loop_count} | {peak:.3f}"
        print(f"| {name} | {f'`{flags}`' if flags else 'default'} | {figures} |", flush=True)
    if not large:
        print(f"\nFirst compilation: {compile_seconds():.0f} s")
        print(f"Worst overrun of a time limit at 500 stations: {worst_overrun():.2f} s")


if __name__ == "__main__":
    main()
