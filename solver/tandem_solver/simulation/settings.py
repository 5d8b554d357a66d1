"""Fills in a simulation's defaults, and refuses a run that would be too long."""

import math

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import (
    MIN_TRAFFIC_FACTOR,
    ResolvedSimulationOptions,
    SimulationOptions,
)
from tandem_solver.simulation.periods import chosen_period

DEFAULT_HOURS = 200.0
DEFAULT_PAUSE_MINUTES = 10.0
DEFAULT_TRIPS = 2_000_000
MAX_TRIPS = 20_000_000
# In a plant that falls behind, most of a replication's loads may be in memory at once.
MAX_TRIPS_EACH = 2_000_000


def with_defaults_of(solved: Options, options: SimulationOptions) -> SimulationOptions:
    """A shared fleet gets the traffic factor that the design was solved with, unless it has its own."""
    if options.shared_fleet and options.traffic_factor is None:
        return options.model_copy(update={"traffic_factor": max(solved.traffic_factor, MIN_TRAFFIC_FACTOR)})
    return options


def resolve_simulation(scenario: Scenario, options: SimulationOptions) -> ResolvedSimulationOptions:
    """The settings for this scenario, or an `InputError` with pointers relative to the settings."""
    _, network = chosen_period(scenario, options)
    if options.traffic_factor is not None and not options.shared_fleet:
        detail = "A loop's vehicle meets no traffic. Leave this out, or give the size of a shared fleet."
        raise InputError(Problem("/traffic_factor", detail))
    options = with_defaults_of(Options(), options)
    hourly = sum(route.rate * (1 if options.shared_fleet else len(route.via) + 1) for route in network.routes)
    hours = options.hours or _default_hours(hourly * options.replications)
    warmup = hours / 10 if options.warmup_hours is None else options.warmup_hours
    allowed = min(MAX_TRIPS_EACH, MAX_TRIPS // options.replications)
    if (trips := hourly * (warmup + hours)) > allowed:
        detail = (
            f"The run is too long: about {trips:,.0f} trips in each replication, and the limit with "
            f"{options.replications} replications is {allowed:,}. "
            f"Simulate at most {_rounded_down(allowed / hourly):g} hours, warm-up included."
        )
        raise InputError(Problem("/warmup_hours" if warmup > hours else "/hours", detail))
    return ResolvedSimulationOptions(**options.model_dump() | {"hours": hours, "warmup_hours": warmup})


def pause_minutes(options: SimulationOptions) -> float:
    return options.pause_minutes or DEFAULT_PAUSE_MINUTES


def pace(options: ResolvedSimulationOptions) -> float:
    """The share of its time that a vehicle is not blocked by others."""
    return options.traffic_factor or 1.0


def _default_hours(hourly_trips: float) -> float:
    if hourly_trips * DEFAULT_HOURS <= DEFAULT_TRIPS:
        return DEFAULT_HOURS
    return max(_rounded_down(DEFAULT_TRIPS / hourly_trips), 1.0)


def _rounded_down(hours: float) -> float:
    """To two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(hours)) - 1)
    return float(f"{math.floor(hours / unit) * unit:.2g}")
