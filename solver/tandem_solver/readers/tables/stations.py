"""Stations as they were listed, in a table, a layout or JSON, and their ids."""

import re
from dataclasses import dataclass, field

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import formula_fault, quoted
from tandem_solver.readers.cells.station_names import Directory, loosely
from tandem_solver.readers.findings import Report
from tandem_solver.schema.limits import MAX_STATIONS, MAX_TEXT, MIN_STATIONS

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff\ud800-\udfff]")


@dataclass
class Site:
    """A station as it was listed: its name under each naming, and the place of each name."""

    names: list[str]
    places: list[str]
    position: tuple[float, float] | None = None
    rectangle: tuple[float, float, float, float] | None = None  # least x, least y, greatest x, greatest y
    node: str | None = None
    dock_of: str | None = None
    floor: str | None = None
    times: dict[str, float] = field(default_factory=dict)  # its own pickup_time and dropoff_time


def directory_of(sites: list[Site]) -> Directory:
    """Flows name a hub and not its docks, so each dock stands under its hub's name."""
    namings = list(zip(*([site.dock_of or name for name in site.names] for site in sites), strict=True))
    while len(namings) > 1 and namings[-1] == namings[0]:
        namings.pop()
    return Directory(namings, {name: site.dock_of for site in sites if site.dock_of for name in site.names})


def check_count(count: int, place: str) -> None:
    if count > MAX_STATIONS:
        raise InputError(Problem(place, f"Too many stations: {count:,}. The limit is {MAX_STATIONS:,}."))
    if count < MIN_STATIONS:
        detail = f"Too few stations: {count}. A tandem system needs at least {MIN_STATIONS}."
        raise InputError(Problem(place, detail))


def settle_ids(sites: list[Site], directory: Directory, report: Report) -> list[str]:
    """Each site's id. A station may be listed twice, but only at one position on each floor."""
    for naming in directory.used():
        first: dict[tuple[str, str | None], Site] = {}
        spelt: dict[str, str] = {}
        for site in sites:
            name, place = site.names[naming], site.places[naming]
            twin, spelling = first.setdefault((name, site.floor), site), spelt.setdefault(loosely(name), name)
            if fault := _id_fault(name):
                report.refuse(place, fault)
            elif twin is not site and (twin.position, twin.dock_of) != (site.position, site.dock_of):
                detail = (
                    f"Duplicate station id {name!r}: it is also at {twin.places[naming]}. "
                    "Give each station its own id."
                )
                report.refuse(place, detail)
            elif twin.times != site.times:
                report.refuse(
                    place, f"{name!r} is also at {twin.places[naming]}, with other times. Keep one."
                )
            elif twin is not site:
                report.warn("repeated_station", place, f"{name!r} is listed twice, and read once.", [name])
            elif spelling != name:
                message = f"{spelling!r} and {name!r} are read as two stations."
                report.warn("similar_ids", place, message, [spelling, name])
    ids = [site.names[directory.used()[0]] for site in sites]
    for hub in set(ids).intersection(site.dock_of for site in sites):
        detail = (
            f"{hub!r} is both a station and the hub of docks. Give the station another id, "
            "and make it a dock."
        )
        report.refuse(sites[ids.index(hub)].places[0], detail)
    return ids


def _id_fault(name: str) -> str | None:
    if not name:
        return "The station has no id. Give it one."
    if len(name) > MAX_TEXT:
        return f"The id {quoted(name)} is longer than {MAX_TEXT} characters. Shorten it."
    if _CONTROL.search(name):
        return f"The id {quoted(name)} holds a control character. Take it out."
    return formula_fault(name)
