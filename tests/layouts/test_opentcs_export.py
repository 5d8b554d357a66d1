"""A design as an openTCS plant model."""

import os
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xmlschema

from tandem_solver import export
from tests.exports.results import oddly_named, worked_example
from tests.layouts.files import detailed_design

DESIGNS = [worked_example, oddly_named, detailed_design]


def model_of(instance, result):
    return ElementTree.fromstring(export(instance, result, "opentcs"))


@pytest.mark.parametrize("design", DESIGNS)
def test_each_loop_is_a_block_that_its_vehicle_can_drive_and_not_leave(design):
    instance, result = design()
    model = model_of(instance, result)
    names = Counter(element.get("name") for element in model if element.tag != "property")
    assert max(names.values()) == 1
    paths = [path for path in model.iter("path") if path.get("locked") == "false"]
    links = {
        one.get("name"): [link.get("point") for link in one.iter("link")] for one in model.iter("location")
    }
    (scenario,) = result.scenarios
    assert len(model.findall("vehicle")) == scenario.loop_count
    for loop, block in zip(scenario.loops, model.iter("block"), strict=True):
        reached, driven = set(links[loop.stations[0]]), set()
        for _ in paths:
            driven = {path for path in paths if path.get("sourcePoint") in reached}
            reached |= {path.get("destinationPoint") for path in driven}
        assert {one.get("name") for one in block.iter("member")} == reached | {p.get("name") for p in driven}
        assert all(set(links[station]) <= reached for station in loop.stations)


@pytest.mark.skipif("TANDEM_TEST_LAYOUTS" not in os.environ, reason="TANDEM_TEST_LAYOUTS names no folder")
@pytest.mark.parametrize("design", DESIGNS)
def test_the_model_is_valid_by_the_schema_of_opentcs(design):
    schema = xmlschema.XMLSchema(Path(os.environ["TANDEM_TEST_LAYOUTS"]) / "opentcs-model-7.0.0.xsd")
    schema.validate(model_of(*design()))
