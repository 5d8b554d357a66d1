"""Aisles, stations and backdrops from DXF drawings."""

import math
import random
from io import BytesIO

import ezdxf
import pytest
import shapely

from tandem_solver.readers.layouts.dxf.noding import add_graph
from tandem_solver.readers.layouts.layout import Layout
from tests.layouts.files import FLOWS, STATIONS, assert_is_the_hall, cad, codes, dxf, metres, reading, refusal

PATHS = {"layer": "Paths"}


def hall(document, **options):
    return reading(dxf(document), STATIONS, FLOWS, **options)


def test_text_and_binary_drawings_old_and_new():
    assert_is_the_hall(hall(cad()))
    cad().write(binary := BytesIO(), fmt="bin")
    assert_is_the_hall(reading(("hall", binary.getvalue()), STATIONS, FLOWS))
    for line_end in ("\r\n", "\r", "  \n"):
        assert_is_the_hall(reading(("hall", dxf()[1].replace("\n", line_end)), STATIONS, FLOWS))
    old = ezdxf.new("R12", units=0)
    old.modelspace().add_polyline2d([(20, 0), (0, 0), (0, 10), (40, 10), (40, 0), (20, 0), (20, 10)])
    assert_is_the_hall(hall(old), ["assumed_unit"])


@pytest.mark.parametrize(
    ("units", "scale", "option", "is_assumed"),
    [
        (4, 1000, None, False),
        (2, 1 / 0.3048, None, False),
        (4, 1, None, True),
        (6, 1000, None, True),
        (0, 1000, None, True),
        (4, 100, "cm", False),
    ],
)
def test_the_stated_unit_holds_unless_it_is_absurd_or_overridden(units, scale, option, is_assumed):
    found = hall(cad(units, scale), length_unit=option)
    assert_is_the_hall(found, ["assumed_unit"] * is_assumed + ["unit_conflict"] * 2 * bool(option))


def test_sloppy_lines_are_joined_and_a_course_drawn_twice_counts_once():
    document = cad()
    space = document.modelspace()
    space.add_line((20.03, 10.03), (40, 9.98), dxfattribs=PATHS)
    space.add_line((5, 0), (5, 0), dxfattribs=PATHS)
    space.add_arc((3, 3), 2, 0, 0, dxfattribs=PATHS)
    assert_is_the_hall(hall(document))
    space.add_line((30, 0.04), (30, 9.7), dxfattribs=PATHS)
    space.add_line((10, -0.1), (10, 10), dxfattribs=PATHS)
    found = hall(document)
    assert (len(found.instance.aisles.edges), codes(found)) == (13, ["near_misses"])
    assert "at (30, 9.7)." in found.warnings[0].message


def test_arcs_bulges_circles_and_mirrored_entities_lie_where_cad_shows_them():
    document = cad()
    space = document.modelspace()
    space.add_arc((-10, 10), 10, 0, 180, dxfattribs=PATHS | {"extrusion": (0, 0, -1)})
    space.add_lwpolyline([(25, 0, 0), (25, -5, 1), (35, -5, 0), (35, 0, 0)], "xyb", dxfattribs=PATHS)
    space.add_circle((45, 5), 5, dxfattribs=PATHS)
    found = hall(document).instance
    assert sum(way.length for way in found.aisles.ways(1)) == pytest.approx(120 + 25 * math.pi, abs=0.1)
    lines = shapely.MultiLineString([way.line for way in found.aisles.ways(1)])
    assert lines.bounds == pytest.approx((0, -10, 50, 20), abs=0.02)
    assert len(set(found.aisles.pieces().values())) == 1


def test_blocks_give_their_lines_and_their_attributes_name_stations():
    document = ezdxf.new(units=6)
    space = document.modelspace()
    document.blocks.new("Bay").add_lwpolyline([(0, 0), (10, 0), (10, 5), (0, 5)], close=True)
    space.add_blockref("Bay", (0, 0), PATHS | {"xscale": 2, "yscale": 2}).grid((1, 2), (10, 20))
    document.blocks.new("Machine")
    space.add_blockref("Machine", (-1, -1)).add_attrib("NAME", "Saw", (70, 70))
    space.add_text("Mill", dxfattribs={"insert": (41, -1)})
    space.add_text("Mill", dxfattribs={"insert": (90, -40)})
    space.add_mtext(r"{\fArial;Paint}", {"insert": (41, 11)})
    space.add_text("Hall 3, scale 1:100", dxfattribs={"insert": (90, -50)})
    assert_is_the_hall(reading(dxf(document), FLOWS), ["several_nodes"])
    document.blocks["Bay"].add_blockref("Bay", (1, 1))
    assert "a block that holds itself" in refusal(dxf(document), FLOWS)


def with_walls():
    document = cad()
    space = document.modelspace()
    space.add_lwpolyline([(-9, -9), (50, -9), (50, 20)], dxfattribs={"layer": "Walls"})
    for x, y in (0, -2), (40, -2), (42, 12):
        space.add_circle((x, y), 1, dxfattribs={"layer": "Machines"})
    return document


def test_the_layer_that_alone_serves_the_stations_is_chosen_and_the_others_are_the_backdrop():
    found = hall(document := with_walls())
    assert_is_the_hall(found)
    assert found.choices == {"layer": ["Machines", "Paths", "Walls"]}
    assert (len(found.instance.backdrop.lines), found.instance.backdrop.lines[0][0]) == (4, (-9, -9))
    document.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 10)], dxfattribs={"layer": "Grid"})
    assert "with --layer: 'Grid' (1 line), 'Paths' (2 lines)." in refusal(dxf(document), STATIONS, FLOWS)
    assert_is_the_hall(hall(document, layer="paths"))
    assert metres(hall(document, layer="Paths, Walls").instance) == pytest.approx(110 + 88)


def test_a_drawing_may_be_only_a_backdrop():
    plant = "plant.json", reading(STATIONS, FLOWS).instance.model_dump_json()
    found = reading(dxf(with_walls()), plant, layer="none").instance
    assert (found.aisles, len(found.backdrop.lines)) == (None, 6)
    drawn = reading(dxf(with_walls()), plant, draw_aisles=True).instance
    assert (drawn.aisles.drawn, drawn.backdrop) == (True, found.backdrop)


def test_stations_that_the_drawing_does_not_name_are_asked_for_or_lined_up():
    assert "--place-stations" in refusal(dxf(), FLOWS)
    found = reading(dxf(with_walls()), FLOWS, place_stations=True, layer="Paths")
    assert (metres(found.instance), codes(found)) == (pytest.approx(110), ["unplaced_stations"])
    assert found.instance.backdrop.lines


def test_a_drawing_that_is_cut_off_is_refused():
    name, content = dxf()
    assert "is damaged" in refusal((name, content[: content.index("AcDbLine")]), STATIONS, FLOWS)


@pytest.mark.parametrize("seed", range(10))
def test_lines_become_the_graph_that_shapely_makes_of_them(seed):
    rng = random.Random(seed)
    lines = []
    for _ in range(15):
        x, y, reach = rng.randrange(10), rng.randrange(10), rng.randint(1, 8)
        across, up = rng.choice([(1, 0), (0, 1), (1, 1), (-1, 1)])
        lines.append([(x, y), (x + reach * across, y + reach * up)])
    add_graph(layout := Layout("", ""), lines)
    pieces = shapely.get_parts(shapely.unary_union(shapely.MultiLineString(lines)))
    assert sorted(sorted(layout.line(link)) for link in layout.links) == sorted(
        sorted(p.coords) for p in pieces
    )
