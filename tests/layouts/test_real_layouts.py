"""Other people's layout files, which are not part of the project, against their known figures."""

import json
import os
from collections import Counter
from pathlib import Path

import pytest

from tests.layouts.files import metres, reading

FOLDER = Path(os.environ.get("TANDEM_TEST_LAYOUTS", "none"))
EXPECTED = json.loads((FOLDER / "expected.json").read_text())["files"] if FOLDER.is_dir() else {}


@pytest.mark.parametrize(
    "name", EXPECTED or [pytest.param("", marks=pytest.mark.skip("no TANDEM_TEST_LAYOUTS"))]
)
def test_a_real_layout_gives_its_figures(name):
    expected = EXPECTED[name]
    choice, stations = expected["choice"], expected["stations"]
    files = [(name, (FOLDER / name).read_bytes())]
    if not stations:
        files.append(("stations.csv", "Station,X (m),Y (m)\nA,-900,0\nB,900,0\nC,0,-900\n"))
    first, second = list(stations or "AB")[2 * bool(stations) :][:2]
    files.append(("flows.csv", f"From,To,Loads/h\n{first},{second},1\n"))
    options = {"layout": choice.get("level"), "layer": choice.get("layer", choice.get("graph"))}
    found = reading(*files, read_aisles=True, idle_stations="keep", **options).instance
    aisles, within = found.aisles, 0.01 if stations else 0.15
    added = sum(node.id.startswith("at ") for node in aisles.nodes)
    assert (len(aisles.nodes) - added, len(aisles.edges) - added) == (expected["nodes"], expected["edges"])
    assert metres(found) == pytest.approx(expected["length_m"], abs=within)
    xs, ys = [node.x for node in aisles.nodes], [node.y for node in aisles.nodes]
    assert [min(xs), min(ys), max(xs), max(ys)] == pytest.approx(expected["bbox_m"], abs=within)
    sizes = Counter(piece for node, piece in aisles.pieces().items() if not node.startswith("at "))
    assert sorted(sizes.values(), reverse=True) == expected["piece_sizes"]
    assert sum(edge.one_way for edge in aisles.edges) == expected["one_way_edges"]
    assert not stations or {one.id: one.node for one in found.stations} == stations
    warned = {notice.code: notice.message for notice in found.warnings()}
    short = expected["edges_shorter_than_straight"]
    assert f"({short})" in warned["short_edges"] if short else "short_edges" not in warned
    assert ("crossing_aisles" in warned) == bool(expected["crossings_without_node"])
