"""Graphs in JSON, YAML and GeoJSON."""

import json
import math

import pytest
import yaml

from tests.layouts.files import (
    EDGES,
    FLOWS,
    NODES,
    PLACES,
    STATIONS,
    assert_is_the_hall,
    both_ways,
    codes,
    metres,
    reading,
    refusal,
)
from tests.layouts.test_graph_tables import AT_NODES

INDEX = list(NODES).index
NAMES = {node: name for name, node in PLACES.items() if name != "Charger"}
PLAIN_NODES = [{"id": node, "x": x, "y": y} for node, (x, y) in NODES.items()]
PLAIN_EDGES = [{"from": a, "to": b} for a, b in EDGES]
AROUND = {node: [b for a, b in both_ways() if a == node] for node in NODES}


def graph_json(graph=None, **keys):
    graph = graph or {"nodes": PLAIN_NODES, "edges": PLAIN_EDGES}
    return "roadmap.json", json.dumps({"unit": "m"} | graph | keys)


GRAPHS = {
    "plain": {"nodes": PLAIN_NODES, "edges": PLAIN_EDGES},
    "NetworkX": {
        "directed": True,
        "multigraph": False,
        "graph": {},
        "nodes": [{"pos": at, "id": node} for node, at in NODES.items()],
        "links": [{"source": a, "target": b} for a, b in both_ways()],
    },
    "D3": {
        "nodes": [{"name": node, "x": x, "y": y} for node, (x, y) in NODES.items()],
        "links": [{"source": INDEX(a), "target": INDEX(b)} for a, b in EDGES],
    },
    "Cytoscape": {
        "elements": {
            "nodes": [{"data": {"id": n}, "position": {"x": x, "y": y}} for n, (x, y) in NODES.items()],
            "edges": [{"data": {"id": a + b, "source": a, "target": b}} for a, b in EDGES],
        }
    },
    "poses": {
        "waypoints": [
            {"nodeId": n, "pose": {"orientation": {"x": 0, "z": 1}, "position": {"x": x, "y": y, "z": 0}}}
            for n, (x, y) in NODES.items()
        ],
        "connections": [{"startNodeId": a, "endNodeId": b, "bidirectional": True} for a, b in EDGES],
    },
    "pairs": {"map": {"vertices": NODES, "edges": [list(pair) for pair in EDGES]}},
    "rows": {
        "Knoten": [[n, *at] for n, at in NODES.items()],
        "Kanten": [{"von": a, "nach": b} for a, b in EDGES],
    },
    "indices": {
        "points": [[*at, 0] for at in NODES.values()],
        "lanes": [[INDEX(a), INDEX(b)] for a, b in EDGES],
    },
    "adjacency": {"nodes": NODES, "adjacency": AROUND},
    "neighbours": {"nodes": [node | {"neighbors": AROUND[node["id"]]} for node in PLAIN_NODES]},
    "chains": {"nodes": PLAIN_NODES, "paths": [list("abcfeda"), {"nodes": ["b", "e"]}]},
    "millimetres": {
        "unit": "mm",
        "nodes": {n: {"x": 1000 * x, "y": 1000 * y} for n, (x, y) in NODES.items()},
        "edges": {a + b: {"start": a, "end": b} for a, b in EDGES},
    },
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_a_graph_reads_as_its_tables_would_however_it_is_written(kind):
    assert_is_the_hall(reading(graph_json(GRAPHS[kind]), STATIONS, FLOWS))


def test_nodes_and_edges_in_two_files():
    listed = "nodes.json", json.dumps([{"id": node, "position": at} for node, at in NODES.items()])
    assert_is_the_hall(reading(listed, graph_json({"edges": PLAIN_EDGES}), AT_NODES, FLOWS, length_unit="m"))


def test_a_figure_on_an_edge_is_no_flow_and_a_named_junction_no_station():
    nodes = [
        one | {"name": NAMES.get(one["id"], f"Corner {one['id']}"), "theta": one["x"] / 9}
        for one in PLAIN_NODES
    ]
    edges = [one | {"id": k, "max_load": 500 + k} for k, one in enumerate(PLAIN_EDGES)]
    assert_is_the_hall(reading(graph_json(nodes=nodes, edges=edges), FLOWS), ["unused_column"])


def test_a_graph_in_yaml():
    written = yaml.safe_dump({"units": "metres", "nodes": PLAIN_NODES, "edges": PLAIN_EDGES})
    for line_end in "\n", "\r\n", "\r":
        assert_is_the_hall(reading(("map.yaml", written.replace("\n", line_end)), AT_NODES, FLOWS))


def test_stations_and_flows_may_stand_beside_the_graph():
    flows = [{"from": "Saw", "to": "Mill", "rate": 4}, {"from": "Mill", "to": "Paint", "rate": 3}]
    for stations in (
        [{"id": name, "node": node} for node, name in NAMES.items()],
        {name: node for node, name in NAMES.items()},
        [{"id": name, "x": NODES[node][0], "y": NODES[node][1]} for node, name in NAMES.items()],
    ):
        assert_is_the_hall(reading(graph_json(stations=stations, flows=flows)))


def test_an_edges_keys_are_its_columns():
    more = [
        {"from": "a", "to": "f", "length": 70, "speed_mps": 0.5, "one_way": True, "points": [[9, -9]]},
        {"from": "c", "to": "d", "blocked": True},
    ]
    found = reading(graph_json(edges=PLAIN_EDGES + more), AT_NODES, FLOWS)
    *_, edge = found.instance.aisles.edges
    assert (edge.length, edge.speed, edge.one_way, edge.points) == (70, 0.5, True, [(9, -9)])
    assert codes(found) == ["closed_paths"]


def test_what_a_document_holds_in_vain_is_named():
    found = reading(graph_json(version=2, blocked_edges=[["a", "b"]]), AT_NODES, FLOWS)
    assert "roadmap.json: Not read: the keys 'version', 'blocked_edges'" in found.warnings[0].message
    other = "notes.json", '{"author": "Kim"}'
    assert "notes.json" in refusal(other, FLOWS)
    assert "notes.json" in refusal(other, STATIONS, FLOWS)
    assert "Unknown node 'z'" in refusal(graph_json(edges=[*PLAIN_EDGES, ["a", "z"]]), AT_NODES, FLOWS)


def feature(kind, coordinates, **keys):
    return {"type": "Feature", "properties": keys, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(features):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    return "graph.geojson", json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


def nav2(*more, place=lambda x, y: [x, y]):
    at = {node: place(*spot) for node, spot in NODES.items()}
    points = [feature("Point", at[n], id=INDEX(n), frame="map", metadata={"name": NAMES.get(n)}) for n in at]
    lines = [
        feature("MultiLineString", [[at[a], at[b]]], id=100 + k, startid=INDEX(a), endid=INDEX(b))
        for k, (a, b) in enumerate(both_ways())
    ]
    return collection([*points, *lines, *more])


def on_the_web(x, y):
    """At 60 degrees north, where the projection doubles each length on a sphere."""
    return [1e6 + x * 111_319.5 / 55_800, 8_399_737.9 + y * 2 * 111_319.5 / 111_412]


@pytest.mark.parametrize(
    "place", [lambda x, y: [x, y, 0], lambda x, y: [10 + x / 55_800, 60 + y / 111_412], on_the_web]
)
def test_a_route_graph_of_nav2_in_metres_in_degrees_or_on_the_webs_map(place):
    assert_is_the_hall(reading(nav2(place=place), FLOWS))


def test_edges_of_nav2_lead_one_way_and_keep_their_course_and_speed():
    keys = {"startid": 0, "endid": 2, "metadata": {"abs_speed_limit": 0.3, "load_rule": "any"}}
    found = reading(nav2(feature("LineString", [[40, 0], [20, -15], [0, 0]], id=7, **keys)), FLOWS)
    *_, edge = found.instance.aisles.edges
    assert (edge.id, edge.one_way, edge.speed, metres(found.instance), codes(found)) == (
        "7",
        True,
        0.3,
        160,
        [],
    )
    slow = feature("MultiLineString", None, id=8, startid=0, endid=4, metadata={"speed_limit": 50})
    found = reading(nav2(slow), FLOWS)
    assert (metres(found.instance), codes(found)) == (
        pytest.approx(110 + math.hypot(20, 10)),
        ["unused_column"],
    )


def test_lines_without_ids_join_the_points_that_they_end_on_and_points_alone_are_stations():
    points = [feature("Point", at, name=NAMES.get(node)) for node, at in NODES.items()]
    lines = [feature("LineString", [NODES[a], NODES[b]]) for a, b in EDGES]
    assert_is_the_hall(reading(collection(points + lines), FLOWS))
    wall = feature("LineString", [[-5, -5], [50, -5]], id="wall")
    assert "line 'wall': The line does not end on two points" in refusal(collection([*points, wall]), FLOWS)
    found = reading(collection([one for one in points if one["properties"]["name"]]), FLOWS).instance
    assert [(one.id, one.x) for one in found.stations] == [("Saw", 0), ("Mill", 40), ("Paint", 40)]
