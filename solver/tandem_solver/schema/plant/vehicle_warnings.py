"""What is missing or odd in a vehicle and in the stations' own times."""

from collections.abc import Iterator, Mapping

from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, FIGURES, Vehicle
from tandem_solver.wording import listed

NO_ACCELERATION = "no_acceleration"


def assumed_of(vehicle: Vehicle | None) -> Iterator[Notice]:
    if vehicle is None:
        vehicle = DEFAULT_VEHICLE
        message = (
            f"No vehicle is given, so one is assumed: {vehicle.speed:g} m/s, "
            f"{vehicle.pickup_time:g} s to pick up and {vehicle.dropoff_time:g} s to drop off."
        )
        yield Notice(code="default_vehicle", message=message)
    if vehicle.acceleration is None:
        corners, wanted = "", "acceleration (m/s²)"
        if vehicle.turn_rate is None:
            corners, wanted = " and turns in no time", f"{wanted} and turn rate (degrees per second)"
        message = (
            f"The figures assume that the vehicle reaches full speed at once{corners}. "
            "Real vehicles need more time, so you may need more of them. "
            f"Before you buy, look up the {wanted} in the data sheet, and design again."
        )
        yield Notice(code=NO_ACCELERATION, message=message)


def odd_in(vehicle: Vehicle) -> Iterator[Notice]:
    for message in _oddities(vehicle):
        yield Notice(code="odd_vehicle", message=message)


def _oddities(vehicle: Vehicle) -> Iterator[str]:
    for key, figure in FIGURES.items():
        if (value := getattr(vehicle, key)) is not None and not figure.is_usual(value):
            yield (
                f"The {figure.name} of {value:g} {figure.unit} is unusual: most vehicles have "
                f"{figure.least:g} to {figure.most:g} {figure.unit}. Check the number and its unit."
            )
    if vehicle.loaded_speed and vehicle.loaded_speed > vehicle.speed:
        yield (
            f"The vehicle is faster with a load ({vehicle.loaded_speed:g} m/s) than without "
            f"({vehicle.speed:g} m/s). Check both speeds."
        )
    if vehicle.deceleration and vehicle.acceleration is None:
        yield (
            "A deceleration is given without an acceleration. "
            "So braking takes time, but starting takes none. Give the acceleration too."
        )


def odd_times(key: str, seconds: Mapping[str, float | None]) -> Iterator[Notice]:
    """`seconds` has each station's own pickup or drop-off time, by its id."""
    figure = FIGURES[key]
    if slow := [name for name, value in seconds.items() if value and not figure.is_usual(value)]:
        message = (
            f"The {figure.name} is over {figure.most:g} s at {listed([*map(repr, slow)])}. Check its unit. "
            "It must be the time that a vehicle stands there, not the time that the station's work takes."
        )
        yield Notice(code="odd_station_time", message=message, stations=slow)
