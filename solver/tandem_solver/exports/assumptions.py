"""What a result's figures rest on."""

from datetime import datetime
from math import fsum

from tandem_solver.exports.formatting import amount
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, FIGURES, HANDLING_KEYS, Vehicle
from tandem_solver.wording import counted, listed, money, setting_percent

_WORKLOAD = (
    "The share of a vehicle's working time that it needs to handle and carry loads, and for the empty "
    "driving that these loads make necessary. At 100% the vehicle can no longer keep up."
)
_WITH_TRANSIT = "Figures with transit count a load in each loop on its way, even if it only passes through."
_ZONE_ESTIMATE = "The zone estimate scores each loop alone, and leaves out loads passing through."
_SIMULATED_TRAVEL = " The workloads assume this. The simulation uses the target's dispatching."
_MOST_STATION_TIMES = 24  # the table of stations has them all


def origin(result: Result) -> str:
    """When this was written, and from which files."""
    files = f" from {listed(result.source_files)}" if result.source_files else ""
    return f"Written on {datetime.now().astimezone():%Y-%m-%d}{files}."


def assumptions(instance: Instance, result: Result) -> list[tuple[str, str]]:
    """Pairs of a topic and what holds for it."""
    options = result.options
    judged = "with transit" if options.transit else "by the zone estimate"
    alpha = f"alpha {options.alpha:g}, " if result.scenarios[1:] else ""  # it only chooses among scenarios
    topics = {
        "Demand": _demand(instance, options),
        "Docks": _docks(instance),
        "Vehicle": _vehicle(instance),
        "Stations' times": _station_times(instance),
        "Travel": _travel(instance, options)
        + _SIMULATED_TRAVEL * bool(options.target and options.target.dispatch != "polling"),
        "Workload": _WORKLOAD,
        "Estimates": _WITH_TRANSIT if options.floor == "aisles" else f"{_WITH_TRANSIT} {_ZONE_ESTIMATE}",
        "Limit": f"No workload may be above {setting_percent(options.max_workload)}, measured {judged}.",
        "Rules": " ".join(_rules(options)),
        "Prices": _prices(instance, options),
        "Shared fleet": _shared_fleet(result),
        "Not modelled": _not_modelled(instance, options),
        "Settings": f"Tandem {result.solver_version}; algorithm {options.algorithm}, objective "
        f"{options.objective}, {alpha}effort {options.effort:g}, seed {options.seed}.",
    }
    return [(topic, text) for topic, text in topics.items() if text]


def _demand(instance: Instance, options: ResolvedOptions) -> str:
    stations = counted(len(instance.stations), "station")
    if instance.periods and not options.period and options.transit:
        loads = [
            f"{amount(fsum(instance.rates(one.name).values()))} in {one.name}" for one in instance.periods
        ]
        return f"Loads an hour between {stations}, each as a steady average: {listed(loads)}."
    period = options.period or instance.heaviest_period()
    rates = instance.rates(period)
    alone = f" This is only the period {period}." if period else ""
    return (
        f"{amount(fsum(rates.values()))} loads an hour in {counted(len(rates), 'flow')} between {stations}, "
        f"as a steady average.{alone}"
    )


def _docks(instance: Instance) -> str | None:
    hubs = [f"{hub} has {listed(docks)}" for hub, docks in instance.docks().items() if docks != [hub]]
    return (
        f"{'; '.join(hubs)}. A load may use any dock of its hub. The routes show which dock it uses."
        if hubs
        else None
    )


def _vehicle(instance: Instance) -> str:
    vehicle = instance.vehicle or DEFAULT_VEHICLE
    text = (
        f"Each loop has one vehicle, which carries one load. It drives at {vehicle.speed:g} m/s, and takes "
        f"{vehicle.pickup_time:g} s to pick up and {vehicle.dropoff_time:g} s to drop off."
    )
    further = [
        f"{figure.name} {value:g} {figure.unit}"
        for key, figure in FIGURES.items()
        if not Vehicle.model_fields[key].is_required() and (value := getattr(vehicle, key))
    ]
    if further:
        text += f" It has {listed(further, most=len(further))}."
    if vehicle.acceleration and not vehicle.deceleration:
        text += " It brakes at the same rate as it accelerates."
    if vehicle.availability < 1:
        text += (
            f" It is available {setting_percent(vehicle.availability)} of the time. "
            "The rest is for charging and faults, and every workload includes this."
        )
    return text if instance.vehicle else f"{text} These values are assumed, because no vehicle was given."


def _station_times(instance: Instance) -> str | None:
    sentences = []
    for key in HANDLING_KEYS:
        own = [
            f"{time:g} s at {one.id}" for one in instance.stations if (time := getattr(one, key)) is not None
        ]
        if own:
            sentences.append(f"The {FIGURES[key].name} is {listed(own, most=_MOST_STATION_TIMES)}.")
    return (
        " ".join([*sentences, "At other stations and at transfers, the vehicle's own times apply."])
        if sentences
        else None
    )


def _travel(instance: Instance, options: ResolvedOptions) -> str:
    if options.floor == "aisles":
        drawn = " The aisles were drawn, not measured." if instance.aisles and instance.aisles.drawn else ""
        return (
            f"Each vehicle stays in its own aisles, and drives them both ways.{drawn} With a load, it takes "
            "the quickest way. When empty, it visits its stops in a fixed order and takes the first load "
            "it meets."
        )
    way = "at right angles" if instance.metric == "rectilinear" else "in straight lines"
    return (
        f"Distances are measured {way}. With a load, a vehicle takes the shorter way round its loop. "
        "When empty, it circles in one direction and takes the first load that it meets."
    )


def _rules(options: ResolvedOptions) -> list[str]:
    on_aisles = options.floor == "aisles"
    if not options.clearance:
        rules = ["No two loops share a node of the aisles." if on_aisles else "Loops do not touch."]
    elif on_aisles:
        rules = [f"Loops keep a clearance of {options.clearance:g} m, except where they share a stand."]
    else:
        between = "straight lines from station to station"
        rules = [f"Loops stay {options.clearance:g} m apart, measured between {between}."]
    if options.stand_room and on_aisles:
        rules.append(f"A stand is at least {options.stand_room:g} m from a fork or another stop.")
    rules.append(
        f"At most {counted(options.max_singletons, 'loop')} may have a single station."
        if options.max_singletons
        else "Every loop has two stations or more."
    )
    if options.max_conveyor_length and not on_aisles:
        rules.append(f"No conveyor is longer than {options.max_conveyor_length:g} m.")
    rules.append(
        "A flow may be split over several routes." if options.split_flows else "Each flow has one route."
    )
    if options.together:
        rules.append(f"Kept together: {counted(len(options.together), 'group')} of stations.")
    if options.apart:
        rules.append(f"Kept apart: {counted(len(options.apart), 'group')} of stations.")
    if options.max_moves is not None:
        rules.append(f"At most {counted(options.max_moves, 'station')} may move to another loop.")
    if options.hold:
        rules.append(f"These stations stay in their loops: {listed(options.hold)}.")
    if options.keep_layout:
        rules.append("The installed layout is kept, and adjusted only where the plant has changed.")
    return rules


def _prices(instance: Instance, options: ResolvedOptions) -> str | None:
    if not (costs := instance.costs):
        return None
    prices = {"a vehicle": costs.vehicle, "a transfer": costs.transfer}
    if options.floor == "open":
        prices["a metre of conveyor"] = costs.conveyor_per_metre
    each = [f"{money(price, costs.currency)} for {what}" for what, price in prices.items()]
    return f"{listed(each)}. Nothing else is priced."


def _shared_fleet(result: Result) -> str | None:
    if result.verdict or not (fleet := result.shared_fleet) or not fleet.vehicles_most:
        return None
    blocked = setting_percent(round(1 - result.options.traffic_factor, 9))
    when = f" in the period {fleet.period}" if fleet.period else ""
    return (
        f"Carrying loads takes {fleet.loaded:.1f} vehicles{when}. Empty driving takes "
        f"{fleet.empty_least:.1f} to {fleet.empty_random:.1f} vehicles, depending on the dispatching. The "
        "low figure is for perfect dispatching, and the high one for first come, first served. The fleet "
        f"has the same workload limit, and loses {blocked} of its time in traffic."
    )


def _not_modelled(instance: Instance, options: ResolvedOptions) -> str:
    on_aisles, vehicle = options.floor == "aisles", instance.vehicle or DEFAULT_VEHICLE
    motion = ["acceleration"] * (not vehicle.acceleration) + ["turning"] * (
        not (on_aisles and vehicle.turn_rate)
    )
    left_out = [
        "People and other traffic in the aisles" if on_aisles else "Walls, columns and existing aisles",
        *[listed(motion)] * bool(motion),
        *["charging and breakdowns"] * (vehicle.availability == 1),
        "peaks within a period" if instance.periods else "peaks in demand",
        "the capacity of the stations' buffers"
        if options.target and options.target.stand_places
        else f"the capacity of {'stands' if on_aisles else 'conveyors'} and buffers",
    ]
    return f"{'; '.join(left_out)}."
