"""A design in VDMA's Layout Interchange Format 1.0, as a draft for the integrator."""

import json
from datetime import UTC, datetime
from math import radians
from typing import Any

from tandem_solver.exports.floors.track import GraphEdge, GraphNode
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.transfer_ends import End, transfer_ends
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.aisles.joining import unused_id
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, FIGURES, Vehicle

Json = dict[str, Any]

# The vehicle type that marks the plant's own nodes and edges, apart from what the design adds.
_AISLES = "Tandem.aisles"
_DRAFT = "A draft for the integrator, not a layout to drive on."
_ON_THE_OPEN_FLOOR = "Paths have sharp corners and take no account of walls, aisles or the vehicles' size."
_ON_AISLES = f"The vehicle type {_AISLES} marks the plant's aisles as they were given."
_PLACEHOLDERS = "Each loop has a vehicle type of its own, as a placeholder."
_HANDLING = [
    {"actionType": action, "requirementType": "CONDITIONAL", "blockingType": "HARD"}
    for action in ("pick", "drop")
]


def write_lif(plan: Plan) -> bytes:
    name, vehicle = plan.instance.name or "Tandem design", plan.instance.vehicle or DEFAULT_VEHICLE
    ends = transfer_ends(plan)
    node_ids, edge_ids = _ids(plan, ends)
    node_of = {station: node_ids[node.id] for node in plan.graph.nodes for station in node.stations}
    floor = _ON_AISLES if plan.on_aisles else _ON_THE_OPEN_FLOOR
    remarks = [_DRAFT, floor, _PLACEHOLDERS, _in_words(vehicle), headline(plan), *alarms(plan)]
    layout = {
        "layoutId": "tandem",
        "layoutName": name,
        "layoutVersion": "1",
        "layoutDescription": " ".join(remarks),
        "nodes": [_node(node, node_ids[node.id]) for node in plan.graph.nodes],
        "edges": [
            {"edgeId": edge_id, "startNodeId": node_ids[edge.source], "endNodeId": node_ids[edge.target]}
            | _driving(edge, vehicle)
            for edge, edge_id in zip(plan.graph.edges, edge_ids, strict=True)
        ],
        "stations": [
            *(_station(station, station, node_of[station], at) for station, at in plan.frame.at.items()),
            *(
                _station(end.id, f"{end.transfer} at {end.loop}", node_ids[end.node.id], end.node.point)
                # By these first words the reader tells an end from a station of the plant.
                | {"stationDescription": f"Tandem transfer {end.transfer}, its end in loop {end.loop}"}
                for end in ends
            ),
        ],
    }
    about = {
        "projectIdentification": name,
        "creator": f"Tandem {plan.result.solver_version}",
        "exportTimestamp": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}.00Z",
        "lifVersion": "1.0.0",
    }
    return (
        json.dumps({"metaInformation": about, "layouts": [layout]}, indent=1, ensure_ascii=False).encode()
        + b"\n"
    )


def _ids(plan: Plan, ends: list[End]) -> tuple[dict[str, str], list[str]]:
    """Of the nodes and the edges. An editor may lose a node that has a station's id.

    Only such a node loses an id that the plant gave, and no id that is made up is used twice.
    """
    nodes, edges = plan.graph
    stations = {*plan.frame.at, *(end.id for end in ends)}
    aisles = plan.instance.aisles.edges if plan.instance.aisles and plan.on_aisles else []
    given_edges = {name for edge in aisles for name in (edge.id, edge.back_id) if name}
    taken = {*stations, *(node.id for node in nodes), *(edge.id for edge in edges)}
    node_ids = {
        node.id: unused_id(f"{node.id} node", taken)
        if node.id in stations or (node.id in given_edges and not node.given)
        else node.id
        for node in nodes
    }
    clashing = {*stations, *node_ids.values()} - given_edges
    return node_ids, [unused_id(edge.id, taken) if edge.id in clashing else edge.id for edge in edges]


def _in_words(vehicle: Vehicle) -> str:
    """LIF has no keys for a vehicle's size, acceleration or handling times."""
    figures = (
        f"{figure.name} {value:g} {figure.unit}"
        for key, figure in FIGURES.items()
        if (value := getattr(vehicle, key)) is not None
    )
    return f"The design is for this vehicle: {', '.join(figures)}."


def _station(station_id: str, name: str, node_id: str, at: Point) -> Json:
    return {
        "stationId": station_id,
        "stationName": name,
        "interactionNodeIds": [node_id],
        "stationPosition": {"x": at[0], "y": at[1]},
    }


def _node(node: GraphNode, node_id: str) -> Json:
    x, y = node.point
    written: Json = {"nodeId": node_id, "mapId": "floor", "nodePosition": {"x": x, "y": y}}
    types = [_vehicle_type(node.loop)] * bool(node.loop) + [_AISLES] * node.given
    handling = {"actions": _HANDLING} if node.stations or node.transfers else {}
    if handling:
        written["nodeName"] = ", ".join(node.stations + node.transfers)
    if node.transfers:
        written["nodeDescription"] = f"End of transfer {', '.join(node.transfers)}"
    elif node.given and node_id != node.id:
        written["nodeDescription"] = f"id={node.id}"
    return written | {"vehicleTypeNodeProperties": [{"vehicleTypeId": name, **handling} for name in types]}


def _driving(edge: GraphEdge, vehicle: Vehicle) -> Json:
    """Which vehicle types may drive an edge, and how."""
    written: Json = {}
    course: Json = {"rotationAllowed": False} | (
        {"trajectory": _trajectory(edge.line)} if edge.line[2:] else {}
    )
    types: list[Json] = []
    if edge.loop:
        # An edge has one limit for a vehicle type, whether that is loaded or not.
        speed = max(vehicle.loaded_speed or vehicle.speed, vehicle.speed * edge.when_empty)
        turning = {"maxRotationSpeed": radians(vehicle.turn_rate)} if vehicle.turn_rate else {}
        types.append(
            {
                "vehicleTypeId": _vehicle_type(edge.loop),
                **course,
                "maxSpeed": min(speed, edge.speed or speed),
                **turning,
                "loadRestriction": {"unloaded": edge.when_empty, "loaded": True},
            }
        )
    if given := edge.given:
        types.append(
            {"vehicleTypeId": _AISLES, **course} | ({"maxSpeed": given.speed} if given.speed else {})
        )
        # LIF has no keys for these.
        remarks = [f"length={given.length!r}"] * bool(given.length)
        remarks += ["transfers=false"] * (not given.transfers) + ["lanes=2"] * (given.lanes == 2)
        if remarks:
            written["edgeDescription"] = "; ".join(remarks)
    return written | {"vehicleTypeEdgeProperties": types}


def _trajectory(line: Line) -> Json:
    """A spline of degree 1 runs straight from point to point."""
    knots = [step / (len(line) - 1) for step in range(len(line))]
    return {
        "degree": 1,
        "knotVector": [0.0, *knots, 1.0],
        "controlPoints": [{"x": x, "y": y} for x, y in line],
    }


def _vehicle_type(loop: str | None) -> str:
    name = f"Tandem.{loop}"
    return f"Tandem.loop {loop}" if name == _AISLES else name
