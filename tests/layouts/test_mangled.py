"""A mangled layout file is read or refused, and never ends in another error."""

import random
import re
from contextlib import suppress

import pytest

from tandem_solver import InputError
from tests.layouts.files import FLOWS, STATIONS, cad, dxf, lif, opentcs, path, reading, rmf
from tests.layouts.test_graph_documents import graph_json, nav2
from tests.layouts.test_graph_tables import AT_NODES, edges, nodes
from tests.layouts.test_node_tables import with_neighbours

JUNK = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-300",
    "1e11",
    "nan",
    "x",
    "null",
    "[]",
    "{}",
    "[[1]]",
    "9" * 400,
    "\x1b",
    "a",
]
WORD = re.compile(r'"[^"\n]*"(?=[,}\]])|[\w.+-]+')


def mangled(content, rng):
    # Most of a drawing is its preamble.
    start = content.find("\nENTITIES") if "\nENTITIES" in content and rng.random() < 0.8 else 0
    for _ in range(rng.randint(1, 3)):
        if not (words := list(WORD.finditer(content, start, start + 2_000 if start else len(content)))):
            break
        word, other = rng.choice(words), rng.choice(words)
        if rng.random() < 0.15:
            content = content[: word.start()] + content[other.end() :]
        else:
            content = content[: word.start()] + rng.choice([*JUNK, other[0]]) + content[word.end() :]
    return content


def curved_drawing():
    document = cad()
    space = document.modelspace()
    space.add_arc((10, 10), 10, 0, 180, dxfattribs={"layer": "Paths"})
    space.add_spline([(0, 0), (5, -5), (20, 0)], dxfattribs={"layer": "Paths"})
    document.blocks.new("Machine").add_circle((0, 0), 1)
    space.add_blockref("Machine", (0, -3)).add_attrib("NAME", "Saw")
    return dxf(document)


CURVE = '<pathLayout connectionType="BEZIER"><controlPoint x="400" y="160"/></pathLayout>'
PLANTS = {
    "openTCS": lambda: [opentcs(path("a", "c", CURVE)), FLOWS],
    "RMF": lambda: [rmf(), FLOWS],
    "LIF": lambda: [lif(), FLOWS],
    "DXF": lambda: [curved_drawing(), STATIONS, FLOWS],
    "JSON": lambda: [graph_json(), AT_NODES, FLOWS],
    "GeoJSON": lambda: [nav2(), FLOWS],
    "neighbours": lambda: [with_neighbours(), AT_NODES, FLOWS],
    "nodes": lambda: [nodes(), edges(), AT_NODES, FLOWS],
    "edges": lambda: [edges("From,To,Length,Speed,Corners", 30, 1, "1 2"), nodes(), AT_NODES, FLOWS],
}


@pytest.mark.parametrize("kind", PLANTS)
def test_a_mangled_file_gives_no_traceback(kind):
    (name, content), *others = PLANTS[kind]()
    assert reading((name, content), *others, read_aisles=True).instance.aisles
    for seed in range(25):
        with suppress(InputError):
            reading(
                (name, mangled(content, random.Random(seed))), *others, read_aisles=True
            ).instance.warnings()
