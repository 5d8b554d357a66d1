"""The vehicle. Metres, seconds and degrees."""

from typing import Annotated

from pydantic import Field

from tandem_solver.schema.base import Input, Number, omitted_at

HandlingTime = Annotated[Number, Field(ge=0, le=86_400, description="Seconds.")]
Speed = Annotated[Number, Field(ge=0.001, le=1000, description="Metres per second.")]
Acceleration = Annotated[Number, Field(ge=0.001, le=1000)]


class Vehicle(Input):
    """The single-load vehicle that serves each loop."""

    speed: Speed
    pickup_time: HandlingTime
    dropoff_time: HandlingTime
    availability: Number = omitted_at(
        1.0, ge=0.001, le=1, description="The share of the time that it is not charging or down."
    )
    loaded_speed: Speed | None = omitted_at(
        None, description="Metres per second with a load. Default: speed."
    )
    acceleration: Acceleration | None = omitted_at(
        None, description="In m/s². Default: at full speed at once."
    )
    deceleration: Acceleration | None = omitted_at(None, description="In m/s². Default: the acceleration.")
    turn_rate: Annotated[Number, Field(ge=0.01, le=10_000)] | None = omitted_at(
        None, description="Degrees a second, turning on the spot. Default: corners take no time."
    )


DEFAULT_VEHICLE = Vehicle(speed=1.0, pickup_time=15, dropoff_time=15)
