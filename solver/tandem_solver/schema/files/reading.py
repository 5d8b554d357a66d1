"""What goes into reading a plant from files, and what comes out."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.aisles.graph import Lanes
from tandem_solver.schema.base import Input, Number, Output, Switch, Text
from tandem_solver.schema.files.columns import COLUMN_ROLES, Declarations, TableReading
from tandem_solver.schema.limits import MAX_PRICE
from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.instance import Instance, Price
from tandem_solver.schema.plant.vehicle import Acceleration, Size, Speed, TurnRate

LengthUnit = Literal["mm", "cm", "m", "km", "in", "ft", "yd"]
RateUnit = Literal["second", "minute", "hour", "shift", "day", "week", "month", "year"]
Choices = Annotated[
    dict[str, list[str]],
    Field(description="What the options `layout` and `layer` can pick, where there are several."),
]


class ReadOptions(Input):
    """What the files do not say. The name, metric, lanes, vehicle and prices replace those in the files."""

    name: Text | None = Field(None, description="The plant's name.")
    metric: Literal["rectilinear", "euclidean"] | None = Field(
        None, description="How distances are measured on the open floor."
    )
    length_unit: LengthUnit | None = Field(None, description="The unit of coordinates in the files.")
    rate_unit: RateUnit | None = Field(
        None, description="The time unit of the rates in the tables, such as loads per day."
    )
    hours_per_day: Annotated[Number, Field(gt=0, le=24)] | None = Field(
        None, description="Working hours in a day, for rates per day or a log of moves."
    )
    hours_per_period: Annotated[Number, Field(gt=0, le=366 * 24)] | None = Field(
        None,
        description="Working hours in one shift, week, month or year, for rates in that unit. "
        "For a log of moves, the working hours that it covers.",
    )
    busiest_hour: Switch = Field(False, description="Use the busiest hour in a log of moves as a period.")
    shifts: Text | None = Field(
        None, description="Use each shift in a log of moves as a period, such as 06:00-14:00, 14:00-22:00."
    )
    time_zone: Text | None = Field(
        None, description="The plant's time zone, for the times in a log of moves, such as Europe/Berlin."
    )
    column: Declarations = Field(
        [], description="Say what a column holds, such as 'Parts per tray = units_per_load'."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, for numbers such as 1,250 that can be read in two ways."
    )
    encoding: Text | None = Field(
        None, description="The code page of text files that are not Unicode, such as cp1250."
    )
    layout: Text | None = Field(None, description="Which layout, level or floor to read, by id or name.")
    layer: Text | None = Field(
        None,
        description="The DXF layer, Open-RMF graph or LIF vehicle type that has the aisles. "
        "Give none to read no aisles.",
    )
    read_aisles: Switch = Field(False, description="Use the edges of a LIF layout as aisles.")
    draw_aisles: Switch = Field(False, description="Draw a grid of aisles for a plant that has none.")
    lanes: Lanes | None = Field(
        None,
        description="Give every aisle 1 or 2 lanes. With 2, a shared fleet has a lane for each direction.",
    )
    place_stations: Switch = Field(
        False,
        description="If no file gives positions, put the stations in a row, so that you can place them "
        "later.",
    )
    idle_stations: Literal["keep", "drop"] | None = Field(
        None,
        description="Keep or drop the places that have no flow. "
        "Default: drop if the aisles come from a layout file, else keep.",
    )
    speed: Annotated[Number, Field(ge=0.001, le=1000)] | None = Field(
        None, description="The vehicle's speed in metres per second."
    )
    pickup_time: Annotated[Number, Field(ge=0, le=86_400)] | None = Field(
        None, description="Seconds to pick a load up."
    )
    dropoff_time: Annotated[Number, Field(ge=0, le=86_400)] | None = Field(
        None, description="Seconds to drop a load off."
    )
    availability: Annotated[Number, Field(ge=0.001, le=1)] | None = Field(
        None,
        description="The share of the time that a vehicle can work, such as 0.9. "
        "In the rest it is charging or out of order.",
    )
    loaded_speed: Speed | None = Field(
        None, description="The vehicle's speed with a load, in metres per second."
    )
    acceleration: Acceleration | None = Field(
        None, description="The vehicle's acceleration in m/s², such as 0.4."
    )
    deceleration: Acceleration | None = Field(
        None, description="The vehicle's braking in m/s². Default: the same as the acceleration."
    )
    turn_rate: TurnRate | None = Field(
        None, description="How fast the vehicle turns on the spot, in degrees per second, such as 45."
    )
    vehicle_length: Size | None = Field(None, description="The vehicle's length with a load, in metres.")
    vehicle_width: Size | None = Field(None, description="The vehicle's width with a load, in metres.")
    vehicle_price: Annotated[Number, Field(gt=0, le=MAX_PRICE)] | None = Field(
        None, description="The price of one vehicle. If you give it, Tandem looks for the cheapest design."
    )
    transfer_price: Price | None = Field(None, description="The price of one transfer.")
    conveyor_price: Price | None = Field(None, description="The price of a metre of conveyor.")
    currency: Text | None = Field(None, description="The currency of the prices, such as EUR.")


class Reading(Output):
    """An instance, and how it came from the files."""

    instance: Instance
    notes: list[str] = Field([], description="Which table was read as what, and in which units.")
    warnings: list[Notice] = Field([], description="What looks odd in the files.")
    files: list[str] = Field([], description="The names of the files, without their folders.")
    tables: list[TableReading] = Field([], description="Each table, with its first rows and its columns.")
    choices: Choices = {}
    roles: dict[str, str] = Field(
        COLUMN_ROLES, description="The roles that a column can have, each with its meaning."
    )


class ReadingError(InputError):
    """The files are refused. `tables` has what was found so far, since a column's role may be the mend."""

    def __init__(
        self, *problems: Problem, tables: Sequence[TableReading] = (), choices: Choices | None = None
    ) -> None:
        super().__init__(*problems)
        self.tables, self.choices = list(tables), choices or {}
