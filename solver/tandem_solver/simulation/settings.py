"""Fills in a simulation's defaults, and refuses a run that would be too long."""

import math
from collections.abc import Iterator

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import (
    MIN_TRAFFIC_FACTOR,
    ResolvedSimulationOptions,
    SimulationOptions,
)
from tandem_solver.schema.job.target import Dispatch
from tandem_solver.simulation.plan.periods import chosen_period

DEFAULT_HOURS = 200.0
DEFAULT_PAUSE_MINUTES = 10.0
DEFAULT_TRIPS = 2_000_000
MAX_TRIPS = 20_000_000
# A way through the traffic takes some hundred times as long to work out.
DEFAULT_TRIPS_IN_LANES = 50_000
MAX_TRIPS_IN_LANES = 1_000_000
# In a plant that falls behind, most of a replication's loads may be in memory at once.
MAX_TRIPS_EACH = 2_000_000


def with_defaults_of(solved: Options, options: SimulationOptions) -> SimulationOptions:
    """Settings that are left out follow the traffic factor and the target that the design was solved with."""
    defaults: dict[str, object] = {}
    if options.shared_fleet and options.traffic == "factor":
        defaults["traffic_factor"] = max(solved.traffic_factor, MIN_TRAFFIC_FACTOR)
    if target := solved.target:
        defaults["within_minutes"] = target.minutes
        if not options.shared_fleet:
            defaults |= {"dispatch": target.dispatch, "stand_places": target.stand_places}
        elif target.dispatch != "polling":
            defaults["dispatch"] = target.dispatch
    unset = {name: value for name, value in defaults.items() if getattr(options, name) is None}
    return options.model_copy(update=unset)


def resolve_simulation(scenario: Scenario, options: SimulationOptions) -> ResolvedSimulationOptions:
    """The settings for this scenario, or an `InputError` with pointers relative to the settings."""
    _, network = chosen_period(scenario, options)
    if problems := list(_contradictions(scenario, options)):
        raise InputError(*problems)
    options = with_defaults_of(Options(target=scenario.proof.target if scenario.proof else None), options)
    in_lanes = options.traffic == "lanes"
    hourly = sum(route.rate * (1 if options.shared_fleet else len(route.via) + 1) for route in network.routes)
    hours = options.hours or _default_hours(
        hourly * options.replications, DEFAULT_TRIPS_IN_LANES if in_lanes else DEFAULT_TRIPS
    )
    warmup = hours / 10 if options.warmup_hours is None else options.warmup_hours
    allowed = min(MAX_TRIPS_EACH, (MAX_TRIPS_IN_LANES if in_lanes else MAX_TRIPS) // options.replications)
    if (trips := hourly * (warmup + hours)) > allowed:
        detail = (
            f"The run is too long: about {trips:,.0f} trips in each replication, and the limit with "
            f"{options.replications} replications is {allowed:,}. "
            f"Simulate at most {_rounded_down(allowed / hourly):g} hours, warm-up included."
        )
        raise InputError(Problem("/warmup_hours" if warmup > hours else "/hours", detail))
    return ResolvedSimulationOptions(**options.model_dump() | {"hours": hours, "warmup_hours": warmup})


def _contradictions(scenario: Scenario, options: SimulationOptions) -> Iterator[Problem]:
    in_lanes = options.traffic == "lanes"
    if not options.shared_fleet:
        detail = "A loop's vehicle meets no traffic. Leave this out, or give the size of a shared fleet."
        if in_lanes or options.traffic_factor is not None:
            yield Problem("/traffic" if in_lanes else "/traffic_factor", detail)
        return
    if options.dispatch == "polling":
        yield Problem("/dispatch", "A shared fleet has no loop to poll. Use nearest or oldest.")
    if options.stand_places:
        yield Problem("/stand_places", "A shared fleet has no transfers. Leave this out.")
    if in_lanes and options.traffic_factor is not None:
        yield Problem("/traffic_factor", "In lanes the traffic is simulated, so it needs no factor.")
    if in_lanes and not is_on_aisles(scenario):
        yield Problem("/traffic", "The open floor has no lanes. Design on aisles, or use the traffic factor.")


def is_on_aisles(scenario: Scenario) -> bool:
    return any(loop.nodes is not None for loop in scenario.loops)


def dispatch_of(options: SimulationOptions) -> Dispatch:
    return options.dispatch or ("nearest" if options.shared_fleet else "polling")


def pause_minutes(options: SimulationOptions) -> float:
    return options.pause_minutes or DEFAULT_PAUSE_MINUTES


def pace(options: ResolvedSimulationOptions) -> float:
    """The share of its time that a vehicle is not blocked by others."""
    return options.traffic_factor or 1.0


def _default_hours(hourly_trips: float, most_trips: int) -> float:
    if hourly_trips * DEFAULT_HOURS <= most_trips:
        return DEFAULT_HOURS
    return max(_rounded_down(most_trips / hourly_trips), 1.0)


def _rounded_down(hours: float) -> float:
    """To two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(hours)) - 1)
    return float(f"{math.floor(hours / unit) * unit:.2g}")
