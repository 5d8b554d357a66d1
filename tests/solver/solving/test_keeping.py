"""Evaluating with the layout kept."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

from tandem_solver import InputError, evaluate, export, simulate, solve
from tests.plants import (
    AISLE_EXAMPLE,
    AISLE_EXAMPLE_DESIGN,
    EXAMPLE,
    EXAMPLE_DESIGN,
    PRICES,
    on_aisles,
    plant_of,
)
from tests.reference import faults
from tests.solver.installed import EDITS, built, edited, installed, is_built_alike, scaled, with_station_in

KEEP = {"keep_layout": True, "max_workload": 1, "max_singletons": 3}
SYSTEMS = [
    pytest.param((floor, seed, features), id=f"{floor} {' '.join(features)}")
    for floor in ("aisles", "open")
    for seed, features in enumerate([(), ("periods", "costs"), ("docks", "motion")])
]


def kept(data, design, **options):
    result = evaluate(data, design, KEEP | options)
    assert not list(faults(data, result.model_dump()))
    return result.scenario()


def messages(scenario):
    return [change.message for change in scenario.changes]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("factor", [0.99, 1.02])
def test_with_another_demand_nothing_moves_and_the_peak_follows_at_most(system, factor):
    data, design, before = installed(*system)
    after = kept(scaled(data, factor), design)
    assert (after.changes, built(after), after.cost) == ([], built(before), before.cost)
    assert after.network.peak <= before.network.peak * factor * (1 + 1e-9)


@pytest.mark.parametrize("system", SYSTEMS)
def test_changes_are_empty_exactly_when_nothing_built_differs_and_the_files_give_the_figures(system):
    data, design, before = installed(*system)
    seen = set()
    for plant, loops in filter(None, (edited(data, design, edit, seed) for edit in EDITS for seed in (0, 1))):
        result = evaluate(plant, loops, KEEP | {"start": design})
        assert not list(faults(plant, result.model_dump()))
        after = result.scenario()
        if not after.network:
            assert loops is not design, "only a station in a loop that cannot reach it is past mending"
            continue
        assert (after.changes == []) == is_built_alike(data, before, plant, after)
        seen.add(after.changes == [])
        again = evaluate(
            *(json.loads(export(plant, result, file)) for file in ("plant", "design"))
        ).scenario()
        assert (again.changes, built(again)) == ([], built(after))
        assert [loop.workload for loop in again.network.loops] == pytest.approx(
            [loop.workload for loop in after.network.loops], rel=1e-12
        )
    assert seen == {True, False}


@pytest.mark.parametrize("floor", ["aisles", "open"])
def test_transfers_that_are_no_longer_used_stay_and_are_paid_for(floor):
    data, design, before = installed(floor, 0, ())
    source, target = before.loops[0].stations[:2]
    data = data | {"flows": [{"from": source, "to": target, "rate": 5}], "costs": PRICES}
    result = evaluate(data, design, KEEP)
    after = result.scenario()
    assert not list(faults(data, result.model_dump()))
    assert (after.changes, built(after)) == ([], built(before))
    assert {transfer.rate for transfer in after.network.transfers} == {0}
    assert after.cost.transfers == PRICES["transfer"] * len(before.network.transfers)
    assert simulate(data, after, {"hours": 5, "replications": 2}).lead_time
    for format in ("html", "xlsx", "dxf", "lif", "opentcs"):
        assert export(data, result, format)
    assert export(data, result, "transfers-csv").count(b"\nT") == len(before.network.transfers)


def ladder(stations=(), closed=(), **more):
    """Two aisles a to e and v to z with rungs. L1 has a, b and c, L2 d and e, and T7 stands between."""
    nodes = {name: (20 * place, 0) for place, name in enumerate("abcde")}
    nodes |= {name: (20 * place, 10) for place, name in enumerate("vwxyz")}
    edges = ["ab", "bc", "cd", "de", "vw", "wx", "xy", "yz", "av", "bw", "cx", "dy", "ez"]
    at = {"A": "a", "B": "b", "C": "c", "D": "d", "E": "e"} | dict(stations)
    flows = [("A", "B", 6), ("B", "C", 3), ("C", "D", 4), ("D", "E", 5), ("E", "A", 2)]
    return on_aisles(nodes, [edge for edge in edges if edge not in closed], at, flows, **more)


LADDER = {
    "loops": [
        {"id": "L1", "stations": [*"ABC"], "nodes": [*"abc"]},
        {"id": "L2", "stations": [*"DE"], "nodes": [*"de"]},
    ],
    "network": {
        "transfers": [
            {
                "id": "T7",
                "ends": [{"loop": f"L{n}", "x": 45, "y": 0} for n in (1, 2)],
                "edge": [*"cd"],
                "at": 5,
            }
        ]
    },
    "highest_numbers": {"loop": 4, "transfer": 9},
}


@pytest.mark.parametrize(
    ("plant", "work"),
    [
        (ladder(closed=["xy"]), []),
        (ladder({"B": "a"}), []),
        (ladder({"B": "w"}), ["Add 10.0 m of aisle near (x 20, y 10) to loop L1."]),
        (ladder({"B": "e"}), ["Reassign station B from loop L1 to loop L2."]),
        (
            ladder({"N": "z"}),
            ["Add station N to loop L2.", "Add 10.0 m of aisle near (x 80, y 10) to loop L2."],
        ),
        (ladder(closed=["ab"]), ["Add 40.0 m of aisle near (x 0, y 10) to loop L1."]),
        (
            ladder(closed=["cd"]),
            [
                "Add 30.0 m of aisle near (x 40, y 10) to loop L2.",
                "Move stand T7 between L1 and L2 from (x 45, y 0) to (x 40, y 5).",
            ],
        ),
    ],
    ids=["unused aisle", "within its loop", "free node", "other loop", "new", "own aisle", "stand's aisle"],
)
def test_a_changed_plant_is_mended_as_little_as_is_needed(plant, work):
    scenario = kept(plant, LADDER)
    assert (scenario.feasible, messages(scenario)) == (True, work)


def test_a_station_that_is_joined_to_a_stand_s_aisle_leaves_the_stand_in_its_place():
    plant = ladder()
    plant["stations"].append({"id": "N", "x": 52, "y": -1})
    scenario = evaluate(plant, LADDER, KEEP).scenario()
    assert messages(scenario) == ["Add station N to loop L2."]
    assert [(one.id, one.edge, one.at) for one in scenario.network.transfers] == [("T7", ["c", "at N"], 5)]


def beside(station, spot):
    """The ladder with a station that names no node."""
    plant = ladder()
    for one in plant["stations"]:
        if one["id"] == station and spot:
            one |= {"x": spot[0], "y": spot[1], "node": None}
    return plant


@pytest.mark.parametrize(
    ("was", "now", "work"),
    [
        (None, (16, -1), []),
        (None, (42, -1), []),
        ((16, -1), (30, -1), []),
        ((16, -1), None, []),
        ((19, 6), (19, 4), []),
        ((19, 4), (19, 6), ["Add 2.0 m of aisle near (x 20, y 6) to loop L1."]),
        ((16, -1), (19, 4), ["Add 4.0 m of aisle near (x 20, y 4) to loop L1."]),
        ((16, -1), (70, -1), ["Reassign station B from loop L1 to loop L2."]),
    ],
    ids=["own aisle", "way to a stand", "again", "to a node", "inwards", "outwards", "free", "other loop"],
)
def test_a_station_that_cuts_an_edge_adds_only_the_aisle_that_its_loop_did_not_have(was, now, work):
    before = evaluate(beside("B", was), LADDER, KEEP).scenario()
    assert messages(evaluate(beside("B", now), before, KEEP).scenario()) == work


@pytest.mark.parametrize(("station", "node", "stand"), [("B", "n9", 21), ("B", "n10", 23), ("C", "n11", 19)])
def test_a_stand_gives_a_moved_station_just_the_room_that_it_needs(station, node, stand):
    nodes = {f"n{x}": (2 * x, 0) for x in range(21)}
    flows, at = [("A", "D", 3), ("B", "C", 3)], {"A": "n0", "B": "n2", "C": "n18", "D": "n20"}
    loops = [{"stations": [*"AB"], "nodes": [*nodes][:11]}, {"stations": [*"CD"], "nodes": [*nodes][11:]}]
    before = kept(on_aisles(nodes, [*pairwise(nodes)], at, flows), {"loops": loops}).model_dump()
    transfer = before["network"]["transfers"][0]
    transfer |= {"at": 1, "ends": [end | {"x": 21} for end in transfer["ends"]]}
    after = kept(on_aisles(nodes, [*pairwise(nodes)], at | {station: node}, flows), before, stand_room=3)
    assert after.feasible
    assert [(one.id, one.ends[0].x) for one in after.network.transfers] == [("T1", pytest.approx(stand))]


def test_a_stand_that_can_make_room_on_its_own_edge_is_all_that_moves():
    before = kept(ladder({"C": "b"}), LADDER, stand_room=8)
    assert messages(kept(ladder(), before, stand_room=8)) == [
        "Move stand T7 between L1 and L2 from (x 45, y 0) to (x 48, y 0)."
    ]


def test_a_station_in_another_loop_takes_its_aisle_and_the_stand_with_it():
    scenario = kept(ladder(), with_station_in(LADDER["loops"], "C", "L2"), start=LADDER)
    assert messages(scenario) == [
        "Reassign station C from loop L1 to loop L2.",
        "Reassign 20.0 m of aisle near (x 40, y 0) from loop L1 to loop L2.",
        "Move stand T7 between L1 and L2 from (x 45, y 0) to (x 30, y 0).",
    ]


def test_a_stand_that_is_moved_keeps_its_room():
    scenario = kept(ladder(), with_station_in(LADDER["loops"], "C", "L2"), start=LADDER, stand_room=5)
    assert scenario.feasible
    assert [violation.code for violation in kept(ladder(), LADDER, stand_room=6).violations] == ["stand_room"]


def test_on_a_finely_divided_aisle_the_loop_that_loses_a_station_makes_room():
    nodes = {f"n{x}": (x / 2, 0) for x in range(121)} | {f"s{y}": (30, y / 2) for y in range(1, 21)}
    edges = [*pairwise([*nodes][:121]), *pairwise(["n60", *[*nodes][121:]])]
    data = on_aisles(
        nodes, edges, {"A": "n0", "B": "n40", "C": "n60", "D": "n120"}, [("A", "D", 3), ("B", "C", 3)]
    )
    rules = {"clearance": 2, "stand_room": 3}
    start = evaluate(data, {"loops": [["A", "B"], ["C", "D"]]}, rules).scenario().model_dump()
    start["loops"][1]["nodes"] += [*nodes][121:]
    scenario = kept(data, with_station_in(start["loops"], "C", "L1"), start=start, **rules)
    assert scenario.feasible
    assert 33 <= scenario.network.transfers[0].ends[0].x <= 35


def test_a_design_file_whose_nodes_were_deleted_stays_on_the_aisles():
    saved = json.loads(export(AISLE_EXAMPLE, evaluate(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN), "design"))
    for loop in saved["loops"]:
        del loop["nodes"]
    assert evaluate(AISLE_EXAMPLE, saved, KEEP).options.floor == "aisles"


def test_a_new_loop_gets_a_stand_with_an_id_that_was_never_used():
    scenario = kept(ladder(), with_station_in(LADDER["loops"], "A", "L5"), start=LADDER)
    assert [transfer.id for transfer in scenario.network.transfers] == ["T7", "T10"]
    assert scenario.highest_numbers.model_dump() == {"loop": 5, "transfer": 10}


def test_a_loop_whose_stations_are_gone_is_removed_and_the_file_remembers_its_numbers():
    plant = ladder()
    plant |= {"stations": plant["stations"][:3], "flows": plant["flows"][:2]}
    plant["stations"].append({"id": "N", "x": 0, "y": 0, "node": "a"})
    result = evaluate(plant, LADDER, KEEP)
    kinds = [change.kind for change in result.scenario(1).changes]
    assert (kinds[0], kinds[-2:]) == ("loop_removed", ["aisle_reassigned", "transfer_removed"])
    assert json.loads(export(plant, result, "design"))["highest_numbers"] == LADDER["highest_numbers"]


@pytest.mark.parametrize("floor", ["aisles", "open"])
def test_a_station_that_is_moved_in_the_design_file_is_known_to_have_changed_loop(floor):
    data, design = (AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN) if floor == "aisles" else (EXAMPLE, EXAMPLE_DESIGN)
    saved = json.loads(export(data, evaluate(data, design), "design"))
    saved["loops"][0]["stations"].remove("C")
    saved["loops"][1]["stations"].append("C")
    assert messages(kept(data, saved))[0] == "Reassign station C from loop L1 to loop L2."


def test_a_conveyor_between_parallel_legs_stays_where_it_is():
    spots = {"A": (0, 0), "B": (0, 40), "C": (20, 0), "D": (20, 40)}
    before = evaluate(plant_of(spots, [("A", "D", 3)]), {"loops": [["A", "B"], ["C", "D"]]}).scenario()
    after = kept(plant_of(spots | {"B": (0, 30)}, [("A", "D", 3)]), before)
    assert messages(after) == ["Lay the route of loop L1 again. One round is now 60.0 m, and was 80.0 m."]
    assert [(end.x, end.y) for end in after.network.transfers[0].ends] == [(0, 20), (20, 20)]


@pytest.mark.parametrize(
    ("data", "design"),
    [(EXAMPLE, EXAMPLE_DESIGN), (AISLE_EXAMPLE, EXAMPLE_DESIGN), (AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN)],
)
def test_a_design_file_without_transfers_gets_them_and_says_so(data, design):
    scenario = kept(data, design)
    assert scenario.network.peak == pytest.approx(evaluate(data, design).scenario().network.peak)
    assert "layout_unknown" in [warning.code for warning in scenario.warnings]


def test_a_design_for_the_open_floor_is_kept_there():
    before = evaluate(AISLE_EXAMPLE, EXAMPLE_DESIGN, {"floor": "open"}).scenario()
    assert built(kept(AISLE_EXAMPLE, before)) == built(before)


def test_only_a_kept_layout_or_a_start_brings_the_new_keys():
    plain = evaluate(EXAMPLE, EXAMPLE_DESIGN).model_dump()
    assert not {"changes", "highest_numbers"} & plain["scenarios"][0].keys()
    assert not {"keep_layout", "hold", "edits"} & plain["options"].keys()


def test_the_design_of_another_plant_is_refused():
    with pytest.raises(InputError, match="None of the design's stations"):
        evaluate(EXAMPLE, {"loops": [["X"], ["Y"]]}, KEEP)


def test_routes_that_were_chosen_for_a_target_are_not_traded_for_a_lower_peak():
    data = json.loads((Path(__file__).parents[3] / "examples" / "gearbox.json").read_text())
    loops = solve(data, {"loops": 8, "effort": 0.02, "transit": False, "max_workload": 1})
    design, peak = json.loads(export(data, loops, "design")), loops.scenario().network.peak
    for_target = design | {"scored_with": {"target": {"minutes": 15}}}
    less = scaled(data, 0.5)
    assert kept(less, design).network.peak < 0.499 * peak
    result = evaluate(less, {"loops": design["loops"]}, KEEP | {"start": for_target})
    network = result.scenario().network
    assert (network.peak, network.routing) == (pytest.approx(0.5 * peak), "quick")
    assert json.loads(export(less, result, "design"))["scored_with"]["target"]["minutes"] == 15
    # A search without a target compares its designs with the installed one at its best.
    asked = {"max_moves": 0, "effort": 0.02}
    one, other = (
        solve(less, asked | {"start": start}, threads=1).scenario() for start in (design, for_target)
    )
    assert (one.changes, one.network.peak) == (other.changes, other.network.peak)
    assert kept(less, for_target, max_workload=0.499 * peak).feasible
