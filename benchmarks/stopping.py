"""The first compilation, and how soon a search stops.

python -m benchmarks.stopping
"""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.plants import plant
from tandem_solver import solve
from tandem_solver.solving.warmup import compile_kernels


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as empty:
        started = time.monotonic()
        script = "from tandem_solver.solving.warmup import compile_kernels; compile_kernels()"
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"TANDEM_CACHE_DIR": empty}, check=True
        )
        return time.monotonic() - started


def worst_overrun(name: str, loops: int, limits: tuple[float, ...]) -> float:
    """Past the time limit, over the algorithms and over limits that fall in different phases."""
    instance = plant(name)
    runs = [{"algorithm": name} for name in ("ots", "partition")] + [{"transit": False}, {"transit": True}]
    jobs = (run | {"loops": loops, "time_limit": limit} for run in runs for limit in limits)
    return max(solve(instance, job).scenarios[0].seconds - job["time_limit"] for job in jobs)


def main() -> None:
    print(f"First compilation: {compile_seconds():.0f} s", flush=True)
    compile_kernels()
    print(f"Worst overrun at 500 stations: {worst_overrun('shop-500-1', 110, (0.1, 1, 3)):.2f} s", flush=True)
    print(f"Worst overrun of 1 s at 2,000 stations: {worst_overrun('shop-2000-1', 700, (1,)):.2f} s")


if __name__ == "__main__":
    main()
