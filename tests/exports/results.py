"""Results to export, and ways to read the exports back."""

import csv
from functools import cache
from io import StringIO
from xml.etree import ElementTree

from tandem_solver.exports.formats import export
from tandem_solver.solving.evaluation import evaluate
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of, plant_of

SVG = "{http://www.w3.org/2000/svg}"
ODD_NAMES = ["=1+1", '<b>&"', "@x, y", "007", "Öfen 炉"]
ODD_LOOPS = ["<i>=/", "=2+2"]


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


def csv_rows(instance, result, format):
    return list(csv.DictReader(StringIO(export(instance, result, format).decode("utf-8-sig"))))


def groups(drawing, kind):
    """The drawing's groups of one kind, by id."""
    return {g.get(f"data-{kind}"): g for g in ElementTree.fromstring(drawing).findall(f".//*[@data-{kind}]")}


def words(element):
    """The text that shows, without tooltips."""
    element = ElementTree.fromstring(element) if isinstance(element, str) else element
    return " ".join("".join(text.itertext()) for text in element.iter(f"{SVG}text"))
