"""Whether the paper's algorithms find the last release's designs, and `evaluate` its figures.

python -m benchmarks.unchanged
"""

from benchmarks.plants import plant
from benchmarks.release import release, version

PLANTS = ["gearbox", "shop-24-1", "random-20-0.5-1", "random-30-0.25-1", "nug12", "sc30"]


def stations(scenario: dict) -> list[list[str]]:
    return [loop["stations"] for loop in scenario["loops"]]


def main() -> None:
    same, zones, peaks = [], [], []
    with release() as old, version() as new:
        for instance in filter(None, map(plant, PLANTS)):
            for algorithm in ("ots", "msets", "madts", "partition"):
                options = {"algorithm": algorithm, "seed": 3, "loops": {"min": 2, "max": 6}}
                before, now = (one.call("solve", instance, options)["scenarios"] for one in (old, new))
                same += [stations(before[count]) == stations(now[count]) for count in before]
                for found in before.values() if algorithm == "ots" else []:
                    count, design = found["loop_count"], {"loops": stations(found)}
                    a, b = (one.call("evaluate", instance, design)["scenarios"][count] for one in (old, new))
                    zones += [
                        abs(y["workload"] - x["workload"])
                        for x, y in zip(a["loops"], b["loops"], strict=True)
                    ]
                    peaks.append(abs(b["value"] / a["value"] - 1))
    print(
        f"The same design in {sum(same)} of {len(same)} scenarios. "
        f"Zone workloads differ by at most {max(zones):.0e}."
    )
    print(f"The peaks of {len(peaks)} networks differ by at most {max(peaks):.0e} of themselves.")


if __name__ == "__main__":
    main()
