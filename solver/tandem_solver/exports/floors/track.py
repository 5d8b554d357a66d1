"""What each kind of floor supplies to the exports."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from tandem_solver.exports.geometry import Line, Point, Segment
from tandem_solver.schema.aisles.graph import Edge


class Track(NamedTuple):
    """Where one loop's vehicle drives."""

    lines: list[Line]
    # Whether it is one line that ends where it starts, and runs the way that the empty vehicle goes.
    is_ring: bool
    # Places of the loop that no line shows: a loop at one spot, or stations that could not be joined.
    spots: list[Point]


class Lap(NamedTuple):
    """One round of a loop. Its figures are None where the loop could not be laid out."""

    offsets: dict[str, float | None]  # metres along the lap for each station, in the result's order
    length: float | None
    polled: list[str]  # the stops, as the empty vehicle meets them


@dataclass(slots=True)
class GraphNode:
    id: str
    point: Point
    loop: str | None
    stations: list[str] = field(default_factory=list)
    transfers: list[str] = field(default_factory=list)
    given: bool = False  # whether it is one of the instance's nodes


@dataclass(slots=True)
class GraphEdge:
    """One direction of an aisle or a guide path."""

    id: str
    source: str
    target: str
    line: Line
    length: float
    speed: float | None  # the aisle's limit
    loop: str | None
    given: Edge | None = None  # the instance's edge, if that allows this direction
    when_empty: bool = True  # whether the loop's vehicle may drive it without a load


class Graph(NamedTuple):
    """A design as a fleet manager sees it: the instance's aisles, and what the design adds to them."""

    nodes: list[GraphNode]
    edges: list[GraphEdge]


class Tracks(Protocol):
    """A design laid on its floor, in metres."""

    def of_loops(self) -> dict[str, Track]: ...

    def of_transfers(self) -> list[Segment]:
        """Each transfer's two ends. Those of a stand are one point."""

    def laps(self) -> dict[str, Lap]: ...

    def graph(self) -> Graph: ...

    def misfit(self) -> str | None:
        """Why the design cannot have been found on this floor, if so. The other methods assume it was."""
