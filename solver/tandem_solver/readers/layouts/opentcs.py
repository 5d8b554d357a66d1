"""An openTCS plant model, of schema 0.0.1 to 7.0.0. Its lengths are millimetres."""

import re
from functools import partial
from statistics import fmean
from xml.etree.ElementTree import Element, ParseError, fromstring

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.curves import bezier
from tandem_solver.readers.layouts.fleets import opentcs_fleet
from tandem_solver.readers.layouts.heights import floors_at, keep_floor
from tandem_solver.readers.layouts.layout import Choice, Layout, Link, check_size, number, rounded
from tandem_solver.readers.limits import MAX_LAYOUT_ITEMS
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import SAME_SPOT, Point, length_of

_DEFAULT_SCALE = 50.0  # millimetres in a unit of the editor's screen
_MOST_CONTROLS = 1_000

_WARNINGS = {
    "closed_paths": "Paths that are locked or allow no speed are left out: {}.",
    "unset_lengths": "Paths with a length of 1 mm or less are measured along their course instead: {}.",
}


def opentcs_choices(name: str, content: str, floor: str | None) -> list[Choice]:
    return [Choice(partial(_read, name, _parse(name, content), floor))]


def _parse(name: str, content: str) -> Element:
    # Without a document type there are no entities, which could swell or name other files.
    if re.search("<!(?:DOCTYPE|ENTITY)", content):
        raise InputError(Problem(name, "The XML declares a document type. Take that declaration out."))
    if content.count("<") > MAX_LAYOUT_ITEMS:
        raise InputError(Problem(name, f"The model is too large. The limit is {MAX_LAYOUT_ITEMS:,} tags."))
    try:
        return fromstring(content.lstrip())
    except (ParseError, ValueError) as error:
        raise InputError(Problem(name, f"The XML is broken: {error}.")) from None


def _read(name: str, model: Element, floor: str | None, report: Report) -> Layout:
    points, paths, locations = (
        [one for one in model.iterfind(tag) if not _is_marked(one, "added")]
        for tag in ("point", "path", "location")
    )
    if not points and locations and model.find("point") is not None:
        return _stations_alone(name, model, locations, report)
    if not points:
        raise InputError(Problem(name, "This XML is not an openTCS plant model, or it has no points."))
    check_size(name, len(points), len(paths) // 2)
    layout, screen = Layout(name, "an openTCS model in millimetres"), _Screen(model)
    # Old models may have been drawn without ever being given positions.
    is_only_drawn = {_position(point) for point in points} == {(0, 0)} and any(map(screen.position, points))
    if is_only_drawn:
        message = "All points lie at (0, 0), so they are taken from where the model's editor shows them."
        report.warn("drawn_positions", name, message)
    for point in points:
        where = f"{name}, point {quoted(point.get('name', ''))}"
        if position := screen.position(point) if is_only_drawn else _position(point):
            layout.add_node(point.get("name", ""), position, where, report)
        else:
            report.refuse(where, "The point needs an x and a y position in millimetres.")
    report.raise_problems()
    heights = [(number(point.get("positionZ", point.get("zPosition"))) or 0) / 1000 for point in points]
    names = [point.get("name", "") for point in points]
    layout.floors = dict(zip(names, floors_at(heights, name, report), strict=True))
    screen.shown = {point.get("name", ""): screen.position(point) for point in points}
    _add_paths(layout, paths, screen, report)
    _add_locations(layout, locations, report)
    report.raise_problems()
    keep_floor(layout, floor, name, report)
    layout.pair_directions()
    layout.fleet = opentcs_fleet(name, model, report)
    return layout


def _stations_alone(name: str, model: Element, locations: list[Element], report: Report) -> Layout:
    """Of Tandem's model of an open floor, where every point and path is the design's and not the plant's."""
    layout = Layout(name, "an openTCS model in millimetres")
    for location in locations:
        station = location.get("name", "")
        layout.sites.append(Site([station], [f"{name}, location {quoted(station)}"], _position(location)))
    report.note(name, "the stations of a design on the open floor, in millimetres. Its paths are not used.")
    layout.fleet = opentcs_fleet(name, model, report)
    return layout


def _is_marked(element: Element, mark: str) -> bool:
    """Tandem's own models mark what the design changed on the plant's aisles."""
    return any(one.get("name") == f"tandem:{mark}" for one in element.iterfind("property"))


def _position(element: Element | None) -> Point | None:
    keys = element.attrib if element is not None else {}
    return _metres(*(keys.get(f"position{axis}", keys.get(f"{axis.lower()}Position")) for axis in "XY"))


def _metres(x: str | None, y: str | None) -> Point | None:
    first, second = number(x), number(y)
    return None if first is None or second is None else (first / 1000, second / 1000)


class _Screen:
    """The editor's picture of the model. It holds the curves, but may show points where they are not."""

    def __init__(self, model: Element) -> None:
        visual = model.find("visualLayout")
        scales = visual.attrib if visual is not None else {}
        self._scale = [(number(scales.get(key)) or _DEFAULT_SCALE) / 1000 for key in ("scaleX", "scaleY")]
        self._properties = {
            element.get("visualizedObjectName"): {one.get("name"): one.get("value") for one in element}
            for element in model.iterfind("visualLayout/modelLayoutElement")
        }
        self.shown: dict[str, Point | None] = {}
        self._corners = 0

    def position(self, point: Element) -> Point | None:
        old = self._properties.get(point.get("name"), {})
        return _position(point.find("pointLayout")) or _metres(old.get("POSITION_X"), old.get("POSITION_Y"))

    def corners(self, path: Element, link: Link, layout: Layout) -> tuple[Point, ...]:
        kind, controls = self._controls(path)
        if not controls or kind not in ("BEZIER", "BEZIER_3", "POLYPATH"):
            return ()
        # Turned and stretched with its ends, from where the editor shows those to where they are.
        start, end = (complex(*layout.nodes[name]) for name in (link.source, link.target))
        first, last = (complex(*self.shown.get(n) or layout.nodes[n]) for n in (link.source, link.target))
        turn = (end - start) / (last - first) if abs(last - first) > SAME_SPOT else 1
        moved = [start, *(start + (control - first) * turn for control in controls), end]
        line = [(point.real, point.imag) for point in moved]
        if kind == "BEZIER_3" and len(controls) == 5:  # two cubic curves that meet at the third
            line = bezier(line[:4]) + bezier(line[3:])[1:]
        elif kind != "POLYPATH":
            line = bezier([*line[:-1][:3], line[-1]])
        self._corners += len(line) - 2
        check_size(layout.place, corners=self._corners // 2)  # each direction has its own
        return tuple(rounded(line[1:-1]))

    def _controls(self, path: Element) -> tuple[str | None, list[complex]]:
        if (drawn := path.find("pathLayout")) is not None:
            kind = drawn.get("connectionType")
            pairs = [[point.get("x", ""), point.get("y", "")] for point in drawn.iterfind("controlPoint")]
        else:
            old = self._properties.get(path.get("name"), {})
            kind = old.get("CONN_TYPE")
            pairs = [pair.split(",") for pair in (old.get("CONTROL_POINTS") or "").split(";")]
        figures = [(number(pair[0]), number(pair[-1])) for pair in pairs[:_MOST_CONTROLS]]
        wide, high = self._scale
        return kind, [complex(x * wide, -y * high) for x, y in figures if x is not None and y is not None]


def _add_paths(layout: Layout, paths: list[Element], screen: _Screen, report: Report) -> None:
    odd: dict[str, list[str]] = {code: [] for code in _WARNINGS}
    fastest: dict[tuple[str, str, float | None], Link] = {}
    for path in paths:
        link = Link(path.get("sourcePoint", ""), path.get("destinationPoint", ""), path.get("name") or None)
        label = quoted(link.id or f"{link.source} --- {link.target}")
        where = f"{layout.place}, path {label}"
        length, *speeds = (
            _figure(path, key, where, report) for key in ("length", "maxVelocity", "maxReverseVelocity")
        )
        if not layout.has_ends(link, where, report):
            continue
        # A path that gives no speed forwards has no limit, but one that gives none backwards leads one way.
        forwards, backwards = speeds[0] != 0, bool(speeds[1])
        is_locked = path.get("locked", "").strip().lower() in ("true", "1") and not _is_marked(path, "unused")
        if is_locked or not (forwards or backwards):
            odd["closed_paths"].append(label)
            continue
        corners, has_room = screen.corners(path, link, layout), not _is_marked(path, "noStands")
        lanes = 2 if _is_marked(path, "twoLanes") else 1
        link = link._replace(points=corners, one_way=True, transfers=has_room, lanes=lanes)
        if length is not None and length <= 0.001:  # the editor's default
            odd["unset_lengths"].append(label)
        elif length is not None and abs(length - length_of(layout.line(link))) > 1e-6:
            link = link._replace(length=length)
        for way, speed, allowed in ((link, speeds[0], forwards), (link.turned(), speeds[1], backwards)):
            # Backing along one path is no second aisle beside driving along its twin.
            key = way.source, way.target, length
            if allowed and (key not in fastest or (speed or 1000) > (fastest[key].speed or 1000)):
                fastest[key] = way._replace(speed=speed and min(max(speed, 0.001), 1000))
    layout.links = list(fastest.values())
    for code, labels in odd.items():
        if labels:
            warn = report.warn_of_gap if code == "closed_paths" else report.warn
            warn(code, layout.place, _WARNINGS[code].format(listed(labels)))


def _figure(path: Element, key: str, where: str, report: Report) -> float | None:
    """In metres, or metres per second."""
    if (written := path.get(key)) is None:
        return None
    if (found := number(written)) is None or found < 0:
        report.refuse(where, f"The {key} must be a number of 0 or more; got {quoted(written)}.")
    return found and found / 1000


def _add_locations(layout: Layout, locations: list[Element], report: Report) -> None:
    """A location's own position is only where its symbol stands. Vehicles stop at its linked points."""
    for location in locations:
        name = location.get("name", "")
        where = f"{layout.place}, location {quoted(name)}"
        linked = list(dict.fromkeys(link.get("point", "") for link in location.iterfind("link")))
        if unknown := [point for point in linked if point not in layout.nodes]:
            report.refuse(where, f"It links to the unknown point {quoted(unknown[0])}.")
        elif linked:
            x, y = (fmean(layout.nodes[point][axis] for point in linked) for axis in (0, 1))
            layout.sites.append(Site([name], [where], (x, y), node=linked[0]))
            layout.several.update([name] if linked[1:] else [])
        elif position := _position(location):
            layout.unlinked.append(Site([name], [where], position))
