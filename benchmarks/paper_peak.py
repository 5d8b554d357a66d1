"""The paper's Tables 2 and 3: OTS against the partitioning heuristic."""

from collections.abc import Iterator
from functools import cache
from statistics import mean
from typing import NamedTuple

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.solving.local import LocalJob

LEVELS = ("fewest", "middle", "most")
EQUAL = 1e-6
HEADER = (
    "| Cases | Number | OTS better | Equal | OTS worse | Mean gain (largest) | Mean loss (largest) "
    "| `partition` overlaps |\n|---|---|---|---|---|---|---|---|"
)
PRINTED = "| The paper's Table 3 | 508 | 60% | 27% | 13% | 6.3% (22.5%) | 3.6% (13.3%) | |"


class Case(NamedTuple):
    stations: int
    level: str
    deviation: float  # of the peak of OTS from that of the heuristic
    overlaps: bool


def compare(instance: Instance) -> Iterator[Case]:
    """At the fewest loops with which the heuristic stays within 0.7, at half the stations, and between."""
    plant = Plant(instance)

    @cache
    def solved(algorithm: str, loop_count: int) -> Scenario:
        options = resolve_options(instance, Options(algorithm=algorithm, loops=loop_count))
        return LocalJob(plant, options).run(threads=1)[0]

    most = plant.size // 2
    fewest = next(count for count in range(2, most + 1) if solved("partition", count).peak <= 0.7)
    for level, count in zip(LEVELS, (fewest, (fewest + most) // 2, most), strict=True):
        base = solved("partition", count)
        overlaps = any(violation.code == "overlap" for violation in base.violations)
        yield Case(plant.size, level, solved("ots", count).peak / base.peak - 1, overlaps)


def print_peak_tables(cases: list[Case]) -> None:
    groups = {"All": cases, "`partition` is valid": [case for case in cases if not case.overlaps]}
    for size in sorted({case.stations for case in cases}):
        groups[f"{size} stations"] = [case for case in cases if case.stations == size]
    for level in LEVELS:
        groups[f"{level.capitalize()} loops"] = [case for case in cases if case.level == level]
    print(HEADER, PRINTED, *(_row(name, group) for name, group in groups.items()), sep="\n")


def _row(name: str, cases: list[Case]) -> str:
    gains = [-case.deviation for case in cases if case.deviation < -EQUAL]
    losses = [case.deviation for case in cases if case.deviation > EQUAL]
    counts = len(gains), len(cases) - len(gains) - len(losses), len(losses)
    cells = [name, str(len(cases)), *(f"{count / len(cases):.0%}" for count in counts)]
    cells += [f"{mean(sizes):.1%} ({max(sizes):.1%})" if sizes else "" for sizes in (gains, losses)]
    return f"| {' | '.join(cells)} | {mean(case.overlaps for case in cases):.0%} |"
