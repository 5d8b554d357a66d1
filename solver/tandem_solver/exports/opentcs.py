"""A design as an openTCS plant model of schema 7.0.0, with a block and a vehicle for each loop."""

from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tandem_solver.exports.floors.track import GraphEdge
from tandem_solver.exports.geometry import Point
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.transfer_ends import transfer_ends
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.aisles.joining import unused_id
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, HANDLING_KEYS, SIZE_KEYS, Vehicle

_SCALE = 50  # millimetres in a unit of the editor's screen, in which a path's corners are given
_MOST_MILLIMETRES = 2**32 - 1
_BOX = {"length": 1000, "width": 1000, "height": 1000, "referenceOffsetX": 0, "referenceOffsetY": 0}
_LABEL = {"labelOffsetX": -10, "labelOffsetY": -20, "layerId": 0}
_ENERGY = {"Critical": 30, "Good": 90, "FullyRecharged": 90, "SufficientlyRecharged": 30}
_SYMBOLS = {"Station": "WORKING_GENERIC", "Transfer": "LOAD_TRANSFER_GENERIC"}
_NOT_IN_OPENTCS = (*HANDLING_KEYS, "loaded_speed", "turn_rate")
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
        self._vehicle = vehicle = plan.instance.vehicle or DEFAULT_VEHICLE
        self._speed = vehicle.speed
        self._size = {key: _millimetres(metres) for key in SIZE_KEYS if (metres := getattr(vehicle, key))}
        self._box = _BOX | self._size
        # A router may keep a vehicle off a point with less room, and a simulated one reports 1 m of length.
        self._room = {key: max(size, _BOX[key]) for key, size in self._box.items()}
        self._root = Element("model", version="7.0.0", name=plan.instance.name or "Tandem design")
        self._members: defaultdict[str | None, list[str]] = defaultdict(list)
        # In openTCS no two things may share a name, whatever their kind. Transport orders name the locations.
        self._ends = transfer_ends(plan)
        self._taken = {*plan.frame.at, *(end.id for end in self._ends)}
        self._points = {node.id: self._name(node.id, "point") for node in self._graph.nodes}
        self._paths = [self._name(edge.id, "path") for edge in self._graph.edges]

    def _name(self, wanted: str, kind: str) -> str:
        return unused_id(f"{wanted} {kind}" if wanted in self._taken else wanted, self._taken)

    def _mark(self, element: Element, **marks: bool) -> None:
        """What the design changed on the plant's floor, so that the plant can be read back as it was."""
        _add_properties(element, {f"tandem:{mark}": "true" for mark, holds in marks.items() if holds})

    def add_points(self) -> None:
        outgoing: defaultdict[str, list[str]] = defaultdict(list)
        for edge, name in zip(self._graph.edges, self._paths, strict=True):
            outgoing[edge.source].append(name)
        for node in self._graph.nodes:
            name = self._points[node.id]
            point = _add(self._root, "point", name=name, **_position(node.point), type="HALT_POSITION")
            point.set("vehicleOrientationAngle", "NaN")
            _add(point, "maxVehicleBoundingBox", **self._room)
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
            two_lanes = bool(edge.given and edge.given.lanes == 2)
            self._mark(
                path, added=not edge.given, unused=not edge.loop, noStands=no_stands, twoLanes=two_lanes
            )
            _add_course(path, edge)
            self._members[edge.loop].append(name)

    def add_vehicles(self) -> None:
        levels = {f"energyLevel{name}": percent for name, percent in _ENERGY.items()}
        speeds = dict.fromkeys(("maxVelocity", "maxReverseVelocity"), _millimetres(self._speed))
        node_of = {station: node.id for node in self._graph.nodes for station in node.stations}
        for loop in self._plan.scenario.loops:
            name = self._name(f"Vehicle {loop.id}", "vehicle")
            vehicle = _add(self._root, "vehicle", name=name, **levels, **speeds)
            _add(vehicle, "boundingBox", **self._box)
            own = {
                "tandem:loop": loop.id,
                "loopback:initialPosition": self._points[node_of[loop.stations[0]]],
            }
            _add_properties(vehicle, own | _figures(self._vehicle))
            _add(vehicle, "vehicleLayout", color=self._plan.colours[loop.id].upper())

    def add_locations(self) -> None:
        types = {kind: self._name(kind, "type") for kind in _SYMBOLS}
        for kind, name in types.items():
            element = _add(self._root, "locationType", name=name)
            for operation in ("Load cargo", "Unload cargo"):
                _add(element, "allowedOperation", name=operation)
            _add(element, "locationTypeLayout", locationRepresentation=_SYMBOLS[kind])
        for node in self._graph.nodes:
            for station in node.stations:
                self._add_location(station, types["Station"], self._plan.frame.at[station], node.id, {})
        # With one location for both ends, the kernel would send a vehicle to the other loop's point.
        for end in self._ends:
            about = {"tandem:added": "true", "tandem:transfer": end.transfer, "tandem:loop": end.loop}
            self._add_location(end.id, types["Transfer"], end.node.point, end.node.id, about)

    def _add_location(self, name: str, kind: str, at: Point, node: str, properties: dict[str, str]) -> None:
        location = _add(self._root, "location", name=name, **_position(at), locked="false", type=kind)
        _add(location, "link", point=self._points[node])
        _add_properties(location, properties)
        _add(location, "locationLayout", **_LABEL, locationRepresentation="DEFAULT")

    def add_blocks(self) -> None:
        for loop in self._plan.scenario.loops:
            block = _add(self._root, "block", name=self._name(loop.id, "block"), type="SINGLE_VEHICLE_ONLY")
            for member in self._members[loop.id]:
                _add(block, "member", name=member)
            _add(block, "blockLayout", color=self._plan.colours[loop.id].upper())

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


def _figures(vehicle: Vehicle) -> dict[str, Any]:
    """Properties for openTCS's loopback driver, and in our own units the figures that this driver lacks."""
    # It has one time for all operations, and each trip has one pickup and one drop-off.
    figures: dict[str, Any] = {
        "loopback:operatingTime": round(500 * (vehicle.pickup_time + vehicle.dropoff_time))
    }
    if vehicle.acceleration:
        figures["loopback:acceleration"] = _millimetres(vehicle.acceleration)
    if braking := vehicle.deceleration or vehicle.acceleration:
        figures["loopback:deceleration"] = -_millimetres(braking)
    if given := [
        key for key in SIZE_KEYS if getattr(vehicle, key)
    ]:  # tells a true metre from the placeholder
        figures["tandem:size"] = " ".join(given)
    return figures | {
        f"tandem:{key}": value for key in _NOT_IN_OPENTCS if (value := getattr(vehicle, key)) is not None
    }


def _add(parent: Element, tag: str, **keys: Any) -> Element:
    return SubElement(parent, tag, {key: str(value) for key, value in keys.items()})


def _add_properties(parent: Element, properties: dict[str, Any]) -> None:
    for name, value in properties.items():
        _add(parent, "property", name=name, value=value)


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
