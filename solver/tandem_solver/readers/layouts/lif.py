"""Station positions from a layout in VDMA's Layout Interchange Format 1.0.

The schema is not applied, because the format's own examples break it. Only what is used is checked.
"""

from functools import partial
from itertools import islice
from statistics import fmean
from typing import Any

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.stations import Site, check_count
from tandem_solver.schema.limits import MAX_COORDINATE
from tandem_solver.wording import counted

Entry = dict[str, Any]

_MOST_COMPARED = 5_000  # node ids, in the search for the one that was meant


def is_lif(document: object) -> bool:
    return isinstance(document, dict) and bool({"layouts", "origins", "metaInformation"} & set(document))


def read_lif(name: str, document: Entry, wanted: str | None, report: Report) -> list[Site]:
    about = document.get("metaInformation")
    version = _id(about, "lifVersion") if isinstance(about, dict) else ""
    layouts = _entries(document, "layouts")
    if any("origins" in entry for entry in (document, *layouts)) or version.startswith("2"):
        raise InputError(
            Problem(name, "This is a LIF 2 file, which cannot be read. Export the layout as LIF 1.0.")
        )
    layout = _choose(name, layouts, wanted)
    place = f"{name}, layout {quoted(_id(layout, 'layoutId'))}"
    stations = _entries(layout, "stations")
    nodes = _nodes(layouts, layout)
    check_count(len(stations), place)
    sites, maps = [], set()
    for number, station in enumerate(stations):
        station_id = _id(station, "stationId")
        where = f"{place}, station {quoted(station_id) if station_id else number + 1}"
        used = _interaction_nodes(station, nodes, where, report)
        points = [point for node in used if (point := _position(node, place, report))]
        maps |= {_id(node, "mapId") for node in used}
        position = (fmean(x for x, _ in points), fmean(y for _, y in points)) if points else None
        sites.append(Site([station_id, _id(station, "stationName") or station_id], [where] * 2, position))
    report.raise_problems()
    summary = f"{counted(len(sites), 'station')} of a LIF layout, each amid its interaction nodes, in metres."
    report.note(place, f"{summary} The aisles are not used.")
    if edges := _entries(layout, "edges"):
        message = "The layout's aisles (its edges) are not used: loops are drawn freely between the stations."
        report.warn("aisles_not_used", place, message)
    ends = (_id(edge, key) for edge in edges for key in ("startNodeId", "endNodeId"))
    if missing := sorted(set(ends) - set(nodes)):
        report.warn(
            "unknown_nodes", place, f"Edges name nodes that do not exist: {listed(map(quoted, missing))}."
        )
    if len(maps := maps - {""}) > 1:
        named = listed(map(quoted, sorted(maps)))
        message = f"The stations lie on several maps ({named}), but are read as one floor."
        report.warn("several_maps", place, message)
    return sites


def _entries(holder: Entry, key: str) -> list[Entry]:
    found = holder.get(key)
    return [entry for entry in (found if isinstance(found, list) else [found]) if isinstance(entry, dict)]


def _as_id(value: object) -> str:
    return str(value).strip() if isinstance(value, str | int | float) else ""


def _id(entry: Entry, key: str) -> str:
    return _as_id(entry.get(key))


def _choose(name: str, layouts: list[Entry], wanted: str | None) -> Entry:
    if not layouts:
        raise InputError(Problem(name, "The LIF file holds no layouts."))
    fits = layouts
    if wanted is not None:
        fits = [layout for layout in layouts if _id(layout, "layoutId") == wanted] or [
            layout
            for layout in layouts
            if wanted.strip().casefold()
            in (_id(layout, key).casefold() for key in ("layoutId", "layoutName"))
        ]
    if len(fits) == 1:
        return fits[0]
    choices = ", ".join(
        f"{quoted(_id(layout, 'layoutId'))} ({counted(len(_entries(layout, 'stations')), 'station')})"
        for layout in layouts[:20]
    )
    fault = "The file holds several layouts." if fits else f"No layout is called {wanted!r}."
    raise InputError(Problem(name, f"{fault} Say which to read with --layout: {choices}."))


def _nodes(layouts: list[Entry], chosen: Entry) -> dict[str, list[Entry]]:
    """Nodes by id. A reference may reach into another layout, but the chosen one's own nodes come first."""
    nodes: dict[str, list[Entry]] = {}
    for layout in (*layouts, chosen):
        own: dict[str, list[Entry]] = {}
        for node in _entries(layout, "nodes"):
            own.setdefault(_id(node, "nodeId"), []).append(node)
        nodes |= own
    return nodes


def _interaction_nodes(
    station: Entry, nodes: dict[str, list[Entry]], place: str, report: Report
) -> list[Entry]:
    given = station.get("interactionNodeIds") or []
    references = dict.fromkeys(map(_as_id, given if isinstance(given, list) else [given]))
    if not references:
        report.refuse(place, "The station has no interaction node, so it has no position. Name one.")
    found = []
    for reference in references:
        twins = nodes.get(reference, [])
        if not twins:
            hint = partial(did_you_mean, reference[:80], islice(nodes, _MOST_COMPARED))
            report.refuse(place, f"Unknown interaction node {quoted(reference)}.", hint)
        elif any(twin.get("nodePosition") != twins[0].get("nodePosition") for twin in twins):
            report.refuse(place, f"Several nodes have the id {quoted(reference)}. Give each its own.")
        found += twins[:1]
    return found


def _position(node: Entry, place: str, report: Report) -> tuple[float, float] | None:
    given = node.get("nodePosition")
    written = [_id(given, axis) if isinstance(given, dict) else "" for axis in "xy"]
    x, y = (found.value(".") if (found := numeral(cell)) and not found.suffix else None for cell in written)
    if x is not None and y is not None and max(abs(x), abs(y)) <= MAX_COORDINATE:
        return x, y
    detail = f"The nodePosition needs an x and a y in metres; got {' and '.join(map(quoted, written))}."
    report.refuse(f"{place}, node {quoted(_id(node, 'nodeId'))}", detail)
    return None
