"""An Open-RMF building from its traffic editor, or a navigation graph that was generated from one."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import shapely

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.files.yaml_text import parse_yaml
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.degrees import Projection
from tandem_solver.readers.layouts.layout import Choice, Layout, Link, check_size, number, rounded
from tandem_solver.readers.layouts.rmf.levels import Level, Stretch
from tandem_solver.readers.layouts.rmf.projections import projection
from tandem_solver.readers.tables.stations import Site
from tandem_solver.wording import counted

_TRUE = ("true", "yes", "on", "1")


def rmf_choices(name: str, content: str) -> list[Choice]:
    building = parse_yaml(name, content)
    entries = building.get("levels") if isinstance(building, dict) else None
    levels = {
        key: Level(f"{name}, level {quoted(key)}", entry)
        for key, entry in (entries.items() if isinstance(entries, dict) else ())
        if isinstance(entry, dict)
    }
    choices = []
    for key, level in levels.items():
        graphs: defaultdict[str, list[Stretch]] = defaultdict(list)
        for lane in level.stretches("lanes"):
            graphs[lane.keys.get("graph_idx", "0")].append(lane)
        for graph in sorted(graphs, key=lambda graph: (len(graph), graph)):
            read = partial(_read, level, graph, graphs[graph], partial(projection, building, levels, level))
            choices.append(Choice(read, (key,), graph, counted(len(graphs[graph]), "lane")))
    if not choices:
        raise InputError(Problem(name, "This YAML is not an Open-RMF building, or it has no lanes."))
    return choices


def _read(
    level: Level,
    graph: str,
    lanes: list[Stretch],
    units: Callable[[Report], tuple[Projection, str]],
    report: Report,
) -> Layout:
    check_size(level.place, edges=len(lanes) // 2)
    project, unit = units(report)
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
            both_ways = keys.get("bidirectional", keys.get("is_bidirectional", "")).lower() in _TRUE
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
