"""Default sweeps of small plants, side by side with release 0.1.

python -m benchmarks.sweeps [NAME ...]
"""

import sys
from itertools import pairwise

from benchmarks.plants import plant
from benchmarks.release import release, version

PLANTS = ["gearbox", "sc30", "shop-36-2", "random-30-0.25-1", "fab42", "shop-48-1"]


def main() -> None:
    print(
        "| Plant | CPU s, 0.1 | CPU s | Share | Vehicles, 0.1 | "
        "Vehicles | Peak at that count | Worst count | Rises |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    with release() as old, version() as new:
        for name in sys.argv[1:] or PLANTS:
            if not (instance := plant(name)):
                continue
            before, now = (one.call("solve", instance, threads=1) for one in (old, new))
            feasible = {count: one["value"] for count, one in before["scenarios"].items() if one["feasible"]}
            gaps = {count: now["scenarios"][count]["value"] / value - 1 for count, value in feasible.items()}
            peaks = [one["value"] for one in now["scenarios"].values() if one["feasible"]]
            rises = sum(more > 1.005 * fewer for fewer, more in pairwise(peaks))
            times = f"{before['cpu']:.1f} | {now['cpu']:.1f} | {now['cpu'] / before['cpu']:.0%}"
            quality = (
                f"{gaps[before['selected']]:+.1%} | {max(gaps.values()):+.1%} | {rises} of {len(peaks) - 1}"
            )
            print(f"| {name} | {times} | {before['selected']} | {now['selected']} | {quality} |", flush=True)


if __name__ == "__main__":
    main()
