"""A design as a user gives it: which stations share a loop, and perhaps how it is laid out."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from tandem_solver.schema.base import Coordinate, Fault, Id, Input, Number, Output, Switch, omitted_at, refuse
from tandem_solver.schema.job.changes import HighestNumbers
from tandem_solver.schema.job.given_network import GivenNetwork, GivenPeriod, GivenTransfer, or_none
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.limits import MAX_COORDINATE, MAX_NODES, MAX_STATIONS

StationList = Annotated[list[Id], Field(min_length=1, max_length=MAX_STATIONS, fail_fast=True)]
NodeList = Annotated[list[Id], Field(max_length=MAX_NODES, fail_fast=True)]
Metres = Annotated[Number, Field(ge=0, le=MAX_COORDINATE)]
# The keys of a scenario that a design takes over.
SCENARIO_KEYS = {"loops", "network", "periods", "highest_numbers"}


class DesignLoop(Input):
    """A loop's stations, in any order. Other keys are skipped, so a loop from a result is accepted."""

    model_config = ConfigDict(extra="ignore")

    id: Id | None = None
    stations: StationList
    nodes: NodeList | None = omitted_at(None, description="On aisles: the nodes of this loop.")
    served_at: Annotated[dict[Id, tuple[Coordinate, Coordinate]] | None, or_none] = omitted_at(
        None, description="As in a result."
    )
    offsets: Annotated[list[Number] | None, or_none] = omitted_at(None, description="As in a result.")
    length: Annotated[Number | None, or_none] = omitted_at(None, description="As in a result.")


class ScoredWith(Output):
    """The options that a design's figures came from. Scoring it again takes those that are not given."""

    floor: Literal["open", "aisles"] | None = omitted_at(None)
    period: Id | None = omitted_at(None)
    clearance: Metres | None = omitted_at(None)
    stand_room: Metres | None = omitted_at(None)
    keep_layout: Switch = omitted_at(False)
    split_flows: Switch = omitted_at(True, description="Used only if the layout is kept.")
    target: Target | None = omitted_at(
        None, description="It is not tested again. A kept layout keeps the routes that were chosen for it."
    )


def _as_loop(given: Any) -> Any:
    return {"stations": given} if isinstance(given, list | tuple) else given


class Design(Input):
    """Each loop is a list of stations, or has `id` and `stations`. A result's scenario is accepted too."""

    model_config = ConfigDict(extra="ignore")

    loops: Annotated[
        list[
            Annotated[DesignLoop, BeforeValidator(_as_loop, json_schema_input_type=StationList | DesignLoop)]
        ],
        Field(min_length=1, max_length=MAX_STATIONS, fail_fast=True),
    ]
    nodes: Annotated[list[NodeList], Field(max_length=MAX_STATIONS)] | None = omitted_at(
        None, description="On aisles: one list of nodes for each loop. It replaces the `nodes` in `loops`."
    )
    network: Annotated[GivenNetwork | None, or_none] = omitted_at(
        None, description="A scenario's transfers and routes. They are kept unless better ones are found."
    )
    periods: Annotated[list[GivenPeriod] | None, or_none] = omitted_at(
        None, description="The transfers and routes of each period, used in the same way as `network`."
    )
    highest_numbers: HighestNumbers | None = omitted_at(None)
    scored_with: ScoredWith | None = omitted_at(None)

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
                yield ("loops", row, "id"), f"Duplicate loop id {loop.id!r}. Give each loop its own id."
            ids.add(loop.id)
            for column, name in enumerate(loop.stations):
                if name in placed:
                    yield ("loops", row, "stations", column), f"Station {name!r} is listed more than once."
                placed.add(name)

    def named_loops(self) -> dict[str, list[str]]:
        """The stations of each loop by its id. Loops without one get L1, L2 and so on."""
        taken, first = {loop.id for loop in self.loops}, (self.highest_numbers or HighestNumbers()).loop + 1
        unused = (name for number in count(first) if (name := f"L{number}") not in taken)
        return {loop.id or next(unused): loop.stations for loop in self.loops}

    def node_lists(self) -> list[list[str] | None]:
        """Each loop's nodes, where they are given."""
        return [*self.nodes] if self.nodes is not None else [loop.nodes for loop in self.loops]

    def without_network(self) -> "Design":
        return self.model_copy(update={"network": None, "periods": None})

    @property
    def has_nodes(self) -> bool:
        return any(self.node_lists())

    @property
    def has_layout(self) -> bool:
        return self.network is not None or self.has_nodes

    def network_in(self, period: str | None) -> GivenNetwork | None:
        return next((one.network for one in self.periods or [] if one.name == period), self.network)

    def transfers_on(self, floor: str) -> list[GivenTransfer] | None:
        """None if the design does not say which it has, or is for the other floor."""
        if self.network is None:
            return None
        if (self.has_nodes or any(one.edge for one in self.network.transfers)) != (floor == "aisles"):
            return None
        return list({transfer.id: transfer for transfer in self.network.transfers}.values())

    def installed_loops(self) -> dict[str, str]:
        """Each station's loop as it was built. The polling orders still tell after `loops` was edited."""
        polled = {
            stop.station: loop.id
            for loop in (self.network.loops if self.network else [])
            for stop in loop.stops or []
            if stop.station
        }
        return polled or {name: loop for loop, names in self.named_loops().items() for name in names}

    def numbers_used(self) -> HighestNumbers:
        known = self.highest_numbers or HighestNumbers()
        transfers = [transfer.id for transfer in self.network.transfers] if self.network else []
        return HighestNumbers(
            loop=highest_number("L", [*self.named_loops(), *self.installed_loops().values()], known.loop),
            transfer=highest_number("T", transfers, known.transfer),
        )


def highest_number(letter: str, ids: Iterable[str], at_least: int = 0) -> int:
    matches = (re.fullmatch(f"{letter}([0-9]{{1,9}})", name) for name in ids)
    return max([at_least, *(int(found[1]) for found in matches if found)])
