"""A plant: its stations, its flows and its vehicle. Metres, seconds and loads per hour."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from math import dist, fsum
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from pydantic.dataclasses import dataclass

from tandem_solver.errors import did_you_mean
from tandem_solver.schema.aisles.graph import Aisles, size_faults
from tandem_solver.schema.base import (
    INPUT_CONFIG,
    Coordinate,
    Fault,
    Id,
    Input,
    Location,
    Number,
    StationRef,
    Text,
    duplicates,
    listed_under,
    omitted_at,
    refuse,
)
from tandem_solver.schema.limits import (
    MAX_FLOWS,
    MAX_PERIODS,
    MAX_PRICE,
    MAX_RATE,
    MAX_STATIONS,
    MIN_STATIONS,
)
from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.backdrop import Backdrop
from tandem_solver.schema.plant.stranded_flows import flows_between_pieces
from tandem_solver.schema.plant.vehicle import HANDLING_KEYS, HandlingTime, Vehicle
from tandem_solver.schema.plant.vehicle_warnings import assumed_of, odd_in, odd_times

Rates = dict[tuple[str, str], float]
Price = Annotated[Number, Field(ge=0, le=MAX_PRICE)]
Rate = Annotated[Number, Field(ge=0, le=MAX_RATE)]


class Station(Input):
    """A place where loads are picked up and delivered."""

    id: Id
    x: Coordinate
    y: Coordinate
    node: Id | None = omitted_at(
        None, description="The station's node on the aisles. Default: the nearest point of the aisles."
    )
    dock_of: Id | None = omitted_at(
        None, description="The hub that this station is a dock of. Flows name the hub, not the dock."
    )
    pickup_time: HandlingTime | None = omitted_at(
        None, description="Seconds to pick a load up here. Default: the vehicle's time."
    )
    dropoff_time: HandlingTime | None = omitted_at(
        None, description="Seconds to drop a load off here. Default: the vehicle's time."
    )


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


Flows = Annotated[list[Flow], Field(max_length=MAX_FLOWS, fail_fast=True)]
Routings = Annotated[list[Routing], Field(max_length=MAX_FLOWS, fail_fast=True)]


class Period(Input):
    """A demand that the one design must carry, on top of the instance's own flows: a shift, a mix, a year."""

    name: Id
    flows: Flows = []
    routings: Routings = []


class Costs(Input):
    """Prices to buy and install."""

    vehicle: Annotated[Number, Field(gt=0, le=MAX_PRICE)]
    transfer: Price = 0.0
    conveyor_per_metre: Price = 0.0
    currency: Text | None = omitted_at(None)


class Instance(Input):
    """A plant to design a tandem system for."""

    name: Text | None = None
    metric: Literal["rectilinear", "euclidean"] = "rectilinear"
    vehicle: Vehicle | None = None
    stations: Annotated[list[Station], Field(min_length=MIN_STATIONS, max_length=MAX_STATIONS)]
    flows: Flows = []
    routings: Routings = []
    periods: list[Period] = omitted_at([])
    aisles: Aisles | None = omitted_at(None)
    backdrop: Backdrop | None = omitted_at(None)
    costs: Costs | None = omitted_at(None)

    @model_validator(mode="before")
    @classmethod
    def _check_size(cls, data: Any) -> Any:
        """Counts first, so that an input past a limit is refused before its rows are read."""
        if isinstance(data, dict):
            refuse(_size_faults(data))
        return data

    @model_validator(mode="after")
    def _check_and_complete(self) -> Self:
        refuse(self._faults())
        if self.aisles:
            refuse(self._flows_between_pieces(self._join_stations(self.aisles)))
        return self

    def _join_stations(self, aisles: Aisles) -> Aisles:
        """Gives every station a node, so that all other code can rely on one."""
        if loose := {one.id: (one.x, one.y) for one in self.stations if one.node is None}:
            from tandem_solver.schema.aisles.joining import join_stations  # loads numpy and shapely

            aisles, node_of = join_stations(aisles, loose)
            too_many = size_faults(len(aisles.nodes), len(aisles.edges))
            refuse(
                (
                    ("aisles", *where),
                    f"{why} This includes one for each station that Tandem joined to the aisles.",
                )
                for where, why in too_many
            )
            stations = [one.model_copy(update={"node": one.node or node_of[one.id]}) for one in self.stations]
            # The model is frozen, and its constructor would ignore a copy that a validator returned.
            vars(self).update(stations=stations, aisles=aisles)
        return aisles

    def _flows_between_pieces(self, aisles: Aisles) -> Iterator[Fault]:
        node = {station.id: station.node or "" for station in self.stations}
        nodes_of = {name: [node[dock] for dock in docks] for name, docks in self.docks().items()}
        faults = list(flows_between_pieces(aisles, nodes_of, self._moves()))
        yield from faults
        if faults and (far := self._far_stations(aisles)):
            yield ("stations",), far.message

    def _far_stations(self, aisles: Aisles) -> Notice | None:
        from tandem_solver.schema.aisles.misplacement import far_stations

        return far_stations(aisles, {one.id: ((one.x, one.y), one.node) for one in self.stations})

    def _demands(self) -> "list[tuple[Location, Instance | Period]]":
        return [((), self), *((("periods", row), period) for row, period in enumerate(self.periods))]

    def _moves(self) -> Iterator[tuple[Location, str, str]]:
        """Every flow and routing step of any period that moves loads, with its place."""
        for under, demand in self._demands():
            for row, flow in enumerate(demand.flows):
                if flow.rate and flow.source != flow.target:
                    yield (*under, "flows", row), flow.source, flow.target
            for row, routing in enumerate(demand.routings):
                for step, (source, target) in enumerate(pairwise(routing.stations), start=1):
                    if routing.rate and source != target:
                        yield (*under, "routings", row, "stations", step), source, target

    def _faults(self) -> Iterator[Fault]:
        if not self.periods and not self.model_fields_set & {"flows", "routings"}:
            yield (), "Give 'flows', 'routings' or both."
        yield from duplicates(("stations",), "id", "station", [station.id for station in self.stations])
        yield from duplicates(("periods",), "name", "period", [period.name for period in self.periods])
        stations = {station.id: station for station in self.stations}
        for row, station in enumerate(self.stations):
            if station.dock_of in stations:
                why = (
                    f"{station.dock_of!r} is a station, so it cannot also be a hub. "
                    "Give that station another id, and make it a dock of the hub."
                )
                yield ("stations", row, "dock_of"), why
        known = set(self.docks())
        for where, name in self._unknown_names(known):
            if name in stations:
                yield where, f"{name!r} is a dock. Name its hub, {stations[name].dock_of!r}."
            else:
                where, why = unknown_station(where, name, known)
                hubs = any(station.dock_of for station in self.stations)
                yield (
                    where,
                    why + (" If it is a hub, name it in the 'dock_of' of its stations." if hubs else ""),
                )
        if self.aisles:
            yield from self.aisles.unknown_nodes([station.node for station in self.stations])

    def _unknown_names(self, known: set[str]) -> Iterator[tuple[Location, str]]:
        for under, demand in self._demands():
            for row, flow in enumerate(demand.flows):
                if flow.source not in known:
                    yield (*under, "flows", row, "from"), flow.source
                if flow.target not in known:
                    yield (*under, "flows", row, "to"), flow.target
            for row, routing in enumerate(demand.routings):
                for step, name in enumerate(routing.stations):
                    if name not in known:
                        yield (*under, "routings", row, "stations", step), name

    def docks(self) -> dict[str, list[str]]:
        """For each name that a flow may give, the stations that serve it: a hub's docks by id, or itself."""
        serving: dict[str, list[str]] = {}
        for station in sorted(self.stations, key=lambda station: station.id):
            serving.setdefault(station.dock_of or station.id, []).append(station.id)
        return serving

    def heaviest_period(self) -> str | None:
        """The period with the most loads, or the first of them."""
        names = [period.name for period in self.periods]
        return max(names, key=lambda name: fsum(self.rates(name).values()), default=None)

    def rates(self, period: str | None = None) -> Rates:
        """Loads per hour for each ordered pair of stations or hubs. By default, in the heaviest period."""
        period = period or self.heaviest_period()
        parts: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        demands: list[Instance | Period] = [self, *(one for one in self.periods if one.name == period)]
        for demand in demands:
            for flow in demand.flows:
                parts[flow.source, flow.target].append(flow.rate)
            for routing in demand.routings:
                for step in pairwise(routing.stations):
                    parts[step].append(routing.rate / routing.units_per_load)
        # fsum is exact, so the order of the rows cannot change a figure.
        return {pair: total for pair, rates in parts.items() if pair[0] != pair[1] and (total := fsum(rates))}

    def nearest_rates(self, period: str | None = None) -> Rates:
        """As `rates`, with each flow between its nearest pair of docks. Ties go by id."""
        rates, docks = self.rates(period), self.docks()
        if not any(station.dock_of for station in self.stations):
            return rates
        at = {station.id: (station.x, station.y) for station in self.stations}

        def distance(pair: tuple[str, str]) -> float:
            p, q = at[pair[0]], at[pair[1]]
            return dist(p, q) if self.metric == "euclidean" else abs(p[0] - q[0]) + abs(p[1] - q[1])

        return {min(product(docks[a], docks[b]), key=distance): rate for (a, b), rate in rates.items()}

    def odd_figures(self) -> list[Notice]:
        """Warnings about unusual figures of the vehicle, and about unusual times at stations."""
        notices = [*odd_in(self.vehicle)] if self.vehicle else []
        for key in HANDLING_KEYS:
            notices += odd_times(key, {station.id: getattr(station, key) for station in self.stations})
        return notices

    def warnings(self) -> list[Notice]:
        """What is assumed or odd about this instance. Every result repeats it."""
        notices = [*assumed_of(self.vehicle), *self.odd_figures()]
        if not any(self._moves()):
            notices.append(Notice(code="no_flow", message="No load moves, so every workload is 0."))
        if self.aisles:
            from tandem_solver.schema.aisles.warnings import aisle_warnings  # loads numpy and shapely

            notices += filter(None, [self._far_stations(self.aisles), *aisle_warnings(self.aisles)])
        return notices


def unknown_station(where: Location, name: str, known: set[str]) -> Fault:
    return where, f"Unknown station {name!r}.{did_you_mean(name, sorted(known))}"


def _size_faults(data: dict[str, Any]) -> Iterator[Fault]:
    stations = len(listed_under(data, "stations"))
    if stations > MAX_STATIONS:
        yield ("stations",), f"Too many stations: {stations:,}. The limit is {MAX_STATIONS:,}."
    if 0 < stations < MIN_STATIONS:
        yield ("stations",), f"Too few stations: {stations}. A tandem system needs at least {MIN_STATIONS}."
    if len(periods := listed_under(data, "periods")) > MAX_PERIODS:
        yield ("periods",), f"Too many periods: {len(periods):,}. The limit is {MAX_PERIODS}."
        return

    def flows_of(demand: Any) -> int:
        steps = sum(
            max(len(listed_under(routing, "stations")) - 1, 1) for routing in listed_under(demand, "routings")
        )
        return len(listed_under(demand, "flows")) + steps

    # The instance's own flows are routed in every period.
    if (flows := flows_of(data) * max(len(periods), 1) + sum(map(flows_of, periods))) > MAX_FLOWS:
        where = "periods" if periods else "routings" if listed_under(data, "routings") else "flows"
        yield (where,), f"Too many flows and routing steps: {flows:,}. The limit is {MAX_FLOWS:,}."
