"""Station positions from LIF layouts."""

import json
import os
from pathlib import Path

import pytest

from tests.readers.tables import IDS, STATIONS, assert_is_the_plant, codes, flows, reading, refusal


def layout(name="Ground"):
    """Each station has two nodes, a metre to either side, and a height as text like the format's examples."""
    return {
        "layoutId": name,
        "nodes": [
            {"nodeId": f"{station}{side}", "nodePosition": {"x": x + side, "y": y}}
            for station, x, y in STATIONS
            for side in (-1, 1)
        ],
        "stations": [
            {
                "stationId": station,
                "interactionNodeIds": [f"{station}-1", f"{station}1"],
                "stationHeight": "0.5",
            }
            for station in IDS
        ],
    }


def lif(*layouts, **more):
    return "plant.lif", json.dumps(
        {"metaInformation": {"lifVersion": "1.0.0"}, "layouts": layouts, **more}
    ).encode()


def test_a_station_lies_amid_its_interaction_nodes_and_the_aisles_are_said_to_be_unused():
    ground = layout() | {"edges": [{"startNodeId": "Mill1", "endNodeId": "Paint1"}]}
    found = reading(lif(ground), flows())
    assert_is_the_plant(found, ["aisles_not_used"])
    assert "The aisles are not used." in found.notes[0]


def test_flows_may_name_the_stations_by_their_names():
    ground = layout()
    for number, station in enumerate(ground["stations"]):
        station |= {"stationName": station["stationId"], "stationId": f"S{number}"}
    assert_is_the_plant(reading(lif(ground), flows()))


def test_stations_may_share_a_node():
    ground = layout()
    ground["stations"][0]["interactionNodeIds"] = ground["stations"][1]["interactionNodeIds"] = ["Mill1"]
    assert [(s.x, s.y) for s in reading(lif(ground), flows()).instance.stations[:2]] == [(46, 15)] * 2


def test_with_several_layouts_one_must_be_chosen():
    file = lif({"layoutId": "Cellar"}, layout())
    assert "with --layout: 'Cellar' (0 stations), 'Ground' (6 stations)." in refusal(file, flows())
    assert "No layout is called 'Roof'" in refusal(file, flows(), layout="Roof")
    assert "Too few stations: 0" in refusal(file, flows(), layout="Cellar")
    assert_is_the_plant(reading(file, flows(), layout="ground"))


def test_broken_references_are_all_named():
    ground = layout()
    ground["stations"][0]["interactionNodeIds"] = ["Mill2"]
    ground["stations"][1]["interactionNodeIds"] = []
    ground["nodes"][4]["nodePosition"] = {"x": "left"}
    ground["nodes"].append({"nodeId": "Paint1", "nodePosition": {"x": 0, "y": 0}})
    message = refusal(lif(ground), flows())
    assert "station 'Goods in': Unknown interaction node 'Mill2'. Did you mean 'Mill1'?" in message
    assert "station 'Säge': The station has no interaction node" in message
    assert "node 'Lathe-1': The nodePosition needs an x and a y" in message
    assert "Several nodes have the id 'Paint1'" in message


def test_edges_to_nowhere_and_several_maps_are_warned_of():
    ground = layout() | {"edges": [{"startNodeId": "Mill1", "endNodeId": "Lift"}]}
    ground["nodes"][0]["mapId"], ground["nodes"][5]["mapId"] = "Level 1", "Level 2"
    assert codes(reading(lif(ground), flows())) == ["aisles_not_used", "several_maps", "unknown_nodes"]


def test_lif_2_is_refused_by_name():
    assert "This is a LIF 2 file" in refusal(lif(layout(), origins=[]), flows())


def test_a_layout_needs_flows_beside_it():
    assert "No flows were found" in refusal(lif(layout()))


@pytest.mark.skipif(
    "TANDEM_TEST_LIF" not in os.environ, reason="TANDEM_TEST_LIF names no folder of LIF examples"
)
def test_the_official_examples_are_read_or_refused_for_a_true_reason():
    paths = sorted(Path(os.environ["TANDEM_TEST_LIF"]).glob("*.lif.json"))
    assert paths
    for path in paths:
        file, layouts = (path.name, path.read_bytes()), json.loads(path.read_bytes())["layouts"]
        ids = [station["stationId"] for station in layouts[0].get("stations", [])]
        if len(layouts) > 1:
            assert "several layouts" in refusal(file, flows())
        elif len(ids) < 3:
            assert f"Too few stations: {len(ids)}" in refusal(file, flows())
        else:
            found = reading(file, [["from", "to", "rate"], [*ids[:2], 1]])
            assert [station.id for station in found.instance.stations] == ids
