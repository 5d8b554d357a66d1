"""Simulating a design on this machine."""

from typer import Exit

from tandem_cli.commands.parameters import (
    AsJson,
    DesignFile,
    Files,
    Outputs,
    ReadFlags,
    ResultFile,
    SimulationFlags,
    UnseededScoringFlags,
    WhichScenario,
)
from tandem_cli.failure import ExitStatus
from tandem_cli.flags import naming_flags
from tandem_cli.outputs import (
    WHAT_SHOWS_A_SIMULATION,
    check_exports,
    print_json,
    shows_simulation,
    write_exports,
)
from tandem_cli.plants import read_plant
from tandem_cli.progress import load_kernels, progress_bar, stop_on_interrupt
from tandem_cli.scoring import given_scenario
from tandem_cli.terminal import say
from tandem_cli.views.simulation import show_simulation
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.simulation import SimulationOptions


def simulate(
    files: Files,
    settings: SimulationFlags,
    options: UnseededScoringFlags,
    read_options: ReadFlags,
    design: DesignFile = None,
    saved: ResultFile = None,
    loop_count: WhichScenario = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a design, or a shared fleet, load by load: waits, buffer places and lead times."""
    from tandem_solver.simulation import replications
    from tandem_solver.simulation.settings import with_defaults_of

    check_exports(outputs or [], [*files, design, saved])
    for path in outputs or []:
        if not shows_simulation(path, settings):
            raise InputError(Problem(str(path), WHAT_SHOWS_A_SIMULATION))
    reading = read_plant(files, read_options)
    if design and settings.period and options.transit is False:
        # Without transit, a design is scored for one period alone.
        options = options.model_copy(update={"period": settings.period})
    result, scenario = given_scenario(reading, design, saved, loop_count, options)
    for warning in reading.instance.warnings():
        say(f"Warning: {warning.message}", style="yellow")
    if not scenario.network:
        reasons = (Problem("", violation.message) for violation in scenario.violations)
        raise InputError(Problem("", "This design has no network of transfers to simulate."), *reasons)
    load_kernels()
    with (
        naming_flags(SimulationOptions.model_fields),
        stop_on_interrupt() as stop,
        progress_bar("Simulating") as show,
    ):
        simulation = replications.simulate(
            reading.instance,
            scenario,
            with_defaults_of(result.options, settings),
            should_stop=stop.is_set,
            on_progress=lambda done: show(done, ""),
        )
    for warning in simulation.warnings:
        say(f"Warning: {warning.message}", style="yellow")
    try:
        if outputs and simulation.replications:
            write_exports(reading.instance, result, outputs, scenario.loop_count, simulation=simulation)
    finally:
        if as_json:
            print_json(simulation)
        else:
            show_simulation(reading.instance, simulation, scenario)
    if not simulation.replications:
        raise Exit(ExitStatus.FAILED)
    if simulation.verdict == "falls_behind":
        raise Exit(ExitStatus.NOT_FEASIBLE)
