"""The example plant: an invented gearbox factory."""

from importlib.resources import files
from typing import Literal

from tandem_solver.schema.plant.instance import Instance


def example_instance(name: Literal["gearbox", "gearbox-hall"] = "gearbox") -> Instance:
    """A gearbox plant of 24 stations, routings and a vehicle: on an open floor, or in a hall with aisles."""
    return Instance.model_validate_json(files(__package__).joinpath(f"{name}.json").read_bytes())
