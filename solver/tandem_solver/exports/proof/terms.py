"""What the proof and the verdict rest on."""

from tandem_solver.exports import operation
from tandem_solver.exports.proof.sizes import fleet_sizing
from tandem_solver.exports.proof.words import reserve
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import minutes, percent, setting_percent

FIGURES = (
    "“Busy” is the share of the time that a vehicle drives or handles loads. "
    "It is shown for the busiest loop, and for the shared fleet's average vehicle. "
    "“Blocked” is the share of the busy time that is lost in traffic."
)


def terms(instance: Instance, result: Result) -> list[tuple[str, str]]:
    """Pairs of a topic and what holds for it. Empty without a target."""
    if not (target := result.options.target):
        return []
    transfers = operation.places(target.stand_places)
    if result.options.floor == "open":
        transfers += f" Conveyors run at {SimulationOptions().conveyor_speed:g} m/s."
    when = " This must be met in every period. The figures are for the worst period."
    topics = {
        "Target": (
            f"{setting_percent(target.share)} of all loads must arrive within {minutes(target.minutes)} "
            f"after they are ready.{when * any(one.periods[1:] for one in result.scenarios)}"
        ),
        "Arrivals": "Loads appear at random, at the average rates of their flows.",
        "Dispatching": _dispatching(target),
        "Transfers": transfers,
        "Reserve": "Both systems have the same reserve. No loop's workload is above "
        f"{setting_percent(result.options.max_workload)}, so none passes 100% with {reserve(result)} more "
        "demand. The shared fleet must keep up with that demand in a simulation."
        if result.options.max_workload < 1
        else "Neither system has a reserve, because the workload limit is 100%.",
        "Traffic": _traffic(result),
        "Verdict": "The cheaper system is the better one. Traffic control for the shared fleet is not priced."
        if instance.costs
        else "Without prices, the system with fewer vehicles is the better one. Transfers and traffic "
        "control are not counted.",
    }
    return [(topic, text) for topic, text in topics.items() if text]


def _dispatching(target: Target) -> str:
    if target.dispatch == "polling":
        shared = operation.dispatching("nearest", "In the shared fleet it")
        return f"{operation.dispatching('polling')} {shared}"
    return operation.dispatching(target.dispatch, "In both simulations, a free vehicle")


def _traffic(result: Result) -> str | None:
    if not (sizing := fleet_sizing(result)):
        return None
    if sizing.traffic == "factor":
        too_large = " The aisles are too large to be simulated lane by lane." * (
            result.options.floor == "aisles"
        )
        return operation.fixed_traffic(result.options.traffic_factor) + too_large
    lanes = {
        0.0: "Every aisle has one lane, so vehicles cannot pass.",
        1.0: "Every aisle has a lane for each direction.",
    }.get(sizing.two_lanes, f"{percent(sizing.two_lanes)} of the aisles have a lane for each direction.")
    return (
        "The shared fleet's vehicles block each other. "
        f"{lanes} Idle vehicles park off the aisles, and each trip is planned perfectly around the others. "
        "Few real plants achieve these two things, so the test favours the shared fleet."
    )
