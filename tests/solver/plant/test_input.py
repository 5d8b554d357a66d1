import math
import subprocess
import sys

import pytest

import tandem_solver
from tandem_solver import InputError, Options, solve
from tandem_solver.plant.option_checks import resolve_options
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of, load, plant_of

STATIONS, FLOWS = EXAMPLE["stations"], EXAMPLE["flows"]


def refusal(data, options=None):
    with pytest.raises(InputError) as caught:
        solve(data, options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"stations": [*STATIONS, {"id": "F", "x": math.nan, "y": 0}]},
            "/stations/5/x: Input should be a finite",
        ),
        ({"stations": [*STATIONS, {"id": "F", "x": 1e300, "y": 0}]}, "/stations/5/x"),
        ({"stations": [*STATIONS, {"id": "F", "x": True, "y": 0}]}, "/stations/5/x"),
        ({"stations": [*STATIONS, STATIONS[0]]}, "/stations/5/id: Duplicate station id 'A'"),
        ({"stations": [*STATIONS, {"id": "F\0", "x": 0, "y": 0}]}, "control character U+0000"),
        ({"stations": [*STATIONS, {"id": "F\ud800", "x": 0, "y": 0}]}, "/stations/5/id"),
        ({"stations": STATIONS[:2]}, "Too few stations: 2"),
        ({"stations": STATIONS * 401}, "Too many stations: 2,005. The limit is 2,000"),
        ({"flows": FLOWS * 100_001}, "Too many flows"),
        (
            {"flows": [{"from": "a", "to": "B", "rate": 1}]},
            "/flows/0/from: Unknown station 'a'. Did you mean 'A'?",
        ),
        ({"flows": [{"from": "A", "to": "B", "rate": -1}]}, "/flows/0/rate"),
        ({"flows": [{"from": "A", "to": "B", "rat": 1}]}, "Unknown key 'rat'. Did you mean 'rate'?"),
        ({"routings": [{"rate": 1, "stations": ["A", "Z"]}]}, "/routings/0/stations/1: Unknown station 'Z'"),
        ({"vehicle": EXAMPLE["vehicle"] | {"speed": 0}}, "/vehicle/speed"),
        ({"vehicel": {}}, "Unknown key 'vehicel'. Did you mean 'vehicle'?"),
        (dict.fromkeys(map(str, range(30_000))), "30,000 faults"),
    ],
)
def test_a_bad_instance_is_refused_with_place_and_cause(change, words):
    assert words in refusal(EXAMPLE | change)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"loops": 4}, "/loops: 4 loops do not fit: 5 stations fill at most 3 loops"),
        ({"loops": {"min": 2, "max": 9}}, "9 loops do not fit"),
        ({"loops": {"min": 3, "max": 2}}, "Swap them"),
        ({"loops": 0}, "/loops"),
        ({"max_workload": 70}, "/max_workload"),
        ({"algorithm": "ots", "objective": "mse"}, "/objective: The algorithm ots minimises peak, not mse"),
        ({"algorithm": "msets", "transit": True}, "/transit: The algorithm msets does not support transit"),
        ({"algorithm": "ots", "clearance": 2}, "ots does not support clearance"),
        ({"algorithm": "partition", "together": [["A", "B"]]}, "partition does not support together"),
        ({"algorithm": "madts", "apart": [["A", "B"]]}, "madts does not support apart"),
        ({"algorithm": "exact", "start": EXAMPLE_DESIGN}, "exact does not support start"),
        ({"max_moves": 1}, "Give it with the option start"),
        ({"start": {"loops": [["X"], ["Y"]]}}, "another plant"),
        ({"together": [["A", "b"]]}, "/together/0/1: Unknown station 'b'"),
        ({"apart": [["A", "A"]]}, "lists A more than once"),
        (
            {"together": [["A", "B"], ["B", "D"]], "apart": [["D", "A"]]},
            "A and D must be apart, but the option together",
        ),
        ({"clearance": 32, "apart": [["B", "D"]]}, "B and D must be apart, but a clearance of 32 m"),
        ({"apart": [["A", "B", "C"]]}, "takes 3 loops, but at most 2 are tried"),
        ({"together": [list("ABCDE")]}, "must share a loop, because the option together joins them"),
    ],
)
def test_bad_options_are_refused_by_name(options, words):
    assert words in refusal(EXAMPLE, options)


def test_stations_all_at_one_spot_are_refused():
    assert "at the same spot" in refusal(plant_of(dict.fromkeys("ABCD", (3, 3))))


def test_exact_refuses_a_plant_past_its_reach():
    assert "Use auto" in refusal(load("shop-24-1"), {"algorithm": "exact"})


@pytest.mark.parametrize("algorithm", ["auto", "ots", "msets", "exact"])
def test_resolved_options_resolve_to_themselves(algorithm):
    instance = instance_of(load("random-10-0.2-1"))
    resolved = resolve_options(instance, Options(algorithm=algorithm))
    assert resolve_options(instance, Options(**resolved.model_dump())).model_dump() == resolved.model_dump()
    assert (resolved.loop_counts, resolved.transit) == (
        range(1 if algorithm in ("auto", "exact") else 2, 6),
        algorithm == "auto",
    )


def test_a_missing_vehicle_is_assumed_with_a_warning():
    result = solve({"stations": STATIONS, "flows": FLOWS}, {"algorithm": "exact"})
    assert [warning.code for warning in result.warnings] == ["default_vehicle", "no_acceleration"]
    assert result.scenario().loops == solve(EXAMPLE, {"algorithm": "exact"}).scenario().loops


def test_every_public_name_is_there_and_only_solving_and_simulating_load_numba():
    assert all(callable(getattr(tandem_solver, name)) for name in tandem_solver.__all__)
    light = ", ".join(sorted(set(tandem_solver.__all__) - {"solve", "evaluate", "simulate"}))
    script = f"import sys; from tandem_solver import {light}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_every_function_of_the_library_takes_plain_data():
    result = tandem_solver.evaluate(EXAMPLE, EXAMPLE_DESIGN)
    assert tandem_solver.draw(EXAMPLE, result).encode() == tandem_solver.export(EXAMPLE, result, "svg")
    assert tandem_solver.simulate(EXAMPLE, result.scenario(), {"hours": 5}).options.hours == 5
    with pytest.raises(InputError, match="Did you mean 'hours'"):
        tandem_solver.simulate(EXAMPLE, result.scenario(), {"hour": 5})
