"""The example plant: an invented gearbox factory."""

from importlib.resources import files

from tandem_solver.schema.instance import Instance


def example_instance() -> Instance:
    """A gearbox plant with 24 stations, product routings and a vehicle."""
    return Instance.model_validate_json(files(__package__).joinpath("gearbox.json").read_bytes())
