"""How a simulated system was run, in plain words. The terminal uses it too."""

from tandem_solver.schema.job.simulation import SimulatedLoop, Simulation
from tandem_solver.schema.job.target import Dispatch
from tandem_solver.wording import counted, setting_percent

OLDEST_FIRST = (
    "“Oldest first” shows how busy a vehicle is if it always fetches the load that has waited longest, as "
    "many fleet managers do. At 100% or more, the vehicle then falls behind."
)
BUSY = "“Busy” is the share of the time that a vehicle drives or handles loads."
BLOCKED = "“Blocked” is the share of that busy time which is lost in traffic."
_RULES: dict[Dispatch, str] = {
    "polling": "circles its loop and takes the first load that it meets",
    "nearest": "drives to the nearest waiting load",
    "oldest": "drives to the load that has waited longest",
}


def dispatching(rule: Dispatch, vehicle: str = "A free vehicle") -> str:
    return f"{vehicle} {_RULES[rule]}."


def places(count: int | None) -> str:
    if count:
        return (
            f"A transfer holds {counted(count, 'load')} in each direction. "
            "While it is full, the next load waits."
        )
    return "A transfer has room for any number of loads."


def fixed_traffic(factor: float) -> str:
    lost = setting_percent(round(1 - factor, 9))
    return f"Traffic is not simulated: each vehicle of the shared fleet loses a fixed {lost} of its time."


def ran_with(simulation: Simulation) -> str:
    options = simulation.options
    if not options.shared_fleet:
        rest = [places(options.stand_places)] if simulation.transfers else []
        return " ".join([dispatching(options.dispatch or "polling"), *rest])
    traffic = "The vehicles block each other in the lanes of the aisles."
    if options.traffic == "factor":
        traffic = fixed_traffic(options.traffic_factor or 1.0)
    return f"{dispatching(options.dispatch or 'nearest')} {traffic}"


def standing(simulation: Simulation, loop: SimulatedLoop) -> str:
    is_over = loop.verdict == "keeps_up" and loop.id in simulation.over_limit
    return loop.verdict.replace("_", " ") + ", over limit" * is_over
