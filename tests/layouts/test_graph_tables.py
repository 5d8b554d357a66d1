"""Aisles from tables of nodes and edges, aisles drawn while reading, and workbooks with aisles."""

import json
from itertools import pairwise

import pytest

from tandem_solver import Instance
from tandem_solver.plant.example import example_instance
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles
from tandem_solver.readers.template import instance_workbook
from tests.layouts.files import (
    EDGES,
    FLOWS,
    NODES,
    PLACES,
    STATIONS,
    assert_is_the_hall,
    both_ways,
    codes,
    dxf,
    reading,
    refusal,
)

AT_NODES = "stations.csv", "Station,Point\nSaw,a\nMill,c\nPaint,f\n"


def table(name, header, rows):
    return name, "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def nodes(header="Node,X (m),Y (m)", scale=1):
    return table("nodes.csv", header, [(name, scale * x, scale * y) for name, (x, y) in NODES.items()])


def edges(header="From,To", *more, name="edges.csv"):
    return table(name, header, [(a, b, *more) for a, b in EDGES])


@pytest.mark.parametrize(
    "file",
    [
        edges(),
        edges("From node,To node", name="sheet2.csv"),
        edges("u,v"),
        edges("Hall 3\n\nEnds,Ends\nFrom,To"),
        edges("Node 1,Node 2,Bidirectional", "yes"),
        edges("Knoten von,Knoten nach", name="Fahrwege.csv"),
        table("rails.csv", "Rail,From,To", [(a + b, a, b) for a, b in both_ways()]),
        table(
            "adjacency.csv",
            ",a,b,c,d,e,f",
            [(a, *(int((a, b) in both_ways()) for b in NODES)) for a in NODES],
        ),
        table("upper.csv", ",a,b,c,d,e,f", [(a, *(int(a + b in EDGES) for b in NODES)) for a in NODES]),
    ],
    ids=lambda file: f"{file[0]} {file[1][:12]}",
)
def test_edges_as_a_list_or_a_matrix(file):
    assert_is_the_hall(reading(nodes("Point,X (ft),Y (ft)", 1 / 0.3048), file, AT_NODES, FLOWS))


def test_stations_come_from_their_own_table_from_a_column_or_are_the_nodes():
    assert_is_the_hall(reading(nodes(), edges(), STATIONS, FLOWS))
    names = {node: name for name, node in PLACES.items()}
    rows = [(node, x, y, names.get(node, "")) for node, (x, y) in NODES.items()]
    named = table("nodes.csv", "Node,X (m),Y (m),Station", rows)
    assert_is_the_hall(reading(named, edges(), FLOWS, idle_stations="drop"))
    found = reading(nodes(), edges(), ("flows.csv", "From node,To node,Loads/h\na,c,4\nc,f,3\n")).instance
    assert [(one.id, one.node) for one in found.stations] == [("a", "a"), ("c", "c"), ("f", "f")]


def test_thousands_of_nodes_whose_ids_may_differ_by_case_alone():
    names = ["A", "a", *(f"n{k}" for k in range(2_500))]
    line = table("nodes.csv", "Node,X (m),Y (m)", [(name, k / 2, 0) for k, name in enumerate(names)])
    rails = table("rails.csv", "From node,To node", pairwise(names))
    listed = "stations.csv", "Station,Node\nSaw,a\nMill,A\nPaint,n9\n"
    found = reading(line, rails, listed, FLOWS).instance
    assert (len(found.aisles.nodes), [one.x for one in found.stations]) == (2_502, [0.5, 0, 5.5])


@pytest.mark.parametrize(
    ("header", "cell", "key", "value", "warning"),
    [
        ("Length", 25_000, "length", 25, None),
        ("Length (m)", 25, "length", 25, None),
        ("Speed (m/min)", 30, "speed", 0.5, None),
        ("Max speed [mm/s]", 800, "speed", 0.8, None),
        ("Speed", 0.7, "speed", 0.7, "assumed_unit"),
        ("One way", "x", "one_way", True, None),
        ("Direction", "one way", "one_way", True, None),
        ("Stands allowed", "no", "transfers", False, None),
        ("Weight", "7", "transfers", True, "unused_column"),
    ],
)
def test_an_edges_columns(header, cell, key, value, warning):
    found = reading(nodes("Node,X (mm),Y (mm)", 1000), edges(f"From,To,{header}", cell), AT_NODES, FLOWS)
    assert getattr(found.instance.aisles.edges[0], key) == pytest.approx(value)
    assert codes(found) == [warning] * bool(warning)


def test_the_user_can_say_which_column_is_the_length():
    found = reading(nodes(), edges("From,To,Run", 33, name="b.csv"), AT_NODES, FLOWS, column="Run=length")
    assert found.instance.aisles.edges[0].length == 33
    assert [one.kind for one in found.tables] == ["nodes", "edges", "stations", "flows"]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (("edges.csv", edges()[1] + "a,z\n"), "edges.csv, row 9, column B (To): Unknown node 'z'"),
        (edges("From,To,Length", 0), "'0' is not a length above 0"),
        (edges("From,To,Speed", 60), "Name its unit in the header"),
        (edges("From,To,One way", "perhaps"), "Write yes or no"),
        (edges("From,To,Lanes", 0), "'0' is not a valid number of lanes"),
        (edges("From,To,Lanes", 1.5), "Write 1, or 2 for a lane in each direction"),
    ],
)
def test_a_faulty_edge_is_refused_by_its_cell(file, words):
    assert words in refusal(nodes(), file, AT_NODES, FLOWS)


def test_flows_and_distances_between_stations_that_are_called_nodes_are_no_aisles():
    flows = edges("From node,To node,Trips per hour", 2, name="paths.csv")
    distances = edges("From node,To node,Distance", 20, name="distances.csv")
    found = reading(nodes(), flows, distances).instance
    assert (found.aisles, len(found.stations), len(found.flows)) == (None, 6, 7)


@pytest.mark.parametrize(
    "header",
    ["Lanes", "Number of lanes", "No. of lanes", "lane_count", "numLanes", "# lanes", "Anzahl Spuren"],
)
def test_a_column_gives_the_lanes(header):
    found = reading(nodes(), edges(f"From,To,{header}", 2), AT_NODES, FLOWS)
    assert {(edge.id, edge.lanes) for edge in found.instance.aisles.edges} == {(None, 2)}
    assert "unused_column" not in codes(found)


def test_more_lanes_count_as_two_and_a_column_of_names_under_that_header_gives_the_ids():
    wide = reading(nodes(), edges("From,To,Lanes", 4), AT_NODES, FLOWS).instance
    assert {edge.lanes for edge in wide.aisles.edges} == {2}
    rows = "".join(f"{number},{a},{b}\n" for number, (a, b) in enumerate(EDGES, 1))
    named = reading(nodes(), ("edges.csv", f"Lanes,From,To\n{rows}"), AT_NODES, FLOWS).instance
    assert [(edge.id, edge.lanes) for edge in named.aisles.edges] == [
        (str(n + 1), 1) for n in range(len(EDGES))
    ]


def test_a_graph_in_json_gives_the_lanes():
    graph = {
        "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in NODES.items()],
        "edges": [{"source": a, "target": b} | ({"lanes": 2} if a == "a" else {}) for a, b in EDGES],
    }
    found = reading(("graph.json", json.dumps(graph)), AT_NODES, FLOWS).instance
    assert [edge.lanes for edge in found.aisles.edges] == [2, 1, 1, 1, 2, 1, 1]


def test_the_option_sets_the_lanes_of_every_edge():
    plain = "plant.json", example_instance().model_dump_json()
    wide = reading(plain, draw_aisles=True, lanes=2).instance
    assert {edge.lanes for edge in wide.aisles.edges} == {2}
    assert reading(("plant.json", wide.model_dump_json()), lanes=1).instance == drawn_aisles(
        example_instance()
    )
    assert "unused_option" in codes(reading(plain, lanes=2))


def test_a_drawing_may_lie_behind_aisles_from_tables():
    found = reading(nodes(), edges(), STATIONS, FLOWS, dxf(), layer="none")
    assert_is_the_hall(found)
    assert len(found.instance.backdrop.lines) == 2


def detailed():
    data = example_instance("gearbox-hall").model_dump(exclude={"backdrop"})
    first, second, third = data["aisles"]["edges"][:3]
    first |= {"id": "007", "back_id": "=E2", "length": 12.5, "speed": 0.75, "lanes": 2}
    second |= {"one_way": True, "points": [[20.5, 31.25], [30, -1e-3]]}
    data["aisles"]["edges"].append(third | {"length": 99})
    return Instance(**data)


@pytest.mark.parametrize("plant", [detailed, lambda: drawn_aisles(example_instance())])
def test_an_instance_with_aisles_goes_to_a_workbook_and_back(plant):
    found = reading(("plant.xlsx", instance_workbook(instance := plant())))
    assert (found.instance, found.warnings) == (instance, [])


def test_aisles_are_drawn_on_request_along_the_rectangles_of_a_table():
    rows = [("Saw", 0, 0, 10, 10), ("Mill", 10, 0, 30, 10), ("Paint", 30, 0, 40, 10)]
    found = reading(
        table("stations.csv", "Station,x_min (m),y_min (m),x_max (m),y_max (m)", rows),
        FLOWS,
        draw_aisles=True,
    )
    assert all(
        x in (0, 10, 30, 40) or y in (0, 10) for way in found.instance.aisles.ways(1) for x, y in way.line
    )
    assert "aisles_drawn" in [notice.code for notice in found.instance.warnings()]


def test_aisles_are_drawn_for_an_instance_in_json_that_has_none():
    found = reading(("plant.json", example_instance().model_dump_json()), draw_aisles=True).instance
    assert found == drawn_aisles(example_instance())
    assert "has aisles already" in refusal(("plant.json", found.model_dump_json()), draw_aisles=True)
