"""A design as a user gives it: which stations share a loop, and on aisles perhaps which nodes."""

from collections.abc import Iterator
from itertools import count
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from tandem_solver.schema.base import Fault, Id, Input, omitted_at, refuse
from tandem_solver.schema.job.given_network import GivenNetwork, GivenPeriod, or_none
from tandem_solver.schema.limits import MAX_NODES, MAX_STATIONS

StationList = Annotated[list[Id], Field(min_length=1, max_length=MAX_STATIONS, fail_fast=True)]
NodeList = Annotated[list[Id], Field(max_length=MAX_NODES, fail_fast=True)]


class DesignLoop(Input):
    """A loop's stations, in any order. Other keys are skipped, so a result's loop will do."""

    model_config = ConfigDict(extra="ignore")

    id: Id | None = None
    stations: StationList
    nodes: NodeList | None = omitted_at(None, description="On aisles: the nodes that it owns.")


def _as_loop(given: Any) -> Any:
    return {"stations": given} if isinstance(given, list | tuple) else given


class Design(Input):
    """Each loop is a list of stations, or has `id` and `stations`. A scenario from a result will do."""

    model_config = ConfigDict(extra="ignore")

    loops: Annotated[
        list[
            Annotated[DesignLoop, BeforeValidator(_as_loop, json_schema_input_type=StationList | DesignLoop)]
        ],
        Field(min_length=1, max_length=MAX_STATIONS, fail_fast=True),
    ]
    nodes: Annotated[list[NodeList], Field(max_length=MAX_STATIONS)] | None = omitted_at(
        None, description="On aisles: one list for each loop, in place of the loops' own."
    )
    network: Annotated[GivenNetwork | None, or_none] = omitted_at(
        None, description="A scenario's transfers and routes, kept where nothing better is found."
    )
    periods: Annotated[list[GivenPeriod] | None, or_none] = omitted_at(
        None, description="Likewise by period."
    )

    @model_validator(mode="after")
    def _check_repeats(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        if self.nodes is not None and len(self.nodes) != len(self.loops):
            yield ("nodes",), f"Give one list of nodes for each of the {len(self.loops)} loops."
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

    def node_lists(self) -> list[list[str] | None]:
        """Each loop's nodes, where they are given."""
        return [*self.nodes] if self.nodes is not None else [loop.nodes for loop in self.loops]

    def without_network(self) -> "Design":
        return self.model_copy(update={"network": None, "periods": None})


def unused_loop_ids(taken: set[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"L{number}") not in taken)
