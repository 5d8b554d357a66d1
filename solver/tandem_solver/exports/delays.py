"""Where a shared fleet in lanes loses time. The terminal uses it too."""

from math import dist
from typing import NamedTuple

from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.plant.instance import Instance

TITLE = "Where time is lost"
_SAME_PLACE = 5.0  # metres. A queue at one junction is reported at several spots along it


class Holdup(NamedTuple):
    """Delays that lie close together, at the worst of them."""

    x: float
    y: float
    minutes: float  # in each hour, of all vehicles together
    station: str  # the nearest


def ran_in_lanes(simulation: Simulation) -> bool:
    return bool(simulation.fleet) and simulation.options.traffic == "lanes"


def holdups(instance: Instance, simulation: Simulation) -> list[Holdup]:
    """The worst first."""
    lost: dict[tuple[float, float], float] = {}
    for delay in simulation.fleet.delays if simulation.fleet else []:
        spot = delay.x, delay.y
        place = min(
            (one for one in lost if dist(one, spot) <= _SAME_PLACE),
            key=lambda one: dist(one, spot),
            default=spot,
        )
        lost[place] = lost.get(place, 0.0) + delay.minutes
    found = [
        Holdup(*place, minutes, min(instance.stations, key=lambda one: dist((one.x, one.y), place)).id)
        for place, minutes in lost.items()
    ]
    return sorted(found, key=lambda holdup: -holdup.minutes)
