"""Designs on aisles."""

import json
from itertools import permutations, product

import pytest

from tandem_solver import InputError, evaluate, solve
from tests.plants import AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN, DATA, EXAMPLE, load, on_aisles, tangled_aisles
from tests.reference import Floor, faults
from tests.reference.aisles import AisleLoop

QUICK = {"effort": 0.02}
LINE = {name: (20 * place, 0) for place, name in enumerate("abcdef")}


def checked(data, result):
    assert not list(faults(data, result.model_dump()))
    return result.scenarios[0]


def codes(scenario):
    return [violation.code for violation in scenario.violations]


def corridor(flows, edges=("ab", "bc", "cd", "de", "ef")):
    return on_aisles(LINE, edges, {name.upper(): name for name in LINE}, flows)


def given_example():
    """The worked example with its stand in the middle of c-d, its polling orders, and its routes."""
    stand, ways = {"transfer": "T1"}, {("C", "D"): ["T1"], ("E", "A"): ["T1"]}
    return AISLE_EXAMPLE_DESIGN | {
        "network": {
            "transfers": [
                {"id": "T1", "edge": ["c", "d"], "at": 10, "ends": [{"loop": "L1"}, {"loop": "L2"}]}
            ],
            "loops": [
                {"id": "L1", "stops": [*({"station": name} for name in "ABC"), stand]},
                {"id": "L2", "stops": [stand, *({"station": name} for name in "DE")]},
            ],
            "routes": [
                flow | {"via": ways.get((flow["from"], flow["to"]), [])} for flow in AISLE_EXAMPLE["flows"]
            ],
        }
    }


def test_the_worked_example_has_its_workloads_in_the_plain_model():
    aisles, trips = Floor(AISLE_EXAMPLE).aisles, [("A", "B", 6), ("B", "C", 3), ("C", "T", 4), ("T", "A", 2)]
    loop = AisleLoop(aisles, "ABC", "abcf")
    loop.add_stand("T", "c", "d", 0.5)
    loop.stops = {name: point for (_, name), point in loop.stops.items()}
    assert loop.workload(trips, list("ABCT"), 30) == pytest.approx(0.341667, abs=1e-6)


def test_the_worked_example_as_given_is_polled_the_other_way_round(monkeypatch):
    monkeypatch.setattr("tandem_solver.solving.finishing._is_to_replace", lambda *_: False)
    scenario = checked(AISLE_EXAMPLE, evaluate(AISLE_EXAMPLE, given_example()))
    seconds = [(3600 * loop.loaded, 3600 * loop.empty) for loop in scenario.loops]
    assert seconds == [pytest.approx((905, 195)), pytest.approx((530, 80))]
    assert [(loop.stations, loop.length) for loop in scenario.loops] == [(list("ACB"), 130), (list("DE"), 60)]
    assert [(end.x, end.y) for end in scenario.network.transfers[0].ends] == [(50, 0), (50, 0)]


@pytest.mark.parametrize(
    "design", [given_example(), AISLE_EXAMPLE_DESIGN, {"loops": [list("ABC"), list("DE")]}]
)
def test_the_worked_examples_stand_is_moved_towards_the_busier_loop(design):
    scenario = checked(AISLE_EXAMPLE, evaluate(AISLE_EXAMPLE, design))
    (stand,) = scenario.network.transfers
    # Nine metres less for six loads and for two empty trips.
    assert (stand.edge, stand.at, stand.length) == (["c", "d"], pytest.approx(1), 0)
    assert 3600 * scenario.peak == pytest.approx(905 + 195 - 9 * 8)
    assert [sorted(loop.nodes) for loop in scenario.loops] == [list("abcf"), list("de")]


def test_two_stands_between_one_pair_of_loops_each_take_the_flow_that_is_nearer():
    nodes = {"a": (0, 0), "b": (0, 90), "c": (10, 0), "d": (10, 90)}
    flows = [("A", "C", 5), ("C", "A", 5), ("B", "D", 5), ("D", "B", 5)]
    data = on_aisles(nodes, ["ab", "cd", "ac", "bd"], {name.upper(): name for name in nodes}, flows)
    network = checked(data, evaluate(data, {"loops": [list("AB"), list("CD")]})).network
    edges = {transfer.id: "".join(transfer.edge) for transfer in network.transfers}
    assert {route.source: edges[route.via[0]] for route in network.routes} == {
        "A": "ac",
        "C": "ac",
        "B": "bd",
        "D": "bd",
    }
    assert 3600 * network.peak == pytest.approx(20 * 35)


def test_loops_without_a_transfer_still_drive_back_empty():
    data = corridor([("A", "C", 6), ("F", "D", 3)], edges=["ab", "bc", "de", "ef"])
    network = checked(data, solve(data, QUICK | {"loops": 2})).network
    assert network.transfers == []
    assert [3600 * loop.empty for loop in network.loops] == pytest.approx([240, 120])
    assert (
        solve(data, QUICK | {"loops": 1}).scenarios[0].violations[0].message
        == "These aisles and rules allow at least 2 loops."
    )


def least_peak_on_a_tree(data):
    """By trying every edge for the one stand, every half metre along it, and every polling order."""
    at, flows = {station["id"]: station["x"] for station in data["stations"]}, data["flows"]
    peaks = []
    for cut, metres in product(range(20, 80, 20), range(2, 39)):
        stand, workloads = cut + metres / 2, []
        for side in (min, max):
            trips = [(side(at[f["from"]], stand), side(at[f["to"]], stand), f["rate"]) for f in flows]
            trips = [trip for trip in trips if trip[0] != trip[1]]
            stops = sorted({side(x, stand) for x in at.values()})
            surplus = {x: sum(rate * ((b == x) - (a == x)) for a, b, rate in trips) for x in stops}
            empties = []
            for order in ([stops[0], *rest] for rest in permutations(stops[1:])):
                levels = [sum(surplus[x] for x in order[: place + 1]) for place in range(len(order))]
                gaps = [abs(a - b) for a, b in zip(order, order[1:] + order[:1], strict=True)]
                empties.append(
                    sum((level - min(levels)) * gap for level, gap in zip(levels, gaps, strict=True))
                )
            workloads.append(min(empties) + sum(rate * (abs(a - b) + 30) for a, b, rate in trips))
        peaks.append(max(workloads) / 3600)
    return min(peaks)


@pytest.mark.parametrize("seed", range(3))
def test_a_tiny_graph_gets_the_peak_of_brute_force(seed):
    names = dict(zip((f"S{number}" for number in range(6)), "ABCDEF", strict=True))
    data = corridor(
        [(names[f["from"]], names[f["to"]], 3 * f["rate"]) for f in tangled_aisles(seed, stations=6)["flows"]]
    )
    scenario = checked(data, solve(data, {"loops": 2, "max_singletons": 0}))
    least = least_peak_on_a_tree(data)
    # Brute force places the stand to half a metre only.
    assert 0.99 * least <= scenario.peak <= least * 1.002
    assert scenario.lower_bound <= least


@pytest.mark.parametrize(("seed", "objective"), list(enumerate(["peak", "mse", "mad", "peak"])))
def test_random_plants_agree_with_the_model_and_evaluate_no_worse(seed, objective):
    data, options = tangled_aisles(seed, 5, 14), QUICK | {"objective": objective, "max_workload": 1}
    result = solve(data, options | {"loops": {"min": 1, "max": 4}})
    checked(data, result)
    for found in (scenario for scenario in result.scenarios if scenario.network):
        again = checked(data, evaluate(data, found, options))
        assert again.peak <= found.peak * (1 + 1e-9)
        assert all(set(a.nodes) <= set(b.nodes) for a, b in zip(again.loops, found.loops, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_constraints_that_some_design_meets_are_met(seed):
    data, rules = (
        tangled_aisles(seed, 6, 16, keep=1, rate=0.2),
        QUICK | {"loops": 3, "clearance": 10 * (seed % 2)},
    )
    witness = [
        loop.stations for loop in solve(data, rules | {"seed": 9, "max_singletons": 0}).scenario().loops
    ]
    rules |= {"together": [witness[0][:2], witness[1][-2:]], "apart": [[loop[0] for loop in witness]]}
    assert checked(data, solve(data, rules | {"effort": 0.3})).feasible


def test_a_clearance_leaves_nodes_near_another_loop_without_an_owner():
    nodes = {
        "a": (0, 0),
        "m": (20, 0),
        "b": (40, 0),
        "c": (0, 30),
        "n": (20, 2),
        "o": (20, 30),
        "d": (40, 30),
    }
    edges = ["am", "mb", "ac", "cn", "nd", {"from": "c", "to": "o", "speed": 0.2}, "od"]
    data = on_aisles(
        nodes, edges, {name.upper(): name for name in "abcd"}, [("A", "B", 9), ("C", "D", 9), ("A", "C", 1)]
    )
    design = {"loops": [list("AB"), list("CD")]}
    assert "n" in checked(data, evaluate(data, design)).loops[1].nodes
    assert checked(data, evaluate(data, design, {"clearance": 3})).loops[1].nodes == ["c", "o", "d"]
    assert codes(
        checked(data, evaluate(data, design | {"nodes": [list("amb"), list("cnd")]}, {"clearance": 3}))
    ) == ["clearance"]


@pytest.mark.parametrize("max_moves", [0, 2])
def test_a_new_plan_keeps_to_its_moves_and_is_never_worse(max_moves):
    data, options = load("blocks-24-1"), {"effort": 0.05}
    installed = solve(data, options | {"loops": 4}).scenario()
    data["flows"] = data["flows"][::2]
    scenario = checked(data, solve(data, options | {"start": installed.model_dump(), "max_moves": max_moves}))
    assert len(scenario.moves) <= max_moves
    kept = evaluate(data, installed, {"keep_layout": True}).scenario()
    assert scenario.peak < 0.98 * kept.peak or (scenario.peak, scenario.changes) == (kept.peak, [])


def test_stations_that_block_each_other_are_named():
    data = corridor([("A", "F", 1)])
    result = evaluate(data, {"loops": [list("ABE"), list("CDF")]})
    assert (
        "Loop L1 cannot join E to its other stations without crossing L2, with C and D in the way."
        in result.summary
    )
    assert set(codes(checked(data, result))) == {"unreachable"}


@pytest.mark.parametrize(
    ("nodes", "code", "words"),
    [
        (["abcd", "def"], "overlap", "share node d"),
        (["ac", "def"], "unreachable", "do not lead to B and C"),
        (["abc", ""], "unreachable", "do not lead to D, E and F"),
    ],
)
def test_given_nodes_are_checked(nodes, code, words):
    data = corridor([("A", "F", 1)])
    design = {"loops": [list("ABC"), list("DEF")], "nodes": [list(own) for own in nodes]}
    (violation,) = checked(data, evaluate(data, design)).violations
    assert (violation.code, words in violation.message) == (code, True)
    with pytest.raises(InputError, match="/nodes/0/0: Unknown node 'z'"):
        evaluate(data, design | {"nodes": [["z"], ["d"]]})


def test_no_stand_is_put_where_transfers_are_closed():
    closed = [{"from": a, "to": b, "transfers": a == "b"} for a, b in ("ab", "bc", "cd", "de", "ef")]
    data = corridor([("A", "F", 5), ("C", "D", 5), ("E", "F", 5)], closed)
    assert checked(data, solve(data, QUICK | {"loops": 2})).network.transfers[0].edge == ["b", "c"]
    assert codes(checked(data, evaluate(data, {"loops": [list("ABC"), list("DEF")]}))) == ["disconnected"]
    assert not solve(data, QUICK | {"loops": 3}).scenarios[0].feasible


def test_the_bound_allows_for_a_diagonal_aisle():
    nodes = {"a": (0, 0), "b": (12, 16), "c": (24, 32), "d": (36, 48)}
    data = on_aisles(
        nodes, ["ab", "bc", "cd"], {name.upper(): name for name in nodes}, [("A", "B", 9), ("B", "A", 9)]
    )
    scenario = checked(data, solve(data, QUICK | {"loops": 2, "max_singletons": 0}))
    assert scenario.lower_bound <= scenario.peak == pytest.approx(18 * 50 / 3600)


def test_loops_on_aisles_that_come_within_a_metre_get_a_warning():
    nodes = {"a": (0, 10), "b": (20, 10), "c": (10, 10.5), "d": (10, 20)}
    data = on_aisles(nodes, ["ab", "cd", "bd"], {name.upper(): name for name in nodes}, [("A", "C", 1)])
    close = evaluate(data, {"loops": [list("AB"), list("CD")]})
    assert [warning.loops for warning in close.warnings if warning.code == "close_loops"] == [["L1", "L2"]]
    assert [one.code for one in evaluate(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN).warnings] == ["no_acceleration"]


@pytest.mark.parametrize("options", [{"algorithm": "ots"}, {"transit": False}, {"floor": "open", **QUICK}])
def test_other_searches_stay_on_the_open_floor_and_say_so(options):
    result = solve(AISLE_EXAMPLE, options | {"loops": 2})
    assert "aisles_ignored" in [warning.code for warning in result.warnings]
    assert "floor" not in result.model_dump()["options"]


@pytest.mark.parametrize(("data", "options"), [(EXAMPLE, {}), (AISLE_EXAMPLE, {"algorithm": "ots"})])
def test_aisles_are_refused_where_they_cannot_be_had(data, options):
    with pytest.raises(InputError, match="/floor"):
        solve(data, options | {"floor": "aisles"})


def test_the_best_known_designs_evaluate_no_worse():
    cases = json.loads((DATA / "aisles" / "best_known.json").read_text())
    for case in {case["instance"]: case for case in cases}.values():  # one for each plant
        if (DATA / "aisles" / f"{case['instance']}.json").exists():
            data = load(case["instance"])
            assert checked(data, evaluate(data, case["design"])).peak <= case["peak"] * (1 + 1e-6)
