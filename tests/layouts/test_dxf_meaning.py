"""A drawing is read as CAD shows it, and what is left out or doubtful is named."""

import random
from io import BytesIO

import ezdxf
import pytest
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from ezdxf.xclip import XClip

from tests.layouts.files import (
    FLOWS,
    NODES,
    PLACES,
    STATIONS,
    assert_is_the_hall,
    cad,
    codes,
    dxf,
    metres,
    reading,
    refusal,
)

PATHS = {"layer": "Paths"}
SHORTCUT = (0, 0), (20, 10)
INSIDE = "stations.csv", "Station,X (m),Y (m)\nSaw,2,2\nMill,38,2\nPaint,38,8\n"


def hall(document, **options):
    return reading(dxf(document), STATIONS, FLOWS, **options)


def labelled(document, space=None):
    for name, node in PLACES.items():
        (document.modelspace() if space is None else space).add_text(name, dxfattribs={"insert": NODES[node]})
    return document


@pytest.mark.parametrize(
    ("state", "inner", "is_shown"),
    [("freeze", "Paths", False), ("freeze", "0", False), ("off", "Paths", True), ("off", "0", False)],
)
def test_a_frozen_layer_hides_all_of_a_block_and_one_that_is_off_only_its_own_lines(state, inner, is_shown):
    document = cad()
    getattr(document.layers.add("Old"), state)()
    document.blocks.new("Inner").add_line(*SHORTCUT, dxfattribs={"layer": inner})
    document.blocks.new("Outer").add_blockref("Inner", (0, 0), {"layer": "OLD"})
    document.modelspace().add_blockref("Outer", (0, 0), PATHS)
    assert metres(hall(document).instance) == pytest.approx(110 + 500**0.5 * is_shown)


def test_invisible_lines_blocks_and_texts_are_left_out_and_counted():
    document = labelled(cad())
    space = document.modelspace()
    space.add_line(*SHORTCUT, dxfattribs=PATHS | {"invisible": 1})
    document.blocks.new("State").add_line(*SHORTCUT)
    space.add_blockref("State", (0, 0), PATHS | {"invisible": 1}).add_attrib("NAME", "Mill")
    document.layers.add("Old").freeze()
    space.add_text("Saw", dxfattribs={"layer": "Old", "insert": (20, 0)})
    assert_is_the_hall(found := reading(dxf(document), FLOWS))
    assert "2 lines that CAD hides" in str(found.notes)
    assert "switched off ('Old')" in str(found.notes)


def test_a_hidden_layer_is_read_only_when_it_is_named():
    document = cad()
    document.layers.add("Paths").off()
    assert "'Paths' (2 lines, hidden)" in refusal(dxf(document), STATIONS, FLOWS)
    assert_is_the_hall(hall(document, layer="Paths"))


@pytest.mark.parametrize("add", ["add_polyline2d", "add_polyline3d"])
def test_the_frame_of_a_smoothed_polyline_is_no_aisle(add):
    document = cad()
    line = getattr(document.modelspace(), add)(
        [(0, 0), (0, 0), (-3, 4), (-6, 8), (-9, 0), (-6, 8)], dxfattribs=PATHS
    )
    for vertex, flags in zip(line.vertices, (16, 8, 8, 8, 16, 16), strict=True):
        vertex.dxf.flags |= flags
    assert metres(hall(document).instance) == pytest.approx(120)


@pytest.mark.parametrize("seed", range(4))
def test_names_in_turned_and_scaled_blocks_lie_where_ezdxf_explodes_them(seed):
    rng, document = random.Random(seed), cad()
    labelled(document, document.blocks.new("Inner", base_point=(1, 2)))
    for name, holder in ("Inner", document.blocks.new("Outer")), ("Outer", document.modelspace()):
        size = rng.uniform(0.8, 1.2)
        looks = {"rotation": rng.uniform(0, 360), "xscale": size * rng.choice([1, -1]), "yscale": size}
        outer = holder.add_blockref(name, (rng.uniform(-5, 5), rng.uniform(-5, 5)), looks)
    texts = [text for inner in outer.virtual_entities() for text in inner.virtual_entities()]
    spots = {text.dxf.text: text.ocs().to_wcs(text.dxf.insert) for text in texts}
    for station in reading(dxf(document), FLOWS).instance.stations:
        assert (station.x, station.y) == pytest.approx(spots[station.id].xyz[:2], abs=1e-5)


def test_nested_and_constant_attributes_and_leaders_name_stations():
    document = cad()
    space = document.modelspace()
    document.blocks.new("Machine")
    document.blocks.new("Cell").add_blockref("Machine", (-5, -5)).add_attrib("NAME", "Saw", (9, 9))
    space.add_blockref("Cell", (5, 5))
    document.blocks.new("Mill").add_attdef("NAME", text="Mill").is_const = True
    document.blocks["Mill"].add_attdef("NOTE", text="Paint")
    space.add_blockref("Mill", (40, 0))
    leader = space.add_multileader_mtext("Standard")
    leader.set_content("Paint")
    leader.add_leader_line(ConnectionSide.left, [Vec2(40, 10)])
    leader.build(insert=Vec2(70, 40))
    assert_is_the_hall(reading(dxf(document), FLOWS))


@pytest.mark.parametrize("is_binary", [False, True])
def test_escaped_letters_are_decoded_in_texts_and_layers(is_binary):
    document = ezdxf.new("R2000", units=6)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (40, 0), (40, 10)], dxfattribs={"layer": "Ścieżki"})
    space.add_text(r"\U+0141\U+00f3d\U+017A")
    space.add_mtext(r"{\C1;\U+65CB\U+76E4}", {"insert": (40, 0)})
    space.add_text(r"\M+5B3B5\M+5B4B2", dxfattribs={"insert": (40, 10)})
    document.write(binary := BytesIO(), fmt="bin")
    file = "hall.dxf", binary.getvalue() if is_binary else document.encode(dxf(document)[1])
    found = reading(file, ("flows.csv", "From,To,Loads/h\nŁódź,旋盤,1\n旋盤,车床,2\n"), layer="Ścieżki")
    assert {one.id for one in found.instance.stations} == {"Łódź", "旋盤", "车床"}


def test_a_multiline_is_read_and_whatever_else_is_on_the_layer_is_named():
    document = cad()
    space = document.modelspace()
    space.add_mline([(0, 0), (0, -5), (20, -5), (20, 0)], dxfattribs=PATHS)
    found = hall(document)
    assert (metres(found.instance), codes(found), "1 MLINE" in str(found.notes)) == (140, [], True)
    space.add_hatch(dxfattribs=PATHS).paths.add_polyline_path([(0, 0), (5, 0), (5, 5)])
    space.add_xline((0, 0), (1, 1), dxfattribs=PATHS)
    space.add_solid([(0, 0), (1, 0), (1, 1)], dxfattribs={"layer": "Painted"})
    assert "Not read: 1 HATCH, 1 XLINE." in hall(document).warnings[0].message
    assert "It holds 1 SOLID" in refusal(dxf(document), STATIONS, FLOWS, layer="Painted")


def test_external_references_lost_blocks_and_clipped_blocks_are_warned_of():
    document, empty = cad(), ezdxf.new()
    for one in document, empty:
        one.add_xref_def("north wing.dwg", "North")
        one.modelspace().add_blockref("North", (0, 0))
    assert "'north wing.dwg'" in refusal(dxf(empty), STATIONS, FLOWS)
    assert "'north wing.dwg'" in refusal(dxf(document), FLOWS)
    document.modelspace().add_blockref("Nowhere", (0, 0))
    document.blocks.new("Spur").add_line((0, 0), (0, -9))
    XClip(document.modelspace().add_blockref("Spur", (0, 0), PATHS)).set_block_clipping_path(
        [(-1, -1), (1, 1)]
    )
    assert codes(hall(document)) == ["clipped_blocks", "not_read", "not_read"]


@pytest.mark.parametrize(
    "layer", ["A-WALL-FULL", "Außenwände", "01_Murs", "Muros", "Ściany", "墙体", "Machines"]
)
def test_a_layer_named_for_the_building_is_not_taken_unasked(layer):
    message = refusal(dxf(cad(layer=layer)), STATIONS, FLOWS)
    assert layer in message
    assert "--draw-aisles" in message
    assert_is_the_hall(hall(cad(layer=layer), layer=layer))
    both = cad(layer=layer)
    both.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 10)], dxfattribs={"layer": "7"})
    assert metres(hall(both).instance) == 50


def test_an_outline_round_the_stations_is_doubted_unless_its_layer_is_named_for_aisles():
    def ring(layer):
        document = ezdxf.new(units=6)
        document.modelspace().add_lwpolyline(map(NODES.get, "acfd"), close=True, dxfattribs={"layer": layer})
        return dxf(document)

    assert "--layer 'L1'. If the drawing has no aisles, pass --draw-aisles" in refusal(
        ring("L1"), INSIDE, FLOWS
    )
    assert codes(reading(ring("L1"), INSIDE, FLOWS, layer="L1")) == []
    assert codes(reading(ring("FTS-Fahrkurs"), INSIDE, FLOWS)) == []
    assert codes(reading(dxf(cad(layer="L1")), INSIDE, FLOWS)) == ["guessed_layer"]


@pytest.mark.parametrize(
    ("units", "scale", "across"),
    [(1, 1, 40), (1, 2.5, 100), (1, 10, 10.16), (2, 1, 12.192), (1, 1000, 1016), (6, 0.1, 4)],
)
def test_a_unit_that_makes_the_hall_odd_is_overruled_or_doubted(units, scale, across):
    found = hall(cad(units, scale), idle_stations="keep", layer="Paths")
    assert max(node.x for node in found.instance.aisles.nodes) == pytest.approx(across)
    assert "--length-unit" in found.warnings[0].message


def test_lines_on_two_heights_are_two_floors():
    document = cad(4, 1000)
    document.modelspace().add_line((0, 0, 300), (0, -5000, 300), dxfattribs=PATHS)
    assert codes(hall(document)) == []
    upstairs = PATHS | {"elevation": 6000}
    document.modelspace().add_lwpolyline([(0, 0), (40_000, 0), (40_000, 10_000)], dxfattribs=upstairs)
    assert "Pick one with --layout: '0' (3 lines), '6' (1 line)" in refusal(dxf(document), STATIONS, FLOWS)
    lengths = {floor: metres(hall(document, layout=floor).instance) for floor in ("0", "6", "all")}
    assert lengths == {"0": 115, "6": 50, "all": 115}
    assert (codes(hall(document, layout="6")), codes(hall(document, layout="all"))) == (["other_floor"], [])
