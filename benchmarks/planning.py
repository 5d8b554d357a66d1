"""The cost found against the last release's, and what prices and periods cost in time.

python -m benchmarks.planning [NAME ...]
"""

import random
import sys

from benchmarks.plants import plant
from benchmarks.release import release, version
from tandem_solver import Instance

PRICES = {"vehicle": 60_000, "transfer": 8_000, "conveyor_per_metre": 2_000}
PLANTS = ["gearbox", "sc30", "shop-20-2", "shop-24-3", "shop-30-4", "shop-16-11", "shop-27-12", "shop-34-13"]


def with_periods(instance: Instance) -> Instance:
    """Three, in each of which every flow is up to a third higher or lower."""
    rng, rates = random.Random(0), instance.rates().items()
    flows = (
        [{"from": a, "to": b, "rate": rate * rng.uniform(2 / 3, 4 / 3)} for (a, b), rate in rates]
        for _ in range(3)
    )
    periods = [{"name": str(number), "flows": one} for number, one in enumerate(flows)]
    return Instance.model_validate(instance.model_dump() | {"flows": [], "routings": [], "periods": periods})


def main() -> None:
    print(
        "| Plant | The release's cost | Cost | Saved | Time with prices | "
        "Time with three periods |\n|---|---|---|---|---|---|"
    )
    with release() as old, version() as new:
        for name in sys.argv[1:] or PLANTS:
            if not (instance := plant(name)):
                continue
            priced = Instance.model_validate(instance.model_dump() | {"costs": PRICES})
            plain, cheap, shifts = (
                new.call("solve", one, threads=1) for one in (instance, priced, with_periods(instance))
            )
            found = (old.call("solve", priced, threads=1), cheap)
            before, cost = (one["scenarios"][one["selected"]]["value"] for one in found)
            times = f"{cheap['cpu'] / plain['cpu']:.2f} | {shifts['cpu'] / plain['cpu']:.2f}"
            print(f"| {name} | {before:,.0f} | {cost:,.0f} | {1 - cost / before:.1%} | {times} |", flush=True)


if __name__ == "__main__":
    main()
