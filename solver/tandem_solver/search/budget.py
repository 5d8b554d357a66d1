"""How much work a search with transit does. Nothing here loads the kernels.

A unit of work is a nanosecond or two. Budgets are never read from a clock, so a seed always gives one design.
"""

from dataclasses import dataclass

from tandem_solver.schema.options import ResolvedOptions

WORK_SCALE, MOST_WORK = 3e6, 16e9
FEW_COUNTS = 4  # a sweep of no more gives each count the full search


@dataclass(frozen=True)
class Effort:
    """`share` is of the work for a count that is named alone. Only a `full` search routes carefully."""

    share: float
    full: bool


FULL, ROUGH = Effort(1.0, True), Effort(0.002, False)


def _density(stations: int, flows: float) -> float:
    """A move costs more where each station has more flows."""
    return float(min(max(flows / stations / 2, 1.0) ** 0.35, 2.5))


def light_effort(stations: int, flows: float, options: ResolvedOptions) -> Effort:
    """Sparse plants have the most to gain from a longer walk.

    A large one has so many counts that each gets little.
    """
    share = min(max(stations / 120 / _density(stations, flows), 0.18), 1 / 3)
    # A short walk comes nearer to the best on aisles, which leave a loop fewer shapes.
    share = 0.12 if options.floor == "aisles" else share
    return Effort(min(share, 1500 / stations**2 + 0.002), False)


def transit_work(stations: int, flows: int, periods: int, options: ResolvedOptions) -> float:
    work = min(WORK_SCALE * stations**1.5 * _density(stations, flows / periods), MOST_WORK)
    return float(work * periods**0.7 * options.effort)


def loop_size_factor(stations: int, loops: int) -> float:
    """A loop of many stations is dear to measure, and loops of two or three leave little to choose."""
    return float(min(max((stations / loops / 4) ** 1.2, 0.5), 1.8))


def has_survey(options: ResolvedOptions) -> bool:
    """With `max_moves`, counts far from the installed one end at once."""
    return (
        options.is_full_model
        and options.max_moves is None
        and options.loops.max - options.loops.min >= FEW_COUNTS
    )
