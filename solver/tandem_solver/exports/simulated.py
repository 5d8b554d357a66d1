"""A simulation that goes into a design's report or workbook."""

from typing import Literal

from tandem_solver.errors import InputError, Problem
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.simulation import SimulatedBuffer, Simulation


def check_simulation(plan: Plan, simulation: Simulation) -> None:
    """Buffer sizes from another design or period would look just as believable."""
    ends = {(transfer.id, end.loop) for transfer in plan.transfers for end in transfer.ends}
    fault = None
    if simulation.fleet:
        fault = "This simulation is of a shared fleet. Give one of the design's loops."
    elif not simulation.replications:
        fault = "This simulation was cancelled before it had any figures."
    elif {buffer.id: buffer.loop for buffer in simulation.stations} != plan.loop_of or {
        (buffer.id, buffer.loop) for buffer in simulation.transfers
    } != ends:
        fault = "This simulation is of another design. Simulate the one that is exported."
    elif simulation.period not in (None, plan.period):
        fault = f"This simulation is of the period {simulation.period!r}. Export that period."
    if fault:
        raise InputError(Problem("/simulation", fault))


def buffers(simulation: Simulation) -> list[tuple[Literal["station", "transfer"], SimulatedBuffer]]:
    """Those that loads came to, the largest first."""
    found: list[tuple[Literal["station", "transfer"], SimulatedBuffer]] = [
        *(("station", buffer) for buffer in simulation.stations),
        *(("transfer", buffer) for buffer in simulation.transfers),
    ]
    return sorted((entry for entry in found if entry[1].loads), key=lambda entry: -entry[1].places)


def method(simulation: Simulation) -> str:
    options = simulation.options
    arrivals = "at random" if options.arrivals == "poisson" else "evenly spaced"
    return (
        f"{simulation.replications} runs of {options.hours:,g} hours, each after "
        f"{options.warmup_hours:,g} hours of warm-up, with loads appearing {arrivals}; seed {options.seed}."
    )
