"""The files that each released version wrote open in this one."""

import json

import pytest

from tests.plants import DATA

pytestmark = pytest.mark.usefixtures("kernels")


@pytest.fixture(params=sorted((DATA / "stored").iterdir()), ids=lambda folder: folder.name)
def stored(request):
    return request.param


@pytest.fixture
def selected(stored):
    result = json.loads((stored / "result.json").read_bytes())
    return next(s for s in result["scenarios"] if s["loop_count"] == result["selection"]["loop_count"])


def test_a_saved_result_can_be_exported_and_simulated(tandem, folder, stored, selected):
    given = (stored / "plant.json", "--result", stored / "result.json")
    assert tandem("export", *given, "-o", "report.html").status == 0
    assert f"{selected['value']:.1%}" in (folder / "report.html").read_text(encoding="utf-8")
    simulation = tandem("simulate", *given, "--hours", 20, "--json").json
    assert [loop["id"] for loop in simulation["loops"]] == [loop["id"] for loop in selected["loops"]]


@pytest.mark.parametrize("plant", ["plant.json", "plant.xlsx"])
@pytest.mark.parametrize("design", ["result.json", "selected.design.json"])
def test_a_saved_design_scores_as_it_did_on_a_saved_plant(tandem, stored, selected, plant, design):
    (scenario,) = tandem("evaluate", stored / plant, "--design", stored / design, "--json").json["scenarios"]
    assert (scenario["peak"], scenario["value"]) == pytest.approx((selected["peak"], selected["value"]))


def test_a_saved_result_s_layout_can_be_kept(tandem, stored, selected):
    run = tandem(
        "evaluate", stored / "plant.json", "--design", stored / "result.json", "--keep-layout", "--json"
    )
    (scenario,) = run.json["scenarios"]
    assert (scenario["changes"], scenario["value"]) == ([], pytest.approx(selected["value"]))


def test_a_saved_result_that_breaks_a_newer_rule_stands_until_it_is_scored_anew(tandem, folder):
    """Release 0.2 wrote this result. It let two loops cross where there is no node."""
    plant, saved = (DATA / "older_rules" / name for name in ("crossing.json", "result-0.2.0.json"))
    for name in "report.html", "floor.svg", "tables.xlsx":
        assert tandem("export", plant, "--result", saved, "-o", name).status == 0
    assert "Not feasible" not in (folder / "floor.svg").read_text(encoding="utf-8")
    simulation = tandem("simulate", plant, "--result", saved, "--hours", 20, "--json").json
    assert [loop["id"] for loop in simulation["loops"]] == ["L1", "L2"]

    (anew,) = tandem("evaluate", plant, "--design", saved, "--json", "-o", "anew.svg").json["scenarios"]
    assert [(one["code"], one["place"]) for one in anew["violations"]] == [("overlap", {"x": 20, "y": 10})]
    assert 'data-violation="overlap"' in (folder / "anew.svg").read_text(encoding="utf-8")
