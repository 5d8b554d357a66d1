"""What goes into reading a plant from files, and what comes out."""

from typing import Annotated, Literal

from pydantic import Field

from tandem_solver.schema.base import Input, Number, Output, Text
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.notice import Notice

LengthUnit = Literal["mm", "cm", "m", "km", "in", "ft", "yd"]
RateUnit = Literal["second", "minute", "hour", "shift", "day", "week", "month", "year"]


class ReadOptions(Input):
    """What the files do not say. The name, the metric and the vehicle replace those in the files."""

    name: Text | None = Field(None, description="The plant's name.")
    metric: Literal["rectilinear", "euclidean"] | None = Field(None, description="How a leg is measured.")
    length_unit: LengthUnit | None = Field(None, description="The unit of coordinates in tables.")
    rate_unit: RateUnit | None = Field(None, description="The period that rates in tables count.")
    hours_per_day: Annotated[Number, Field(gt=0, le=24)] | None = Field(
        None, description="Working hours in a day, for rates per day."
    )
    hours_per_period: Annotated[Number, Field(gt=0, le=366 * 24)] | None = Field(
        None, description="Working hours in the shift, week, month or year that rates count."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where a number such as 1,250 leaves it open."
    )
    encoding: Text | None = Field(None, description="The code page of text that is not Unicode, as cp1250.")
    layout: Text | None = Field(None, description="Which layout of a LIF file to read, by id or name.")
    speed: Annotated[Number, Field(ge=0.001, le=1000)] | None = Field(
        None, description="The vehicle's speed in metres per second."
    )
    pickup_time: Annotated[Number, Field(ge=0, le=86_400)] | None = Field(
        None, description="Seconds to pick a load up."
    )
    dropoff_time: Annotated[Number, Field(ge=0, le=86_400)] | None = Field(
        None, description="Seconds to drop a load off."
    )


class Reading(Output):
    """An instance, and how it came from the files."""

    instance: Instance
    notes: list[str] = Field([], description="Which table was read as what, and in which units.")
    warnings: list[Notice] = Field([], description="What looks odd in the files.")
