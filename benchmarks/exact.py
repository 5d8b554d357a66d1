"""The worst time of `exact` over every loop count and objective, on plants made to be hard for it.

python -m benchmarks.exact [--stations 16]
"""

import argparse
import time
from itertools import product
from typing import Any

from tandem_solver.plant.generator import generate
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.solving.local import LocalJob
from tandem_solver.solving.warmup import compile_kernels


def plants(size: int) -> dict[str, Instance]:
    """With a busy pair or a single flow, most designs tie on the peak, so it rules out few."""
    plain = generate(size, density=0.2, seed=1).model_dump()
    light = [flow | {"rate": flow["rate"] / 5} for flow in plain["flows"]]
    grid = [s | {"x": 20 * (n % 4), "y": 20 * (n // 4)} for n, s in enumerate(plain["stations"])]
    changes = {
        "random": {},
        "grid": {"stations": grid},
        "one busy pair": {"flows": [*light, {"from": "S1", "to": "S2", "rate": 8}]},
        "a single flow": {"flows": [{"from": "S1", "to": "S2", "rate": 3}]},
    }
    return {name: Instance.model_validate(plain | change) for name, change in changes.items()}


def slowest(instance: Instance, loop_counts: range, **settings: Any) -> str:
    plant, runs = Plant(instance), []
    for objective, loop_count in product(("peak", "mse", "mad"), loop_counts):
        options = Options(algorithm="exact", objective=objective, loops=loop_count, **settings)
        started = time.process_time()
        (scenario,) = LocalJob(plant, resolve_options(instance, options)).run(threads=1)
        runs.append((time.process_time() - started, objective, loop_count))
        assert scenario.optimal or not scenario.feasible
    return "{:.2f} s ({}, {} loops)".format(*max(runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=16)
    size = parser.parse_args().stations
    compile_kernels()
    print(f"| {size} stations | Worst CPU time | The same with any singletons and any slack |\n|---|---|---|")
    for name, instance in plants(size).items():
        usual = slowest(instance, range(2, size // 2 + 1))
        loose = slowest(instance, range(2, size + 1), max_singletons=size, peak_slack=1000)
        print(f"| {name} | {usual} | {loose} |", flush=True)


if __name__ == "__main__":
    main()
