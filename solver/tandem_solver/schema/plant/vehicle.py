"""The vehicle. Metres, seconds and degrees."""

from typing import Annotated, NamedTuple

from pydantic import Field

from tandem_solver.schema.base import Input, Number, omitted_at

HandlingTime = Annotated[Number, Field(ge=0, le=86_400, description="Seconds.")]
Speed = Annotated[Number, Field(ge=0.001, le=1000, description="Metres per second.")]
# No wheel grips at twice gravity, and no vehicle spins three times a second. More is a slip of units.
Acceleration = Annotated[Number, Field(ge=0.001, le=20)]
TurnRate = Annotated[Number, Field(ge=0.01, le=1000)]
Size = Annotated[Number, Field(ge=0.01, le=50)]  # more is a size in millimetres or centimetres
HANDLING_KEYS = ("pickup_time", "dropoff_time")
SIZE_KEYS = ("length", "width")


class Figure(NamedTuple):
    """Marks a key of `Vehicle` as a measure. The readers, the workbook and the warnings follow from it."""

    name: str
    unit: str
    least: float  # of most vehicles. A value outside is taken, with a warning
    most: float
    is_size: bool = False  # halls and aisles have these too, so a label or an option must name the vehicle

    @property
    def header(self) -> str:
        name = f"vehicle {self.name}" if self.is_size else self.name
        return f"{name.capitalize()} ({self.unit})"

    def is_usual(self, value: float) -> bool:
        return self.least <= value <= self.most


class Vehicle(Input):
    """The single-load vehicle that serves each loop."""

    speed: Annotated[Speed, Figure("speed", "m/s", 0.1, 6)]
    pickup_time: Annotated[HandlingTime, Figure("pickup time", "s", 0, 900)]
    dropoff_time: Annotated[HandlingTime, Figure("drop-off time", "s", 0, 900)]
    availability: Number = omitted_at(
        1.0,
        ge=0.001,
        le=1,
        description="The share of the time that the vehicle is not charging or out of order.",
    )
    loaded_speed: Annotated[Speed | None, Figure("loaded speed", "m/s", 0.1, 6)] = omitted_at(
        None, description="Metres per second with a load. Default: the same as `speed`."
    )
    acceleration: Annotated[Acceleration | None, Figure("acceleration", "m/s²", 0.05, 3)] = omitted_at(
        None, description="In m/s². Default: the vehicle reaches full speed at once."
    )
    deceleration: Annotated[Acceleration | None, Figure("deceleration", "m/s²", 0.05, 5)] = omitted_at(
        None, description="In m/s². Default: the acceleration."
    )
    turn_rate: Annotated[TurnRate | None, Figure("turn rate", "°/s", 5, 240)] = omitted_at(
        None, description="Degrees per second, when turning on the spot. Default: corners take no time."
    )
    length: Annotated[Size | None, Figure("length", "m", 0.3, 15, is_size=True)] = omitted_at(
        None, description="Metres, with its load. Default: the vehicle is a point."
    )
    width: Annotated[Size | None, Figure("width", "m", 0.3, 4, is_size=True)] = omitted_at(
        None, description="Metres, with its load. Default: the vehicle is a point."
    )


FIGURES = {
    key: mark
    for key, field in Vehicle.model_fields.items()
    for mark in field.metadata
    if isinstance(mark, Figure)
}
DEFAULT_VEHICLE = Vehicle(speed=1.0, pickup_time=15, dropoff_time=15)


def option_for(key: str) -> str:
    """The field of `ReadOptions` that gives this key of the vehicle. Any other name stays as it is."""
    return f"vehicle_{key}" if key in FIGURES and FIGURES[key].is_size else key
