"""A design in VDMA's Layout Interchange Format 1.0, as a draft for the integrator."""

import json
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

from tandem_solver.exports.drawing.guide_paths import Waypoint
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.instance import DEFAULT_VEHICLE

Json = dict[str, Any]

_DRAFT = (
    "A draft for the integrator, not a layout to drive on. Paths have sharp corners and take no account of "
    "walls, aisles or the vehicles' size. Each loop has a vehicle type of its own, as a placeholder."
)
_HANDLING = [
    {"actionType": action, "requirementType": "CONDITIONAL", "blockingType": "HARD"}
    for action in ("pick", "drop")
]


def write_lif(plan: Plan) -> bytes:
    nodes, edges = [], []
    stations: dict[str, str] = {}
    for loop in plan.paths:
        stops = {f"{loop}.{number}": stop for number, stop in enumerate(plan.polling_order(loop), 1)}
        nodes += [_node(name, stop, loop) for name, stop in stops.items()]
        edges += _edges(plan, loop, list(stops))
        stations |= {station: name for name, stop in stops.items() for station in stop.stations}
    name = plan.instance.name or "Tandem design"
    layout = {
        "layoutId": "tandem",
        "layoutName": name,
        "layoutVersion": "1",
        "layoutDescription": " ".join([_DRAFT, headline(plan), *alarms(plan)]),
        "nodes": nodes,
        "edges": edges,
        "stations": [
            {
                "stationId": station,
                "stationName": station,
                "interactionNodeIds": [stations[station]],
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


def _node(name: str, stop: Waypoint, loop: str) -> Json:
    node: Json = {"nodeId": name, "mapId": "floor", "nodePosition": {"x": stop.point[0], "y": stop.point[1]}}
    properties: Json = {"vehicleTypeId": _vehicle_type(loop)}
    if stop.stations or stop.transfers:
        node["nodeName"] = ", ".join(stop.stations + stop.transfers)
        properties["actions"] = _HANDLING
    if stop.transfers:
        node["nodeDescription"] = f"End of transfer conveyor {', '.join(stop.transfers)}"
    return node | {"vehicleTypeNodeProperties": [properties]}


def _edges(plan: Plan, loop: str, nodes: list[str]) -> list[Json]:
    """Both ways round. Against the polling direction a vehicle drives only when loaded."""
    polled = list(pairwise([*nodes, nodes[0]])) if len(nodes) > 1 else []
    either_way = loop not in plan.network_loops
    when_empty = {(b, a): either_way for a, b in polled} | dict.fromkeys(polled, True)
    return [
        {
            "edgeId": f"{start}-{end}",
            "startNodeId": start,
            "endNodeId": end,
            "vehicleTypeEdgeProperties": [
                {
                    "vehicleTypeId": _vehicle_type(loop),
                    "rotationAllowed": False,
                    "maxSpeed": (plan.instance.vehicle or DEFAULT_VEHICLE).speed,
                    "loadRestriction": {"unloaded": unloaded, "loaded": True},
                }
            ],
        }
        for (start, end), unloaded in when_empty.items()
    ]


def _vehicle_type(loop: str) -> str:
    return f"Tandem.{loop}"
