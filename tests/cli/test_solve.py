"""`tandem solve` and `tandem evaluate`."""

import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest

from tandem_cli.stack.part import TANDEM
from tests.plants import AISLE_EXAMPLE, DATA, EXAMPLE, load, plant_of
from tests.processes import environment
from tests.reference import faults

pytestmark = pytest.mark.usefixtures("kernels")

SHOP = DATA / "instances" / "shop-24-1.json"
QUICK = ("--effort", "0.05")


def test_json_holds_only_a_result_that_the_reference_accepts(tandem):
    run = tandem("solve", SHOP, "--algorithm", "msets", "--loops", "4-9", "--max-workload", "0.9", "--json")
    assert run.status == 0
    assert [scenario["loop_count"] for scenario in run.json["scenarios"]] == [4, 5, 6, 7, 8, 9]
    assert run.json["options"]["max_workload"] == 0.9
    assert list(faults(load("shop-24-1"), run.json)) == []


def test_the_tables_show_the_saved_result_and_each_alpha_selects_what_it_says(tandem):
    flags = [SHOP, "--algorithm", "msets", "--max-workload", "1"]
    run = tandem("solve", *flags, "-o", "result.json")
    result = json.loads(Path("result.json").read_text())
    rows = [line.split() for line in run.out.splitlines()]
    selected = next(s for s in result["scenarios"] if s["loop_count"] == result["selection"]["loop_count"])
    figures = [str(selected["loop_count"]), f"{selected['mse']:.2e}", f"{selected['network']['peak']:.1%}"]
    assert [row[:3] for row in rows if row[-1:] == ["selected"]] == [figures]
    assert all(name in run.out for loop in selected["loops"] for name in loop["stations"])
    assert run.out.endswith(result["summary"] + "\n")

    choices = run.out.partition("From alpha")[2].partition("\n\n")[0].splitlines()[2:]
    assert len(choices) == len(result["selection"]["choices"]) > 1
    alpha, vehicles, _ = choices[1].split()
    assert tandem("solve", *flags, "--alpha", alpha, "--json").json["selection"]["loop_count"] == int(
        vehicles
    )


def test_without_a_feasible_design_the_result_is_printed_with_status_3(tandem):
    run = tandem("solve", "plant.json", "--max-workload", "0.01", *QUICK)
    assert run.status == 3
    assert "overloaded" in run.out
    run = tandem("solve", "plant.json", "--max-workload", "0.01", "--json", *QUICK)
    assert (run.status, run.json["selection"]) == (3, None)


def test_station_names_stay_text_in_flags_and_tables(tandem):
    names = ["[red]", "[/b]", ":smile:", "a, b", "Schweißen"]
    spots = [(0, 0), (10, 0), (0, 10), (100, 0), (100, 10)]
    plant = plant_of(dict(zip(names, spots, strict=True)), [(names[0], names[4], 1)])
    Path("odd.json").write_text(json.dumps(plant))
    run = tandem("solve", "odd.json", "--together", '"a, b", Schweißen', *QUICK)
    assert run.status == 0
    assert all(name in run.out for name in names)
    assert "'[/x]'" in tandem("solve", "odd.json", "--apart", "[red],[/x]").err


def test_planning_again_starts_from_a_saved_result_and_lists_the_changes(tandem):
    tandem("evaluate", "plant.json", "--design", "design.json", "-o", "installed.json")
    grown = EXAMPLE | {"stations": [*EXAMPLE["stations"], {"id": "F", "x": 95, "y": 5}]}
    Path("grown.json").write_text(json.dumps(grown))
    run = tandem("solve", "grown.json", "--start", "installed.json", "--max-moves", "0", *QUICK)
    assert "Work to be done\n  Add station F to loop L2.\n" in run.out


def test_evaluate_gives_the_worked_examples_workloads(tandem):
    run = tandem("evaluate", "plant.json", "--design", "design.json")
    assert run.status == 0
    rows = [line.split() for line in run.out.splitlines()]
    assert ["L1", "36.4%", "36.4%", "41.3%", "140", "A,", "C,", "B"] in rows
    assert ["L2", "23.1%", "24.4%", "26.1%", "100", "D,", "E"] in rows


def test_a_workload_just_over_the_limit_is_not_rounded_onto_it(tandem):
    run = tandem(
        "evaluate", "plant.json", "--design", "design.json", "--speed", "1.003", "--max-workload", "0.363"
    )
    assert run.status == 3
    assert next(line.split()[1] for line in run.out.splitlines() if line.startswith("L1 ")) == "36.32%"


def test_a_design_that_misses_a_station_is_refused_with_its_file(tandem):
    Path("short.json").write_text('{"loops": [["A", "B"], ["D", "E"]]}', encoding="utf-16")
    run = tandem("evaluate", "plant.json", "--design", "short.json")
    assert run.status == 2
    assert "short.json, /loops: No loop holds C" in run.err


def test_ctrl_c_keeps_the_best_design_so_far(tmp_path):
    screen, terminal = pty.openpty()
    command = [*TANDEM, "solve", SHOP, "--loops", "8-11", "--max-workload", "1", "--effort", "100", "--json"]
    with (
        open(screen, "rb", buffering=0) as shown,  # noqa: PTH123 - a descriptor
        (tmp_path / "result.json").open("wb") as saved,
        subprocess.Popen(
            command, stdout=saved, stderr=terminal, env=environment() | {"TERM": "xterm"}
        ) as solve,
    ):
        os.close(terminal)
        try:
            seen = b""
            while b"0 of 4 scenarios" not in seen:
                seen += shown.read(4096)
            solve.send_signal(signal.SIGINT)
            while b"vehicles" not in seen:
                seen += shown.read(4096)
            assert solve.wait(60) in (0, 3)
        finally:
            solve.kill()
    result = json.loads((tmp_path / "result.json").read_text())
    assert not result["complete"]
    assert result["scenarios"][0]["status"] == "cancelled"
    assert result["scenarios"][0]["loops"]


@pytest.mark.parametrize("saved", ["result.json", "saved.design.json"])
def test_a_saved_design_brings_its_rules_on_room_unless_flags_give_others(tandem, saved):
    Path("hall.json").write_text(json.dumps(AISLE_EXAMPLE))
    tandem(
        "evaluate", "hall.json", "--design", "design.json", "--clearance", 2, "--stand-room", 3, "-o", saved
    )
    run = tandem("evaluate", "hall.json", "--design", saved, "--keep-layout", "--json")
    assert [run.json["options"][key] for key in ("clearance", "stand_room")] == [2, 3]
    assert ("clearance of 2 m" in run.err, run.json["scenarios"][0]["changes"]) == (True, [])
    options = tandem("evaluate", "hall.json", "--design", saved, "--clearance", 0, "--json").json["options"]
    assert [options[key] for key in ("clearance", "stand_room")] == [0, 3]
