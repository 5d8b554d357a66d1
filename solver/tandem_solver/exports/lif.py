"""A design in VDMA's Layout Interchange Format 1.0, as a draft for the integrator."""

import json
from datetime import UTC, datetime
from typing import Any

from tandem_solver.exports.floors.track import GraphEdge, GraphNode
from tandem_solver.exports.geometry import Line
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE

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
    name, speed = plan.instance.name or "Tandem design", (plan.instance.vehicle or DEFAULT_VEHICLE).speed
    node_of = {station: node.id for node in plan.graph.nodes for station in node.stations}
    floor = _ON_AISLES if plan.on_aisles else _ON_THE_OPEN_FLOOR
    layout = {
        "layoutId": "tandem",
        "layoutName": name,
        "layoutVersion": "1",
        "layoutDescription": " ".join([_DRAFT, floor, _PLACEHOLDERS, headline(plan), *alarms(plan)]),
        "nodes": [_node(node) for node in plan.graph.nodes],
        "edges": [_edge(edge, speed) for edge in plan.graph.edges],
        "stations": [
            {
                "stationId": station,
                "stationName": station,
                "interactionNodeIds": [node_of[station]],
                "stationPosition": {"x": x, "y": y},
            }
            for station, (x, y) in plan.frame.at.items()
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


def _node(node: GraphNode) -> Json:
    x, y = node.point
    written: Json = {"nodeId": node.id, "mapId": "floor", "nodePosition": {"x": x, "y": y}}
    types = [_vehicle_type(node.loop)] * bool(node.loop) + [_AISLES] * node.given
    handling = {"actions": _HANDLING} if node.stations or node.transfers else {}
    if handling:
        written["nodeName"] = ", ".join(node.stations + node.transfers)
    if node.transfers:
        written["nodeDescription"] = f"End of transfer {', '.join(node.transfers)}"
    return written | {"vehicleTypeNodeProperties": [{"vehicleTypeId": name, **handling} for name in types]}


def _edge(edge: GraphEdge, speed: float) -> Json:
    written: Json = {"edgeId": edge.id, "startNodeId": edge.source, "endNodeId": edge.target}
    course: Json = {"rotationAllowed": False} | (
        {"trajectory": _trajectory(edge.line)} if edge.line[2:] else {}
    )
    types: list[Json] = []
    if edge.loop:
        fastest, loads = min(speed, edge.speed or speed), {"unloaded": edge.when_empty, "loaded": True}
        types.append(
            {
                "vehicleTypeId": _vehicle_type(edge.loop),
                **course,
                "maxSpeed": fastest,
                "loadRestriction": loads,
            }
        )
    if given := edge.given:
        types.append(
            {"vehicleTypeId": _AISLES, **course} | ({"maxSpeed": given.speed} if given.speed else {})
        )
        # LIF has no keys for these.
        remarks = [f"length={given.length!r}"] * bool(given.length) + ["transfers=false"] * (
            not given.transfers
        )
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
