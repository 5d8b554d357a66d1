"""What prices save against release 0.1 with a limit on conveyors, and what prices and periods cost in time.

python -m benchmarks.planning [NAME ...]
"""

import random
import sys
from typing import Any

from benchmarks.plants import plant
from benchmarks.release import Version, release, version
from tandem_solver import Instance

PRICES = {"vehicle": 60_000, "transfer": 8_000, "conveyor_per_metre": 2_000}
PLANTS = ["gearbox", "sc30", "shop-20-2", "shop-24-3", "shop-30-4", "shop-16-11", "shop-27-12", "shop-34-13"]
CONVEYOR_LIMITS = [None, 40, 30, 20, 15, 10]


def cost_of(scenario: dict[str, Any]) -> float:
    conveyors = (
        PRICES["transfer"] + PRICES["conveyor_per_metre"] * one["length"]
        for one in scenario["network"]["transfers"]
    )
    return PRICES["vehicle"] * scenario["loop_count"] + sum(conveyors)


def cheapest_of_release(old: Version, instance: Instance, fewest: int) -> float:
    """Over the conveyor limits, at the fewest vehicles and one more."""
    loops = {"min": fewest, "max": fewest + 1}
    runs = (
        old.call("solve", instance, {"loops": loops, "max_conveyor_length": limit})
        for limit in CONVEYOR_LIMITS
    )
    return min(cost_of(one) for run in runs for one in run["scenarios"].values() if one["feasible"])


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
        "| Plant | Best of 0.1 | Cost | Saved | Time with prices | "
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
            before = cheapest_of_release(old, instance, max(plain["selected"], 2))
            cost = cheap["scenarios"][cheap["selected"]]["value"]
            times = f"{cheap['cpu'] / plain['cpu']:.2f} | {shifts['cpu'] / plain['cpu']:.2f}"
            print(f"| {name} | {before:,.0f} | {cost:,.0f} | {1 - cost / before:.1%} | {times} |", flush=True)


if __name__ == "__main__":
    main()
