"""Whole default sweeps of large plants on all cores, side by side with the last release.

python -m benchmarks.large [--alone] [NAME ...]
"""

import argparse
from itertools import pairwise

from benchmarks.plants import plant
from benchmarks.release import release, version

NEAR = 4  # counts on either side of the selected one


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["shop-500-1", "shop-1000-1", "blocks-300-1"])
    parser.add_argument("--alone", action="store_true", help="without the release")
    arguments = parser.parse_args()
    print("| Plant | Scenarios | Wall s | CPU s | MB | Vehicles | Peak | Worst rise nearby | The release |")
    print("|---|---|---|---|---|---|---|---|---|")
    for name in arguments.names:
        with version() as new:
            now = new.call("solve", instance := plant(name))
        count, scenarios, alone = now["selected"], now["scenarios"], "-"
        near = [scenarios[one]["value"] for one in range(count - NEAR, count + NEAR + 1) if one in scenarios]
        rise = max(more / fewer - 1 for fewer, more in pairwise(filter(None, near)))
        if not arguments.alone:
            with release() as old:
                before = old.call("solve", instance)
            alone = f"{before['selected']} vehicles in {before['cpu']:.0f} CPU s"
        times = f"{now['wall']:.0f} | {now['cpu']:.0f} | {now['megabytes']:.0f}"
        print(
            f"| {name} | {len(scenarios)} | {times} | {count} | "
            f"{scenarios[count]['value']:.3f} | {rise:+.1%} | {alone} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
