"""How soon loads must arrive, and under which fleet manager."""

from typing import Annotated, Literal

from pydantic import Field

from tandem_solver.schema.base import Count, Input, Number, omitted_at

Dispatch = Literal["polling", "nearest", "oldest"]
Minutes = Annotated[Number, Field(gt=0, le=1440)]
StandPlaces = Annotated[Count, Field(ge=1, le=1_000_000)]


class Target(Input):
    """A design is feasible only if a simulation shows that it keeps up and delivers in time."""

    minutes: Minutes = Field(
        description="Loads must arrive within this many minutes. "
        "A simulation tests the design against this target."
    )
    share: Number = Field(
        0.95, gt=0, le=1, description="The share of the loads that must arrive in time: 0.95 is 95%."
    )
    dispatch: Dispatch = Field("nearest", description="Which load a free vehicle takes next.")
    stand_places: StandPlaces | None = omitted_at(
        None, description="How many loads a transfer holds in each direction. Default: no limit."
    )
