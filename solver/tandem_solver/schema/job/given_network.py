"""The parts of a scenario's network that `evaluate` starts from. What does not fit is dropped."""

from typing import Annotated, Any

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic.dataclasses import dataclass

from tandem_solver.schema.base import Coordinate, Id, Number, Output, StationRef, omitted_at


def _or_none(given: Any, check: ValidatorFunctionWrapHandler) -> Any:
    try:
        return check(given)
    except ValidationError:
        return None


or_none = WrapValidator(_or_none)


class GivenEnd(Output):
    loop: Id
    x: Coordinate | None = omitted_at(None)
    y: Coordinate | None = omitted_at(None)


class GivenTransfer(Output):
    id: Id
    ends: tuple[GivenEnd, GivenEnd]
    edge: tuple[Id, Id] | None = omitted_at(None)
    at: Number | None = omitted_at(None)

    @property
    def points(self) -> dict[str, tuple[float, float]]:
        """Where it meets each of its loops. Empty unless both ends say so."""
        found = {end.loop: (end.x, end.y) for end in self.ends if end.x is not None and end.y is not None}
        return found if len(found) == 2 else {}


class GivenStop(Output):
    station: Id | None = omitted_at(None)
    transfer: Id | None = omitted_at(None)


class GivenLoop(Output):
    id: Id
    stops: list[GivenStop] | None = omitted_at(None)


# Slots, because a scenario holds one for each flow.
@dataclass(frozen=True, slots=True, config=Output.model_config)
class GivenRoute:
    source: Annotated[StationRef, Field(alias="from")]
    target: Annotated[StationRef, Field(alias="to")]
    rate: Annotated[Number, Field(gt=0)]
    via: list[StationRef]


class GivenNetwork(Output):
    transfers: list[GivenTransfer]
    routing: Id = "careful"
    peak: Number | None = omitted_at(None)
    loops: list[GivenLoop] = []
    routes: Annotated[list[GivenRoute], Field(fail_fast=True)] = []


class GivenPeriod(Output):
    name: Id
    network: GivenNetwork
