"""Refuses a target that no number of vehicles can meet, before any search starts."""

from collections.abc import Callable, Iterator
from itertools import product
from math import dist, fsum, inf

from tandem_solver.errors import Problem
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.wording import duration, minutes, percent, setting_percent


def target_problems(instance: Instance, options: ResolvedOptions) -> Iterator[Problem]:
    if not (target := options.target):
        return
    bare_seconds, docks = _bare_trips(instance, options), instance.docks()
    periods: list[str | None] = [options.period] if options.period else [one.name for one in instance.periods]
    for period in periods or [None]:
        rates = instance.rates(period)
        trips = {(a, b): min(bare_seconds(*pair) for pair in product(docks[a], docks[b])) for a, b in rates}
        # A flow without any way is a fault of the floor, which the result explains.
        too_long = [flow for flow, seconds in trips.items() if target.minutes * 60 < seconds < inf]
        if (
            too_long
            and (late := fsum(rates[flow] for flow in too_long) / fsum(rates.values()))
            > 1 - target.share + 1e-12
        ):
            source, goal = longest = max(too_long, key=lambda flow: (trips[flow], flow))
            yield Problem(
                "/target/minutes",
                f"No number of vehicles can deliver {setting_percent(target.share)} of loads within "
                f"{minutes(target.minutes)}{f' in period {period!r}' if period else ''}. From {source!r} to "
                f"{goal!r}, pickup, drive and drop-off alone take {duration(trips[longest])}. Flows that "
                f"take too long carry {percent(late)} of the loads. Allow more time, or give a lower share.",
            )
            return


def _bare_trips(instance: Instance, options: ResolvedOptions) -> Callable[[str, str], float]:
    """The least seconds from the start of a pickup at one station to the end of the drop-off at another."""
    from tandem_solver.simulation.plan.aisles import AisleFloor  # loads numba, which only a target needs
    from tandem_solver.simulation.plan.floors import floor_of

    floor = floor_of(instance, on_aisles=options.floor == "aisles")
    track = floor.quickest_track if isinstance(floor, AisleFloor) else floor.fleet_track
    points = {stops[0].id: number for number, stops in enumerate(track.points)}
    stations, vehicle = {one.id: one for one in instance.stations}, instance.vehicle or DEFAULT_VEHICLE

    def seconds(source: str, goal: str) -> float:
        start, end = stations[source], stations[goal]
        drive = track.loaded.seconds(points[source], points[goal])
        if options.floor == "open":  # a conveyor may be quicker than a very slow vehicle
            drive = min(drive, dist((start.x, start.y), (end.x, end.y)) / SimulationOptions().conveyor_speed)
        pickup = vehicle.pickup_time if start.pickup_time is None else start.pickup_time
        return pickup + drive + (vehicle.dropoff_time if end.dropoff_time is None else end.dropoff_time)

    return seconds
