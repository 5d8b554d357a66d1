"""What the simulation asks of a floor: stops in polling order, and the seconds between any two."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from tandem_solver.errors import InputError, Problem
from tandem_solver.simulation.paths import Path


class Stop(NamedTuple):
    """A station, or a loop's end of a transfer."""

    id: str
    kind: Literal["station", "transfer"]
    x: float
    y: float


class Ways(Protocol):
    """The quickest ways between a track's points, which go by their numbers."""

    def seconds(self, start: int, end: int) -> float: ...

    def path(self, start: int, end: int) -> Path: ...


@dataclass(frozen=True)
class Track:
    """The points that one vehicle, or one shared fleet, serves. Stops with no time between them share one."""

    id: str
    points: list[list[Stop]]
    ways: Ways


@dataclass(frozen=True)
class LoopTrack(Track):
    """A track whose points are in polling order."""

    marks: list[float]  # seconds from the first point to each one, on the polling lap
    lap: float
    lap_path: Path
    is_ring: bool


def mismatch(detail: str) -> InputError:
    return InputError(Problem("", f"{detail} Evaluate the design on this instance first."))
