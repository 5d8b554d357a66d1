"""Aisles from openTCS models, Open-RMF buildings and LIF layouts, and the choice among a file's graphs."""

import json
import math

import pytest

from tandem_solver.schema.files.reading import ReadingError
from tests.layouts.files import (
    FLOWS,
    NODES,
    PLACES,
    STATIONS,
    assert_is_the_hall,
    codes,
    lif,
    lif_layout,
    opentcs,
    path,
    reading,
    refusal,
    rmf,
    rmf_level,
)

FILES = {"openTCS 7": opentcs(), "openTCS 0.0.2": opentcs(version="0.0.2"), "RMF": rmf(), "LIF": lif()}


def way(found, a, b):
    return found.instance.aisles.quickest_ways(10)[a, b]


@pytest.mark.parametrize("kind", FILES)
def test_each_format_gives_the_hall_without_its_idle_places(kind):
    found = reading(FILES[kind], FLOWS, read_aisles=kind == "LIF")
    assert_is_the_hall(found)
    assert any("'Charger'" in note for note in found.notes)
    kept = reading(FILES[kind], FLOWS, read_aisles=True, idle_stations="keep")
    assert ({one.id for one in kept.instance.stations}, codes(kept)) == (set(PLACES), ["idle_stations"])


@pytest.mark.parametrize("kind", FILES)
def test_stations_and_flows_may_come_from_tables_or_json_instead(kind):
    found = reading(FILES[kind], STATIONS, FLOWS, read_aisles=True)
    assert_is_the_hall(found)
    assert found.instance.stations[0].y == -1
    flows = found.instance.model_dump(include={"flows"})
    assert_is_the_hall(reading(FILES[kind], ("flows.json", json.dumps(flows)), read_aisles=True))
    stations = [one.model_dump(exclude={"node"}) for one in found.instance.stations]
    whole = "plant.json", json.dumps(flows | {"stations": stations})
    assert_is_the_hall(reading(FILES[kind], whole, read_aisles=True))


def test_a_listed_station_keeps_the_node_that_the_layout_links_it_to():
    spur = '<point name="g" positionX="0" positionY="-1500"/>' + path("g", "b")
    assert reading(opentcs(spur), STATIONS, FLOWS).instance.stations[0].node == "a"


def test_flows_or_a_list_of_stations_may_name_the_points():
    found = reading(opentcs(), ("flows.csv", "From,To,Loads/h\na,c,4\nc,f,3\n"))
    assert [(one.id, one.node) for one in found.instance.stations] == [("a", "a"), ("c", "c"), ("f", "f")]
    listed = "stations.csv", "Station,Point\nSaw,a\nMill,c\nPaint,f\n"
    assert_is_the_hall(
        reading(rmf({"L1": rmf_level({})}), (listed[0], "Station,Point\nSaw,0\nMill,2\nPaint,5\n"), FLOWS)
    )
    assert "Unknown node 'z'" in refusal(opentcs(), (listed[0], listed[1] + "Wash,z\n"), FLOWS)


def test_too_few_stations_with_flows_are_refused_with_the_mend():
    assert "--idle-stations keep" in refusal(opentcs(), ("flows.csv", "From,To,Loads/h\nSaw,Mill,4\n"))


def test_two_sources_of_aisles_are_refused():
    assert "both layouts" in refusal(opentcs(), rmf(), FLOWS)
    whole = "plant.json", reading(opentcs(), FLOWS).instance.model_dump_json()
    assert "both give aisles" in refusal(opentcs(), whole)
    assert "has aisles already" in refusal(opentcs(), FLOWS, draw_aisles=True)


def test_opentcs_paths_keep_ids_lengths_speeds_and_directions():
    more = path("a", "e", maxVelocity=0, maxReverseVelocity=500) + path("b", "f", maxReverseVelocity=1000)
    more += path("a", "f", locked="true") + path("c", "e", length=1)
    found = reading(opentcs(more), FLOWS)
    edge = way(found, "a", "e").edge
    assert (edge.source, edge.one_way, edge.speed, edge.length) == ("e", True, 0.5, 30)
    assert not way(found, "b", "f").edge.one_way
    assert (way(found, "a", "b").edge.id, way(found, "a", "b").edge.back_id) == ("ab", "ba")
    assert way(found, "c", "e").length == pytest.approx(math.hypot(20, 10))
    assert ("a", "f") not in found.instance.aisles.quickest_ways(1)
    assert codes(found) == ["closed_paths", "unset_lengths"]


def test_opentcs_curves_are_in_screen_units_wherever_the_editor_shows_the_points():
    controls = (
        '<pathLayout connectionType="BEZIER">' + '<controlPoint x="400" y="160"/>' * 2 + "</pathLayout>"
    )
    new = reading(opentcs(path("a", "c", controls)), FLOWS)
    assert min(y for _, y in way(new, "a", "c").line) == pytest.approx(-6, abs=0.01)

    def shown(name, **keys):
        listed = "".join(f'<property name="{key}" value="{value}"/>' for key, value in keys.items())
        return f'<modelLayoutElement visualizedObjectName="{name}">{listed}</modelLayoutElement>'

    visual = shown("a", POSITION_X=5000, POSITION_Y=0) + shown("c", POSITION_X=45000, POSITION_Y=0)
    visual += shown("ac", CONN_TYPE="BEZIER", CONTROL_POINTS="500,160;500,160")
    old = reading(opentcs(path("a", "c") + f"<visualLayout>{visual}</visualLayout>", "0.0.2"), FLOWS)
    assert way(old, "a", "c").line == way(new, "a", "c").line


def test_opentcs_locations_with_two_links_or_none_are_warned_of_once_a_flow_names_them():
    more = '<location name="Wash"><link point="e"/><link point="b"/></location>'
    more += '<location name="Door" positionX="10000" positionY="11000"/>'
    assert_is_the_hall(reading(opentcs(more), FLOWS))
    found = reading(opentcs(more), (FLOWS[0], FLOWS[1] + b"Wash,Door,1\n"))
    added = [(one.id, one.x, one.y, one.node) for one in found.instance.stations[3:]]
    assert added == [("Wash", 20, 5, "e"), ("Door", 10, 11, "at Door")]
    assert codes(found) == ["several_nodes", "unlinked_stations"]


BOMB = "levels:\n  L1: &a0 [x, x]\n" + "".join(f"  a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (opentcs(path("a", "z")), "model.xml, path 'az': Unknown node 'z'"),
        (opentcs(path("a", "e", length=-5)), "The length must be a number of 0 or more; got '-5'"),
        (opentcs('<point name="g" positionX="east"/>'), "point 'g': The point needs an x and a y"),
        (opentcs('<point name="a" positionX="5" positionY="5"/>'), "Several nodes have the id 'a'"),
        (opentcs("<point"), "The XML is broken"),
        (("model.xml", '<!DOCTYPE model [<!ENTITY a "b">]><model>&a;</model>'), "declares a document type"),
        (("model.xml", '<model unit="mm"><build/></model>'), "not an openTCS plant model"),
        (("a.yaml", BOMB), "The YAML is too large"),
        (("a.yaml", "levels:\n  L1: " + "[" * 50 + "]" * 50), "nested more than 40 deep"),
        (("a.yaml", "levels:\n  L1: !!python/object/apply:print [1]\n"), "not an Open-RMF building"),
        (("a.yaml", "levels:\n  L1: [1\n"), "The YAML is broken"),
        (rmf(coordinate_system="web_mercator"), "'web_mercator' cannot be read"),
        (rmf({"L1": rmf_level() | {"measurements": []}}), "no measurement gives their size"),
        (rmf({"L1": rmf_level() | {"lanes": [[0, 9, {}]]}}), "level 'L1', lane 1: Unknown node '9'"),
        (lif(lif_layout() | {"edges": [{"startNodeId": "a", "endNodeId": "z"}]}), "Unknown node 'z'"),
    ],
)
def test_a_faulty_layout_is_refused_with_its_place_and_cause(file, words):
    assert words in refusal(file, FLOWS, read_aisles=True)


def test_rmf_in_metres_in_degrees_and_as_a_navigation_graph():
    level = rmf_level()
    for vertex, (x, y) in zip(level["vertices"], NODES.values(), strict=True):
        vertex[:2] = x, y
    assert_is_the_hall(reading(rmf({"L1": level}, coordinate_system="cartesian_meters"), FLOWS))
    graph = {
        "vertices": [[x, y, {"name": name}] for x, y, _, name in level["vertices"]],
        "lanes": [[*ends, {}] for a, b, _ in level["lanes"] for ends in ((a, b), (b, a))],
    }
    assert_is_the_hall(reading(rmf({"L1": graph}, building_name="hall"), FLOWS))
    for vertex in level["vertices"]:  # at 60 degrees north, a degree is 55,800 m east and 111,412 m north
        vertex[:2] = 10 + vertex[0] / 55_800, 60 + vertex[1] / 111_412
    assert_is_the_hall(reading(rmf({"L1": level}, coordinate_system="wgs84"), FLOWS))


def test_rmf_doors_take_no_stand_and_walls_are_a_backdrop():
    level = rmf_level()
    level["vertices"] += [[200, -20, 0, ""], [200, 20, 0, ""]]
    level["lanes"][1][2] |= {"bidirectional": [4, False], "speed_limit": [3, 0.4]}
    found = reading(rmf({"L1": level | {"doors": [[6, 7, {}]], "walls": [[6, 7, {}]]}}), FLOWS).instance
    assert [edge.model_dump() for edge in found.aisles.edges[:2]] == [
        {"from": "0", "to": "1", "transfers": False},
        {"from": "1", "to": "2", "speed": 0.4, "one_way": True},
    ]
    assert found.backdrop.lines == [[(10, 1), (10, -1)]]


def test_a_level_and_graph_are_chosen_only_when_they_alone_have_the_stations():
    ground = rmf_level(graph=2)
    ground["lanes"] += rmf_level(graph=0)["lanes"][:2]
    found = reading(rmf({"L1": ground, "L2": rmf_level({"Saw": "a", "Office": "b"})}), FLOWS)
    assert_is_the_hall(found)
    assert found.choices == {"layout": ["L1", "L2"], "layer": ["0", "2"]}
    twins = rmf({"L1": ground, "L2": rmf_level()})
    with pytest.raises(
        ReadingError, match=r"--layout and --layer: 'L1' with '2' \(7 lanes\), 'L2'"
    ) as caught:
        reading(twins, FLOWS)
    assert caught.value.choices == found.choices
    assert_is_the_hall(reading(twins, FLOWS, layout="l2"))
    assert_is_the_hall(reading(twins, FLOWS, layer="2"))
    assert "No layer is called '5'. Say which to read with --layer" in refusal(
        twins, FLOWS, layout="L1", layer="5"
    )


def test_lif_edges_are_aisles_only_on_request():
    found = reading(lif(), FLOWS)
    assert (found.instance.aisles, len(found.instance.stations)) == (None, 4)
    assert "--read-aisles" in found.warnings[0].message


def test_lif_trajectories_speeds_vehicle_types_and_edges_to_other_layouts():
    ground, roof = lif_layout(), {"layoutId": "Roof", "nodes": [{"nodeId": "up"}]}
    quarter = [{"x": 20, "y": 10}, {"x": 30, "y": 10, "weight": math.sqrt(0.5)}, {"x": 30, "y": 20}]
    curve = {"degree": 2, "knotVector": [0, 0, 0, 1, 1, 1], "controlPoints": quarter}
    kinds = [{"vehicleTypeId": "Cart", "maxSpeed": 0.6, "trajectory": curve}]
    ground["nodes"].append({"nodeId": "g", "nodePosition": {"x": 30, "y": 20}})
    ground["edges"] += [
        {"startNodeId": "e", "endNodeId": "g", "vehicleTypeEdgeProperties": kinds},
        {"startNodeId": "e", "endNodeId": "up"},
    ]
    found = reading(lif(ground, roof), FLOWS, read_aisles=True)
    assert way(found, "e", "g").length == pytest.approx(5 * math.pi, abs=0.005)
    assert (way(found, "e", "g").edge.speed, way(found, "e", "g").edge.one_way) == (0.6, True)
    assert codes(found) == ["edges_to_other_layouts", "vehicle_types"]
    assert_is_the_hall(reading(lif(ground, roof), FLOWS, read_aisles=True, layer="Tug"))
    curve["knotVector"] = [0, 1]
    assert "faulty_trajectories" in codes(reading(lif(ground, roof), FLOWS, read_aisles=True))
