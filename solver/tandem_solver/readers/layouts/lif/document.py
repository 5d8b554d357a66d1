"""A layout in VDMA's Layout Interchange Format 1.0: its stations, and if asked for, its aisles."""

from collections import ChainMap
from collections.abc import Mapping
from functools import partial
from itertools import islice
from statistics import fmean

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.layout import Choice, Layout
from tandem_solver.readers.layouts.lif.aisles import add_aisles, may_use, vehicle_types
from tandem_solver.readers.layouts.lif.entries import (
    OWN_TYPE,
    Entry,
    as_id,
    entries,
    id_at,
    node_position,
    point_of,
)
from tandem_solver.readers.layouts.lif.own_files import as_the_plant_gave_it
from tandem_solver.readers.tables.stations import Site, check_count
from tandem_solver.schema.aisles.graph import Point
from tandem_solver.wording import counted

Nodes = Mapping[str, list[Entry]]  # by id, which several may claim

_MOST_COMPARED = 5_000  # node ids, in the search for the one that was meant


def lif_choices(name: str, document: Entry, with_aisles: bool, vehicle_type: str | None) -> list[Choice]:
    about = document.get("metaInformation")
    version = id_at(about, "lifVersion") if isinstance(about, dict) else ""
    layouts = entries(document, "layouts")
    if any("origins" in entry for entry in (document, *layouts)) or version.startswith("2"):
        raise InputError(
            Problem(name, "This is a LIF 2 file, which cannot be read. Export the layout as LIF 1.0.")
        )
    if not layouts:
        raise InputError(Problem(name, "The LIF file holds no layouts."))
    layouts = [as_the_plant_gave_it(entry) for entry in layouts]
    own_nodes = [_nodes(entry) for entry in layouts]
    all_nodes = {key: twins for nodes in own_nodes for key, twins in nodes.items()}
    choices = []
    for entry, own in zip(layouts, own_nodes, strict=True):
        names = id_at(entry, "layoutId"), id_at(entry, "layoutName")
        size = counted(len(entries(entry, "stations")), "station")
        # A reference may reach into another layout, but the chosen one's own nodes come first.
        source = f"{name}, layout {quoted(names[0])}", entry, ChainMap(own, all_nodes)
        if not with_aisles:
            choices.append(Choice(partial(_stations_alone, *source), names, about=size))
        elif vehicle_type and (kinds := vehicle_types(entry)):
            choices += [Choice(partial(_with_aisles, *source, kind), names, kind, size) for kind in kinds]
        else:
            choices.append(Choice(partial(_with_aisles, *source, None), names, about=size))
    return choices


def _stations_alone(place: str, entry: Entry, nodes: Nodes, report: Report) -> Layout:
    stations = entries(entry, "stations")
    check_count(len(stations), place)
    layout = Layout(place, "a LIF layout in metres")
    layout.sites = [site for site, _ in _sites(place, stations, nodes, report)]
    summary = (
        f"{counted(len(stations), 'station')} of a LIF layout, each at the centre of its interaction nodes, "
        "in metres."
    )
    report.note(place, f"{summary} The aisles are not used.")
    if edges := entries(entry, "edges"):
        message = (
            "The layout's aisles (its edges) are not used. To keep the loops on them, pass --read-aisles."
        )
        report.warn("aisles_not_used", place, message)
    ends = (id_at(edge, key) for edge in edges for key in ("startNodeId", "endNodeId"))
    if missing := sorted(set(ends) - set(nodes)):
        report.warn(
            "unknown_nodes", place, f"Edges name nodes that do not exist: {listed(map(quoted, missing))}."
        )
    return layout


def _with_aisles(place: str, entry: Entry, nodes: Nodes, vehicle_type: str | None, report: Report) -> Layout:
    if not entries(entry, "edges"):
        # The page asks for the aisles of every layout, so this is no error.
        report.warn("no_aisles", place, "The layout has no edges, so there are no aisles to read.")
        return _stations_alone(place, entry, nodes, report)
    vehicle_type = vehicle_type or (OWN_TYPE if OWN_TYPE in vehicle_types(entry) else None)
    layout, stations = Layout(place, "a LIF layout in metres"), entries(entry, "stations")
    add_aisles(layout, entry, nodes, vehicle_type, report)
    reached = {end for link in layout.links for end in link[:2]}
    for station, (site, used) in zip(stations, _sites(place, stations, nodes, report), strict=True):
        if not (linked := [node for node in used if node in layout.nodes]):
            is_barred = not any(may_use(nodes[node][0], vehicle_type) for node in used)
            why = "are not for this vehicle type" if is_barred else "are in another layout"
            report.note(site.places[0], f"not read, since its nodes {why}.")
            layout.barred += [site] * is_barred
            continue
        linked = [node for node in linked if node in reached] or linked
        site.node, site.position = linked[0], _amid([layout.nodes[node] for node in linked])
        if vehicle_type == OWN_TYPE:
            site.position = point_of(station.get("stationPosition")) or site.position
        layout.sites.append(site)
        layout.several.update(site.names if linked[1:] else ())
    return layout


def _amid(points: list[Point]) -> Point | None:
    return (fmean(x for x, _ in points), fmean(y for _, y in points)) if points else None


def _sites(place: str, stations: list[Entry], nodes: Nodes, report: Report) -> list[tuple[Site, list[str]]]:
    """Each station at the centre of its interaction nodes, and their ids."""
    sites, maps = [], set()
    for number, station in enumerate(stations):
        station_id = id_at(station, "stationId")
        where = f"{place}, station {quoted(station_id) if station_id else number + 1}"
        used = _interaction_nodes(station, nodes, where, report)
        points = [point for node in used if (point := node_position(node, place, report))]
        maps |= {id_at(node, "mapId") for node in used}
        site = Site([station_id, id_at(station, "stationName") or station_id], [where] * 2, _amid(points))
        sites.append((site, [id_at(node, "nodeId") for node in used]))
    report.raise_problems()
    if len(maps := maps - {""}) > 1:
        named = listed(map(quoted, sorted(maps)))
        message = f"The stations lie on several maps ({named}), but are read as one floor."
        report.warn("several_maps", place, message)
    return sites


def _nodes(entry: Entry) -> dict[str, list[Entry]]:
    nodes: dict[str, list[Entry]] = {}
    for node in entries(entry, "nodes"):
        nodes.setdefault(id_at(node, "nodeId"), []).append(node)
    return nodes


def _interaction_nodes(station: Entry, nodes: Nodes, place: str, report: Report) -> list[Entry]:
    given = station.get("interactionNodeIds") or []
    references = dict.fromkeys(map(as_id, given if isinstance(given, list) else [given]))
    if not references:
        report.refuse(place, "The station has no interaction node, so it has no position. Name one.")
    found = []
    for reference in references:
        twins = nodes.get(reference, [])
        if not twins:
            hint = partial(_nearest_id, reference, nodes)
            report.refuse(place, f"Unknown interaction node {quoted(reference)}.", hint)
        elif any(twin.get("nodePosition") != twins[0].get("nodePosition") for twin in twins):
            report.refuse(place, f"Several nodes have the id {quoted(reference)}. Give each node its own id.")
        found += twins[:1]
    return found


def _nearest_id(reference: str, nodes: Nodes) -> str:
    return did_you_mean(reference[:80], islice(nodes, _MOST_COMPARED))
