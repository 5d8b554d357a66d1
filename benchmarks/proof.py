"""Targets on fresh plants: whether a longer run confirms the proof, what it costs, and which system wins.

python -m benchmarks.proof [NAME ...]
"""

import sys
import time
from collections import Counter
from statistics import mean

from benchmarks.plants import plant
from tandem_solver import Instance, simulate, solve
from tandem_solver.solving.warmup import compile_kernels

# Twenty plants with seeds that no tuning has seen. Every other hall has two lanes.
KINDS = ("shop-{}-{}", "hall-{}-{}", "random-{}-0.2-{}", "hall-{}-{}", "hall-{}-{}")
PLANTS = [KINDS[seed % 5].format(20 + seed * 7 % 31, seed) for seed in range(201, 221)]
REAL = {"acceleration": 0.4, "turn_rate": 45}


def prepared(name: str, number: int) -> tuple[Instance, str]:
    data = plant(name).model_dump()
    data["vehicle"] |= REAL
    edges = (data.get("aisles") or {}).get("edges", [])
    for edge in edges:
        edge["lanes"] = 1 + number % 2
    return Instance.model_validate(data), ("one lane", "two lanes")[number % 2] if edges else "open floor"


def timed(instance: Instance, options: dict):
    began = time.process_time()
    return solve(instance, options, threads=1), time.process_time() - began


def main() -> None:
    compile_kernels()
    print("| Plant | Floor | Minutes | CPU s before | CPU s | Loops before | Loops | Shared | Proof | Long |")
    print("|---|---|---|---|---|---|---|---|---|---|")
    ratios, gaps, wins = [], [], Counter()
    for number, name in enumerate(sys.argv[1:] or PLANTS):
        instance, floor = prepared(name, number)
        plain, without = timed(instance, {})
        if not plain.selection:
            print(f"| {name} | {floor} | nothing is feasible |")
            continue
        # A target that the design without one just misses or just meets, where a proof can go wrong.
        usual = simulate(instance, plain.scenario(), {"dispatch": "nearest"}).lead_time_p95.mean
        minutes = round(usual / 60 * (0.9, 1.0, 1.1)[number % 3], 1)
        result, seconds = timed(instance, {"target": {"minutes": minutes}})
        verdict, checked = result.verdict, "- | -"
        if result.selection:
            scenario = result.scenario()
            longer = simulate(instance, scenario, {"hours": 1000, "seed": 1 + number}).on_time.mean
            gaps.append(longer - 0.95)
            checked = f"{scenario.proof.on_time.mean:.1%} | {longer:.1%}"
        ratios.append(seconds / without)
        wins[floor, verdict.better] += 1
        sizes = " | ".join(str(one.vehicles if one else "-") for one in (verdict.tandem, verdict.shared))
        times = f"{without:.1f} | {seconds:.1f}"
        print(
            f"| {name} | {floor} | {minutes} | {times} | {plain.selection.loop_count} | {sizes} | "
            f"{checked} |",
            flush=True,
        )

    print(f"\n{sum(gap >= -0.01 for gap in gaps)} of {len(gaps)} proofs hold, the worst at {min(gaps):+.1%}.")
    print(
        f"A target takes {min(ratios):.1f} to {max(ratios):.1f} times the CPU, {mean(ratios):.1f} as a mean."
    )
    for (floor, better), count in sorted(wins.items(), key=str):
        print(f"{floor}: {better} {count}")


if __name__ == "__main__":
    main()
