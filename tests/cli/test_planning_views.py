"""Aisles, costs and periods in the terminal, and in the commands that take a saved result."""

import json
from pathlib import Path

import pytest

from tandem_cli.views.result import show_scenarios
from tandem_solver.schema.job.result import Result
from tests.exports.test_planning import PRICES, SHIFTS
from tests.plants import AISLE_EXAMPLE, EXAMPLE

pytestmark = pytest.mark.usefixtures("kernels")

EVALUATE = ("evaluate", "plant.json", "--design")
EXPORT = ("export", "plant.json", "--result", "saved.json")


def save(tandem, plant, *flags):
    Path("plant.json").write_text(json.dumps(plant))
    run = tandem(*EVALUATE, "design.json", "-o", "saved.json", *flags)
    assert run.status == 0
    return " ".join(run.out.split()), json.loads(Path("saved.json").read_text())


def test_the_terminal_shows_cost_headroom_directions_stoppages_and_the_shared_fleet(tandem):
    shown, _ = save(tandem, EXAMPLE | {"costs": PRICES})
    assert "cost in EUR" in shown
    assert "2 191,246 36.4% +92.4% 1 32 m selected" in shown
    assert "T1 both ways between L1 and L2 31.6 6.0" in shown
    assert "L1 15.0 0.0 L2 11.0 0.0" in shown
    assert "shared fleet" in shown
    assert "Handling Loaded driving Empty driving" in shown
    assert "L1 12.5% 16.7% 7.2% L2" in shown


def test_on_aisles_it_shows_stands_and_periods_but_no_zone_estimate(tandem):
    shown, result = save(tandem, AISLE_EXAMPLE | {"periods": SHIFTS})
    night = result["scenarios"][0]["periods"][1]["network"]
    assert f"night L1 {night['peak']:.1%}" in shown
    assert "m along c to d" in shown
    assert "Zone" not in shown
    assert "Conveyor" not in shown


def test_a_result_is_scored_anew_with_its_nodes_on_its_floor_and_in_its_period(tandem):
    plant = json.loads(json.dumps(AISLE_EXAMPLE)) | {"periods": SHIFTS}
    _, saved = save(tandem, plant)
    again = tandem(*EVALUATE, "saved.json", "--json").json["scenarios"][0]
    assert again["peak"] <= saved["scenarios"][0]["peak"] * (1 + 1e-9)

    saved["scenarios"][0]["loops"][1]["nodes"].append("c")
    Path("edited.json").write_text(json.dumps(saved))
    assert "overlap" in tandem(*EVALUATE, "edited.json").out

    save(tandem, plant, "--floor", "open", "--period", "night")
    options = tandem(*EVALUATE, "saved.json", "--json").json["options"]
    assert (options.get("floor", "open"), options["period"]) == ("open", "night")
    options = tandem(*EVALUATE, "saved.json", "--floor", "aisles", "--period", "day", "--json").json[
        "options"
    ]
    assert (options["floor"], options["period"]) == ("aisles", "day")


@pytest.mark.parametrize("plant", [EXAMPLE, AISLE_EXAMPLE], ids=["open", "aisles"])
def test_export_takes_a_period_and_a_simulation_but_no_changed_vehicle(tandem, plant):
    save(tandem, plant | {"flows": [], "periods": SHIFTS})
    assert tandem(*EXPORT, "--period", "night", "-o", "night.svg").status == 0
    assert "in the period night" in Path("night.svg").read_text()
    assert "--period: Unknown period 'noon'" in tandem(*EXPORT, "--period", "noon", "-o", "x.svg").err
    assert "the plant has changed" in tandem(*EXPORT, "--speed", "2", "-o", "x.svg").err

    run = tandem("simulate", *EXPORT[1:], "--hours", "5", "--replications", "2", "--json")
    Path("simulation.json").write_text(run.out)
    assert tandem(*EXPORT, "--simulation", "simulation.json", "-o", "report.html").status == 0
    report = Path("report.html").read_text()
    assert "Simulation: buffer sizes" in report
    assert "from plant.json" in report
    assert "not a simulation" in tandem(*EXPORT, "--simulation", "design.json", "-o", "x.html").err


def test_a_search_says_what_it_takes_over_from_its_start(tandem):
    save(tandem, EXAMPLE, "--clearance", "2")
    run = tandem("solve", "plant.json", "--start", "saved.json", "--effort", "0.02", "--json")
    assert run.json["options"]["clearance"] == 2
    assert "a clearance of 2 m" in run.err


def test_a_scenario_that_was_only_routed_quickly_is_not_said_to_need_a_full_search(tandem, capsys):
    result = Result.model_validate(save(tandem, EXAMPLE)[1])
    result.scenarios[0].network.routing = "quick"
    show_scenarios(result)
    shown = " ".join(capsys.readouterr().out.split())
    assert "selected ^ ^ A scenario that was routed quickly" in shown
    assert "full search" not in shown


def test_the_answer_to_a_target_comes_first(tandem):
    scored = ("evaluate", "plant.json", "--design", "design.json")
    out = " ".join(tandem(*scored, "--within", 20, "--stand-places", 4).out.split())
    assert out.startswith("2 vehicles deliver")
    parts = [
        "Both systems",
        "Loads within 20 minutes",
        "Slowest flows",
        "holds 4 loads",
        "0.3 m/s",
        "fixed 15%",
    ]
    places = [out.index(part) for part in [*parts, "Scenarios"]]
    assert places == sorted(places)
    assert "any vehicle serves any station" not in out
    assert "Use --within MINUTES" in tandem(*scored).out
