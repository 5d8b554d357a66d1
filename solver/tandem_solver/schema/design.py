"""A design as a user gives it: which stations share a loop."""

from collections.abc import Iterator
from itertools import count
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from tandem_solver.schema.base import Fault, Id, Input, refuse
from tandem_solver.schema.limits import MAX_STATIONS

StationList = Annotated[list[Id], Field(min_length=1, max_length=MAX_STATIONS, fail_fast=True)]


class DesignLoop(Input):
    """A loop's stations, in any order. Other keys are skipped, so a result's loop will do."""

    model_config = ConfigDict(extra="ignore")

    id: Id | None = None
    stations: StationList


def _as_loop(given: Any) -> Any:
    return {"stations": given} if isinstance(given, list | tuple) else given


class Design(Input):
    """Each loop is a list of stations, or has `id` and `stations`. A scenario from a result will do."""

    model_config = ConfigDict(extra="ignore")

    loops: Annotated[
        list[
            Annotated[DesignLoop, BeforeValidator(_as_loop, json_schema_input_type=StationList | DesignLoop)]
        ],
        Field(min_length=2, max_length=MAX_STATIONS, fail_fast=True),
    ]

    @model_validator(mode="after")
    def _check_repeats(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        ids: set[str | None] = set()
        placed: set[str] = set()
        for row, loop in enumerate(self.loops):
            if loop.id is not None and loop.id in ids:
                yield ("loops", row, "id"), f"Duplicate loop id {loop.id!r}. Give each its own."
            ids.add(loop.id)
            for column, name in enumerate(loop.stations):
                if name in placed:
                    yield ("loops", row, "stations", column), f"Station {name!r} is listed more than once."
                placed.add(name)

    def named_loops(self) -> dict[str, list[str]]:
        """The stations of each loop by its id. Loops without one get L1, L2 and so on."""
        unused = unused_loop_ids({loop.id for loop in self.loops if loop.id})
        return {loop.id or next(unused): loop.stations for loop in self.loops}


def unused_loop_ids(taken: set[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"L{number}") not in taken)
