"""The example plant: an invented gearbox factory."""

import json
from importlib.resources import files
from typing import Literal

from tandem_solver.schema.plant.instance import Instance

_REAL_MOTION = {"acceleration": 0.4, "turn_rate": 45.0}


def example_instance(
    name: Literal["gearbox", "gearbox-hall"] = "gearbox", real_vehicle: bool = False
) -> Instance:
    """A gearbox plant of 24 stations, routings and a vehicle: on an open floor, or in a hall with aisles.

    A `real_vehicle` needs time to speed up, brake and turn.
    """
    plant = json.loads(files(__package__).joinpath(f"{name}.json").read_bytes())
    if real_vehicle:
        plant["vehicle"] |= _REAL_MOTION
    return Instance.model_validate(plant)
