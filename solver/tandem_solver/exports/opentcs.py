"""A design as an openTCS plant model of schema 7.0.0, with a block and a vehicle for each loop."""

from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tandem_solver.exports.floors.track import GraphEdge
from tandem_solver.exports.geometry import Point
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.aisles.joining import unused_id
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, SIZE_KEYS

_SCALE = 50  # millimetres in a unit of the editor's screen, in which a path's corners are given
_MOST_MILLIMETRES = 2**32 - 1
_BOX = {"length": 1000, "width": 1000, "height": 1000, "referenceOffsetX": 0, "referenceOffsetY": 0}
_LABEL = {"labelOffsetX": -10, "labelOffsetY": -20, "layerId": 0}
_ENERGY = {"Critical": 30, "Good": 90, "FullyRecharged": 90, "SufficientlyRecharged": 30}
_SYMBOLS = {"Station": "WORKING_GENERIC", "Transfer": "LOAD_TRANSFER_GENERIC"}
_DRAFT = "A draft for the integrator. Vehicles' {}, energy levels and operations are placeholders."


def write_opentcs(plan: Plan) -> bytes:
    model = _Model(plan)
    model.add_points()
    model.add_paths()
    model.add_vehicles()
    model.add_locations()
    model.add_blocks()
    return model.finish()


class _Model:
    """The schema fixes the order of the elements, which is that of these methods."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._graph = plan, plan.graph
        vehicle = plan.instance.vehicle or DEFAULT_VEHICLE
        self._speed = vehicle.speed
        self._size = {key: _millimetres(metres) for key in SIZE_KEYS if (metres := getattr(vehicle, key))}
        self._box = _BOX | self._size  # of the points too, or the router may keep the vehicle off them
        self._root = Element("model", version="7.0.0", name=plan.instance.name or "Tandem design")
        self._members: defaultdict[str | None, list[str]] = defaultdict(list)
        # In openTCS no two things may share a name, whatever their kind. Transport orders name the stations.
        self._taken = set(plan.frame.at)
        self._points = {node.id: self._name(node.id, "point") for node in self._graph.nodes}
        self._paths = [self._name(edge.id, "path") for edge in self._graph.edges]

    def _name(self, wanted: str, kind: str) -> str:
        return unused_id(f"{wanted} {kind}" if wanted in self._taken else wanted, self._taken)

    def _mark(self, element: Element, **marks: bool) -> None:
        """What the design changed on the plant's aisles, so that those can be read back as they were."""
        for mark in filter(marks.get, marks) if self._plan.on_aisles else ():
            _add(element, "property", name=f"tandem:{mark}", value="true")

    def add_points(self) -> None:
        outgoing: defaultdict[str, list[str]] = defaultdict(list)
        for edge, name in zip(self._graph.edges, self._paths, strict=True):
            outgoing[edge.source].append(name)
        for node in self._graph.nodes:
            name = self._points[node.id]
            point = _add(self._root, "point", name=name, **_position(node.point), type="HALT_POSITION")
            point.set("vehicleOrientationAngle", "NaN")
            _add(point, "maxVehicleBoundingBox", **self._box)
            for path in outgoing[node.id]:
                _add(point, "outgoingPath", name=path)
            self._mark(point, added=not node.given)
            _add(point, "pointLayout", **_LABEL)
            self._members[node.loop].append(name)

    def add_paths(self) -> None:
        for edge, name in zip(self._graph.edges, self._paths, strict=True):
            path = _add(
                self._root,
                "path",
                name=name,
                sourcePoint=self._points[edge.source],
                destinationPoint=self._points[edge.target],
                length=_millimetres(edge.length),
                maxVelocity=_millimetres(edge.speed or self._speed),
                maxReverseVelocity=0,
                # Otherwise the router would send a vehicle through another's loop.
                locked="false" if edge.loop else "true",
            )
            no_stands = bool(edge.given and not edge.given.transfers)
            self._mark(path, added=not edge.given, unused=not edge.loop, noStands=no_stands)
            _add_course(path, edge)
            self._members[edge.loop].append(name)

    def add_vehicles(self) -> None:
        levels = {f"energyLevel{name}": percent for name, percent in _ENERGY.items()}
        speeds = dict.fromkeys(("maxVelocity", "maxReverseVelocity"), _millimetres(self._speed))
        for loop, colour in self._colours():
            vehicle = _add(
                self._root, "vehicle", name=self._name(f"Vehicle {loop}", "vehicle"), **levels, **speeds
            )
            _add(vehicle, "boundingBox", **self._box)
            _add(vehicle, "property", name="tandem:loop", value=loop)
            if self._size:  # tells a true metre from the placeholder
                _add(vehicle, "property", name="tandem:size", value=" ".join(self._size))
            for key, sign in ("acceleration", 1), ("deceleration", -1):
                if ramp := getattr(self._plan.instance.vehicle, key, None):
                    _add(vehicle, "property", name=f"loopback:{key}", value=sign * _millimetres(ramp))
            _add(vehicle, "vehicleLayout", color=colour)

    def add_locations(self) -> None:
        types = {kind: self._name(kind, "type") for kind in _SYMBOLS}
        for kind, name in types.items():
            element = _add(self._root, "locationType", name=name)
            for operation in ("Load cargo", "Unload cargo"):
                _add(element, "allowedOperation", name=operation)
            _add(element, "locationTypeLayout", locationRepresentation=_SYMBOLS[kind])
        ends: defaultdict[str, list[str]] = defaultdict(list)
        for node in self._graph.nodes:
            for station in node.stations:
                self._add_location(station, types["Station"], self._plan.frame.at[station], [node.id])
            for served in node.transfers:
                ends[served].append(node.id)
        for transfer, (p, q) in zip(self._plan.transfers, self._plan.tracks.of_transfers(), strict=True):
            middle = (p[0] + q[0]) / 2, (p[1] + q[1]) / 2
            self._add_location(
                self._name(transfer.id, "transfer"), types["Transfer"], middle, ends[transfer.id]
            )

    def _add_location(self, name: str, kind: str, at: Point, nodes: list[str]) -> None:
        location = _add(self._root, "location", name=name, **_position(at), locked="false", type=kind)
        for node in nodes:
            _add(location, "link", point=self._points[node])
        self._mark(location, added=name not in self._plan.frame.at)
        _add(location, "locationLayout", **_LABEL, locationRepresentation="DEFAULT")

    def add_blocks(self) -> None:
        for loop, colour in self._colours():
            block = _add(self._root, "block", name=self._name(loop, "block"), type="SINGLE_VEHICLE_ONLY")
            for member in self._members[loop]:
                _add(block, "member", name=member)
            _add(block, "blockLayout", color=colour)

    def finish(self) -> bytes:
        visual = _add(
            self._root, "visualLayout", name=self._name("Layout", "view"), scaleX=_SCALE, scaleY=_SCALE
        )
        _add(visual, "layer", id=0, ordinal=0, visible="true", name="Default layer", groupId=0)
        _add(visual, "layerGroup", id=0, name="Default layer group", visible="true")
        unknown = ", ".join(f"{key}s" for key in (*SIZE_KEYS, "height") if key not in self._size)
        about = " ".join(
            [_DRAFT.format(unknown if self._size else "sizes"), headline(self._plan), *alarms(self._plan)]
        )
        _add(self._root, "property", name="tandem:design", value=about)
        indent(self._root, "    ")
        return bytes(tostring(self._root, encoding="UTF-8", xml_declaration=True)) + b"\n"

    def _colours(self) -> list[tuple[str, str]]:
        return [(loop.id, self._plan.colours[loop.id].upper()) for loop in self._plan.scenario.loops]


def _add(parent: Element, tag: str, **keys: Any) -> Element:
    return SubElement(parent, tag, {key: str(value) for key, value in keys.items()})


def _add_course(path: Element, edge: GraphEdge) -> None:
    corners = edge.line[1:-1]
    course = _add(path, "pathLayout", connectionType="POLYPATH" if corners else "DIRECT", layerId=0)
    for x, y in corners:
        _add(course, "controlPoint", x=round(1000 * x / _SCALE), y=round(-1000 * y / _SCALE))


def _position(point: Point) -> dict[str, int]:
    return {"positionX": round(1000 * point[0]), "positionY": round(1000 * point[1]), "positionZ": 0}


def _millimetres(metres: float) -> int:
    """Of a length or a speed, neither of which openTCS lets be 0."""
    return min(max(round(1000 * metres), 1), _MOST_MILLIMETRES)
