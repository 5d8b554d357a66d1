"""Violations and warnings."""

from typing import Literal

from tandem_solver.schema.base import Output

ViolationCode = Literal[
    "overloaded",
    "overlap",
    "unreachable",
    "clearance",
    "singletons",
    "together",
    "apart",
    "disconnected",
    "no_design",
]


class Notice(Output):
    """Something that the reader should know, with a stable code and what it concerns."""

    code: str
    message: str
    stations: list[str] = []
    loops: list[str] = []


class Violation(Notice):
    """A reason why a scenario is not feasible."""

    code: ViolationCode
