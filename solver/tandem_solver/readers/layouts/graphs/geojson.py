"""A route graph in GeoJSON, as Nav2 keeps it: points are nodes, and lines name the two that they join."""

from collections import Counter
from math import atan, degrees, dist, sinh
from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import Sheet
from tandem_solver.readers.files.json_records import Record, records_sheet
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.degrees import EQUATOR_RADIUS, Projection, from_degrees
from tandem_solver.readers.layouts.graphs.records import EDGE_ID, corners_cell, flattened, with_direction
from tandem_solver.readers.layouts.graphs.words import end_role
from tandem_solver.readers.layouts.layout import Line, number, rounded
from tandem_solver.schema.aisles.graph import Point
from tandem_solver.wording import counted

_MOST_DEGREES = 0.1  # across. No floor is that small in metres, and none is larger in degrees
_FAR_FROM_ORIGIN = 100_000  # metres
_AT_A_NODE = 0.5  # metres between a line's end and its node


def geojson_sheets(name: str, document: Record, report: Report) -> list[Sheet]:
    """Points without lines are a table of stations."""
    points: list[tuple[Record, Line]] = []
    lines: list[tuple[Record, Line]] = []
    others: Counter[str] = Counter()
    features = document.get("features")
    for index, feature in enumerate(features if isinstance(features, list) else ()):
        shape, keys = _member(feature, "geometry"), _member(feature, "properties")
        keys = flattened({key: value for key, value in keys.items() if key != "operations"})
        keys["id"] = keys.get("id", feature.get("id", index) if isinstance(feature, dict) else index)
        kind, course = str(shape.get("type", "without geometry"))[:40], _course(shape.get("coordinates"))
        if kind in ("LineString", "MultiLineString") or (
            not course and {*map(end_role, keys)} >= {"from", "to"}
        ):
            lines.append((keys, course))
        elif kind in ("Point", "MultiPoint") and len(course) == 1:
            points.append((keys | dict(zip("z", shape["coordinates"][2:], strict=False)), course))
        else:
            others[kind] += 1
    if not points:
        detail = "This is GeoJSON without points. Give each node or station as a Point with an id."
        raise InputError(Problem(name, detail))
    if others:
        report.skip(name, f"other features ({listed(f'{n:,} {kind}' for kind, n in others.items())})")
    project = _projection(name, document, [course[0] for _, course in points], report)
    spots = rounded(project(course[0]) for _, course in points)
    nodes = [
        {"Node" if lines else "id": keys.pop("id")} | keys | {"x": x, "y": y}
        for (keys, _), (x, y) in zip(points, spots, strict=True)
    ]
    if not lines:
        return [records_sheet(name, "points (m)", nodes)]
    at = {str(node["Node"]): spot for node, spot in zip(nodes, spots, strict=True)}
    ids = {_rough(spot): key for key, spot in reversed(at.items())}
    edges = [_edge(name, keys, rounded(map(project, course)), at, ids) for keys, course in lines]
    limits = [edge.pop("speed_limit", None) for edge in edges if "Speed (m/s)" in edge]
    if shares := sum(limit not in (None, 0, 100) for limit in limits):
        message = (
            f"The speed_limit of {counted(shares, 'edge')} is a share of the top speed, and is not used."
        )
        report.warn("unused_column", name, f"{message} Give the limit in m/s as abs_speed_limit.")
    return [records_sheet(name, "nodes (m)", nodes), records_sheet(name, "edges", edges)]


def _member(holder: Any, key: str) -> Record:
    return found if isinstance(holder, dict) and isinstance(found := holder.get(key), dict) else {}


def _course(given: Any) -> Line:
    """All positions in order, however deep they are nested."""
    if not isinstance(given, list):
        return []
    x, y, *_ = [*map(number, given[:2]), None, None]
    return [point for inner in given for point in _course(inner)] if x is None or y is None else [(x, y)]


def _projection(name: str, document: Record, spots: Line, report: Report) -> Projection:
    """Nav2's files name the web's Mercator projection, but are in plain metres on the robot's map."""
    across = max(max(axis) - min(axis) for axis in zip(*spots, strict=True))
    first = spots[0]
    if across < _MOST_DEGREES and abs(first[0]) <= 180 and abs(first[1]) < 90:
        report.note(name, "in degrees, read as metres east and north of its first point.")
        return from_degrees(first)
    if "3857" in str(document.get("crs")) and abs(first[1]) > _FAR_FROM_ORIGIN:
        report.note(
            name, "in the web's Mercator projection, read as metres east and north of its first point."
        )
        onto_plane = from_degrees(_mercator_degrees(first))
        return lambda point: onto_plane(_mercator_degrees(point))
    return lambda point: point


def _mercator_degrees(point: Point) -> Point:
    return degrees(point[0] / EQUATOR_RADIUS), degrees(atan(sinh(max(-9, min(point[1] / EQUATOR_RADIUS, 9)))))


def _rough(point: Point) -> Point:
    return round(point[0], 2), round(point[1], 2)


def _edge(name: str, keys: Record, course: Line, at: dict[str, Point], ids: dict[Point, str]) -> Record:
    """A line that names no nodes joins those that it ends on, both ways."""
    is_nav2 = "startid" in keys
    named = {role: keys.pop(key) for key in reversed([*keys]) if (role := end_role(key))}
    tips = [ids.get(_rough(tip)) for tip in course[:1] + course[-1:]] or [None, None]
    source, target = (named.get(end, tip) for end, tip in zip(("from", "to"), tips, strict=True))
    if source is None or target is None:
        detail = "The line does not end on two points. Name its nodes as startid and endid."
        raise InputError(Problem(f"{name}, line {str(keys['id'])[:80]!r}", detail))
    edge = {"From": source, "To": target, EDGE_ID: keys.pop("id")}
    ends = [at.get(str(end)) for end in (source, target)]
    for way in (course, course[::-1]) if course[2:] else ():
        if all(
            end and dist(end, tip) <= _AT_A_NODE for end, tip in zip(ends, (way[0], way[-1]), strict=True)
        ):
            edge["Corners"] = corners_cell(way[1:-1])
    if is_nav2:
        return with_direction(edge | {"Speed (m/s)": keys.pop("abs_speed_limit", None)} | keys, True)
    return edge | keys
