"""The work that turns an installed design into another."""

from typing import Literal

from pydantic import Field

from tandem_solver.schema.base import Count, Output, omitted_at
from tandem_solver.schema.notice import Place

ChangeKind = Literal[
    "loop_added",
    "loop_removed",
    "station_added",
    "station_removed",
    "station_reassigned",
    "aisle_reassigned",
    "route_changed",
    "transfer_added",
    "transfer_moved",
    "transfer_removed",
]


class Change(Output):
    """One piece of work. A key that does not apply is left out."""

    kind: ChangeKind
    message: str = Field(description="What to do, in plain words.")
    station: str | None = omitted_at(None)
    transfer: str | None = omitted_at(None)
    nodes: list[str] = omitted_at([], description="The nodes of the aisle that goes to another loop.")
    from_loop: str | None = omitted_at(None)
    to_loop: str | None = omitted_at(None)
    from_place: Place | None = omitted_at(None, description="Where the transfer was.")
    place: Place | None = omitted_at(None, description="Where the station, aisle or transfer is now.")


class HighestNumbers(Output):
    """Of all ids such as L7 and T12 that the system has ever had. A new one gets a higher number."""

    loop: Count = Field(0, ge=0, lt=10**12)
    transfer: Count = Field(0, ge=0, lt=10**12)


def handing(what: str, old: str | None, new: str | None) -> str:
    if old and new:
        return f"Reassign {what} from loop {old} to loop {new}."
    return f"Add {what} to loop {new}." if new else f"Take {what} out of loop {old}."


def station_change(name: str, old: str | None, new: str | None, place: Place | None = None) -> Change:
    kind: ChangeKind = "station_reassigned" if old and new else "station_added" if new else "station_removed"
    message = handing(f"station {name}", old, new)
    return Change(kind=kind, message=message, station=name, from_loop=old, to_loop=new, place=place)
