"""Default sweeps of fresh plants on one thread, side by side with the last release.

python -m benchmarks.sweeps [--light] [NAME ...]
"""

import argparse
from statistics import mean

from benchmarks.plants import plant
from benchmarks.release import release, version

KINDS = ("shop-{}-{}", "hall-{}-{}", "random-{}-0.2-{}")
# Thirty plants with seeds that no tuning has seen.
PLANTS = [KINDS[seed % 5 % 3].format(20 + seed * 7 % 33, seed) for seed in range(101, 131)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=PLANTS)
    parser.add_argument("--light", action="store_true", help="also search every light count in full")
    arguments = parser.parse_args()
    print(
        "| Plant | CPU s, release | CPU s | Vehicles, release | Vehicles | Peak there | One fewer | Light |"
    )
    print("|---|---|---|---|---|---|---|---|")
    rows, lights = [], []
    with release() as old, version() as new:
        for name in arguments.names:
            if not (instance := plant(name)):
                continue
            before, now = (one.call("solve", instance, threads=1) for one in (old, new))
            count, then = now["selected"], before["selected"]
            if not count or not then:
                print(f"| {name} | nothing is feasible | | {then} | {count} | | | |")
                continue

            def named(loops: int, instance=instance) -> dict:
                return new.call("solve", instance, {"loops": loops}, threads=1)["scenarios"][loops]

            saved = count > 1 and named(count - 1)["feasible"]
            both = max(count, then)
            gap = now["scenarios"][both]["value"] / before["scenarios"][both]["value"] - 1
            light = [
                n for n, one in now["scenarios"].items() if one["feasible"] and one.get("search") == "light"
            ]
            gaps = [now["scenarios"][n]["value"] / named(n)["value"] - 1 for n in light if arguments.light]
            rows.append((before["cpu"], now["cpu"], then, count, saved, gap if count == then else None))
            lights += gaps
            times, worst = f"{before['cpu']:.1f} | {now['cpu']:.1f}", f"{max(gaps):+.1%}" if gaps else "-"
            fewer = "WORKS" if saved else "fails"
            print(f"| {name} | {times} | {then} | {count} | {gap:+.1%} | {fewer} | {worst} |", flush=True)

    cpu_before, cpu, vehicles_before, vehicles, saved, gaps = zip(*rows, strict=True)
    print(f"\n{len(rows)} plants took {sum(cpu) / sum(cpu_before):.2f} times the release's CPU.")
    print(f"Vehicles: {sum(vehicles)}, against {sum(vehicles_before)}. One fewer works for {sum(saved)}.")
    print(f"At equal counts the peak is {mean(gap for gap in gaps if gap is not None):+.2%} on average.")
    if lights:
        within = sum(gap <= 0.08 for gap in lights)
        print(f"{within} of {len(lights)} light counts are within 8%, with a mean of {mean(lights):+.1%}.")


if __name__ == "__main__":
    main()
