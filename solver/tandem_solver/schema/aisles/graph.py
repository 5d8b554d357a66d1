"""The graph of a plant's aisles. Metres, and metres per second."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import dist, fsum
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from tandem_solver.schema.base import (
    Coordinate,
    Count,
    Fault,
    Id,
    Input,
    Number,
    Switch,
    duplicates,
    listed_under,
    omitted_at,
    refuse,
)
from tandem_solver.schema.limits import MAX_COORDINATE, MAX_EDGES, MAX_NODES

Point = tuple[float, float]
Lanes = Annotated[Count, Field(ge=1, le=2)]
MAX_CORNERS = 200_000  # the `points` of all edges together
SAME_SPOT = 0.001  # metres
STAND_ROOM = 1.0  # the least metres between a stand and the ends of its edge, where the edge is long enough


class Node(Input):
    """A junction, a corner, or a place where a station is served."""

    id: Id
    x: Coordinate
    y: Coordinate


class Edge(Input):
    """A piece of aisle between two nodes."""

    id: Id | None = omitted_at(None, description="The edge's name in the layout file.")
    back_id: Id | None = omitted_at(
        None, description="The name of the opposite direction, if the layout file names both."
    )
    source: Id = Field(alias="from")
    target: Id = Field(alias="to")
    points: list[tuple[Coordinate, Coordinate]] = Field(
        default_factory=list,  # a plain default would be deep-copied for each edge
        exclude_if=lambda points: not points,
        fail_fast=True,
        description="Corners between its ends.",
    )
    length: Number | None = omitted_at(
        None,
        le=MAX_COORDINATE,
        json_schema_extra={"exclusiveMinimum": 0},  # checked by `Aisles`, which can name the edge
        description="Metres. Default: measured along the edge's points.",
    )
    speed: Number | None = omitted_at(
        None, ge=0.001, le=1000, description="The speed limit in m/s. Default: the vehicle's speed."
    )
    one_way: Switch = omitted_at(
        False, description="Applies only to a shared fleet. A loop's vehicle drives both ways."
    )
    lanes: Lanes = omitted_at(1, description="With 2 lanes, a shared fleet has one for each direction.")
    transfers: Switch = omitted_at(True, description="Whether a stand may be put on this edge.")


@dataclass(frozen=True, slots=True)
class Way:
    """An edge as one vehicle drives it. `line` runs from the edge's source to its target."""

    edge: Edge
    line: list[Point]
    length: float
    seconds: float


class Aisles(Input):
    """Where vehicles may drive."""

    nodes: Annotated[list[Node], Field(min_length=1, max_length=MAX_NODES, fail_fast=True)]
    edges: Annotated[list[Edge], Field(max_length=MAX_EDGES, fail_fast=True)]
    drawn: Switch = omitted_at(False, description="True if Tandem drew the aisles, and nobody measured them.")

    @model_validator(mode="before")
    @classmethod
    def _check_size(cls, data: Any) -> Any:
        """Counts first, so that aisles past a limit are refused before their rows are read."""
        nodes, edges = listed_under(data, "nodes"), listed_under(data, "edges")
        refuse(size_faults(len(nodes), len(edges)))
        refuse(size_faults(corners=sum(len(listed_under(edge, "points")) for edge in edges)))
        return data

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        yield from duplicates(("nodes",), "id", "node", [node.id for node in self.nodes])
        known = {node.id for node in self.nodes}
        for row, edge in enumerate(self.edges):
            for key, name in (("from", edge.source), ("to", edge.target)):
                if name not in known:
                    yield ("edges", row, key), f"Unknown node {name!r}."
            if edge.length is not None and edge.length <= 0:
                why = f"The edge from {edge.source!r} to {edge.target!r} has the length {edge.length:g}."
                yield (
                    ("edges", row, "length"),
                    f"{why} Give a length above 0, or leave it out so that Tandem measures it.",
                )

    def unknown_nodes(self, of_stations: Sequence[str | None]) -> Iterator[Fault]:
        known = {node.id for node in self.nodes}
        for row, name in enumerate(of_stations):
            if name is not None and name not in known:
                yield ("stations", row, "node"), f"Unknown node {name!r}."

    def with_lanes(self, lanes: int) -> Self:
        edges = [edge.model_copy(update={"lanes": lanes}) for edge in self.edges]
        return self.model_copy(update={"edges": edges})

    def pieces(self) -> dict[str, str]:
        """For each node, the lowest id among those that edges join it to, whichever way they lead."""
        return pieces_of((node.id for node in self.nodes), ((one.source, one.target) for one in self.edges))

    def ways(self, speed: float) -> list[Way]:
        """Every edge between two different nodes, for a vehicle of this speed."""
        at = {node.id: (node.x, node.y) for node in self.nodes}
        ways = []
        for edge in self.edges:
            if edge.source != edge.target:
                line = [at[edge.source], *edge.points, at[edge.target]]
                length = edge.length or length_of(line)
                ways.append(Way(edge, line, length, length / min(speed, edge.speed or speed)))
        return ways

    def quickest_ways(self, speed: float) -> dict[tuple[str, str], Way]:
        """The way that counts between two nodes, by their ids in sorted order. The first wins a tie."""
        quickest: dict[tuple[str, str], Way] = {}
        for way in self.ways(speed):
            pair = min(way.edge.source, way.edge.target), max(way.edge.source, way.edge.target)
            if pair not in quickest or way.seconds < quickest[pair].seconds:
                quickest[pair] = way
        return quickest


def pieces_of(nodes: Iterable[str], edges: Iterable[tuple[str, str]]) -> dict[str, str]:
    around: dict[str, list[str]] = {node: [] for node in nodes}
    for source, target in edges:
        around[source].append(target)
        around[target].append(source)
    piece: dict[str, str] = {}
    for lowest in sorted(around):
        waiting = [lowest]
        while waiting:
            if (node := waiting.pop()) not in piece:
                piece[node] = lowest
                waiting += around[node]
    return piece


def length_of(line: Sequence[Point]) -> float:
    return fsum(map(dist, line, line[1:]))


def size_faults(nodes: int = 0, edges: int = 0, corners: int = 0) -> Iterator[Fault]:
    for key, noun, count, limit in (
        ("nodes", "nodes", nodes, MAX_NODES),
        ("edges", "edges", edges, MAX_EDGES),
        ("edges", "corner points", corners, MAX_CORNERS),
    ):
        if count > limit:
            yield (key,), f"Too many {noun}: {count:,}. The limit is {limit:,}."
