"""A simulation that goes into a report, a workbook or a drawing."""

from typing import Literal

from tandem_solver.errors import InputError, Problem
from tandem_solver.exports.operation import ran_with
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.job.simulation import SimulatedBuffer, Simulation
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import percent


def parse_simulation(given: Simulation | Plain | None) -> Simulation | None:
    try:
        return None if given is None else parse(Simulation, given)
    except InputError as error:
        raise error.under("/simulation") from None


def check_fleet(instance: Instance, simulation: Simulation, period: str | None) -> None:
    """A shared fleet in lanes needs no design, but it must have run on this floor."""
    stations = {buffer.id for buffer in simulation.stations}
    if not instance.aisles or stations != {station.id for station in instance.stations}:
        raise InputError(Problem("/simulation", "This simulation is of another plant."))
    if period and simulation.period not in (None, period):
        raise InputError(Problem("/simulation", _other_period(simulation)))


def _other_period(simulation: Simulation) -> str:
    return f"This simulation is of the period {simulation.period!r}. Export that period."


def check_simulation(plan: Plan, simulation: Simulation) -> None:
    """Buffer sizes from another design or period would look just as believable."""
    fault = None
    if not simulation.replications:
        fault = "This simulation was cancelled before it had any figures."
    elif not _has_the_buffers_of(plan, simulation):
        fault = "This simulation is of another design. Simulate the one that is exported."
    elif simulation.period not in (None, plan.period):
        fault = _other_period(simulation)
    if fault:
        raise InputError(Problem("/simulation", fault))


def _has_the_buffers_of(plan: Plan, simulation: Simulation) -> bool:
    loop_of = {buffer.id: buffer.loop for buffer in simulation.stations}
    if simulation.fleet:
        return loop_of.keys() == plan.loop_of.keys()
    ends = {(transfer.id, end.loop) for transfer in plan.transfers for end in transfer.ends}
    return loop_of == plan.loop_of and {(buffer.id, buffer.loop) for buffer in simulation.transfers} == ends


def buffers(simulation: Simulation) -> list[tuple[Literal["station", "transfer"], SimulatedBuffer]]:
    """The buffers that loads came to, the largest first."""
    found: list[tuple[Literal["station", "transfer"], SimulatedBuffer]] = [
        *(("station", buffer) for buffer in simulation.stations),
        *(("transfer", buffer) for buffer in simulation.transfers),
    ]
    return sorted((entry for entry in found if entry[1].loads), key=lambda entry: -entry[1].places)


def method(simulation: Simulation) -> str:
    options = simulation.options
    arrivals = "at random" if options.arrivals == "poisson" else "evenly spaced"
    runs = (
        f"{simulation.replications} runs of {options.hours:,g} hours, each after "
        f"{options.warmup_hours:,g} hours of warm-up, with loads appearing {arrivals}; seed {options.seed}. "
        f"{ran_with(simulation)}"
    )
    if not (fleet := simulation.fleet):
        return runs
    return (
        "The shared fleet is simulated instead of the loops. "
        f"Each vehicle is busy for {percent(fleet.workload.mean)} of its time. {runs}"
    )
