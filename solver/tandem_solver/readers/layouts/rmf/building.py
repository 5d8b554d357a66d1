"""An Open-RMF building from its traffic editor, or a navigation graph that was generated from one."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import cos, dist, radians, sin, sqrt
from statistics import fmean
from typing import Any, NamedTuple

import shapely

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.files.yaml_text import parse_yaml
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import Choice, Layout, Link, check_size, number, rounded
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles import Point
from tandem_solver.wording import counted

Entry = dict[str, Any]
Projection = Callable[[Point], Point]

_EQUATOR_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # of WGS 84
_MOST_FIDUCIALS = 50


class _Stretch(NamedTuple):
    """A lane, a wall, a door or a measurement, between two vertices."""

    row: int
    ends: tuple[str, str]
    keys: dict[str, str]


class _Level:
    def __init__(self, place: str, entry: Entry) -> None:
        self.place, self._entry = place, entry
        self.vertices: dict[str, Point] = {}
        self.names: dict[str, str] = {}
        for index, vertex in enumerate(self.rows("vertices")):
            if point := _point(vertex):
                self.vertices[str(index)] = point
                named = vertex[3] if vertex[3:] else _keys(vertex).get("name")
                self.names[str(index)] = named.strip() if isinstance(named, str) else ""

    def rows(self, key: str) -> list[list[Any]]:
        rows = self._entry.get(key)
        return [row if isinstance(row, list) else [] for row in rows] if isinstance(rows, list) else []

    def stretches(self, key: str) -> list[_Stretch]:
        return [
            _Stretch(index, (_text(row, 0), _text(row, 1)), _keys(row))
            for index, row in enumerate(self.rows(key))
        ]

    def lines(self, key: str) -> list[tuple[Point, Point, dict[str, str]]]:
        at = self.vertices
        return [(at[a], at[b], keys) for _, (a, b), keys in self.stretches(key) if a in at and b in at]

    def measured_scale(self) -> float | None:
        """Metres in a pixel."""
        given = [(number(keys.get("distance")) or 0, dist(p, q)) for p, q, keys in self.lines("measurements")]
        scales = [metres / pixels for metres, pixels in given if metres > 0 and pixels > 1e-6]
        return fmean(scales) if scales else None

    def fiducials(self) -> dict[str, Point]:
        return {_text(row, 2): point for row in self.rows("fiducials") if (point := _point(row))}


def rmf_choices(name: str, content: str) -> list[Choice]:
    building = parse_yaml(name, content)
    entries = building.get("levels") if isinstance(building, dict) else None
    levels = {
        key: _Level(f"{name}, level {quoted(key)}", entry)
        for key, entry in (entries.items() if isinstance(entries, dict) else ())
        if isinstance(entry, dict)
    }
    choices = []
    for key, level in levels.items():
        graphs: defaultdict[str, list[_Stretch]] = defaultdict(list)
        for lane in level.stretches("lanes"):
            graphs[lane.keys.get("graph_idx", "0")].append(lane)
        for graph in sorted(graphs, key=lambda graph: (len(graph), graph)):
            read = partial(_read, level, graph, graphs[graph], partial(_projection, building, levels, level))
            choices.append(Choice(read, (key,), graph, counted(len(graphs[graph]), "lane")))
    if not choices:
        raise InputError(Problem(name, "This YAML is no Open-RMF building, or one without lanes."))
    return choices


def _read(
    level: _Level,
    graph: str,
    lanes: list[_Stretch],
    units: Callable[[], tuple[Projection, str]],
    report: Report,
) -> Layout:
    check_size(level.place, edges=len(lanes) // 2)
    project, unit = units()
    layout = Layout(f"{level.place}, graph {graph[:80]}", f"an Open-RMF building in {unit}")
    used = {end for lane in lanes for end in lane.ends}
    layout.nodes = {key: rounded([project(at)])[0] for key, at in level.vertices.items() if key in used}
    doors = shapely.STRtree([shapely.LineString([p, q]) for p, q, _ in level.lines("doors")])
    for row, ends, keys in lanes:
        link, where = Link(*ends), f"{level.place}, lane {row + 1}"
        if (limit := number(keys.get("speed_limit", 0))) is None or limit < 0:
            report.refuse(where, f"The speed_limit must be 0 or more; got {quoted(keys['speed_limit'])}.")
        elif layout.has_ends(link, where, report):
            course = shapely.LineString([level.vertices[end] for end in ends])
            has_door = "door_name" in keys or len(doors.query(course, "intersects")) > 0
            both_ways = keys.get("bidirectional", "").lower() in ("true", "yes", "on", "1")
            layout.links.append(
                link._replace(speed=limit or None, one_way=not both_ways, transfers=not has_door)
            )
    report.raise_problems()
    layout.pair_directions()
    sites: dict[str, Site] = {}
    for key, point in layout.nodes.items():
        if (name := level.names[key]) in sites:
            layout.several.add(name)
        elif name:
            sites[name] = Site([name], [f"{level.place}, vertex {key}"], point, node=key)
    layout.sites = list(sites.values())
    layout.backdrop = [[project(p), project(q)] for p, q, _ in level.lines("walls")]
    return layout


def _projection(building: Entry, levels: dict[str, _Level], level: _Level) -> tuple[Projection, str]:
    """What turns the level's coordinates into metres, and their unit in words."""
    usual = "cartesian_meters" if "building_name" in building else "reference_image"
    system = str(building.get("coordinate_system") or usual)[:80]
    if system == "cartesian_meters":
        return (lambda point: point), "metres"
    if system == "wgs84" and level.vertices:
        return _from_degrees(next(iter(level.vertices.values()))), "degrees, as metres from its first vertex"
    if system not in ("reference_image", "legacy"):
        detail = f"The coordinate system {system!r} cannot be read. Save it in cartesian_meters or wgs84."
        raise InputError(Problem(level.place, detail))
    scales = (_fitted_scale(level, other) for other in levels.values())
    if not (scale := level.measured_scale() or next(filter(None, scales), None)):
        detail = "The level is in pixels, and no measurement gives their size. Add one in the traffic editor."
        raise InputError(Problem(level.place, detail))
    return (lambda point: (point[0] * scale, -point[1] * scale)), f"pixels of {scale:.6g} m, with y down"


def _fitted_scale(level: _Level, measured: _Level) -> float | None:
    """Fiducials mark the same spots on two levels, so the scale of one gives that of the other."""
    own, other, scale = level.fiducials(), measured.fiducials(), measured.measured_scale()
    pairs = list(combinations(sorted(own.keys() & other.keys())[:_MOST_FIDUCIALS], 2))
    here, there = (sum(dist(at[a], at[b]) for a, b in pairs) for at in (own, other))
    return scale * there / here if scale and here > 1e-6 else None


def _from_degrees(origin: Point) -> Projection:
    """Longitude and latitude on the plane that touches the earth at `origin`."""
    latitude = radians(origin[1])
    squeeze = 1 - _ECCENTRICITY_SQUARED * sin(latitude) ** 2
    east = _EQUATOR_RADIUS / sqrt(squeeze) * cos(latitude)
    north = _EQUATOR_RADIUS * (1 - _ECCENTRICITY_SQUARED) / squeeze**1.5
    return lambda point: (radians(point[0] - origin[0]) * east, radians(point[1] - origin[1]) * north)


def _text(row: list[Any], index: int) -> str:
    return row[index] if index < len(row) and isinstance(row[index], str) else ""


def _point(row: list[Any]) -> Point | None:
    x, y = number(_text(row, 0)), number(_text(row, 1))
    return None if x is None or y is None else (x, y)


def _keys(row: list[Any]) -> dict[str, str]:
    """A building writes each as [type, value], and a navigation graph as the value alone."""
    given = row[-1] if row and isinstance(row[-1], dict) else {}
    return {
        key: _text(value, 1) if isinstance(value, list) else _text([value], 0) for key, value in given.items()
    }
