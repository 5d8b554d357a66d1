"""A plant: its stations, its flows and its vehicle. Metres, seconds and loads per hour."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import fsum
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from pydantic.dataclasses import dataclass

from tandem_solver.errors import did_you_mean
from tandem_solver.schema.base import (
    INPUT_CONFIG,
    Fault,
    Id,
    Input,
    Location,
    Number,
    StationRef,
    Text,
    refuse,
)
from tandem_solver.schema.limits import MAX_COORDINATE, MAX_FLOWS, MAX_RATE, MAX_STATIONS, MIN_STATIONS
from tandem_solver.schema.notice import Notice

Coordinate = Annotated[Number, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE, description="Metres.")]
Rate = Annotated[Number, Field(ge=0, le=MAX_RATE)]
HandlingTime = Annotated[Number, Field(ge=0, le=86_400, description="Seconds.")]


class Vehicle(Input):
    """The single-load vehicle that serves each loop."""

    speed: Annotated[Number, Field(ge=0.001, le=1000, description="Metres per second.")]
    pickup_time: HandlingTime
    dropoff_time: HandlingTime


DEFAULT_VEHICLE = Vehicle(speed=1.0, pickup_time=15, dropoff_time=15)


class Station(Input):
    """A place where loads are picked up and delivered."""

    id: Id
    x: Coordinate
    y: Coordinate


# Slots, because an instance may hold half a million.
@dataclass(frozen=True, slots=True, config=INPUT_CONFIG)
class Flow:
    """Loads that go from one station to another."""

    source: Annotated[StationRef, Field(alias="from")]
    target: Annotated[StationRef, Field(alias="to")]
    rate: Annotated[Rate, Field(description="Loads per hour.")]


class Routing(Input):
    """A product's way through the plant."""

    product: Text | None = None
    rate: Annotated[Rate, Field(description="Units per hour.")]
    units_per_load: Annotated[Number, Field(ge=1e-6, le=MAX_RATE)] = 1
    stations: Annotated[list[StationRef], Field(min_length=1, max_length=MAX_FLOWS, fail_fast=True)]


class Instance(Input):
    """A plant to design a tandem system for."""

    name: Text | None = None
    metric: Literal["rectilinear", "euclidean"] = "rectilinear"
    vehicle: Vehicle | None = None
    stations: Annotated[list[Station], Field(min_length=MIN_STATIONS, max_length=MAX_STATIONS)]
    flows: Annotated[list[Flow], Field(max_length=MAX_FLOWS, fail_fast=True)] = []
    routings: Annotated[list[Routing], Field(max_length=MAX_FLOWS, fail_fast=True)] = []

    @model_validator(mode="before")
    @classmethod
    def _check_size(cls, data: Any) -> Any:
        """Counts first, so that an input past a limit is refused before its rows are read."""
        if isinstance(data, dict):
            refuse(_size_faults(data))
        return data

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        if not self.model_fields_set & {"flows", "routings"}:
            yield (), "Give 'flows', 'routings' or both."
        known: set[str] = set()
        for row, station in enumerate(self.stations):
            if station.id in known:
                yield ("stations", row, "id"), f"Duplicate station id {station.id!r}. Give each its own."
            known.add(station.id)
        for row, flow in enumerate(self.flows):
            if flow.source not in known:
                yield unknown_station(("flows", row, "from"), flow.source, known)
            if flow.target not in known:
                yield unknown_station(("flows", row, "to"), flow.target, known)
        for row, routing in enumerate(self.routings):
            for step, name in enumerate(routing.stations):
                if name not in known:
                    yield unknown_station(("routings", row, "stations", step), name, known)

    def rates(self) -> dict[tuple[str, str], float]:
        """Loads per hour for each ordered pair of stations that needs a vehicle."""
        parts: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        for flow in self.flows:
            parts[flow.source, flow.target].append(flow.rate)
        for routing in self.routings:
            for step in pairwise(routing.stations):
                parts[step].append(routing.rate / routing.units_per_load)
        # fsum is exact, so the order of the rows cannot change a figure.
        return {pair: total for pair, rates in parts.items() if pair[0] != pair[1] and (total := fsum(rates))}

    def warnings(self) -> list[Notice]:
        """What is assumed or odd about this instance. Every result repeats it."""
        notices = []
        if self.vehicle is None:
            assumed = DEFAULT_VEHICLE
            message = (
                f"No vehicle is given, so one is assumed: {assumed.speed:g} m/s, "
                f"{assumed.pickup_time:g} s to pick up and {assumed.dropoff_time:g} s to drop off."
            )
            notices.append(Notice(code="default_vehicle", message=message))
        moving = any(flow.rate and flow.source != flow.target for flow in self.flows)
        if not moving and not any(r.rate and len(set(r.stations)) > 1 for r in self.routings):
            notices.append(Notice(code="no_flow", message="No load moves, so every workload is 0."))
        return notices


def unknown_station(where: Location, name: str, known: set[str]) -> Fault:
    return where, f"Unknown station {name!r}.{did_you_mean(name, sorted(known))}"


def _size_faults(data: dict[str, Any]) -> Iterator[Fault]:
    def rows(holder: Any, key: str) -> list[Any]:
        found = holder.get(key) if isinstance(holder, dict) else None
        return found if isinstance(found, list) else []

    stations = len(rows(data, "stations"))
    if stations > MAX_STATIONS:
        yield ("stations",), f"Too many stations: {stations:,}. The limit is {MAX_STATIONS:,}."
    if 0 < stations < MIN_STATIONS:
        yield ("stations",), f"Too few stations: {stations}. A tandem system needs at least {MIN_STATIONS}."
    steps = sum(max(len(rows(routing, "stations")) - 1, 1) for routing in rows(data, "routings"))
    if (flows := len(rows(data, "flows")) + steps) > MAX_FLOWS:
        where = "routings" if steps else "flows"
        yield (where,), f"Too many flows and routing steps: {flows:,}. The limit is {MAX_FLOWS:,}."
