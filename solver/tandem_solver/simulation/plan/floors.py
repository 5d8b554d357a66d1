"""The floor that a simulation runs on, and whether a scenario is of that plant."""

import math
from collections import defaultdict

from tandem_solver.schema.job.result import Network, Scenario
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.plan.aisles import AisleFloor
from tandem_solver.simulation.plan.open_floor import OpenFloor
from tandem_solver.simulation.plan.tracks import mismatch

Floor = OpenFloor | AisleFloor


def floor_of(instance: Instance, *, on_aisles: bool) -> Floor:
    vehicle = instance.vehicle or DEFAULT_VEHICLE
    empty, loaded = Motion.of(vehicle, loaded=False), Motion.of(vehicle, loaded=True)
    if not on_aisles:
        return OpenFloor(instance, empty, loaded)
    if instance.aisles is None:
        raise mismatch("The scenario is on aisles, and the instance has none.")
    return AisleFloor(instance, instance.aisles, empty, loaded)


def check_belongs(instance: Instance, scenario: Scenario, period: str | None, network: Network) -> None:
    """Loads follow the scenario's routes, so a scenario of another instance would give its figures."""
    serves = {station.id: station.dock_of or station.id for station in instance.stations}
    placed = {name for loop in scenario.loops for name in loop.stations}
    routed_at = {name for route in network.routes for name in (route.source, route.target)}
    if odd := (serves.keys() ^ placed) or (routed_at - placed):
        raise mismatch(f"The scenario and the instance differ in station {min(odd)!r}.")
    rates = instance.rates(period)
    routed: defaultdict[tuple[str, str], float] = defaultdict(float, dict.fromkeys(rates, 0.0))
    for route in network.routes:
        routed[serves[route.source], serves[route.target]] += route.rate
    for (source, target), rate in routed.items():
        if not math.isclose(rate, wanted := rates.get((source, target), 0.0), rel_tol=1e-6):
            pair = f"From {source!r} to {target!r}"
            raise mismatch(f"{pair} the scenario routes {rate:g} loads an hour, not {wanted:g}.")
