"""The paper's Tables 4 and 5: the scenarios of MSETS and MADTS that five weights select."""

import csv
from collections import defaultdict
from pathlib import Path

from tandem_solver.schema.job.options import Options
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.selection.choice import select
from tandem_solver.solving.sweep import solve

PRINTED_PICKS = Path(__file__).parents[1] / "tests" / "data" / "paper_selection.csv"
ALPHAS = (0, 0.25, 0.5, 0.75, 1)


def print_balance_tables(problems: dict[str, Instance]) -> None:
    """Each cell has our figure, and the paper's in brackets."""
    printed = _printed_picks()
    for algorithm, objective in (("msets", "MSE"), ("madts", "MAD")):
        weights = " | ".join(f"Loops at alpha {alpha:g}" for alpha in ALPHAS)
        print(f"\n| `{algorithm}` | Least {objective} x loops | {weights} |\n{'|---' * 7}|")
        for name, instance in problems.items():
            scenarios = solve(instance, Options(algorithm=algorithm)).scenarios
            # The paper's "mean" errors behave as sums over the loops, so ours are compared as sums.
            sums = {s.loop_count: s.value * s.loop_count for s in scenarios if s.feasible}
            theirs = printed[algorithm, name]
            picks = " | ".join(f"{select(sums, alpha)} ({theirs[alpha]['loop_count']})" for alpha in ALPHAS)
            print(f"| {name} | {min(sums.values()):.5f} ({theirs[1]['z']}) | {picks} |", flush=True)


def _printed_picks() -> dict[tuple[str, str], dict[float, dict[str, str]]]:
    """By the alpha of the paper's equations. Its tables are headed with 1 - alpha."""
    picks: dict[tuple[str, str], dict[float, dict[str, str]]] = defaultdict(dict)
    with PRINTED_PICKS.open(newline="") as file:
        for row in csv.DictReader(file):
            picks[row["algorithm"], row["problem"]][1 - float(row["printed_alpha"])] = row
    return picks
