"""Solving and scoring on this machine, with no server."""

import time
from pathlib import Path
from typing import Annotated

from typer import Option

from tandem_cli.commands.parameters import (
    DESIGN_HELP,
    AsJson,
    Files,
    Outputs,
    ReadFlags,
    ScoringFlags,
    SearchFlags,
    WhichScenario,
)
from tandem_cli.flags import naming_flags
from tandem_cli.outputs import check_exports, deliver
from tandem_cli.plants import read_plant, with_reading_warnings
from tandem_cli.progress import load_kernels, progress_bar, stop_on_interrupt, sweep_remark
from tandem_cli.scoring import say_inherited, score_design
from tandem_solver.runtime.clock import Progress
from tandem_solver.schema.job.result import Scenario


def solve(
    files: Files,
    options: SearchFlags,
    read_options: ReadFlags,
    outputs: Outputs = None,
    as_json: AsJson = False,
    threads: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="How many steps of the search run at once. Default: one for each core."
        ),
    ] = None,
) -> None:
    """Find designs for a plant, and select one. Ctrl-C stops and keeps the best so far."""
    from tandem_solver.plant.option_checks import inherited_from_start, resolve_options

    check_exports(outputs or [], files)
    reading = read_plant(files, read_options)
    with naming_flags():
        asked = resolve_options(reading.instance, options).loops
    say_inherited(inherited_from_start(reading.instance, options))
    load_kernels()
    from tandem_solver.solving import sweep

    counts = set(range(asked.min, asked.max + 1))
    ended: set[int] = set()
    began, shown = time.monotonic(), 0.0
    with stop_on_interrupt() as stop, progress_bar("Solving") as show:

        def on_progress(progress: Progress) -> None:
            nonlocal shown
            # By time and not by scenarios, since a few of them take most of it.
            elapsed, left = time.monotonic() - began, progress.seconds_left or 0.0
            shown = max(shown, elapsed / (elapsed + left))
            show(shown, "stopping" if stop.is_set() else sweep_remark(len(ended), len(counts), left))

        def on_scenario(scenario: Scenario) -> None:
            counts.add(scenario.loop_count)
            ended.add(scenario.loop_count)

        result = sweep.solve(
            reading.instance,
            options,
            should_stop=stop.is_set,
            on_progress=on_progress,
            on_scenario=on_scenario,
            threads=threads,
        )
    deliver(reading.instance, with_reading_warnings(result, reading), outputs or [], as_json=as_json)


def evaluate(
    files: Files,
    design: Annotated[Path, Option(metavar="FILE", help=DESIGN_HELP)],
    options: ScoringFlags,
    read_options: ReadFlags,
    loop_count: WhichScenario = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Calculate the workloads and other figures of a given design."""
    check_exports(outputs or [], [*files, design])
    reading = read_plant(files, read_options)
    deliver(
        reading.instance, score_design(reading, design, loop_count, options), outputs or [], as_json=as_json
    )
