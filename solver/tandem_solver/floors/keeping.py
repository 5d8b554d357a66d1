"""What each floor supplies to keep an installed layout, and to mend it where the plant has changed."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from tandem_solver.floors.floor import Layout
from tandem_solver.kernels.arrays import Flags, Ints

NEW = -1  # the loop of a station that a design does not have
LOOPS_TRIED = 3  # for a station that may need another loop, the nearest


@dataclass(frozen=True)
class Mended:
    """Unless the design names its transfers, the layout has all that could be built, and is not kept."""

    layout: Layout
    transfers: dict[str, int]  # the layout's number for each installed one that remains, by id
    faults: int  # how far it is from valid
    work: tuple[float, float]  # the stations and transfers that change, and then the metres of track


class Doubt(NamedTuple):
    """Stations that may need another loop, all the same one. The likeliest loop comes first."""

    stations: Ints
    loops: list[int]


class Mender(Protocol):
    """For one installed design. Station s is in the loop named `ids[home[s]]`."""

    def doubts(self, home: Ints, ids: list[str], movable: Flags) -> list[Doubt]:
        """Every station that is NEW, and the movable ones that their loops may no longer reach."""

    def mended(self, home: Ints, ids: list[str], reassigned: int) -> Mended:
        """The layout nearest to the installed one. `reassigned` stations have changed loop for it."""
