"""LIF's restrictions and lengths, Open-RMF's scales, and units and heights in the fleets' formats."""

import cmath
import json
import random

import pytest
import yaml

from tests.layouts.files import (
    FLOWS,
    NODES,
    STATIONS,
    assert_is_the_hall,
    codes,
    lif,
    lif_layout,
    metres,
    opentcs,
    path,
    reading,
    refusal,
    rmf,
    rmf_level,
)

EMPTY_ONLY, LOADED_ONLY = {"loaded": False, "unloaded": True}, {"loaded": True, "unloaded": False}
TO_WASH = FLOWS[0], FLOWS[1] + b"Paint,Wash,1\n"


def edge(ends, kind="Tug", **keys):
    kinds = [{"vehicleTypeId": kind, **keys}]
    return {"edgeId": ends, "startNodeId": ends[0], "endNodeId": ends[1], "vehicleTypeEdgeProperties": kinds}


def with_edges(*edges):
    layout = lif_layout()
    return layout | {"edges": [*layout["edges"], *edges]}


def with_spur(*edges, types=()):
    """To the station Wash at g."""
    layout, kinds = with_edges(*edges), [{"vehicleTypeId": kind} for kind in types]
    layout["nodes"].append(
        {"nodeId": "g", "nodePosition": {"x": 50, "y": 10}, "vehicleTypeNodeProperties": kinds}
    )
    layout["stations"].append({"stationId": "Wash", "interactionNodeIds": ["g"]})
    return layout


@pytest.mark.parametrize(
    ("there", "back"),
    [(EMPTY_ONLY, EMPTY_ONLY), (LOADED_ONLY, LOADED_ONLY), (None, EMPTY_ONLY), ({"loaded": "false"}, None)],
)
def test_a_shortcut_with_a_load_restriction_is_left_out(there, back):
    layout = with_edges(edge("af", loadRestriction=there), edge("fa", loadRestriction=back))
    assert_is_the_hall(found := reading(lif(layout), FLOWS, read_aisles=True), ["closed_paths"])
    assert "'af', 'fa'" in found.warnings[0].message


def test_a_restricted_spur_is_kept_only_if_a_load_can_pass():
    spur = with_spur(edge("fg", loadRestriction=LOADED_ONLY), edge("gf", loadRestriction=EMPTY_ONLY))
    found = reading(lif(spur), TO_WASH, read_aisles=True)
    assert (metres(found.instance), codes(found)) == (120, ["load_restrictions"])
    spur = with_spur(edge("fg", loadRestriction=EMPTY_ONLY), edge("gf", loadRestriction=EMPTY_ONLY))
    assert "may not use are left out: 'fg', 'gf'" in refusal(lif(spur), TO_WASH, read_aisles=True)


def test_a_restriction_binds_its_own_vehicle_type_and_load_sets_are_warned_of():
    shared = edge("af", loadRestriction=EMPTY_ONLY)
    shared["vehicleTypeEdgeProperties"] += [{"vehicleTypeId": "Cart"}]
    assert_is_the_hall(
        reading(lif(with_edges(shared)), FLOWS, read_aisles=True, layer="Tug"), ["closed_paths"]
    )
    assert codes(reading(lif(with_edges(shared)), FLOWS, read_aisles=True)) == ["vehicle_types"]
    pallets = with_edges(edge("af", loadRestriction={"loaded": True, "loadSetNames": ["Pallet"]}))
    assert codes(reading(lif(pallets), FLOWS, read_aisles=True)) == ["load_restrictions"]


def test_a_vehicle_type_keeps_to_the_nodes_that_it_may_use():
    layout = with_spur(edge("fg"), edge("gf"), types=["Cart"])
    layout["stations"][2]["interactionNodeIds"] = ["g", "f"]
    assert_is_the_hall(found := reading(lif(layout), FLOWS, read_aisles=True, layer="Tug"), ["closed_paths"])
    assert (found.instance.stations[2].x, found.instance.stations[2].y) == (40, 10)
    message = refusal(lif(layout), TO_WASH, read_aisles=True, layer="Tug")
    assert "station 'Wash': The vehicle type may not use any" in message


@pytest.mark.parametrize(
    ("given", "length", "warnings"),
    [
        (edge("af", length=60), 60, []),
        (edge("af") | {"length": "55.5"}, 55.5, []),
        (edge("af", length=60) | {"length": 50}, 60, []),
        (edge("af", length=-1), 1700**0.5, ["unset_lengths"]),
    ],
)
def test_a_stated_length_is_used(given, length, warnings):
    found = reading(lif(with_edges(given)), FLOWS, read_aisles=True)
    assert (metres(found.instance), codes(found)) == (pytest.approx(110 + length), warnings)


def lif_in_millimetres():
    layout = lif_layout()
    for node in layout["nodes"]:
        node["nodePosition"] = {axis: 1000 * value for axis, value in node["nodePosition"].items()}
    layout["edges"][:2] = edge("ab", length=20_000), edge("ba", length=20_000)
    return lif(layout)


def rmf_in_millimetres():
    return rmf({"L1": rmf_level() | {"measurements": [[0, 1, {"distance": [3, 20_000]}]]}})


@pytest.mark.parametrize("file", [lif_in_millimetres(), rmf_in_millimetres()], ids=["LIF", "RMF"])
def test_the_flag_that_the_warning_recommends_scales_the_layout(file):
    assert "--length-unit mm" in reading(file, FLOWS, read_aisles=True).warnings[0].message
    assert_is_the_hall(reading(file, FLOWS, read_aisles=True, length_unit="mm"))


def test_the_flag_scales_stations_alone_but_not_a_layout_beside_tables_that_it_is_meant_for():
    assert [one.x for one in reading(lif_in_millimetres(), FLOWS, length_unit="mm").instance.stations] == [
        0,
        40,
        40,
        0,
    ]
    stations = "stations.csv", "Station,X,Y\nSaw,0,0\nMill,40000,0\nPaint,40000,10000\n"
    for file in lif(), lif_in_millimetres():
        assert_is_the_hall(reading(file, stations, FLOWS, read_aisles=True, length_unit="mm"))


def test_the_flag_is_not_recommended_where_it_does_nothing():
    stations = [{"id": name, "x": 9000 * k, "y": 0} for k, name in enumerate(["Saw", "Mill", "Paint"])]
    (warning,) = reading(("plant.json", json.dumps({"stations": stations})), FLOWS).warnings
    assert (warning.code, "--length-unit" in warning.message) == ("large_floor", False)


@pytest.mark.parametrize("seed", range(5))
def test_a_level_is_scaled_turned_and_shifted_onto_the_reference_level(seed):
    rng = random.Random(seed)
    factor, shift = cmath.rect(rng.uniform(0.3, 3), rng.uniform(-3, 3)), complex(rng.random(), 1) * 500

    def moved(rows):
        spots = (factor * complex(*row[:2]) + shift for row in rows)
        return [[spot.real, spot.imag, *row[2:]] for spot, row in zip(spots, rows, strict=True)]

    marks = [[0, 0, "p"], [200, 0, "q"], [30, 170, "r"]]
    upper = rmf_level() | {"vertices": moved(rmf_level()["vertices"]), "fiducials": moved(marks)}
    building = {"A": upper, "B": rmf_level({}) | {"fiducials": marks}}
    assert_is_the_hall(reading(rmf(building, reference_level_name="B"), STATIONS, FLOWS, layout="A"))
    upper["measurements"] = [[0, 1, {"distance": [3, 1]}]]
    assert_is_the_hall(reading(rmf(building, reference_level_name="B"), FLOWS), ["scales_disagree"])
    upper["measurements"] = []
    assert_is_the_hall(reading(rmf(building), FLOWS))


@pytest.mark.parametrize(
    ("second", "warnings"), [(11.9, []), (12, ["scales_disagree"]), (8, ["scales_disagree"])]
)
def test_measurements_that_differ_by_a_fifth_are_warned_of(second, warnings):
    level = rmf_level()
    level["measurements"].append([0, 3, {"distance": [3, second]}])
    found = reading(rmf({"L1": level}), FLOWS)
    assert (metres(found.instance), codes(found)) == (pytest.approx(55 + 5.5 * second), warnings)


def test_the_vertices_tell_a_navigation_graph_from_a_building():
    assert_is_the_hall(reading(rmf(building_name="hall"), FLOWS))
    level = rmf_level()
    graph = {
        "vertices": [
            [*at, {"name": old[3]}] for at, old in zip(NODES.values(), level["vertices"], strict=True)
        ],
        "lanes": [[a, b, {"is_bidirectional": True}] for a, b, _ in level["lanes"]],
    }
    for write in yaml.safe_dump, json.dumps:
        assert_is_the_hall(reading(("0.yaml", write({"levels": {"L1": graph}})), FLOWS))


def test_points_of_opentcs_on_two_heights_are_two_floors():
    model = opentcs('<point name="g" positionX="0" positionY="0" positionZ="5000"/>' + path("a", "g"))
    assert "'0' (6 nodes), '5' (1 node)" in refusal(model, FLOWS)
    assert_is_the_hall(reading(model, FLOWS, layout="0"), ["edges_to_other_layouts"])
