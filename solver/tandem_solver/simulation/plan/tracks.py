"""What the simulation asks of a floor: stops in polling order, and the seconds between any two."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from tandem_solver.errors import InputError, Problem
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import Path

FLEET = "Fleet"


class Stop(NamedTuple):
    """A station, or a loop's end of a transfer."""

    id: str
    kind: Literal["station", "transfer"]
    x: float
    y: float


class Ways(Protocol):
    """The quickest drives from rest to rest between a track's points, which go by their numbers."""

    def seconds(self, start: int, end: int) -> float: ...

    def path(self, start: int, end: int) -> Path: ...


@dataclass(frozen=True)
class Track:
    """The points that one vehicle, or one shared fleet, serves. Stops with no time between them share one."""

    id: str
    points: list[list[Stop]]
    empty: Ways
    loaded: Ways


@dataclass(frozen=True)
class LoopTrack(Track):
    """A track whose points are in polling order.

    On aisles the empty vehicle halts at each point, and the marks count that. Round a ring it rolls past
    them, so the marks are at full speed, and it loses the seconds of `approach` when it finds a load.
    """

    marks: list[float]  # seconds from the first point to each one, on the polling lap
    lap: float
    lap_path: Path
    is_ring: bool
    empty_motion: Motion
    approach: float = 0.0


def mismatch(detail: str) -> InputError:
    return InputError(Problem("", f"{detail} Evaluate the design on this instance first."))
