"""The experiment of Miandoabchi and Zanjirani Farahani, run again. docs/paper.md discusses the figures.

python -m benchmarks.paper [--instances 4]
"""

import argparse
from itertools import product

from benchmarks.paper_balance import print_balance_tables
from benchmarks.paper_peak import compare, print_peak_tables
from tandem_solver.plant.generator import generate
from tandem_solver.solving.warmup import compile_kernels

SIZES = (10, 20, 30, 40, 50)
DENSITIES = (0.2, 0.25, 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=4, help="for each size and density")
    numbers = range(1, parser.parse_args().instances + 1)
    compile_kernels()
    # Each problem has its own seed, so that no two share a layout.
    problems = {
        (size, density, number): generate(size, density, seed)
        for seed, (number, size, density) in enumerate(product(numbers, SIZES, DENSITIES))
    }
    print_peak_tables([case for instance in problems.values() for case in compare(instance)])
    print_balance_tables({f"{n}-{d}-1": problems[n, d, 1] for n, d in product(SIZES, DENSITIES)})


if __name__ == "__main__":
    main()
