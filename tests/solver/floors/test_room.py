"""The rules on room: overlap, clearance and stand_room."""

import math
import random
import re
from copy import deepcopy
from itertools import pairwise

import pytest
from shapely import LineString
from shapely.ops import substring

from tandem_solver import evaluate, solve
from tests.plants import (
    AISLE_EXAMPLE,
    AISLE_EXAMPLE_DESIGN,
    EXAMPLE,
    EXAMPLE_DESIGN,
    MOTION,
    load,
    on_aisles,
    tangled_aisles,
)
from tests.reference import faults

TWO_LOOPS = {"loops": [list("AB"), list("CD")]}


@pytest.fixture
def stands_stay(monkeypatch):
    monkeypatch.setattr("tandem_solver.solving.finishing._is_to_replace", lambda *_: False)


def checked(data, design, options=None):
    result = evaluate(data, design, options)
    assert not list(faults(data, result.model_dump()))
    return result


def broken(result):
    return [(one.code, (one.place.x, one.place.y), one.passes_at) for one in result.scenarios[0].violations]


def advice(result):
    return next(one.message for one in result.warnings if one.code == "nothing_feasible")


def sized(data, **size):
    return data | {"vehicle": data["vehicle"] | size}


def two_loops(nodes, edges, flows=(("A", "B", 1), ("C", "D", 1), ("A", "C", 1))):
    return on_aisles(nodes, edges, {name.upper(): name for name in "abcd"}, flows)


@pytest.mark.parametrize(
    ("given", "clearance", "stand_room"),
    [
        ({}, 1.14, 1.85),
        ({"clearance": 0}, 0, 1.85),
        ({"stand_room": 0}, 1.14, 0),
        ({"clearance": 3}, 3, 1.85),
    ],
)
def test_the_vehicles_size_gives_the_defaults_and_an_echo_keeps_them(given, clearance, stand_room):
    data = sized(AISLE_EXAMPLE, length=1.35, width=0.64)
    echo = checked(data, AISLE_EXAMPLE_DESIGN, given).model_dump()["options"]
    assert (echo["clearance"], echo["stand_room"]) == (clearance, stand_room)
    assert evaluate(data, AISLE_EXAMPLE_DESIGN, echo).model_dump()["options"] == echo


def test_a_job_without_a_size_has_no_new_option():
    echo = evaluate(EXAMPLE, EXAMPLE_DESIGN).model_dump()["options"]
    assert (echo["clearance"], "stand_room" in echo) == (0, False)


def test_a_search_that_cannot_keep_a_clearance_says_that_it_ignores_the_width():
    result = solve(sized(EXAMPLE, width=1), {"algorithm": "ots", "loops": 2})
    assert result.options.clearance == 0
    assert "width_ignored" in [one.code for one in result.warnings]


@pytest.mark.parametrize(
    ("c", "d", "place"),
    [((10, -10), (10, 10), (10, 0)), ((10, 0), (10, 10), (10, 0)), ((5, 0), (30, 0), (5, 0))],
    ids=["crossing", "touching", "on each other"],
)
def test_lanes_that_meet_without_a_node_overlap(c, d, place):
    data = two_loops({"a": (0, 0), "b": (20, 0), "c": c, "d": d}, ["ab", "cd", "bd"])
    result = checked(data, TWO_LOOPS | {"nodes": [list("ab"), list("cd")]})
    assert broken(result) == [("overlap", place, None)]
    assert f"Loops L1 and L2 touch or cross at (x {place[0]}, y 0), near station " in result.summary


def test_a_loop_of_one_node_may_not_lie_on_another_loops_lane():
    nodes = {"a": (0, 0), "b": (20, 0), "c": (10, 0), "d": (50, 50)}
    data = on_aisles(nodes, ["ab", "bd", "dc"], {"A": "a", "B": "b", "C": "c"}, [("A", "B", 1)])
    result = checked(data, {"loops": [["A", "B"], ["C"]], "nodes": [["a", "b"], ["c"]]})
    assert broken(result) == [("overlap", (10, 0), None)]


def test_the_clearance_is_measured_between_lanes_and_the_advice_gives_one_that_does():
    nodes = {"a": (0, 0), "b": (40, 0), "c": (20, 1.257), "d": (20, 30)}
    data, design = two_loops(nodes, ["ab", "cd", "bd"]), TWO_LOOPS | {"nodes": [list("ab"), list("cd")]}
    result = checked(data, design, {"clearance": 1.5})
    assert broken(result) == [("clearance", (20, 0.6285), 1.25)]
    assert "are 1.25 m apart at (x 20, y 0.63), near station C; the clearance is 1.5 m." in result.summary
    assert "Lower clearance to 1.25 m" in advice(result)
    assert checked(data, design, {"clearance": 1.257}).selection


def test_nodes_on_either_side_of_a_stand_may_be_nearer_than_the_clearance():
    names = "abmnopcd"
    data = two_loops({name: (x / 2, 0) for x, name in enumerate(names)}, list(pairwise(names)))
    assert checked(data, TWO_LOOPS | {"nodes": [list("abmn"), list("opcd")]}, {"clearance": 1.5}).selection


def test_no_clearance_is_offered_that_a_sharp_bend_at_the_stand_would_break():
    nodes = {"a": (0, 0), "b": (0, 30), "c": (4, 0), "d": (30, -30)}
    data = two_loops(nodes, ["ab", "cd", {"from": "a", "to": "c", "points": [[2, -20]], "length": 2}])
    design = TWO_LOOPS | {"nodes": [list("ab"), list("cd")]}
    ((code, _, passes_at),) = broken(checked(data, design, {"clearance": 2}))
    assert (code, passes_at) == ("clearance", 0)
    assert checked(data, design, {"clearance": 0}).selection


@pytest.mark.parametrize(("station", "words"), [("m", "station B of L1"), ("b", "a fork of L1")])
def test_a_stand_keeps_its_room_over_plain_nodes(station, words):
    nodes = {"a": (0, 0), "b": (20, 9), "m": (20, 0), "n": (21, 0), "o": (23, 0), "c": (40, 0), "d": (60, 0)}
    edges = [{"from": a, "to": b, "transfers": a == "n"} for a, b in ("am", "bm", "mn", "no", "oc", "cd")]
    data = on_aisles(
        nodes, edges, {"A": "a", "B": station, "C": "c", "D": "d"}, [("A", "C", 1), ("B", "D", 1)]
    )
    design = TWO_LOOPS | {"nodes": [list("abmn"), list("ocd")]}
    result = checked(data, design, {"stand_room": 2.5})
    assert broken(result) == [("stand_room", (22, 0), 2)]
    assert f"is 2 m from {words}. It needs 2.5 m (stand_room)." in result.summary
    assert "Lower stand_room to 2 m" in advice(result)
    assert checked(data, design, {"stand_room": 2}).selection


def bent(data, rng):
    """With a corner in each edge, so that some lanes cross. Noise on the lengths breaks ties."""
    data = deepcopy(data)
    at = {node["id"]: (node["x"], node["y"]) for node in data["aisles"]["nodes"]}
    for edge in data["aisles"]["edges"]:
        ends = at[edge["from"]], at[edge["to"]]
        edge["length"] = edge.get("length", math.dist(*ends)) + rng.random()
        if rng.random() < 0.5:
            edge["points"] = [[(p + q) / 2 + rng.uniform(-12, 12) for p, q in zip(*ends, strict=True)]]
    return data


def cut_up(data, design, rng):
    """The same floor and design, with more nodes."""
    data, design = deepcopy(data), deepcopy(design)
    nodes, whole = data["aisles"]["nodes"], data["aisles"]["edges"]
    at = {node["id"]: (node["x"], node["y"]) for node in nodes}
    own = {node: loop["nodes"] for loop in design["loops"] for node in loop["nodes"]}
    stands = {frozenset(one["edge"]): one for one in design["network"]["transfers"]}
    data["aisles"]["edges"] = edges = []
    for edge in whole:
        start, end, length = edge["from"], edge["to"], edge["length"]
        line = LineString([at[start], *edge.get("points", []), at[end]])
        stand, metres = stands.get(frozenset((start, end))), math.inf
        if stand:
            is_forward = stand["edge"][0] == start
            metres = stand["at"] if is_forward else length - stand["at"]
        cuts = sorted(cut for cut in (rng.uniform(0, length) for _ in range(5)) if abs(cut - metres) > 1)
        names = [start, *(f"{start}-{end}-{place}" for place in range(len(cuts))), end]
        for (a, b), (low, high) in zip(pairwise(names), pairwise([0, *cuts, length]), strict=True):
            _, *corners, (x, y) = substring(line, low / length, high / length, normalized=True).coords
            edges.append(edge | {"from": a, "to": b, "length": high - low, "points": corners})
            if b != end:
                nodes.append({"id": b, "x": x, "y": y})
                if stand or own.get(start, 0) is own.get(end):
                    own[start if high < metres else end].append(b)
            if low < metres < high:
                stand |= (
                    {"edge": [a, b], "at": metres - low}
                    if is_forward
                    else {"edge": [b, a], "at": high - metres}
                )
    return data, design


def test_cutting_edges_changes_neither_figures_nor_violations(stands_stay):
    met = set()
    for seed in range(6):
        rng, data = random.Random(seed), tangled_aisles(seed)
        found = solve(data, {"loops": 3, "effort": 0.02}).scenarios[0]
        design = found.model_dump(include={"loops", "network"})
        data = sized(bent(data, rng), **(MOTION if seed % 2 else {}))
        options = {"clearance": rng.choice([0, 2, 6]), "stand_room": rng.choice([0, 2, 5])}
        coarse = checked(data, design, options).scenarios[0]
        fine = checked(*cut_up(data, design, rng), options).scenarios[0]
        for one, other in zip(coarse.loops, fine.loops, strict=True):
            assert (one.loaded, one.empty, one.length) == pytest.approx(
                (other.loaded, other.empty, other.length)
            )
        assert coarse.violations == fine.violations
        met |= {violation.code for violation in coarse.violations}
    assert met >= {"overlap", "clearance", "stand_room"}


@pytest.mark.parametrize(("rule", "metres"), [("stand_room", 12), ("clearance", 25)])
def test_a_rule_that_leaves_only_overloaded_designs_is_named_with_a_value_that_does(rule, metres):
    data, options = sized(load("blocks-24-1"), length=1.5, width=1), {"loops": 3, "effort": 0.05}
    words = advice(solve(data, options | {rule: metres}))
    value = float(re.search(f"Lower {rule} to ([0-9.]+) m, .* 3 vehicles is feasible", words)[1])
    assert 0 < value < metres
    assert solve(data, options | {rule: value}).selection


def test_the_rules_are_not_blamed_for_too_much_work():
    result = solve(load("blocks-24-1"), {"loops": 2, "effort": 0.05, "stand_room": 2})
    assert "too little room" not in advice(result)
