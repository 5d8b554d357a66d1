"""What a result's figures rest on."""

from math import fsum

from tandem_solver.exports.formatting import amount
from tandem_solver.schema.instance import DEFAULT_VEHICLE, Instance
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Result
from tandem_solver.wording import counted, setting_percent

OBJECTIVES = {
    "peak": "peak workload",
    "mse": "mean squared deviation of the workloads",
    "mad": "mean absolute deviation of the workloads",
}


def assumptions(instance: Instance, result: Result) -> list[tuple[str, str]]:
    """Pairs of a topic and what holds for it."""
    options, rates, vehicle = result.options, instance.rates(), instance.vehicle or DEFAULT_VEHICLE
    way = "at right angles" if instance.metric == "rectilinear" else "in straight lines"
    assumed = "" if instance.vehicle else " Assumed: none was given."
    judged = "with transit" if options.transit else "by the zone estimate"
    return [
        (
            "Demand",
            f"{amount(fsum(rates.values()))} loads an hour in {counted(len(rates), 'flow')} between "
            f"{counted(len(instance.stations), 'station')}, as a steady average.",
        ),
        (
            "Vehicle",
            f"One to a loop, with one load: {vehicle.speed:g} m/s, {vehicle.pickup_time:g} s to pick up, "
            f"{vehicle.dropoff_time:g} s to drop off.{assumed}",
        ),
        (
            "Travel",
            f"Distances run {way}. Loaded, a vehicle takes the shorter way round its loop. Empty, it circles "
            "in its polling direction and takes the first load that it meets.",
        ),
        (
            "Workload",
            "The share of a vehicle's time that goes on handling and carrying loads, and on the empty travel "
            "that they force. At 100% it can no longer keep up.",
        ),
        (
            "Estimates",
            "Figures with transit route every load over the transfers and count it in each loop on its way. "
            "The zone estimate scores each loop alone and leaves out loads that only pass through.",
        ),
        ("Limit", f"No workload above {setting_percent(options.max_workload)}, judged {judged}."),
        ("Rules", " ".join(_rules(options))),
        (
            "Not modelled",
            "Walls, columns and existing aisles; acceleration and turning; charging and breakdowns; "
            "peaks in demand; the capacity of conveyors and buffers.",
        ),
        (
            "Settings",
            f"Tandem {result.solver_version}; algorithm {options.algorithm}, objective {options.objective}, "
            f"alpha {options.alpha:g}, effort {options.effort:g}, seed {options.seed}.",
        ),
    ]


def _rules(options: ResolvedOptions) -> list[str]:
    rules = [
        f"Loops stay {options.clearance:g} m apart, measured between straight lines from station to station."
        if options.clearance
        else "Loops do not touch.",
        f"At most {counted(options.max_singletons, 'loop')} may have a single station."
        if options.max_singletons
        else "Every loop has two stations or more.",
    ]
    if options.max_conveyor_length:
        rules.append(f"No conveyor is longer than {options.max_conveyor_length:g} m.")
    if options.together:
        rules.append(f"Kept together: {counted(len(options.together), 'group')} of stations.")
    if options.apart:
        rules.append(f"Kept apart: {counted(len(options.apart), 'group')} of stations.")
    if options.max_moves is not None:
        rules.append(f"At most {counted(options.max_moves, 'station')} may change loop.")
    return rules
