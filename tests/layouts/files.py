"""One small hall, written in each layout format, and ways to read it.

d --- e --- f        Stations: Saw at a, Mill at c, Paint at f, and a Charger at d that no flow names.
|     |     |
a --- b --- c
"""

import json
from functools import cache
from io import StringIO
from itertools import pairwise

import ezdxf
import pytest
import yaml

from tandem_solver import InputError, Instance, evaluate
from tandem_solver.readers.reading import read_files
from tandem_solver.schema.files.reading import ReadOptions

NODES = {"a": (0, 0), "b": (20, 0), "c": (40, 0), "d": (0, 10), "e": (20, 10), "f": (40, 10)}
EDGES = ["ab", "bc", "de", "ef", "ad", "be", "cf"]
PLACES = {"Saw": "a", "Mill": "c", "Paint": "f", "Charger": "d"}
FLOWS = "flows.csv", b"From,To,Loads/h\nSaw,Mill,4\nMill,Paint,3\n"
STATIONS = "stations.csv", b"Station,X (m),Y (m)\nSaw,0,-1\nMill,40,-1\nPaint,41,11\n"


def reading(*files, **options):
    given = [(name, data.encode() if isinstance(data, str) else data) for name, data in files]
    return read_files(given, ReadOptions(**options))


def refusal(*files, **options):
    with pytest.raises(InputError) as caught:
        reading(*files, **options)
    return str(caught.value)


def codes(found):
    return sorted(notice.code for notice in found.warnings)


def courses(instance):
    """Each edge's ends, to the centimetre."""
    ends = ([way.line[0], way.line[-1]] for way in instance.aisles.ways(1))
    return sorted(sorted((round(x, 2), round(y, 2)) for x, y in pair) for pair in ends)


def metres(instance):
    return sum(way.length for way in instance.aisles.quickest_ways(1000).values())


def assert_is_the_hall(found, warnings=()):
    instance = found.instance
    at = {node.id: (round(node.x, 2), round(node.y, 2)) for node in instance.aisles.nodes}
    assert courses(instance) == sorted(sorted([NODES[a], NODES[b]]) for a, b in EDGES)
    assert {one.id: at[one.node] for one in instance.stations} == {
        "Saw": (0, 0),
        "Mill": (40, 0),
        "Paint": (40, 10),
    }
    assert instance.rates() == {("Saw", "Mill"): 4, ("Mill", "Paint"): 3}
    assert metres(instance) == pytest.approx(110, abs=0.01)
    assert not any(edge.one_way for edge in instance.aisles.edges)
    assert codes(found) == sorted(warnings)


def both_ways():
    return [pair for a, b in EDGES for pair in ((a, b), (b, a))]


def opentcs(more="", version="7.0.0"):
    x, y = ("positionX", "positionY") if version >= "6" else ("xPosition", "yPosition")
    lines = [f'<point name="{n}" {x}="{1000 * p[0]}" {y}="{1000 * p[1]}"/>' for n, p in NODES.items()]
    for a, b in both_ways():
        length = 1000 * sum(abs(p - q) for p, q in zip(NODES[a], NODES[b], strict=True))
        lines.append(path(a, b, length=length))
    lines += [
        f'<location name="{n}" {x}="0" {y}="0"><link point="{p}"/></location>' for n, p in PLACES.items()
    ]
    body = "\n".join([*lines, more])
    return (
        "model.xml",
        f'<?xml version="1.0" encoding="UTF-8"?>\n<model version="{version}">\n{body}\n</model>',
    )


def path(a, b, inside="", **keys):
    keys = {"length": 30_000, "maxVelocity": 1000, "maxReverseVelocity": 0, "locked": "false"} | keys
    written = " ".join(f'{key}="{value}"' for key, value in keys.items())
    return f'<path name="{a}{b}" sourcePoint="{a}" destinationPoint="{b}" {written}>{inside}</path>'


def rmf_level(places=PLACES, graph=0, pixels=20):
    names, index = {node: name for name, node in places.items()}, list(NODES).index
    keys = {"bidirectional": [4, True], "graph_idx": [2, graph], "speed_limit": [3, 0]}
    return {
        "vertices": [[pixels * x, -pixels * y, 0, names.get(node, "")] for node, (x, y) in NODES.items()],
        "lanes": [[index(a), index(b), dict(keys)] for a, b in EDGES],
        "measurements": [[0, 1, {"distance": [3, 20]}]],
    }


def rmf(levels=None, **keys):
    return "hall.building.yaml", yaml.safe_dump(
        {"name": "hall", "levels": levels or {"L1": rmf_level()}, **keys}
    )


def lif_layout(name="Ground", places=PLACES):
    kinds = [{"vehicleTypeId": "Tug"}]
    return {
        "layoutId": name,
        "nodes": [{"nodeId": node, "nodePosition": {"x": x, "y": y}} for node, (x, y) in NODES.items()],
        "edges": [
            {"edgeId": a + b, "startNodeId": a, "endNodeId": b, "vehicleTypeEdgeProperties": list(kinds)}
            for a, b in both_ways()
        ],
        "stations": [
            {"stationId": station, "interactionNodeIds": [node]} for station, node in places.items()
        ],
    }


def lif(*layouts):
    return "hall.lif.json", json.dumps({"layouts": layouts or [lif_layout()]})


def cad(units=6, scale=1, layer="Paths"):
    """A ring and a line across it, which ends in mid-line."""
    document = ezdxf.new(units=units)
    space, on_layer = document.modelspace(), {"layer": layer}
    space.add_lwpolyline(
        [[scale * v for v in NODES[node]] for node in "acfd"], close=True, dxfattribs=on_layer
    )
    space.add_line((20 * scale, 0), (20 * scale, 10 * scale), dxfattribs=on_layer)
    return document


def dxf(document=None):
    (document or cad()).write(text := StringIO())
    return "hall.dxf", text.getvalue()


@cache
def detailed_design():
    """Two loops in the hall, whose edges use every key."""
    keys = {
        "ab": {"id": "E<1>", "back_id": "E 2", "length": 25, "speed": 0.5},
        "de": {"id": "E3", "one_way": True},
        "ef": {"points": [[25, 14], [35, 14]], "transfers": False, "lanes": 2},
    }
    instance = Instance(
        vehicle={"speed": 1, "pickup_time": 15, "dropoff_time": 15},
        stations=[
            {"id": name, "x": NODES[node][0], "y": NODES[node][1] - 1, "node": node}
            for name, node in PLACES.items()
        ],
        flows=[{"from": a, "to": b, "rate": 3} for a, b in pairwise(PLACES)],
        aisles={
            "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in NODES.items()],
            "edges": [{"from": a, "to": b, **keys.get(a + b, {})} for a, b in EDGES],
        },
    )
    return instance, evaluate(instance, {"loops": [["Saw", "Charger"], ["Mill", "Paint"]]})
