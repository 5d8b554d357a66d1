"""Planning again from an installed layout."""

import json
from functools import cache
from pathlib import Path

import pytest

from tandem_solver import InputError, evaluate, export, solve
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.schema.job.options import Options
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, instance_of
from tests.reference import faults
from tests.solver.installed import QUICK, built, installed, scaled, with_station_in

FLOORS = ["aisles", "open"]
KEEP = {"keep_layout": True}


def planned(data, start, **options):
    result = solve(data, QUICK | {"start": start} | options, threads=1)
    assert not list(faults(data, result.model_dump()))
    return result


def homes(scenario):
    return {name: loop.id for loop in scenario.loops for name in loop.stations}


@cache
def hall(priced=False):
    """The example, with seven vehicles."""
    data = json.loads((Path(__file__).parents[3] / "examples" / "gearbox-hall.json").read_text())
    data |= {"costs": {"vehicle": 60_000, "transfer": 8_000}} if priced else {}
    return data, solve(data, {"loops": 7, "effort": 0.1}, threads=1).scenario()


@pytest.mark.parametrize(("priced", "factor"), [(False, 1.05), (True, 0.99)])
def test_in_the_example_another_demand_moves_no_stand(priced, factor):
    data, before = hall(priced)
    after = evaluate(scaled(data, factor), before, KEEP).scenario()
    assert (after.changes, built(after)) == ([], built(before))
    assert after.peak <= before.peak * factor * (1 + 1e-9)


def test_in_the_example_a_station_in_another_loop_changes_only_what_is_beside_it():
    data, before = hall()
    neighbours = [homes(before)[name] for name in ("Shaft grinder", "Gear grinder", "Assembly")]
    own, other = list(dict.fromkeys(neighbours))[:2]
    start = before.model_dump()
    result = evaluate(data, with_station_in(start["loops"], "Shaft grinder", other), KEEP | {"start": start})
    after = result.scenario()
    assert [(move.from_loop, move.to_loop) for move in after.moves] == [(own, other)]
    assert len([change for change in after.changes if change.transfer]) <= 1
    assert all(abs(change.place.x - 112) + abs(change.place.y - 20) < 30 for change in after.changes)
    again = evaluate(data, json.loads(export(data, result, "design"))).scenario()
    assert again.peak == pytest.approx(after.peak, rel=1e-12)


def test_in_the_example_optimising_a_design_that_is_just_feasible_keeps_it_feasible():
    data, before = hall()
    grown = scaled(data, 0.698 / before.peak)
    after = planned(grown, before.model_dump(), max_workload=0.7).scenario()
    assert after.feasible
    assert after.peak <= 0.698 + 1e-9


@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize("seed", range(3))
def test_a_new_plan_gains_two_per_cent_or_changes_nothing(floor, seed):
    data, design, _ = installed(floor, seed, [(), ("periods", "costs"), ("docks", "motion")][seed])
    rates = iter([0.6, 1, 1.5, 1.1] * 99)
    data = scaled(data, lambda: next(rates))
    kept = evaluate(data, design, QUICK | KEEP).scenario()
    new = planned(data, design, max_moves=2).scenario()
    assert len(new.moves) <= 2
    assert (new.changes == []) == (built(new) == built(kept))
    assert new.value < 0.98 * kept.value if new.changes else new.value <= kept.value


def line(at):
    """One stand between two loops. The nearer it is to A, the less L1 has to do."""
    nodes = [{"id": name, "x": x, "y": 0} for name, x in zip("abcd", (0, 20, 120, 140), strict=True)]
    return {
        "stations": [node | {"id": node["id"].upper(), "node": node["id"]} for node in nodes],
        "flows": [{"from": "A", "to": "D", "rate": 10}],
        "aisles": {"nodes": nodes, "edges": [{"from": a, "to": b} for a, b in ("ab", "bc", "cd")]},
    }, {
        "loops": [
            {"id": "L1", "stations": [*"AB"], "nodes": [*"ab"]},
            {"id": "L2", "stations": [*"CD"], "nodes": [*"cd"]},
        ],
        "network": {
            "transfers": [{"id": "T5", "ends": [{"loop": "L1"}, {"loop": "L2"}], "edge": [*"bc"], "at": at}]
        },
    }


@pytest.mark.parametrize(
    ("at", "limit", "is_moved"),
    [(51, 0.7, False), (53, 0.7, True), (51, 0.475, True)],
    ids=["a gain of 1.2%", "a gain of 3.4%", "feasible only when moved"],
)
def test_a_stand_is_moved_only_for_two_per_cent_or_to_become_feasible(at, limit, is_moved):
    new = planned(*line(at), max_moves=0, max_workload=limit).scenario()
    assert [(one.id, one.at) for one in new.network.transfers] == [
        ("T5", pytest.approx(50 if is_moved else at))
    ]
    assert [change.kind for change in new.changes] == ["transfer_moved"] * is_moved


@pytest.mark.parametrize(
    ("before", "given", "expected"),
    [
        ({"clearance": 2, "stand_room": 3}, {}, ("aisles", 2, 3)),
        ({"clearance": 2, "stand_room": 3}, {"clearance": 0, "stand_room": 0}, ("aisles", 0, 0)),
        ({"floor": "open", "target": {"minutes": 9}}, {}, ("open", 0, None)),
        ({"floor": "open"}, {"hold": ["A"]}, ("open", 0, None)),
        ({"floor": "open"}, {"hold": ["A"], "floor": "aisles"}, ("aisles", 0, None)),
        ({"floor": "open"}, {}, ("aisles", 0, None)),
        ({"clearance": 500}, {"floor": "open"}, ("open", 0, None)),
    ],
    ids=["room", "own room", "for a target", "new option", "own floor", "as in 0.2", "not refused"],
)
def test_a_search_takes_over_the_floor_and_the_room_of_its_start(before, given, expected):
    data, design = line(50)
    start = {"loops": [loop["stations"] for loop in design["loops"]], "scored_with": before}
    options = resolve_options(instance_of(data), Options(start=start, **given))
    assert (options.floor, options.clearance, options.stand_room) == expected


@pytest.mark.parametrize("options", [{}, {"floor": "open"}, {"transit": False}], ids=str)
def test_a_held_station_stays_in_the_loop_that_it_was_put_in(options):
    data, _ = line(50)
    data["flows"] = [{"from": a, "to": b, "rate": 10} for a, b in ("AB", "CD")]
    start = {"loops": [["A", "B", "C"], ["D"]]}
    assert homes(planned(data, start, **options).scenario())["C"] == "L2"
    assert homes(planned(data, start, hold=["C"], **options).scenario())["C"] == "L1"


@pytest.mark.parametrize("floor", FLOORS)
def test_held_stations_keep_their_loops_at_every_count(floor):
    data, design, before = installed(floor, 0, ())
    held = [loop.stations[0] for loop in before.loops[1:]]
    result = planned(data, design, hold=held, loops={"min": 2, "max": 4})
    for scenario in result.scenarios:
        assert [homes(scenario)[name] for name in held] == ["L2", "L3"]


@pytest.mark.parametrize("floor", FLOORS)
def test_an_id_is_never_used_again(floor):
    data, design, before = installed(floor, 0, ())
    fewer = planned(data, design, loops=2, hold=[loop.stations[0] for loop in before.loops[:2]])
    more = planned(data, json.loads(export(data, fewer, "design")), loops=3).scenario()
    assert [loop.id for loop in more.loops] == ["L1", "L2", "L4"]
    ids = [{one.id for one in each.network.transfers} for each in (before, fewer.scenario(), more)]
    assert ids[2] - ids[1]
    assert not (ids[2] - ids[1]) & ids[0]


@pytest.mark.parametrize(
    ("options", "pointer"),
    [
        ({"hold": ["A"]}, "/hold"),
        ({"hold": ["A", "Z"], "start": EXAMPLE_DESIGN}, "/hold/1"),
        (KEEP, "/keep_layout"),
    ],
)
def test_options_that_cannot_apply_are_refused(options, pointer):
    with pytest.raises(InputError) as refusal:
        solve(EXAMPLE, options)
    assert [problem.pointer for problem in refusal.value.problems] == [pointer]
