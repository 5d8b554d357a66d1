"""Every algorithm's gap to the best known, and its CPU time, by the zone estimate.

python -m benchmarks.gaps [--seeds 3] [--only auto] [--plot docs/images/gaps.svg]
"""

import argparse
import statistics
import time
from typing import Any

from benchmarks.cases import best_known, stored_instance
from tandem_solver import solve
from tandem_solver.solving.warmup import compile_kernels

RUNS = [
    ("auto", "peak"),
    ("ots", "peak"),
    ("partition", "peak"),
    ("auto", "mse"),
    ("msets", "mse"),
    ("auto", "mad"),
    ("madts", "mad"),
]


def ratios(cases: list[dict[str, Any]], algorithm: str, objective: str, seed: int) -> list[float]:
    """Each valid design's value over the best known."""
    found = []
    for case in cases:
        options = {"algorithm": algorithm, "objective": objective, "loops": case["loop_count"], "seed": seed}
        result = solve(stored_instance(case["instance"]), options | {"transit": False})
        (scenario,) = result.scenarios
        if all(violation.code == "overloaded" for violation in scenario.violations):
            found.append(scenario.value / case[objective])
    return found


def plot(peaks: dict[str, list[float]], cases: dict[str, int], file: str) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.4), layout="constrained")
    gaps = [step / 20 for step in range(401)]
    for (name, found), colour in zip(peaks.items(), ("#0072B2", "#D55E00", "#009E73"), strict=False):
        within = [100 * sum(r <= 1 + gap / 100 + 1e-6 for r in found) / cases[name] for gap in gaps]
        axes.plot(gaps, within, color=colour, linewidth=2)
        axes.annotate(name, (gaps[-1], within[-1]), (4, 0), textcoords="offset points", va="center")
    axes.set(xlabel="Gap to the best known peak (%)", ylabel="Runs with a valid design\nwithin the gap (%)")
    axes.set(xlim=(0, gaps[-1]), ylim=(0, 103), xticks=range(0, 21, 5))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    figure.savefig(file, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", help="an algorithm or an objective")
    parser.add_argument("--plot")
    arguments = parser.parse_args()
    known, peaks, runs = best_known(), {}, {}
    compile_kernels()
    print("| Objective | Algorithm | Valid designs | Mean gap | Worst gap | Geometric mean | CPU s a seed |")
    print("|---|---|---|---|---|---|---|")
    for algorithm, objective in (run for run in RUNS if arguments.only in (None, *run)):
        cases = [case for case in known if objective in case]
        seeds, started = 1 if algorithm == "partition" else arguments.seeds, time.process_time()
        found = [ratio for seed in range(seeds) for ratio in ratios(cases, algorithm, objective, seed)]
        seconds = (time.process_time() - started) / seeds
        gaps = "- | -"
        if objective == "peak":
            peaks[algorithm], runs[algorithm] = found, seeds * len(cases)
            gaps = f"{statistics.mean(found) - 1:.2%} | {max(found) - 1:.1%}"
        figures = f"{gaps} | {statistics.geometric_mean(found):.3f} | {seconds:.1f}"
        print(
            f"| {objective} | `{algorithm}` | {len(found)} of {seeds * len(cases)} | {figures} |", flush=True
        )
    if arguments.plot:
        plot(peaks, runs, arguments.plot)


if __name__ == "__main__":
    main()
