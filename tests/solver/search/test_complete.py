"""A very small plant is searched completely, whatever the options."""

import json
from itertools import product

import pytest

from tandem_solver import evaluate, solve
from tests.plants import DATA, PRICES, plant_of, scattered, tangled_aisles
from tests.reference import faults

OPTIONS = [
    {},
    {"split_flows": False, "max_singletons": 0},
    {"together": [["S0", "S3"]], "max_singletons": 2, "clearance": 2},
    {"apart": [["S1", "S2"]], "max_singletons": 2},
]


def groupings_in_two(names):
    for sides in product((0, 1), repeat=len(names) - 1):
        if any(sides):
            placed = list(zip(names, (0, *sides), strict=True))
            yield {"loops": [[name for name, side in placed if side == loop] for loop in (0, 1)]}


@pytest.mark.parametrize(
    ("floor", "seed"),
    [
        *(("open", seed) for seed in range(len(OPTIONS))),
        ("aisles", 0),
        ("aisles", 3),
        ("priced", 1),
        ("priced", 2),
    ],
)
def test_no_grouping_that_is_evaluated_beats_the_answer(floor, seed):
    data = tangled_aisles(seed, 3, 5, keep=1.2, rate=6) if floor == "aisles" else scattered(seed, 5, rate=6)
    data |= {"costs": PRICES} if floor == "priced" else {}
    options = OPTIONS[seed] | {"max_workload": 1}
    designs = groupings_in_two([station["id"] for station in data["stations"]])
    others = [evaluate(data, design, options).scenario() for design in designs]
    result = solve(data, options | {"loops": 2, "effort": 0.001})
    assert result.scenario().value <= 1.002 * min(other.value for other in others if other.feasible)
    assert not list(faults(data, result.model_dump()))


def test_rules_that_leave_a_walk_no_way_to_the_best_design_do_not_hide_it():
    data = json.loads((DATA / "cases/five-stations/plant.json").read_text())
    options = {"split_flows": False, "together": [["S4", "S1"]], "clearance": 6, "max_workload": 0.9}
    assert solve(data, options).scenario().value == pytest.approx(0.881, abs=1e-3)


ROW = {name: (40 * place, 0) for place, name in enumerate("ABCDEFGH")}


@pytest.mark.parametrize(
    ("flows", "options"),
    [
        ([("A", "B", 45), ("G", "H", 45)], {"max_workload": 0.9}),
        ([("A", "B", 3)], {"together": [list("BCDEFG")], "apart": [["A", "B"], ["G", "H"]]}),
    ],
)
def test_the_advice_names_max_singletons_where_that_rules_out_every_design(flows, options):
    data, options = plant_of(ROW, flows), options | {"effort": 0.05}
    data["stations"][1]["x"], data["stations"][6]["x"] = 70, 210
    (advice,) = (warning for warning in solve(data, options).warnings if warning.code == "nothing_feasible")
    assert "max_singletons" in advice.message
    assert solve(data, options | {"max_singletons": 4, "loops": 3}).selection
