"""The control flow of a job: which steps come next. Nothing here loads the kernels."""

from collections.abc import Sequence
from dataclasses import dataclass

from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.search.step import Finished, PlantSize, Step


@dataclass(frozen=True)
class Round:
    """Steps that may all run at once, the most urgent first. Without any, the job is over."""

    steps: list[Step]
    settled: list[int]  # every count that will get no more steps
    seconds_later: float  # of CPU, as expected of the rounds after this one


def next_round(size: PlantSize, options: ResolvedOptions, finished: Sequence[Finished]) -> Round:
    if finished:
        return Round([], list(options.loop_counts), 0.0)
    return Round(
        [Step(loop_count=n, kind="whole", settles=True, seconds=1, share=1) for n in options.loop_counts],
        [],
        0.0,
    )
