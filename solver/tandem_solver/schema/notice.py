"""Violations and warnings."""

from typing import Literal

from tandem_solver.schema.base import Output, omitted_at

ViolationCode = Literal[
    "overloaded",
    "overlap",
    "unreachable",
    "clearance",
    "stand_room",
    "singletons",
    "together",
    "apart",
    "disconnected",
    "no_design",
    "late",
]


class Notice(Output):
    """Something that the reader should know, with a stable code and what it concerns."""

    code: str
    message: str
    stations: list[str] = []
    loops: list[str] = []


class Place(Output):
    """A point of the floor, in metres."""

    x: float
    y: float


class Violation(Notice):
    """A reason why a scenario is not feasible."""

    code: ViolationCode
    place: Place | None = omitted_at(None, description="On aisles: where the loops lack room.")
    passes_at: float | None = omitted_at(
        None,
        description="For clearance and stand_room: a value of that option with which this design would pass.",
    )
