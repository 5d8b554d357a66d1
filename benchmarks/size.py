"""Time and memory of one scenario as plants grow, each in a process of its own.

python -m benchmarks.size [--transit]
"""

import argparse
import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks.cases import stored_instance
from tandem_solver import Instance, solve

# Stations, and loops enough for a feasible design.
SIZES = [(48, 11), (100, 22), (200, 44), (500, 110), (1000, 220)]


def shop(stations: int) -> Instance:
    """A stored job shop, or two copies of one side by side, with flow between them."""
    if found := stored_instance(f"shop-{stations}-1"):
        return found
    half = stored_instance(f"shop-{stations // 2}-1")
    width = 1.05 * (max(s.x for s in half.stations) - min(s.x for s in half.stations))
    places = [{"id": f"{s.id}/{k}", "x": s.x + k * width, "y": s.y} for k in (0, 1) for s in half.stations]
    flows = [
        {"from": f"{source}/{k}", "to": f"{target}/{k if row % 50 else 1 - k}", "rate": rate}
        for k in (0, 1)
        for row, ((source, target), rate) in enumerate(half.rates().items())
    ]
    return Instance.model_validate({"vehicle": half.vehicle, "stations": places, "flows": flows})


def measure(stations: int, loops: int, transit: bool) -> str:
    (scenario,) = solve(shop(stations), {"loops": loops, "transit": transit, "max_workload": 1}).scenarios
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return (
        f"| {stations:,} | {loops} | {scenario.value:.3f} | {scenario.seconds:.1f} s | {megabytes:,.0f} MB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--transit", action="store_true")
    transit = parser.parse_args().transit
    print("| Stations | Loops | Peak | Time | Memory |\n|---|---|---|---|---|")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as executor:
        for stations, loops in SIZES:
            print(executor.submit(measure, stations, loops, transit).result(), flush=True)


if __name__ == "__main__":
    main()
