"""Designs on aisles that were read or drawn, and Tandem's own layout files read back."""

from io import StringIO

import ezdxf
import pytest

from tandem_solver import export, solve
from tandem_solver.plant.example import example_instance
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles
from tests.layouts.files import detailed_design, metres, reading


def read_back(content, instance, **options):
    rest = instance.model_dump_json(include={"name", "vehicle", "flows", "routings"})
    return reading(("design", content), ("rest.json", rest), **options)


@pytest.mark.parametrize("format", ["lif", "dxf"])
def test_lif_and_dxf_give_back_the_same_aisles_and_stations(format):
    instance, result = detailed_design()
    found = read_back(export(instance, result, format), instance, read_aisles=True)
    assert (found.instance.aisles, found.warnings) == (instance.aisles, [])
    assert set(found.instance.stations) == set(instance.stations)


def test_opentcs_gives_back_the_aisles_without_what_the_design_added():
    instance, result = detailed_design()
    found = read_back(export(instance, result, "opentcs"), instance)
    assert (found.instance.aisles.nodes, found.warnings) == (instance.aisles.nodes, [])
    assert metres(found.instance) == pytest.approx(metres(instance), abs=0.005)
    rules = [
        [(e.source, e.target, e.one_way, e.transfers) for e in one.aisles.edges]
        for one in (instance, found.instance)
    ]
    assert rules[0] == rules[1]


def test_an_aisle_that_is_added_to_our_drawing_in_cad_is_read_too():
    instance, result = detailed_design()
    document = ezdxf.read(StringIO(export(instance, result, "dxf").decode()))
    document.modelspace().add_line((10, 0), (10, 10), dxfattribs={"layer": "AISLES"})
    document.write(edited := StringIO())
    found = read_back(edited.getvalue(), instance)
    assert (
        sum(way.line in ([(10, 0), (10, 10)], [(10, 10), (10, 0)]) for way in found.instance.aisles.ways(1))
        == 1
    )
    assert [notice.code for notice in found.warnings] == ["edited_drawing"]


def test_the_gearbox_plant_needs_at_most_seven_vehicles_on_drawn_aisles():
    (scenario,) = solve(drawn_aisles(example_instance()), {"loops": 7, "effort": 0.1}).scenarios
    assert not scenario.violations
    assert not any(transfer.length for transfer in scenario.network.transfers)
