"""Results to export, and ways to read the exports back."""

import csv
import json
import os
from functools import cache
from html.parser import HTMLParser
from io import BytesIO, StringIO
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import jsonschema
import pytest
from python_calamine import CalamineWorkbook

from tandem_solver.exports.formats import export
from tandem_solver.solving.evaluation import evaluate
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of, plant_of

SVG = "{http://www.w3.org/2000/svg}"
ODD_NAMES = ["=1+1", '<b>&"', "@x, y", "007", "Öfen 炉"]
ODD_LOOPS = ["<i>=/", "=2+2"]
BLACK_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABAQAAAAA3bvkkAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
PICTURE = {"data": f"data:image/png;base64,{BLACK_PIXEL}", "x": -10, "y": -10, "width": 110, "height": 60}


def evaluated(plant, design, **options):
    instance = instance_of(plant)
    return instance, evaluate(instance, design, options)


@cache
def worked_example(**options):
    return evaluated(EXAMPLE | {"name": "Worked example"}, EXAMPLE_DESIGN, **options)


@cache
def oddly_named():
    """The worked example under names that a spreadsheet, a browser or CAD might take for something else."""
    name = dict(zip("ABCDE", ODD_NAMES, strict=True))
    plant = plant_of(
        {name[s["id"]]: (s["x"], s["y"]) for s in EXAMPLE["stations"]},
        [(name[flow["from"]], name[flow["to"]], flow["rate"]) for flow in EXAMPLE["flows"]],
        name="</title><script>x</script>",
    )
    loops = zip(ODD_LOOPS, EXAMPLE_DESIGN["loops"], strict=True)
    return evaluated(plant, {"loops": [{"id": a, "stations": [name[s] for s in b]} for a, b in loops]})


@cache
def three_in_a_row(**options):
    """Every load passes through the middle loop, which the zone estimate finds idle."""
    positions = {"A": (0, 0), "B": (10, 10), "C": (20, 0), "D": (200, 10), "E": (210, 0), "F": (220, 10)}
    return evaluated(
        plant_of(positions, [("A", "F", 10)]), {"loops": [["A", "B"], ["C", "D"], ["E", "F"]]}, **options
    )


def overlapping():
    return evaluated(EXAMPLE, {"loops": [["A", "D", "E"], ["B", "C"]]})


def csv_rows(instance, result, format, **choice):
    return list(csv.DictReader(StringIO(export(instance, result, format, **choice).decode("utf-8-sig"))))


def groups(drawing, kind):
    """The drawing's groups of one kind, by id."""
    return {g.get(f"data-{kind}"): g for g in ElementTree.fromstring(drawing).findall(f".//*[@data-{kind}]")}


def words(element):
    """The text that shows, without tooltips."""
    element = ElementTree.fromstring(element) if isinstance(element, str) else element
    return " ".join("".join(text.itertext()) for text in element.iter(f"{SVG}text"))


def corners(element):
    return [tuple(map(float, pair.split(","))) for pair in element.get("points").split()]


def spots(drawing):
    circles = {name: group.find(f"{SVG}circle") for name, group in groups(drawing, "station").items()}
    return {name: (float(circle.get("cx")), float(circle.get("cy"))) for name, circle in circles.items()}


def sheets_of(instance, result, **choice):
    book = CalamineWorkbook.from_filelike(BytesIO(export(instance, result, "xlsx", **choice)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def dxf_of(instance, result):
    drawing = ezdxf.read(StringIO(export(instance, result, "dxf").decode()))
    audit = drawing.audit()
    assert not audit.errors + audit.fixes
    return drawing


def layout_of(instance, result):
    (layout,) = json.loads(export(instance, result, "lif"))["layouts"]
    return layout


class Page(HTMLParser):
    def __init__(self, instance, result, loop_count=None, **choice):
        super().__init__()
        self.elements, self._text = [], []
        self.feed(export(instance, result, "html", loop_count, **choice).decode())
        self.text = " ".join(" ".join(self._text).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_endtag(self, tag):
        if tag == "header":
            self.first_page = " ".join(" ".join(self._text).split())

    def handle_data(self, data):
        self._text.append(data)

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.elements if attribute in attributes]


def check_against_the_lif_schema(instance, result):
    if not (folder := os.environ.get("TANDEM_TEST_LIF")):
        pytest.skip("VDMA's schema is not part of the project: name its folder in TANDEM_TEST_LIF")
    jsonschema.validate(
        json.loads(export(instance, result, "lif")), json.loads(Path(folder, "schema.json").read_bytes())
    )
